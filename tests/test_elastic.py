"""Cells that deform: against theory and measurement, and with all that rigid cells work with."""

import json
import shutil
import unittest

import numpy as np

from chips import ChipCase, chip
from harness import (SANITIZED, arrays, largest_difference, rouleau, settings, summary, table)

LONE = """\
geometry: {shape: couette, gap: 24 um, length: 24 um, width: 20 um}
lattice: {spacing: 1 um}
flow: {shear_rate: 1000 1/s}
cells: {model: elastic, lift: off, place: [{position: [12 um, 0 um, 0 um]}]}
output: {pictures: false}
"""
TUBE = """\
geometry: {shape: tube, diameter: 14 um, length: 30 um}
lattice: {spacing: 1 um}
flow: {mean_velocity: 2 mm/s}
cells: {model: elastic, hematocrit: 30 %}
run: {steps: 600}
output: {pictures: false}
"""
PLATES = ("geometry={shape: couette, gap: 26 um, length: 18 um, width: 16 um}",
          "flow={shear_rate: 40000 1/s}", "cells.hematocrit=40 %", "cells.lift=off")
REST = np.array([1.6e-6, 3.75e-6, 3.75e-6])

long_run = unittest.skipIf(SANITIZED, "shorter tests run the same code")


def area(semi_axes):
    """By quadrature, for each row."""
    z, angle = np.meshgrid((np.arange(50) + 0.5) / 50, (np.arange(50) + 0.5) / 50 * np.pi / 2)
    ring = np.sqrt(1 - z * z)
    normals = np.stack([ring * np.cos(angle), ring * np.sin(angle), z], axis=-1).reshape(-1, 3)
    a = np.atleast_2d(semi_axes)
    return 4 * np.pi * a.prod(axis=1) * np.linalg.norm(normals / a[:, None], axis=2).mean(axis=1)


