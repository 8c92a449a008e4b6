# A centrifugal pump of our own drawing, after the FDA's benchmark. The housing is 60 mm across and
# 10 high. The impeller is a disc 52 mm across, with four straight blades 3 mm thick and high.
# For its head against flow:
#   rouleau sweep rotary_pump.yaml --set damage=off --set run.cycles=12 --set run.average_from=null
#       --vary "openings.inlet.flow_rate=0.25 L/min,0.5 L/min,1 L/min,2 L/min"
geometry: {stl: ../geometries/pump_housing.stl, unit: mm}
lattice: {spacing: 0.9 mm}
openings:
  - {name: inlet, near: [0 mm, 0 mm, 30 mm], flow_rate: 0.5 L/min}
  - {name: outlet, near: [60 mm, 26 mm, 5 mm], pressure: 0 mmHg}
bodies:
  - name: impeller
    stl: ../geometries/pump_impeller.stl
    unit: mm
    centre: [0 mm, 0 mm, 0 mm]
    axis: [0, 0, -1]
    speed: 1000 rpm
damage: {tracers: 1500}
run: {duration: 12 s, average_from: 9 s}
