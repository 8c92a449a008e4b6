geometry: {shape: stenosis, diameter: &wide 40 um, length: *wide, throat_diameter: 20 um}
lattice: {spacing: 1 um, tau: 0.9, inertia_factor: auto}
flow:
  flow_rate: 1 nL/s
cells:
  place:
    - {position: [1 um, 2 um, 3 um], axis: [1, 0, 0]}
damage: {hemolysis: song, ambient_time: 1 ms}
run: {duration: 0.1 s, average_from: 100 steps}
