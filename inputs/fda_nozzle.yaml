# The FDA's benchmark nozzle, towards its sudden expansion, at a throat Reynolds number of 500.
# The probes are at the stations of its interlaboratory study (doi:10.17917/C78G69).
geometry:
  stl: ../geometries/fda_nozzle.stl
  unit: mm
lattice:
  spacing: 0.3 mm
fluid:
  density: 1056 kg/m3
  viscosity: 3.5 mPa s
openings:
  - {name: inlet, near: [-96 mm, 0 mm, 0 mm], flow_rate: 5.20624 mL/s}
  - {name: outlet, near: [120 mm, 0 mm, 0 mm], pressure: 0 Pa}
probes:
  - {name: at -88 mm, position: [-88 mm, 0 mm, 0 mm]}
  - {name: at -64 mm, position: [-64 mm, 0 mm, 0 mm]}
  - {name: at -48 mm, position: [-48 mm, 0 mm, 0 mm]}
  - {name: at -42 mm, position: [-42 mm, 0 mm, 0 mm]}
  - {name: at -20 mm, position: [-20 mm, 0 mm, 0 mm]}
  - {name: at -8 mm, position: [-8 mm, 0 mm, 0 mm]}
  - {name: at 0 mm, position: [0 mm, 0 mm, 0 mm]}
  - {name: at 8 mm, position: [8 mm, 0 mm, 0 mm]}
  - {name: at 16 mm, position: [16 mm, 0 mm, 0 mm]}
  - {name: at 24 mm, position: [24 mm, 0 mm, 0 mm]}
  - {name: at 32 mm, position: [32 mm, 0 mm, 0 mm]}
  - {name: at 40 mm, position: [40 mm, 0 mm, 0 mm]}
  - {name: at 48 mm, position: [48 mm, 0 mm, 0 mm]}
  - {name: at 60 mm, position: [60 mm, 0 mm, 0 mm]}
  - {name: at 80 mm, position: [80 mm, 0 mm, 0 mm]}
run:
  duration: 1.1 s
  average_from: 1 s
