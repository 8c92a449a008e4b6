"""Studies of convergence with the lattice."""

import json
import math
import re
import unittest

from harness import OPEN, SOURCE, TUBE, Case, rouleau, settings, summary

CHANNEL = """\
geometry: {shape: channel, gap: 20 um, length: 4 um, width: 4 um}
lattice: {spacing: 1 um}
flow: {pressure_gradient: 100 kPa/m}
"""

STIRRED = """\
geometry: {shape: tube, diameter: 8 mm, length: 4 mm}
lattice: {spacing: 0.25 mm}
bodies:
  - {name: rotor, shape: cylinder, diameter: 3 mm, length: 2 mm, centre: [2 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 60 rpm}
damage: {start: 40 steps}
averages: {every: 12 steps}
run: {steps: 160}
output: {pictures: false}
"""


class Converge(Case):
    def converge(self, case, *arguments, status=0, ranks=1):
        path = self.write("case.yaml", case) if isinstance(case, str) else case
        self.study = self.folder / "study"
        self.last = rouleau("converge", path, "-o", self.study, *settings("output.fields=false"),
                            *arguments, ranks=ranks)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        return None if status else json.loads((self.study / "convergence.json").read_text())

    def brackets(self, figure, exact, spread):
        self.measured("order", figure["order"], 2, spread)
        error = abs(figure["values"][-1] - exact)
        self.assertTrue(error < figure["uncertainty"] < 3 * error, figure)
        self.assertLess(abs(figure["extrapolated"] - exact), error / 2)

    def test_poiseuille_flow_in_a_tube(self):
        found = self.converge(SOURCE / "inputs" / "poiseuille.yaml")
        self.brackets(found["flow"]["flow_rate"], math.pi * 5e5 * 15e-6 ** 4 / (8 * 3.5e-3), 0.3)
        self.assertEqual(found["flow"]["pressure_gradient"]["verdict"], "unchanged")
        self.assertEqual(found["commit"], summary(self.study / "fine")["commit"])
        self.assertIn("Extrapolated", (self.study / "report.html").read_text())

    def test_plane_poiseuille_flow_on_three_ranks(self):
        found = self.converge(CHANNEL, "--spacings", "1 um, 4 um,0.002 mm", ranks=3)
        self.assertEqual(found["spacings"], [4e-6, 2e-6, 1e-6])
        self.brackets(found["flow"]["relative_viscosity"], 1, 0.1)

    def test_steps_stand_for_the_same_time_and_the_command_goes_on(self):
        self.converge(OPEN, *settings("run.wall_time=1e-9 s"), status=4)
        self.assertIn("stopped on the coarse grid", self.last.stderr)
        self.converge(OPEN)
        self.assertIn("resuming", self.last.stdout)
        coarse, fine = (summary(self.study / grid)["lattice"] for grid in ("coarse", "fine"))
        self.assertEqual(fine["steps"], 64)
        self.assertAlmostEqual(coarse["time"], fine["time"], delta=coarse["time_step"])

    def test_damage_starts_and_averages_are_sampled_at_the_same_times_on_every_grid(self):
        self.converge(STIRRED)
        step = summary(self.study / "fine")["lattice"]["time_step"]
        self.assertGreater(summary(self.study / "coarse")["lattice"]["time_step"], 1.5 * step)
        case = (self.study / "coarse" / "case_resolved.yaml").read_text()
        for key, steps in (("start", 40), ("every", 12)):
            seconds = float(re.search(rf"\b{key}: \"?([0-9.e+-]+) s\b", case).group(1))
            self.assertAlmostEqual(seconds / step, steps, 6)

    def test_noise_gets_a_warning_in_place_of_an_order(self):
        found = self.converge(TUBE, "--spacings", "1.3 um,1.15 um,1 um", *settings(
            "geometry.diameter=20 um", "cells.hematocrit=30 %", "run.duration=40 ms"))
        noisy = [figure for group in ("flow", "cells") for figure in found[group].values()
                 if figure["verdict"] == "noisy"]
        self.assertTrue(noisy)
        self.assertEqual({figure["order"] for figure in noisy}, {None})
        for words in ("noise hides the order", "a factor of only"):
            self.assertIn(words, self.last.stderr)

    def test_refusals_come_before_any_run(self):
        for spacings, words in (("1 um,2 um", "give three"), ("1,2,3", "unit"),
                                ("1 um,1.01 um,2 um", "a factor of only"),
                                ("1 um,2 um,8 um", "the coarse grid, of 8 µm, cannot run")):
            self.converge(TUBE, "--spacings", spacings, status=2)
            self.assertIn(words, self.last.stderr)
            self.assertFalse(self.study.exists())
        self.simulate(TUBE, into=self.study)
        (self.study / "coarse").mkdir()
        self.converge(TUBE, status=2)
        self.assertIn("holds the results of another run", self.last.stderr)


if __name__ == "__main__":
    unittest.main()
