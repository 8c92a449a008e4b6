# Hemolysis in a narrowed microvessel, four ways: by stress, by strain, by strain where the cells
# are, and cell by cell. It runs for three of a cell's recovery times. Compare hematocrits with
#   --set "cells.hematocrit=10 %"   and   --set "cells.hematocrit=45 %"
geometry:
  shape: stenosis
  diameter: 30 um
  throat_diameter: 20 um
  length: 48 um
lattice:
  spacing: 1 um
flow:
  mean_velocity: 2 mm/s
cells:
  hematocrit: 25 %
damage:
  morphology: tank_treading
  hemolysis: [zhang, giersiepen, ding_human]
run:
  duration: 0.6 s
