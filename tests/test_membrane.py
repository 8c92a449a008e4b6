"""The elastic membrane, dry and wet, against plate theory."""

import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOHDF import vtkHDFReader

from harness import (SANITIZED, SOURCE, Case, arrays, binary_stl, newest, revolved, settings,
                     summary, table)

PUMP = SOURCE / "inputs" / "membrane_pump.yaml"
MMHG, RADIUS, POISSON = 133.322387415, 4e-3, 0.3
SEALED = """
    geometry: {shape: tube, diameter: 8 mm, length: 6 mm}
    lattice: {spacing: 0.3333 mm}
    fluid: {density: 1000 kg/m3}
    openings:
      - {name: high, near: [0 mm, 0 mm, 0 mm], pressure: 60 mmHg}
      - {name: low, near: [6 mm, 0 mm, 0 mm], pressure: 0 mmHg}
    bodies:
      - {name: disc, shape: membrane, diameter: 7.9 mm, ring_width: 1 mm, thickness: 0.6 mm,
         youngs_modulus: 1.686 MPa, poisson_ratio: 0.3, density: 1125 kg/m3,
         centre: [3 mm, 0 mm, 0 mm], axis: [1, 0, 0]}
    run: {steps: 0}
    output: {pictures: false}"""
long_run = unittest.skipIf(SANITIZED, "too slow under the sanitizers")


def rigidity(thickness, modulus=1.686e6):
    return modulus * thickness ** 3 / (12 * (1 - POISSON ** 2))


def flexibility(thickness, radius):
    """Of a clamped plate, with its shear (Timoshenko and Woinowsky-Krieger 1959)."""
    shearing = 5 / 6 * 1.686e6 * thickness / (2 * (1 + POISSON))
    return radius ** 4 / (64 * rigidity(thickness)) + radius ** 2 / (4 * shearing)


class Dry(Case):
    def dry(self, *pairs):
        return summary(self.simulate(SEALED, *settings(
            "geometry.diameter=8.2 mm", "bodies.disc.diameter=8 mm", "output.fields=false",
            *pairs)))["bodies"]["disc"]

    def test_a_clamped_plate(self):
        """The frequencies are from Leissa (1969), table 2.1."""
        thin, thick = (self.dry(f"bodies.disc.thickness={h} m") for h in (4e-5, 1e-3))
        self.measured("thin plate: deflection", thin["dry_flexibility"] / flexibility(4e-5, RADIUS),
                      1, 0.02)
        self.measured("thick plate: deflection",
                      thick["dry_flexibility"] / flexibility(1e-3, RADIUS), 1, 0.02)
        unit = np.sqrt(rigidity(4e-5) / (1125 * 4e-5)) / (2 * np.pi * RADIUS ** 2)
        for found, exact in zip(thin["dry_frequencies"],
                                (10.2158, 21.26, 21.26, 34.88, 34.88, 39.771), strict=True):
            self.measured(f"frequency of the mode {exact}", found / (unit * exact), 1, 0.02)

    def test_a_tapered_plate_with_a_hole(self):
        """Against Ritz's method in powers of the distance from the rim."""
        found = self.dry("bodies.disc.bore=3 mm", "bodies.disc.thickness=0.06 mm",
                         "bodies.disc.tip_thickness=0.02 mm")
        share, weight = np.polynomial.legendre.leggauss(40)
        share, width, powers = (share + 1) / 2, 2.5e-3, np.arange(2, 10)[:, None]
        radius, thickness = RADIUS - width * share, 6e-5 - 4e-5 * share
        weight = weight * radius
        shape = share ** powers
        radial = powers * (powers - 1) * share ** (powers - 2) / width ** 2
        hoop = -powers * share ** (powers - 1) / (width * radius)
        stiffness = sum((a + POISSON * b) * weight * rigidity(thickness) @ a.T
                        for a, b in ((radial, hoop), (hoop, radial)))
        mass = shape * weight * 1125 * thickness @ shape.T
        lowest = np.linalg.eigvals(np.linalg.solve(stiffness, mass)).real.max() ** -0.5
        self.measured("tapered annulus: deflection", found["dry_flexibility"]
                      / np.linalg.solve(stiffness, shape @ weight).sum(), 1, 0.02)
        self.measured("tapered annulus: frequency",
                      2 * np.pi * found["dry_frequencies"][0] / lowest, 1, 0.02)