class Elastic(ChipCase):
    def keeps_its_membrane(self, folder, kind=0):
        cells = arrays(folder, "cells")
        shapes = cells["semi_axes"][cells["kind"].ravel() == kind]
        np.testing.assert_allclose(shapes.prod(axis=1), REST.prod(), rtol=1e-9)
        np.testing.assert_allclose(area(shapes), area(REST)[0], rtol=0.05)
        return shapes

    @long_run
    def test_a_sphere_deforms_as_goddard_and_miller_found(self):
        """D = 5 mu G / 4 M, where the solid's modulus M is three times the membrane's over r."""
        folder = self.simulate(LONE, *settings(
            "cells.semi_axes=[3 um, 3 um, 3 um]", "cells.viscosity_ratio=1", "run.steps=1500",
            "cells.shear_modulus=30 uN/m", "cells.membrane_viscosity=0 mPa s um",
            "fluid.viscosity=1.2 mPa s"))
        a, _, c = arrays(folder, "cells")["semi_axes"][0]
        self.measured("elastic sphere: deformation over theory",
                      (c - a) / (c + a) / (1.25 * 1.2 / (3 * 30 / 3)), 1, 0.1)

    @long_run
    def test_it_tank_treads_as_fischer_measured(self):
        folder = self.simulate(LONE, *settings(
            "fluid.viscosity=28.9 mPa s", "flow.shear_rate=65.2 1/s", "run.duration=0.25 s"))
        cells, cell = summary(folder)["cells"], arrays(folder, "cells")
        self.measured("elastic cell: revolutions over strain",
                      cells["tank_treading_frequency"] / 65.2, 0.0287, 0.3 * 0.0287)
        self.assertGreater(cells["membrane_tension"], 0)
        _, breadth, length = cell["semi_axes"][0]
        self.assertAlmostEqual(cells["elongation"], (length - breadth) / (length + breadth), 1)
        # With its shape at rest, all of its spin is the membrane's circulation.
        thickness = cell["semi_axes"][0][0]
        spin = np.linalg.norm(cell["angular_velocity"][0])
        self.assertAlmostEqual(cell["tank_treading_frequency"].item() * np.pi
                               * (thickness / length + length / thickness) / spin, 1, delta=0.05)

    def test_cells_are_stable_from_slow_to_fast(self):
        inviscid = "cells.membrane_viscosity=0 mPa s um"
        for rate, least, most, *pairs in ((1, 0, 4e-6), (100000, 4.2e-6, 6e-6),
                                          (100000, 5e-6, 6e-6, inviscid)):
            with self.subTest(rate=rate, pairs=pairs):
                shapes = self.keeps_its_membrane(self.simulate(TUBE, *settings(
                    *PLATES, f"flow.shear_rate={rate} 1/s", "run.steps=1500", *pairs)))
                self.assertTrue(least < shapes[:, 2].mean() < most, shapes[:, 2].mean())

    def test_cells_pass_a_tube_narrower_than_they_are(self):
        narrow = settings("geometry.diameter=6 um", "geometry.length=60 um", "run.steps=3000",
                          "flow.mean_velocity=0.6 mm/s")
        folder = self.simulate(TUBE, *narrow)
        self.keeps_its_membrane(folder)
        self.assertLess(summary(folder)["cells"]["hematocrit_ratio"], 0.9)
        self.simulate(TUBE, *narrow, *settings("cells.model=calibrated"), status=2)
        self.assertIn("cells.model: elastic", self.last.stderr)

    def test_a_mixture_survives_stops_and_ranks(self):
        usual = settings(
            "lattice.precision=double", "damage=on", "cells.aggregation=on",
            "output.trajectories=5", "output.trajectories_every=16 steps",
            "run.average_from=32 steps",
            "cells.kinds=[{name: stiff, like: stiff_cell, fraction: 4 %},"
            " {name: platelets, like: platelet, fraction: 0.5 %}]")
        whole = self.simulate(TUBE, *usual, *settings("run.steps=300"))
        broken = self.simulate(TUBE, *usual, *settings("run.steps=144"))
        moved = shutil.copytree(broken, self.folder / "moved")
        for into, ranks in ((broken, 1), (moved, 3)):
            self.simulate(TUBE, *usual, *settings("run.steps=300"), "--resume", into=into,
                          ranks=ranks)
            self.assertIn("resuming", self.last.stdout)
        self.assertEqual(*(summary(run)["lattice"]["checksum"] for run in (whole, broken)))
        self.assertEqual(*((run / "trajectories.csv").read_text() for run in (whole, broken)))
        self.assertEqual(*(summary(run)["cells"]["elongation"] for run in (whole, broken)))
        np.testing.assert_allclose(*(table(run / "trajectories.csv")["x"]
                                     for run in (whole, moved)))
        self.measured("elastic cells: 1 rank against 3", largest_difference(broken, moved), 0, 1e-6)
        self.assertAlmostEqual(np.divide(*(summary(run)["damage"]["hemolysis_percent"]["membrane"]
                                           for run in (broken, moved))), 1, 6)
        np.testing.assert_allclose(self.keeps_its_membrane(whole, kind=1) / REST, 1, atol=0.01)

    @long_run
    def test_the_discharge_hematocrit_is_held(self):
        cells = summary(self.simulate(TUBE, *settings(
            "cells={model: elastic, discharge_hematocrit: 30 %}", "geometry.length=48 um",
            "run={duration: 0.06 s}")))["cells"]
        self.assertGreater(cells["left"], 0)
        self.assertAlmostEqual(cells["discharge_hematocrit"], 0.3, delta=0.02)

    @long_run
    def test_cells_enter_askew_and_squeeze_through_a_neck(self):
        channels = [((0, -6, -6), (30, 6, 6)), ((30, -3.2, -3.2), (38, 3.2, 3.2)),
                    ((38, -6, -6), (56, 6, 6))]
        openings = {"in": ((0, 0, 0), "mean_velocity: 2 mm/s"),
                    "out": ((56, 0, 0), "pressure: 0 Pa")}
        folder = self.simulate(self.case(
            chip(channels), openings,
            "cells: {model: elastic, hematocrit: 15 %}\nrun: {duration: 20 ms}\n", turn=25),
            *settings("lattice.inertia_factor=20"))
        cells = summary(folder)["cells"]
        self.keeps_its_membrane(folder)
        self.assertGreater(cells["left"], cells["initial_count"] / 2)
        self.assertEqual(cells["entered"] - cells["left"], cells["count"] - cells["initial_count"])

    @long_run
    def test_between_plates_the_membranes_give_the_law(self):
        """The membrane's share of the stress was fitted in a wider gap. The load was not fitted."""
        case = self.write("plates.yaml", TUBE)
        found = rouleau("compare", case, "-o", self.folder / "both", *settings(
            *PLATES, "damage=on", "run={duration: 1.5 ms}"))
        self.assertEqual(found.returncode, 0, found.stderr)
        both = summary(self.folder / "both")
        blood = both["particulate"]
        stress, index = blood["flow"]["wall_shear_mean"], blood["damage"]["hemolysis_percent"]
        law = 1.228e-5 * stress ** 1.9918 * 1.5e-3 ** 0.6606
        self.measured("elastic cells: the field's index over law", index["stress"] / law, 1, 0.1)
        self.measured("their membranes' index over it", index["membrane"] / law, 1, 0.25)
        self.assertEqual(both["comparison"]["hemolysis"]["membrane"]["cells"], index["membrane"])
        profile = table(self.folder / "both" / "particulate" / "centres.csv")
        filled = profile[profile["count"] > 0]
        self.assertAlmostEqual(np.average(filled["equivalent_stress"], weights=filled["count"])
                               / blood["cells"]["equivalent_stress"], 1, 6)

    def test_keys_that_do_not_apply_are_refused(self):
        self.refuses(self.write("case.yaml", TUBE),
                     ("these are rigid", "cells.model=calibrated", "cells.shear_modulus=1 uN/m"),
                     ("are rigid", "cells.model=melchionna", "cells.area_slack=3 %"),
                     ("these are rigid", "cells.kinds=[{name: p, like: platelet, fraction: 1 %,"
                      " membrane_viscosity: 1 mPa s um}]"),
                     ("its own way", "cells.tank_treading=2"),
                     ("a force over a length", "cells.shear_modulus=1 Pa"),
                     ("out of range", "cells.area_slack=80 %"),
                     ("a squeezed cell", "geometry.diameter=4 um"),
                     ("periodic image", "geometry.length=10 um"))

    def test_check_suggests_it_where_rigid_cells_fail(self):
        for suggested, *pairs in ((True, "cells.model=calibrated"), (False, "cells.model=elastic"),
                                  (False, "cells.model=calibrated", "geometry.diameter=20 um")):
            found = rouleau("check", self.write("case.yaml", TUBE), "--json", *settings(*pairs))
            self.assertEqual("cells.model: elastic" in "".join(json.loads(found.stdout)["notes"]),
                             suggested, pairs)


if __name__ == "__main__":
    unittest.main()
