"""Cells keep out of narrow passages, and on their own side of thin walls."""

import unittest

import numpy as np

from chips import ChipCase, centres, chip, rotation
from harness import arrays, node_places, revolved, rouleau, settings, summary

DRAIN = "pressure: 0 Pa"
DUCT = [(0, 0, 0), (36, 13, 10)]
ENDS = {"in": ((0, 6.5, 5), "flow_rate: 0.8 nL/s"), "out": ((36, 6.5, 5), DRAIN)}
BLOOD = "cells: {hematocrit: 30 %}\nrun: {steps: 8}\n"


class Passages(ChipCase):
    def test_a_side_channel_takes_plasma_only(self):
        """It draws most of the flow, and leads to a chamber in which cells would have room."""
        shape = chip([DUCT, [(16, 0, 0), (20, 22, 10)], [(13, 19, 0), (23, 32, 10)]])
        ends = {**ENDS, "out": ((36, 6.5, 5), "flow_rate: -0.3 nL/s"), "side": ((18, 32, 5), DRAIN),
                "floor": ((18, 0, 5), "closed: true")}
        run = self.simulate(self.case(shape, ends, BLOOD, spacing=1.25),
                            *settings("run.steps=4000", "output.every=1000 steps"))
        self.assertIn("kept out of the narrow places, such as one 4 µm across", self.last.stderr)
        self.assertIn("no cell can reach side", self.last.stderr)
        cells = summary(run)["cells"]
        self.measured("the farthest centre, at the mouth", np.concatenate(centres(run))[:, 1].max(),
                      12.5, 0.5)
        self.assertEqual(cells["openings"]["side"]["left"], 0)
        self.assertEqual(cells["count"], cells["initial_count"] + cells["entered"] - cells["left"])
        self.assertAlmostEqual(cells["initial_count"], 0.3 * 36 * 13 * 10 / 94.25, delta=1)

    def test_cells_go_round_a_pillar_by_the_wide_side(self):
        shape = chip([[(0, 0, 0), (30, 20, 10)]], [[(10, 4, 0), (20, 9, 10)]])
        run = self.simulate(self.case(shape, {}, BLOOD, spacing=1.25),
                            *settings("run.steps=3000", "output.every=500 steps"))
        self.assertIn("kept out", self.last.stderr)
        x, y, _ = np.concatenate(centres(run)).T
        self.assertFalse(((abs(x - 15) < 5) & (y < 4)).any())
        self.assertGreater(summary(run)["cells"]["discharge_hematocrit"], 0.2)

    def test_cells_lie_flat_in_a_shallow_chamber(self):
        ends = {"in": ((0, 8, 2.5), "flow_rate: 0.3 nL/s"), "out": ((30, 8, 2.5), DRAIN)}
        run = self.simulate(self.case(chip([[(0, 0, 0), (30, 16, 5)]]), ends, BLOOD, spacing=1.25),
                            *settings("run.steps=3000"))
        cells = summary(run)["cells"]
        self.assertNotIn("kept out", self.last.stderr)
        self.assertGreater(min(cells["entered"], cells["left"]), 1)
        self.assertLess(cells["deepest_overlap"], 0.5e-6)

    def test_no_way_through_is_refused_with_its_place(self):
        slit = chip([DUCT], [[(20, 4, 0), (26, 9, 10)]])
        pore = revolved([(0, 0), (0, 7), (20, 7), (20, 3), (26, 3), (26, 7), (36, 7), (36, 0)], 24)
        round_ends = {"in": ((0, 0, 0), ENDS["in"][1]), "out": ((36, 0, 0), DRAIN)}
        for shape, ends in ((slit, ENDS), (slit, {}), (pore, round_ends), (pore, {})):
            with self.subTest(round=shape is pore, periodic=not ends):
                found = rouleau("check", self.case(shape, ends, BLOOD))
                self.assertEqual(found.returncode, 2)
                self.assertRegex(found.stderr, r"cells have no way .* at \((19\.|2[0-6])[\d.]* µm")


class ThinWalls(ChipCase):
    def test_the_vessel_beyond_stays_at_rest(self):
        shape = chip([DUCT, [(0, 13.1, 0), (36, 23, 10)]])
        ends = {**ENDS, "a": ((0, 18, 5), DRAIN), "b": ((36, 18, 5), DRAIN)}
        case = self.case(shape, ends, BLOOD, turn=30, spacing=1.25)
        run = self.simulate(case, *settings("run.steps=800", "openings.in.hematocrit=40 %",
                                            "openings.a.role=outlet", "openings.b.role=outlet"))
        self.assertNotIn("no way", self.last.stderr)
        self.assertLess((centres(run)[-1] @ rotation(30))[:, 1].max(), 12)
        fields = arrays(run, "fields")
        beyond = 1e6 * np.stack(node_places(run), axis=-1) @ rotation(30)[:, 1] > 13.05
        speed = np.linalg.norm(fields["velocity"], axis=-1)
        self.measured("speed beyond the wall", speed[beyond].max() / speed.max(), 0, 1e-3)
        self.assertEqual(fields["hematocrit"][beyond].max(), 0)

    def test_a_cell_cannot_be_pulled_through_a_flap(self):
        shape = chip([[(0, 0, 0), (30, 24, 12)]], [[(15.3, 0, 0), (15.35, 15, 12)]])
        cells = ("cells: {external_force: [5 nN, 0 nN, 0 nN], place: [{position: [10 um, 5 um, "
                 "6 um]}]}\nrun: {steps: 1000}\n")
        run = self.simulate(self.case(shape, {}, cells, spacing=1.25))
        (x, y, _), = centres(run)[-1]
        self.assertTrue(13 < x < 15 and y < 15, (x, y))

    def test_no_cell_is_packed_across_a_flap(self):
        shape = chip([[(0, 0, 0), (30, 24, 12)]], [[(15.3, 0, 0), (15.35, 15, 12)]])
        run = self.simulate(self.case(shape, {}, BLOOD, spacing=1.25),
                            *settings("cells.hematocrit=40 %"))
        cells = arrays(run, "cells")
        x, y, _ = 1e6 * cells["position"].T
        reach = np.sqrt(3.75 ** 2 - (3.75 ** 2 - 1.6 ** 2) * cells["axis"][:, 0] ** 2)
        gaps = (abs(x - 15.325) - reach)[y < 15 - 3.75]
        self.measured("the least gap to the flap, in um", gaps.min(), 0.1, 0.12)


if __name__ == "__main__":
    unittest.main()
