# A bar that stirs blood in a square box, in two dimensions, after section 4.3 of Dirkes, Key and Behr
# (2024). The sizes are ours: the box is 20 mm across, and the bar 14 by 2 mm.
geometry: {stl: ../geometries/square_box.stl, unit: mm}
lattice: {spacing: 0.25 mm}
bodies:
  - name: bar
    shape: bar
    diameter: 14 mm
    thickness: 2 mm
    centre: [0 mm, 0 mm, 0 mm]
    axis: [1, 0, 0]
    speed: 100 rad/s
    frame: on
damage: {morphology: tank_treading}
run: {duration: 3 s}
