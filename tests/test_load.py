"""The load on blood with cells in it, where the stress is known, and `rouleau compare`."""

import math
import unittest

import numpy as np

from flows import MU, slow
from harness import OPEN, Case, arrays, rouleau, settings, summary, table
from meshes import LAWS

PLATES = """\
geometry: {shape: couette, gap: 32 um, length: 24 um, width: 16 um}
lattice: {spacing: 1 um}
damage: on
output: {pictures: false}
"""
TUBE = """\
geometry: {shape: tube, diameter: 20 um, length: 24 um}
lattice: {spacing: 1 um}
flow: {mean_velocity: 20 mm/s}
cells: {hematocrit: 35 %}
"""


class Load(Case):
    @slow
    def test_between_plates_the_law_holds_at_the_walls_stress(self):
        a, alpha, beta = LAWS["zhang"]
        for rate, percent in ((1000, 10), (20000, 45)):
            folder = self.simulate(PLATES, *settings(
                f"flow.shear_rate={rate} 1/s", f"cells.hematocrit={percent} %",
                f"run.duration={40 / rate} s", f"run.average_from={4 / rate} s"))
            found, fields = summary(folder), arrays(folder, "fields")
            stress, index = found["flow"]["wall_shear_mean"], found["damage"]["hemolysis_percent"]
            law = a * stress ** alpha * found["lattice"]["time"] ** beta
            self.measured(f"{percent} %: field over the law", index["stress"] / law, 1, 0.1)
            self.measured(f"{percent} %: cells over the law",
                          index["particulate_stress"] / law, 1, 0.15)
            self.measured(f"{percent} %: the written load over the wall's stress",
                          fields["load"][fields["fluid"] > 0].mean() / stress, 1, 0.1)

    @slow
    def test_in_a_tube_the_load_grows_with_the_radius(self):
        folder = self.simulate(TUBE, *settings("damage=on", "output.fields=false",
                                               "run.duration=10 ms"))
        rings = table(folder / "profile.csv")
        radii = 10e-6 - rings["wall_distance"]
        ratios = rings["load"] / (summary(folder)["flow"]["pressure_gradient"] * radii / 2)
        self.measured("worst ring", abs(ratios[radii >= 2.5e-6] - 1).max(), 0, 0.1)

    @slow
    def test_a_lone_cell_does_not_take_its_own_stress_for_a_load(self):
        for model, ratio in (("melchionna", 1), ("melchionna", 10), ("calibrated", 5.5)):
            found = summary(self.simulate(PLATES, *settings(
                "flow.shear_rate=500 1/s", "damage.f1=100 1/s", "run.duration=0.06 s",
                f"cells={{model: {model}, viscosity_ratio: {ratio}, "
                "place: [{position: [12 um, 0 um, 0 um]}]}")))
            self.measured(f"{model}, {ratio}: its effective stress over the wall's",
                          MU * found["damage"]["particulate_effective_shear_mean"]
                          / found["flow"]["wall_shear_mean"], 1, 0.1)


class Compare(Case):
    def compare(self, case, *arguments, status=0, ranks=1):
        self.results = self.folder / "both"
        self.last = rouleau("compare", self.write("case.yaml", case), "-o", self.results,
                            *arguments, ranks=ranks)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        return summary(self.results) if status == 0 else self.last.stderr

    def test_the_twin_is_poiseuilles_flow_of_whole_blood_at_the_same_rate(self):
        """The cells are driven by a pressure gradient, so their flow rate is not known before."""
        both = self.compare(TUBE, *settings("flow.pressure_gradient=3 MPa/m", "run.duration=3 ms"))
        cells, twin = (summary(self.results / run) for run in ("particulate", "continuum"))
        self.assertEqual((both["particulate"], both["continuum"]), (cells, twin))
        self.assertNotIn("cells", twin)
        ratios = both["comparison"]
        self.measured("flow rates", ratios["flow_rate_ratio"], 1, 0.002)
        exact = 8 * MU * cells["flow"]["flow_rate"] / (math.pi * 10e-6 ** 4)
        self.measured("pressure drops", ratios["pressure_drop_ratio"] / (3e6 / exact), 1, 0.02)
        for basis, of_cells in (("stress", "particulate_stress"), ("strain", "particulate")):
            split = ratios["hemolysis"][basis]
            indices = [run["damage"]["hemolysis_percent"][key]
                       for run, key in ((twin, basis), (cells, basis), (cells, of_cells))]
            np.testing.assert_allclose(
                np.cumprod([split[k] for k in ("continuum", "flow_factor", "whereabouts_factor")]),
                indices)
        self.assertLess(ratios["hemolysis"]["stress"]["whereabouts_factor"], 1)
        self.assertIn("data:image/png", (self.results / "report.html").read_text())

    def test_trajectories_are_of_the_cells_alone(self):
        self.compare(TUBE, *settings("flow.mean_velocity=2 mm/s", "run.duration=0.3 ms",
                                     "output.fields=false", "output.trajectories=2",
                                     "output.trajectories_every=16 steps"))
        self.assertEqual([(self.results / run / "trajectories.csv").exists()
                          for run in ("particulate", "continuum")], [True, False])

    def test_a_thinning_twin_through_a_stop_and_on_three_ranks(self):
        usual = settings("continuum.model=carreau_yasuda", "flow.mean_velocity=2 mm/s",
                         "output.fields=false", "run.average_from=1 ms")
        self.compare(TUBE, *usual, *settings("run.duration=2 ms"))
        self.assertIn("--overwrite", self.compare(TUBE, *usual, status=2))
        both = self.compare(TUBE, *usual, *settings("run.duration=4 ms"), "--resume", ranks=3)
        self.assertIn("resuming", self.last.stdout)
        twin = both["continuum"]
        np.testing.assert_allclose(twin["lattice"]["time"], 4e-3, 0.02)
        self.assertGreater(twin["flow"]["wall_shear_mean"], 1.02 * MU * 4 * 2e-3 / 10e-6)

    def test_what_cannot_be_compared_is_refused_before_it_runs(self):
        self.write("p.csv", "t (ms),pressure_gradient (MPa/m)\n0,1\n1,3\n2,1\n")
        for words, case, *pairs in (("give cells.hematocrit", OPEN),
                                    ("turns it off", TUBE, "damage=off"),
                                    ("same flow rate", TUBE, "flow.pressure_gradient=p.csv"),
                                    ("continuum.viscosity", TUBE, "continuum.viscosity=3")):
            self.assertIn(words, self.compare(case, *settings(*pairs), status=2))
            self.assertFalse(self.results.exists())


if __name__ == "__main__":
    unittest.main()
