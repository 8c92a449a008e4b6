"""Rigid bodies among cells."""

import unittest

import numpy as np

from harness import SANITIZED, THOROUGH, Case, arrays, rouleau, settings, summary

OUTER, INNER, LENGTH, VISCOSITY = 90e-6, 72e-6, 14e-6, 1.2e-3
COMMON = """
    lattice: {spacing: 1 um}
    fluid: {viscosity: 1.2 mPa s}
    cells: {hematocrit: 30 %}
    output: {pictures: false}"""
BEARING = COMMON + """
    geometry: {shape: tube, diameter: 180 um, length: 14 um}
    bodies:
      - {name: journal, shape: cylinder, diameter: 144 um, centre: [0 um, 0 um, 0 um],
         axis: [1, 0, 0], speed: 110 rad/s}"""
PADDLE = COMMON + """
    geometry: {shape: tube, diameter: 44 um, length: 20 um}
    bodies:
      - {name: paddle, shape: bar, diameter: 26 um, thickness: 5 um, length: 12 um,
         centre: [10 um, 1 um, 0 um], axis: [5, 1, 0.5], speed: 300 rad/s}"""
long_run = unittest.skipIf(SANITIZED, "shorter tests run the same code")


class Bearing(Case):
    @long_run
    def test_blood_has_the_viscosity_that_it_has_between_plates(self):
        """The plates have the shear rate of the gap's middle. In a gap that is more curved, cells
        leave the inner wall, where the shear is greater."""
        strength = 110 / (INNER ** -2 - OUTER ** -2)
        rate = 8 * strength / (INNER + OUTER) ** 2
        strain = 24 if THOROUGH else 12
        run = f"run={{duration: {strain / rate} s, average_from: {strain / 2 / rate} s}}"
        for model in ("calibrated", "elastic") if THOROUGH else ("calibrated",):
            both = settings(run, f"cells.model={model}",
                            *() if THOROUGH else ("lattice.inertia_factor=30",))
            plates = summary(self.simulate(COMMON, *both, *settings(
                "geometry={shape: couette, gap: 18 um, length: 80 um, width: 28 um}",
                f"flow.shear_rate={rate} 1/s")))
            folder = self.simulate(BEARING, *both)
            found = summary(folder)
            viscosity = found["bodies"]["journal"]["torque"] / (
                4 * np.pi * VISCOSITY * strength * LENGTH)
            self.measured(f"{model}: viscosity in the bearing over that between plates",
                          viscosity / plates["flow"]["relative_viscosity"], 1, 0.05)
            self.assertEqual(found["cells"]["count"], found["cells"]["initial_count"])
            self.measured(f"{model}: hematocrit in the gap", found["cells"]["tube_hematocrit"], 0.3,
                          0.003)
            radii = np.linalg.norm(arrays(folder, "cells")["position"][:, 1:], axis=1)
            self.assertGreater(radii.min(), INNER + 1e-6)


class Paddle(Case):
    @long_run
    def test_an_oblique_disc_that_is_shaken_sweeps_the_cells_aside(self):
        """The run stops at the end of a stroke."""
        folder = self.simulate(PADDLE, *settings(
            "bodies.paddle={name: paddle, shape: cylinder, diameter: 24 um, length: 5 um,"
            " centre: [10 um, 0 um, 0 um], axis: [5, 1, 0.5], amplitude: 3 um, frequency: 100 Hz}",
            "damage=on", "run={duration: 12.5 ms}"))
        found, axis = summary(folder), np.array([5, 1, 0.5]) / np.linalg.norm([5, 1, 0.5])
        self.assertEqual(found["cells"]["count"], found["cells"]["initial_count"])
        offsets = 1e6 * arrays(folder, "cells")["position"] - [10, 0, 0] - 3 * axis
        along = offsets @ axis
        beyond = np.linalg.norm(offsets - np.outer(along, axis), axis=1) - 12
        self.assertGreater(np.maximum(np.abs(along) - 2.5, beyond).min(), 0.7)
        self.assertGreater(found["damage"]["hemolysis_percent"]["particulate"], 0)

    @long_run
    def test_a_body_bears_the_cell_that_is_pressed_against_it(self):
        """At rest the plasma carries nothing, so the whole force reaches the body by contact."""
        folder = self.simulate(PADDLE, *settings(
            "bodies=[{name: ball, shape: sphere, diameter: 16 um, centre: [10 um, 0 um, 0 um],"
            " axis: [1, 0, 0], speed: 0 rpm}]",
            "cells={place: [{position: [10 um, 10.2 um, 0 um], semi_axes: [2 um, 2 um, 2 um]}],"
            " external_force: [0 pN, -2 pN, 0 pN], lift: off}",
            "run={steps: 3000, average_from: 2000 steps}", "lattice.inertia_factor=100"))
        self.measured("force on the body over that on the cell",
                      summary(folder)["bodies"]["ball"]["force"][1] / -2e-12, 1, 0.03)

    def test_ranks_and_checkpoints(self):
        self.survives_ranks_and_stops(PADDLE, "lattice.inertia_factor=20",
                                      kinds=("fields", "cells"))

    def test_what_cannot_be_is_told(self):
        case = self.write("paddle.yaml", PADDLE)
        self.refuses(
            case, ("no membrane or frame", "bodies.paddle.frame=on"),
            ("cut off at a periodic face", "bodies.paddle.centre=[3 um, 1 um, 0 um]"),
            ("neither a frame nor cells", "lattice.films=on"),
            ("in the body paddle", "cells={place: [{position: [10 um, 1 um, 0 um]}]}"))
        found = rouleau("check", case, *settings("bodies.paddle.diameter=37 um"))
        self.assertIn("narrower than a cell", found.stdout + found.stderr)


if __name__ == "__main__":
    unittest.main()