class Wet(Case):
    @long_run
    def test_it_seals_a_tube(self):
        for label, axis in (("square", "[1, 0, 0]"), ("oblique", "[1, 0.15, 0.1]")):
            run = self.simulate(SEALED, *settings(
                f"bodies.disc.axis={axis}", "run.duration=60 ms", "run.ramp=15 ms"))
            found = summary(run)
            leak = max(abs(opening["flow_rate"]) for opening in found["flow"]["openings"].values())
            self.measured(f"{label} seal at 60 mmHg: leak, L/min", 6e4 * leak, 0, 0.02)
            self.measured(f"{label} seal: deflection", found["bodies"]["disc"]["tip"]["mean"]
                          / (60 * MMHG * flexibility(0.6e-3, 3.95e-3)), 1, 0.03)
        reader = vtkHDFReader()
        reader.SetFileName(str(newest(run, "membrane")))
        reader.Update()
        shift = vtk_to_numpy(reader.GetOutput().GetPointData().GetArray("displacement"))
        self.assertGreater(reader.GetOutput().GetNumberOfCells(), 500)
        self.assertAlmostEqual(np.linalg.norm(shift, axis=1).max()
                               / table(run / "membrane.csv")["tip"][-1], 1, 6)

    @long_run
    def test_the_wet_frequency_of_a_plate_in_a_baffle(self):
        """Lamb (1920): fluid on one side adds 0.6689 rho a to the mass of each unit of area. The
        chambers are 1.107 times as long as their radius, where their walls add no inertia."""
        self.write("chambers.stl", binary_stl(revolved(
            [(-11.32, 10), (-0.25, 10), (-0.25, 4.01), (0.25, 4.01), (0.25, 10), (11.32, 10)])))
        self.write("case.yaml", SEALED)
        run = self.simulate(self.folder / "case.yaml", *settings(
            "geometry={stl: chambers.stl, unit: mm}", "lattice.time_step=1 us",
            "openings.high.near=[-11 mm, 0 mm, 0 mm]", "openings.low.near=[11 mm, 0 mm, 0 mm]",
            "openings.high.pressure=100 Pa", "fluid.viscosity=0.3 mPa s",
            "bodies.disc.centre=[0 mm, 0 mm, 0 mm]", "bodies.disc.diameter=8 mm",
            "bodies.disc.thickness=0.5 mm", "run.duration=7 ms", "run.ramp=1 ms",
            "output.fields=false"))
        log = table(run / "membrane.csv")
        log = log[log["time"] > 1e-3]
        dry = summary(run)["bodies"]["disc"]["dry_frequencies"][0]
        trials = dry * np.linspace(0.1, 1, 1800)
        waves = (np.stack([np.ones(len(log)), np.cos(phase), np.sin(phase)], axis=1)
                 for phase in 2 * np.pi * trials[:, None] * log["time"])
        wet = trials[np.argmin([np.linalg.lstsq(w, log["tip"], rcond=None)[1][0] for w in waves])]
        lamb = dry / np.sqrt(1 + 2 * 0.6689 * 1000 * RADIUS / (1125 * 0.5e-3))
        self.measured("wet frequency over Lamb's", wet / lamb, 1, 0.011)

    @long_run
    def test_a_wall_stops_it(self):
        """It is pressed onto a post, 0.3 mm away."""
        post = revolved([(3.6, 0), (3.6, 1), (5, 1), (5, 0)])
        self.write("seat.stl", binary_stl([*revolved([(0, 4), (6, 4)]), *post]))
        self.write("case.yaml", SEALED)
        run = self.simulate(self.folder / "case.yaml", *settings(
            "geometry={stl: seat.stl, unit: mm}", "run.duration=30 ms", "run.ramp=10 ms"))
        disc = summary(run)["bodies"]["disc"]
        self.assertAlmostEqual(disc["tip"]["mean"] / 0.3e-3, 1, 1)
        membrane = arrays(run, "membrane")
        seated = np.hypot(*membrane["position"][:, 1:].T) < 0.99e-3
        self.assertAlmostEqual(membrane["displacement"][seated, 0].max() / 0.3e-3, 1, 4)
        self.assertTrue(0.1 < disc["contact_force"] / (60 * MMHG * np.pi * RADIUS ** 2) < 0.4)

    @long_run
    def test_a_coarse_pump_pumps_against_its_head(self):
        found = summary(self.simulate(PUMP, *settings(
            "lattice.spacing=0.6 mm", "lattice.time_step=3.48 us", "run.cycles=6",
            "damage=off", "output.fields=false")))
        flows, membrane = found["flow"]["openings"], found["bodies"]["membrane"]
        self.assertGreater(flows["inlet"]["flow_rate"], 0)
        # On so coarse a lattice it is large. That must be said, and must get no worse.
        self.measured("membrane pump: mass correction", found["flow"]["mass_correction"], 0, 0.07)
        self.assertIn("(flow.mass_correction)", " ".join(found["notes"]))
        self.measured("membrane pump: outflow over inflow",
                      -flows["outlet"]["flow_rate"] / flows["inlet"]["flow_rate"], 1, 0.02)
        self.assertAlmostEqual(membrane["rim"]["amplitude"] / 0.53e-3, 1, 2)
        self.assertTrue(0 < membrane["middle"]["lag"] < membrane["tip"]["lag"])
        self.assertGreater(found["flow"]["shaft_power"], found["flow"]["hydraulic_power"])

    def test_ranks_and_checkpoints(self):
        self.survives_ranks_and_stops(PUMP, "lattice.spacing=0.8 mm", "lattice.time_step=6 us",
                                      kinds=("fields", "membrane"))


class Input(Case):
    def test_a_membrane_that_cannot_be_is_refused(self):
        self.refuses(
            self.write("sealed.yaml", SEALED),
            ("needs a diameter, a thickness", "bodies.disc.density=null"),
            ("from 0 to 0.5", "bodies.disc.poisson_ratio=0.7"),
            ("elastic part is in the wall", "bodies.disc.diameter=9 mm"),
            ("from rim to tip", "bodies.disc.bore=7 mm"),
            ("no plate", "bodies.disc.thickness=6 mm"),
            ("at least as thick", "bodies.disc.ring_thickness=0.1 mm"),
            ("takes no file", "bodies.disc.speed=10 rpm"),
            ("so stiff", "bodies.disc.youngs_modulus=1e6 GPa"))

    def test_one_that_bends_too_far_stops_the_run(self):
        self.simulate(SEALED, *settings("bodies.disc.youngs_modulus=10 kPa", "run.steps=2000",
                                        "lattice.spacing=0.5 mm", "lattice.time_step=4 us"),
                      status=3)
        self.assertIn("beyond linear theory", self.last.stderr)


if __name__ == "__main__":
    unittest.main()
