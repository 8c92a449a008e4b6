"""Results do not depend on the number of ranks."""

import json
import shutil
import unittest

import h5py
import numpy as np

from harness import (BLOOD, SANITIZED, TUBE, Case, arrays, largest_difference, rouleau, settings,
                     summary)


class Ranks(Case):
    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_one_to_four_ranks_agree(self):
        runs = [self.simulate(BLOOD, ranks=ranks) for ranks in (1, 2, 3, 4)]
        self.assertEqual([summary(run)["performance"]["ranks"] for run in runs], [1, 2, 3, 4])
        self.measured("1 rank against 2, 3 and 4 after 200 steps",
                      max(largest_difference(runs[0], run) for run in runs[1:]), 0, 1e-9)

    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_cells_cross_ranks_and_periodic_faces(self):
        case = """
            geometry: {shape: box, length: 26 um, height: 22 um, width: 24 um}
            lattice: {spacing: 1 um, precision: double, inertia_factor: 30}
            cells: {hematocrit: 30 %, external_force: [60 pN, -50 pN, 40 pN]}
            run: {steps: 900}
            output: {pictures: false, every: 100 steps}"""
        one, four = self.simulate(case), self.simulate(case, ranks=4)
        travelled = arrays(one, "cells")["velocity"] * summary(one)["lattice"]["time"] / 2
        self.assertGreater(np.abs(travelled).min(), 12e-6)
        self.assertLess(largest_difference(one, four), 1e-9)

    def test_a_checkpoint_of_four_ranks_resumes_on_fewer(self):
        start = self.simulate(BLOOD, *settings("run.steps=101"), ranks=4)
        longer = [*settings("run.steps=301"), "--resume"]
        runs = [self.simulate(BLOOD, *longer, ranks=ranks,
                              into=shutil.copytree(start, self.folder / str(ranks)))
                for ranks in (4, 1, 2, 3)]
        self.assertIn("resuming", self.last.stdout)
        self.measured("resumed from 4 ranks on 1, 2 and 3, after 200 steps",
                      max(largest_difference(runs[0], run) for run in runs[1:]), 0, 1e-9)

    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_sixteen_ranks_agree_with_cells_coming_and_going(self):
        case = """
            geometry: {shape: tube, diameter: 16 um, length: 130 um}
            lattice: {spacing: 1 um, precision: double, inertia_factor: 40}
            openings:
              - {name: in, near: [0 um, 0 um, 0 um], flow_rate: 2.4 nL/s}
              - {name: out, near: [130 um, 0 um, 0 um], pressure: 0 Pa}
            cells: {hematocrit: 25 %}
            damage: {tracers: 3000}
            run: {steps: 400, ramp: 50 steps}
            output: {pictures: false}"""
        start = self.simulate(case, *settings("run.steps=200"))
        one, many = (self.simulate(case, "--resume", ranks=ranks,
                                   into=shutil.copytree(start, self.folder / str(ranks)))
                     for ranks in (1, 16))
        for count in ("entered", "left"):
            self.assertGreater(summary(one)["cells"][count], summary(start)["cells"][count])
            self.assertEqual(summary(many)["cells"][count], summary(one)["cells"][count])
        self.measured("1 rank against 16 after 200 steps", largest_difference(one, many), 0, 1e-9)
        tracers = []
        for run in (one, many):
            with h5py.File(run / "checkpoint.h5") as file:
                order = np.argsort(np.ravel(file["tracers/id"]))
                tracers.append(np.array(file["tracers/position"])[order])
        self.assertGreater(len(tracers[0]), 100)
        np.testing.assert_allclose(*tracers, atol=1e-7)

    def test_check_predicts_the_largest_rank(self):
        case = self.write("case.yaml", TUBE)
        large = settings("geometry.diameter=300 um", "geometry.length=300 um")
        few, many = (json.loads(rouleau("check", case, *large, "--ranks", n, "--json").stdout)
                     for n in (2, 16))
        self.assertAlmostEqual(16 * many["prediction"]["nodes"] / many["lattice"]["fluid_nodes"], 1,
                               delta=0.1)
        self.assertLess(many["prediction"]["imbalance"], 0.03)
        self.assertLess(many["prediction"]["memory"], few["prediction"]["memory"] / 4)
        self.assertGreater(many["prediction"]["halo_share"], few["prediction"]["halo_share"])
        for bad in ("0", "many", "2.5", "-4", "99999999"):
            refused = rouleau("check", case, "--ranks", bad)
            self.assertEqual(refused.returncode, 2)
            self.assertIn("ranks", refused.stderr)

    def test_more_ranks_than_blocks(self):
        tiny = settings("geometry.diameter=4 um", "geometry.length=4 um", "damage=on",
                        "lattice.precision=double", "output.fields=true")
        one, three = self.simulate(TUBE, *tiny), self.simulate(TUBE, *tiny, ranks=3)
        self.assertLess(largest_difference(one, three, ["fields"]), 1e-9)

    def test_an_error_is_said_once(self):
        self.simulate(TUBE, *settings("lattice.spacing=1"), ranks=3, status=2)
        self.assertEqual(self.last.stderr.count("has no unit"), 1)
        self.simulate(TUBE, ranks=3, into=self.folder / "case.yaml" / "below", status=1)
        self.assertEqual(self.last.stderr.count("cannot make the folder"), 1)


if __name__ == "__main__":
    unittest.main()
