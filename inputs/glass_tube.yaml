# Blood in a glass tube at 100 diameters a second, with the discharge hematocrit held. For a study:
#   rouleau sweep glass_tube.yaml --vary "cells.discharge_hematocrit=20 %,30 %,45 %"
geometry: {shape: tube, diameter: 40 um, length: 32 um}
lattice: {spacing: 1 um}
flow: {mean_velocity: 4 mm/s}
cells: {discharge_hematocrit: 45 %}
