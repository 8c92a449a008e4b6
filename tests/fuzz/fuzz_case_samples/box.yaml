geometry: {shape: box, length: 30 um}
lattice: {spacing: 1 um, time_step: 1e-7 s}
fluid: {density: 1000 kg/m3, viscosity: 1 cP}
cells: {hematocrit: 35 %, semi_axes: [2 um, 3 um, 4 um], move_every: 2}
run: {steps: 100}
output: {every: 10 steps, fields: false}
