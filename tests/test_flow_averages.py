"""Means over time and at phases of a cycle, against flows that are known at each instant."""

import shutil
import unittest

import h5py
import numpy as np

from harness import Case, arrays, node_places, settings, summary, table

# So slow a pulse that the flow is Poiseuille's at each instant. The mean speed is 1 + sin / 2 mm/s.
PULSE = """\
geometry: {shape: channel, gap: 100 um, length: 20 um, width: 20 um}
lattice: {spacing: 10 um}
fluid: {viscosity: 1 mPa s, density: 1000 kg/m3}
flow: {mean_velocity: pulse.csv}
averages: {phases: [0.25, 0.75]}
probes: [{name: middle, position: [10 um, 5 um, 0 um]}]
lines: [{name: across, from: [10 um, -65 um, 0 um], to: [10 um, 65 um, 0 um]}]
run: {cycles: 3}
output: {pictures: false}
"""

STIRRER = """\
geometry: {shape: tube, diameter: 10 mm, length: 1 mm}
lattice: {spacing: 0.5 mm}
bodies:
  - {name: bar, shape: bar, diameter: 7 mm, thickness: 1.6 mm, centre: [0.5 mm, 0 mm, 0 mm],
     axis: [1, 0, 0], speed: 5 rad/s}
averages: {phases: [0, 0.25], repeats: 2}
run: {cycles: 4.1}
output: {pictures: false}
"""


def parabola(y):
    return 1.5e-3 * (1 - (y / 50e-6) ** 2)


def at_phase(folder, number):
    with h5py.File(folder / f"phase_{number}.vtkhdf") as file:
        return {name: np.array(data) for name, data in file["VTKHDF/PointData"].items()}


class FlowAverages(Case):
    def setUp(self):
        super().setUp()
        self.write("pulse.csv", "time [s],mean_velocity [mm/s]\n" + "".join(
            f"{0.2 * n / 64},{1 + np.sin(2 * np.pi * n / 64) / 2}\n" for n in range(65)))

    def test_a_slow_pulse_has_its_mean_its_fluctuation_and_its_phases(self):
        folder = self.simulate(PULSE)
        fields, (x, y, _) = arrays(folder, "fields"), node_places(folder)
        fluid = fields["fluid"] > 0
        for found, share in ((fields["mean_velocity"], 1), (fields["velocity_rms"], 0.5 / 2 ** 0.5),
                             (at_phase(folder, 1)["mean_velocity"], 1.5),
                             (at_phase(folder, 2)["mean_velocity"], 0.5)):
            np.testing.assert_allclose(found[fluid][:, 0], share * parabola(y[fluid]), atol=2e-5)
        np.testing.assert_allclose(fields["mean_pressure"][fluid], -1200 * (x[fluid] - 10e-6),
                                   rtol=0.02)
        np.testing.assert_allclose(fields["pressure_rms"][fluid],
                                   abs(fields["mean_pressure"][fluid]) / 8 ** 0.5, rtol=0.05)
        self.assertNotIn("velocity", at_phase(folder, 1))

        rows = table(folder / "averages.csv")
        for name, points in (("middle", 1), ("across", 14)):
            for phase, share in ((np.nan, 1), (0.25, 1.5), (0.75, 0.5)):
                own = rows[(rows["name"] == name)
                           & np.isclose(rows["phase"], phase, equal_nan=True)]
                self.assertEqual(len(own), points)
                expected = np.where(abs(own["y"]) < 50e-6, share * parabola(own["y"]), np.nan)
                np.testing.assert_allclose(own["velocity_x"], expected, atol=2e-5)

    def test_a_stop_and_three_ranks_change_nothing(self):
        usual = settings("lattice.precision=double", "run.average_from=0.2 s")
        whole = self.simulate(PULSE, *usual)
        broken = self.simulate(PULSE, *usual, *settings("run.cycles=2.4"))
        late = shutil.copytree(broken, self.folder / "late")
        self.simulate(PULSE, *usual, "--resume", into=broken, ranks=3)
        first, second = (table(run / "averages.csv") for run in (whole, broken))
        self.assertEqual(set(first["samples"][first["phase"] > 0]), {2})
        for column in ("samples", "velocity_x", "velocity_rms_x"):
            np.testing.assert_allclose(first[column], second[column], rtol=1e-7, atol=1e-12)

        self.simulate(PULSE, *usual, *settings("averages.phases=[0.3, 0.75]"), "--resume",
                      into=late)
        notes = "".join(summary(late)["notes"])
        self.assertIn("those begin at", notes)
        self.assertIn("the phase 0.3 did not come", notes)

    def test_phases_follow_a_turning_body(self):
        folder = self.simulate(STIRRER)
        fields, (_, y, z) = arrays(folder, "fields"), node_places(folder)
        drawn = arrays(self.simulate(STIRRER, *settings("run={steps: 0}")), "fields")["fluid"]
        np.testing.assert_array_equal(at_phase(folder, 1)["fluid"], drawn)
        np.testing.assert_array_equal(at_phase(folder, 2)["fluid"], drawn.transpose(1, 0, 2))
        radius = np.hypot(y, z)
        ring = (radius > 2e-3) & (radius < 3e-3)
        np.testing.assert_allclose(fields["fluid_share"][ring],
                                   1 - 2 / np.pi * np.arcsin(0.8e-3 / radius[ring]), atol=0.08)

    def test_covariances_are_those_of_the_probes_history(self):
        folder = self.simulate(STIRRER, *settings(
            "probes=[{name: p, position: [0.25 mm, 3.25 mm, 2.75 mm]}]", "averages.every=16 steps",
            "run={steps: 3200, average_from: 1600 steps}"))
        history, row = table(folder / "probes.csv")[-100:], table(folder / "averages.csv")[0]
        self.assertEqual(row["samples"], 100)
        expected = np.cov(history["velocity_y"], history["velocity_z"], bias=True)
        np.testing.assert_allclose([row["velocity_rms_y"] ** 2, row["covariance_yz"]], expected[0],
                                   rtol=1e-3)
        self.assertAlmostEqual(row["pressure_rms"] / history["pressure"].std(), 1, 3)

    def test_what_has_no_meaning_is_refused(self):
        self.refuses(self.write("case.yaml", PULSE),
                     ("share of the cycle", "averages.phases=90"),
                     ("there is no cycle", "flow.mean_velocity=1 mm/s", "run={steps: 10}"),
                     ("give averages.phases", "averages={repeats: 4}"),
                     ("ends where it begins", "lines.across.to=[10 um, -65 um, 0 um]"),
                     ("give from 2", "lines.across.points=1"))


if __name__ == "__main__":
    unittest.main()
