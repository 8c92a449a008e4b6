# A wave-membrane pump after Martinolli and others (2021). The frequency, stroke and materials are the
# paper's, and the pump head is our own drawing. For its flow against head:
#   rouleau sweep membrane_pump.yaml --set damage=off --set run.cycles=5
#       --vary "openings.outlet.pressure=50 mmHg,55 mmHg,60 mmHg"
geometry: {stl: ../geometries/membrane_housing.stl, unit: mm}
lattice: {spacing: 0.225 mm, time_step: 1.305 us} # sound then travels at 100 m/s
fluid: {density: 1000 kg/m3, viscosity: 3.5 mPa s}
openings:
  - {name: inlet, near: [0 mm, 0 mm, 13 mm], pressure: 0 mmHg}
  - {name: outlet, near: [0 mm, 0 mm, -9 mm], pressure: 50 mmHg}
bodies:
  - name: membrane
    shape: membrane
    diameter: 28 mm
    bore: 10 mm
    thickness: 3 mm
    tip_thickness: 1 mm
    ring_width: 2 mm
    youngs_modulus: 1.686 MPa
    poisson_ratio: 0.49
    density: 1125 kg/m3
    centre: [0 mm, 0 mm, 0 mm]
    axis: [0, 0, 1]
    amplitude: 0.53 mm # half the stroke
    frequency: 120 Hz
damage: on
run: {cycles: 16}
