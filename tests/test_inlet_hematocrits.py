"""A hematocrit for each inlet."""

import unittest

import numpy as np

from chips import ChipCase, centres, chip
from harness import SANITIZED, rouleau, settings, summary

TEE = chip([[(0, -30, 0), (14, 30, 10)], [(0, -8, 0), (36, 8, 10)]])
ENDS = {"left": ((7, -30, 5), "flow_rate: 0.9 nL/s, hematocrit: 35 %"),
        "right": ((7, 30, 5), "flow_rate: 0.6 nL/s, hematocrit: 14 %"),
        "out": ((36, 0, 5), "pressure: 0 Pa")}
CELL = 4 / 3 * np.pi * 1.6 * 3.75 ** 2


class Inlets(ChipCase):
    def tee(self, rest="cells: {}\nrun: {steps: 8}\n", **ends):
        return self.case(TEE, {**ENDS, **ends}, rest, spacing=1.6)

    @unittest.skipIf(SANITIZED, "a long measurement")
    def test_each_inlet_feeds_its_own(self):
        run = self.simulate(self.tee(), *settings("run.steps=16000", "run.average_from=2000 steps"))
        inlets = summary(run)["cells"]["openings"]
        self.measured("tube hematocrit at 35 %", inlets["left"]["tube_hematocrit"], 0.35, 0.035)
        self.measured("tube hematocrit at 14 %", inlets["right"]["tube_hematocrit"], 0.14, 0.02)

    def test_a_branch_starts_as_its_inlet_and_the_rest_mixed(self):
        run = self.simulate(self.tee(right=((7, 30, 5), "flow_rate: 0.6 nL/s, hematocrit: 0 %")))
        _, y, _ = centres(run)[-1].T
        self.assertLess(y.max(), 13)
        self.assertAlmostEqual(len(y), (0.35 * 22 * 140 + 0.35 * 0.6 * 36 * 160) / CELL, delta=2)

    def test_plasma_may_enter_by_a_slit_and_resumes_to_the_bit(self):
        shape = chip([[(0, 0, 0), (40, 12, 10)], [(20, 0, 0), (24, 26, 10)]])
        case = self.case(shape, {"buffer": ((22, 26, 5), "flow_rate: 0.1 nL/s, hematocrit: 0 %"),
                                 "blood": ((0, 6, 5), "flow_rate: 0.6 nL/s"),
                                 "out": ((40, 6, 5), "pressure: 0 Pa")},
                         "cells: {hematocrit: 30 %}\nrun: {steps: 500}\n", spacing=1.25)
        whole = self.simulate(case)
        broken = self.simulate(case, *settings("run.steps=203"))
        self.simulate(case, "--resume", into=broken)
        self.assertIn("resuming", self.last.stdout)
        self.assertEqual(*(summary(run)["lattice"]["checksum"] for run in (whole, broken)))
        self.assertEqual(summary(whole)["cells"]["openings"]["buffer"]["entered"], 0)
        self.refuses(case, ("cells have no way from buffer", "openings.buffer.hematocrit=5 %"))

    def test_an_empty_vessel_fills(self):
        ends = {"in": ((0, 6, 5), "flow_rate: 0.9 nL/s, hematocrit: 30 %"),
                "out": ((30, 6, 5), "pressure: 0 Pa")}
        case = self.case(chip([[(0, 0, 0), (30, 12, 10)]]), ends,
                         "cells: {hematocrit: 0 %}\nrun: {steps: 2000}\n", spacing=1.6)
        cells = summary(self.simulate(case))["cells"]
        self.assertEqual(cells["initial_count"], 1)
        self.assertGreater(cells["count"], 4)

    def test_refusals(self):
        self.refuses(
            self.tee(),
            ("openings.out.hematocrit: this opening is an outlet", "openings.out.hematocrit=0 %"),
            ("openings.left.hematocrit: these cells jam", "openings.left.hematocrit=56 %"),
            ("at most 30 %, beside the other kinds", "cells.kinds=[{name: a, fraction: 25 %}]"),
            ("no cells enter", "cells.place=[{position: [7 um, 0 um, 5 um]}]"))
        self.refuses(self.tee(rest=""), ("openings.left.hematocrit: the case has no cells",))
        self.refuses(self.tee(right=((7, 30, 5), "flow_rate: 0.6 nL/s")),
                     ("openings.right: this inlet has no hematocrit",))
        closed = rouleau("check", self.tee(right=((7, 30, 5), "closed: true, hematocrit: 5 %")))
        self.assertEqual(closed.returncode, 2)
        self.assertRegex(closed.stderr, r"openings\.right.*closed")


if __name__ == "__main__":
    unittest.main()
