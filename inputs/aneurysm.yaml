# Pulsatile, shear-thinning blood through an aneurysm, into a three-element Windkessel.
geometry:
  stl: ../geometries/aneurysm.stl
  unit: mm
lattice:
  spacing: 0.3 mm
fluid:
  model: carreau_yasuda
openings:
  - name: inlet
    near: [0 mm, 0 mm, 0 mm]
    flow_rate: pulse.csv
  - name: outlet
    near: [50 mm, 0 mm, 0 mm]
    resistance: 2 mmHg s/mL
    compliance: 0.03 mL/mmHg
    distal_resistance: 36 mmHg s/mL
probes:
  - {name: sac, position: [22 mm, 6 mm, 0 mm]}
sections:
  - {name: neck, position: [36 mm, 0 mm, 0 mm], normal: [1, 0, 0]}
run:
  cycles: 3
