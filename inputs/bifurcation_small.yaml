# The same bifurcation at 0.16 of its size, for a laptop: radii of 16, 16 and 12.8 um.
geometry:
  stl: ../geometries/bifurcation.stl
  unit: 0.16 um
lattice:
  spacing: 1 um
openings:
  - {name: inlet, near: [-77 um, 0 um, 0 um], flow_rate: 0.627 nL/s}
  - {name: wide, near: [79 um, 43 um, 0 um], pressure: 0 Pa}
  - {name: narrow, near: [74 um, -51 um, 0 um], pressure: 0 Pa}
cells:
  hematocrit: 35 %
run:
  duration: 1 s
