geometry: {shape: tube, diameter: 11 um, length: 18 um}
lattice: {spacing: 1 um, inertia_factor: 30}
flow: {mean_velocity: 4 mm/s}
cells: {hematocrit: 20 %}
damage: {tracers: 4}
run: {steps: 160, average_from: 0.1 ms}
output: {fields: false, pictures: false}
