"""The paths of a sample of the cells, and the diffusivity that comes from them."""

import unittest

import numpy as np

from harness import Case, arrays, settings, summary, table

PLATES = """\
geometry: {shape: couette, gap: 24 um, length: 16 um, width: 16 um}
lattice: {spacing: 1 um}
flow: {shear_rate: 1000 1/s}
cells: {hematocrit: 35 %}
run: {duration: 16 ms, average_from: 2 ms}
output: {pictures: false, trajectories: 12}
"""


class Trajectories(Case):
    def test_paths_are_unwrapped_and_give_the_diffusivity(self):
        folder = self.simulate(PLATES)
        rows = table(folder / "trajectories.csv")
        paths = [rows[rows["id"] == cell] for cell in np.unique(rows["id"])]
        self.assertEqual(len(paths), 12)
        self.assertEqual(rows["time"].min(), 0)
        self.assertGreater(max(np.ptp(path["x"]) for path in paths), 4 * 16e-6)
        for path in paths:
            self.assertTrue(0 <= path["x"][0] <= 16e-6)
            travel = np.diff(path["time"]) * (path["velocity_x"][1:] + path["velocity_x"][:-1]) / 2
            np.testing.assert_allclose(np.diff(path["x"])[4:], travel[4:], atol=1e-6)

        found = summary(folder)["cells"]["diffusion"]
        self.assertEqual(list(found), ["y", "z"])
        for axis, figures in found.items():
            lag = round(figures["lag"] / paths[0]["time"][1])
            late = np.array([path[axis][path["time"] >= 2e-3] for path in paths])
            start, once, twice = late[:, :-2 * lag], late[:, lag:-lag], late[:, 2 * lag:]
            each = ((twice - start) ** 2 - (once - start) ** 2).mean(axis=1) / (2 * figures["lag"])
            np.testing.assert_allclose([figures["diffusivity"], figures["diffusivity_error"]],
                                       [each.mean(), each.std(ddof=1) / 12 ** 0.5], rtol=1e-4)

    def test_a_short_run_says_why_it_has_no_diffusivity(self):
        folder = self.simulate(PLATES, *settings(
            "run={steps: 64}", "output.trajectories=1000", "output.trajectories_every=64 steps",
            "cells.move_every=4"))
        self.assertIn("no diffusivity", "".join(summary(folder)["notes"]))
        rows, cells = table(folder / "trajectories.csv"), arrays(folder, "cells")
        np.testing.assert_allclose(rows["y"][1::2], cells["position"][:, 1], atol=1e-13)

    def test_what_cannot_be_followed_is_refused(self):
        self.refuses(self.write("case.yaml", PLATES),
                     ("no cells to follow", "cells=off"),
                     ("no cell is followed", "output={trajectories_every: 1 ms}"),
                     ("follow fewer cells", "run.duration=1 h"))


if __name__ == "__main__":
    unittest.main()
