# Platelets and stiff cells among red cells, which push both towards the wall.
geometry: {shape: tube, diameter: 30 um, length: 48 um}
lattice: {spacing: 1 um}
flow: {mean_velocity: 3 mm/s}
cells:
  hematocrit: 30 %
  kinds:
    - {name: platelets, like: platelet, fraction: 0.5 %}
    - {name: stiff, like: stiff_cell, fraction: 2 %}
run: {duration: 0.5 s}
