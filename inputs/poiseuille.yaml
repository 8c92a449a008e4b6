# Newtonian flow in a tube 30 nodes across. Its relative viscosity is exactly 1.
geometry:
  shape: tube
  diameter: 30 um
  length: 16 um
lattice:
  spacing: 1 um
flow:
  pressure_gradient: 500 kPa/m
run:
  until: steady
