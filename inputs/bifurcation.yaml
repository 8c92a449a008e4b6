# A bifurcation like that of Melchionna (2011): radii of 100, 100 and 80 um, and a mean shear rate of
# about 80/s. It has 42 million nodes and 157,000 cells, and is meant for a cluster.
geometry:
  stl: ../geometries/bifurcation.stl
  unit: 1 um
lattice:
  spacing: 1 um
openings:
  - {name: inlet, near: [-480 um, 0 um, 0 um], flow_rate: 153 nL/s}
  - {name: wide, near: [491 um, 268 um, 0 um], pressure: 0 Pa}
  - {name: narrow, near: [462 um, -316 um, 0 um], pressure: 0 Pa}
cells:
  hematocrit: 35 %
run:
  duration: 2.7 s
