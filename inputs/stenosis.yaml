# Steady flow through an artery narrowed to half its diameter.
geometry:
  stl: ../geometries/stenosis.stl
  unit: mm
lattice:
  spacing: 0.2 mm
openings:
  - {name: inlet, near: [0 mm, 0 mm, 0 mm], flow_rate: 1.5 mL/s}
  - {name: outlet, near: [60 mm, 0 mm, 0 mm], pressure: 90 mmHg}
run:
  until: steady
