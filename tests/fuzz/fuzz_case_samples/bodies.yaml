geometry: {shape: tube, diameter: 12 mm, length: 12 mm}
lattice: {spacing: 0.5 mm}
bodies:
  - {name: bar, shape: bar, diameter: 8 mm, thickness: 2 mm, length: 2 mm, centre: [2 mm, 0 mm, 0 mm], axis: [1, 0, 0], speed: 60 rpm}
  - {name: disc, shape: membrane, diameter: 8 mm, bore: 2 mm, thickness: 1 mm, ring_width: 1 mm, youngs_modulus: 1 MPa,
     poisson_ratio: 0.45, density: 1100 kg/m3, centre: [8 mm, 0 mm, 0 mm], axis: [1, 0, 0], amplitude: 0.2 mm, frequency: 20 Hz}
run: {cycles: 2}
