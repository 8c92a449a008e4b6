# Whole blood as a continuum, sheared until its cells have reached their steady shape.
geometry:
  shape: couette
  gap: 25 um
  length: 10 um
  width: 2.5 um
lattice:
  spacing: 2.5 um
flow:
  shear_rate: 40000 1/s
damage:
  hemolysis: giersiepen
run:
  duration: 3 s
