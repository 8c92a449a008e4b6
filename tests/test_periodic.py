"""Surfaces that are periodic along y or z, or along several axes."""

import unittest

import numpy as np

from chips import chip
from flows import MU, slow
from harness import Case, arrays, binary_stl, revolved, rouleau, settings, summary

CASE = """\
geometry: {stl: s.stl, unit: um, periodic: %s}
lattice: {spacing: 1 um}
flow: {mean_velocity: 2 mm/s}
output: {pictures: false}
"""

NARROWING = revolved([(0, 9), (6, 9), (10, 7), (14, 9), (24, 9)], 32)


class Periodic(Case):
    def along(self, axis, *pairs, ranks=1):
        self.write("s.stl", binary_stl(np.roll(NARROWING, axis, axis=-1)))
        return self.simulate(CASE % "xyz"[axis], *settings(*pairs), ranks=ranks)

    def test_a_vessel_flows_alike_along_each_axis(self):
        runs = [self.along(axis, "damage=on", "run.steps=600", ranks=3 if axis == 2 else 1)
                for axis in range(3)]
        usual, fields = summary(runs[0]), arrays(runs[0], "fields")
        for axis in (1, 2):
            for part, key in (("flow", "flow_rate"), ("flow", "pressure_gradient"),
                              ("flow", "wall_shear_mean"), ("geometry", "volume"),
                              ("damage", "effective_shear_mean")):
                np.testing.assert_allclose(summary(runs[axis])[part][key], usual[part][key], 5e-3)
            turned = arrays(runs[axis], "fields")
            order = np.roll(range(3), axis)
            for name, component, usual_component in (("velocity", axis, 0), ("pressure", 0, 0)):
                a, b = (f[name].reshape(*f[name].shape[:3], -1) for f in (turned, fields))
                np.testing.assert_allclose(a[..., component].transpose(order),
                                           b[..., usual_component], atol=2e-3 * np.abs(b).max())

    @slow
    def test_cells_go_round_along_z(self):
        found = [summary(self.along(axis, "cells.hematocrit=25 %", "run.steps=3000",
                                    "output.pictures=true"))["cells"] for axis in (0, 2)]
        self.assertEqual(*(cells["count"] for cells in found))
        np.testing.assert_allclose(*(cells["discharge_hematocrit"] for cells in found), 0.1)

    def test_plates_that_are_periodic_across_the_flow_too(self):
        self.write("s.stl", binary_stl(chip([((0, 0, 0), (12, 5, 7.5))])))
        found = summary(self.simulate(CASE % "[z, y]", *settings("lattice.spacing=0.52 um")))
        self.assertAlmostEqual(found["lattice"]["spacing"], 0.5e-6, 12)
        self.measured("plates: pressure gradient",
                      found["flow"]["pressure_gradient"] / (12 * MU * 2e-3 / 12e-6 ** 2), 1, 0.01)
        self.measured("plates: wall shear",
                      found["flow"]["wall_shear_mean"] / (6 * MU * 2e-3 / 12e-6), 1, 0.01)

    def test_a_lattice_of_posts_is_the_same_from_any_origin(self):
        cell = ((0, 0, 0), (16, 16, 8))
        middle = [((5, 5, 0), (11, 11, 8))]
        corners = [((x, y, 0), (x + 3, y + 3, 8)) for x in (0, 13) for y in (0, 13)]
        gradients = []
        for posts in (middle, corners):
            self.write("s.stl", binary_stl(chip([cell], posts)))
            gradients.append(summary(self.simulate(CASE % "[y, x]"))["flow"]["pressure_gradient"])
        np.testing.assert_allclose(*gradients, 1e-3)

    def test_what_does_not_fit_is_refused(self):
        self.write("s.stl", binary_stl(np.roll(NARROWING, 1, axis=-1)))
        case = self.write("case.yaml", CASE % "y")
        self.refuses(case, ("name its axis in geometry.periodic", "geometry.periodic=null"),
                     ("cannot be periodic along z", "geometry.periodic=[y, z]"),
                     ("named twice", "geometry.periodic=[y, y]"),
                     ("has its own periods", "geometry.shape=tube", "geometry.unit=null",
                      "geometry.diameter=9 um", "geometry.length=9 um"))
        self.write("s.stl", binary_stl(chip([((0, 0, 0), (12, 5, 7.77))])))
        self.refuses(case, ("a common divisor", "geometry.periodic=[y, z]"),
                     ("leaves no wall", "geometry.periodic=[x, y, z]"))
        self.write("s.stl", binary_stl(chip([((0, 0, 0), (10, 40, 10))])))
        found = rouleau("check", case, *settings("geometry.periodic=null"))
        self.assertIn("far longer along y", found.stdout + found.stderr)


if __name__ == "__main__":
    unittest.main()
