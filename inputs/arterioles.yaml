# Whole blood as a continuum, in a tree of arterioles from 60 um down to eight of 30 um.
geometry: {surface: ../geometries/arterioles.stl, unit: um}
lattice: {spacing: 3 um}
openings:
  - {name: inlet, near: [0 um, 0 um, 0 um], mean_velocity: 10 mm/s}
  - {name: outlet1, near: [1039 um, -317 um, 250 um], pressure: 0 mmHg}
  - {name: outlet2, near: [880 um, -512 um, -267 um], pressure: 0 mmHg}
  - {name: outlet3, near: [1051 um, 300 um, 253 um], pressure: 0 mmHg}
  - {name: outlet4, near: [1042 um, 294 um, -267 um], pressure: 0 mmHg}
  - {name: outlet5, near: [902 um, 502 um, 250 um], pressure: 0 mmHg}
  - {name: outlet6, near: [893 um, 496 um, -264 um], pressure: 0 mmHg}
  - {name: outlet7, near: [1031 um, -311 um, -264 um], pressure: 0 mmHg}
  - {name: outlet8, near: [889 um, -518 um, 253 um], pressure: 0 mmHg}
run:
  until: steady
