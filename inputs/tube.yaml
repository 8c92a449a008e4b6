# Blood in a 40 um glass tube at 100 diameters a second. The report sets its viscosity beside the
# measurements of Pries et al. (1992).
geometry:
  shape: tube
  diameter: 40 um
  length: 64 um
lattice:
  spacing: 1 um
flow:
  mean_velocity: 4 mm/s
cells:
  hematocrit: 35 %
run:
  duration: 0.3 s
