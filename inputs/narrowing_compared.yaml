# Blood forced through a narrowing, at stresses that damage it. For `rouleau compare`.
geometry: {shape: stenosis, diameter: 30 um, throat_diameter: 20 um, length: 90 um, throat_length: 50 um}
lattice: {spacing: 1 um}
openings:
  - {name: inlet, near: [0 um, 0 um, 0 um], mean_velocity: 100 mm/s}
  - {name: outlet, near: [90 um, 0 um, 0 um], pressure: 0 Pa}
cells: {discharge_hematocrit: 45 %}
damage: {solve: steady, tracers: 2000}
run: {duration: 8 ms, average_from: 3 ms}
