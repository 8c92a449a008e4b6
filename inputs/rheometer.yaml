# Blood with rouleaux between sliding plates. The lift is off, so that the hematocrit in the middle of
# this narrow gap stays near its mean. For the viscosity against shear rate:
#   rouleau sweep rheometer.yaml --vary "flow.shear_rate=5 1/s,15 1/s,50 1/s,150 1/s,500 1/s"
geometry: {shape: couette, gap: 56 um, length: 32 um, width: 20 um}
lattice: {spacing: 1 um}
flow: {shear_rate: 15 1/s}
cells: {hematocrit: 45 %, aggregation: on, lift: off}
