# The FDA's benchmark pump (Malinauskas et al. 2017) at its condition 5, where the head is
# 265 +- 22 mmHg. Conditions 1, 2 and 4 are 2.5 L/min at 2500 and 3500 rpm, and 6 L/min at 2500.
geometry: {surface: ../geometries/fda_pump_housing.stl, unit: mm}
lattice: {spacing: 0.5 mm, wall_model: on}
fluid: {density: 1035 kg/m3, viscosity: 3.5 mPa s}
openings:
  - {name: inlet, near: [0 mm, 0 mm, 40 mm], flow_rate: 6 L/min}
  - {name: outlet, near: [100 mm, -27.8 mm, 6.562 mm], pressure: 0 mmHg}
bodies:
  - name: rotor
    stl: ../geometries/fda_pump_rotor.stl
    unit: mm
    centre: [0 mm, 0 mm, 0 mm]
    axis: [0, 0, 1]
    speed: 3500 rpm
# As the PIV was taken: with the blades on the axes, along the diagonals of two passages.
averages: {phases: 0, repeats: 4}
lines:
  - {name: quadrant_1, from: [6 mm, -6 mm, 6.562 mm], to: [21 mm, -21 mm, 6.562 mm]}
  - {name: quadrant_2, from: [-6 mm, -6 mm, 6.562 mm], to: [-21 mm, -21 mm, 6.562 mm]}
run: {cycles: 8}
