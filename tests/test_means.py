"""Each figure is what its name says: whole cycles, time means, and measured, not forecast."""

import csv
import fcntl
import shutil
import unittest

import h5py
import numpy as np

from harness import SANITIZED, TUBE, Case, rouleau, settings, summary, table
from trees import blocks, stl

PULSE = """\
geometry: {shape: tube, diameter: 1.2 mm, length: 1.8 mm}
lattice: {spacing: 0.2 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: pulse.csv}
  - {name: out, near: [1.8 mm, 0 mm, 0 mm], resistance: 5 Pa s/mL}
output: {fields: false, pictures: false}
"""
PERIOD = 0.4
PHASES, FLOWS = [0, 0.1, 0.25, 0.4, 0.6, 1], [0.01, 0.05, 0.04, -0.004, 0.012, 0.01]
MEAN_FLOW = 1e-6 * np.sum(np.diff(PHASES) * (np.array(FLOWS[1:]) + FLOWS[:-1]) / 2)

OPEN_BLOOD = """\
geometry: {shape: tube, diameter: 14 um, length: 44 um}
lattice: {spacing: 1.4 um}
openings:
  - {name: in, near: [0 um, 0 um, 0 um], flow_rate: 0.5 nL/s}
  - {name: out, near: [44 um, 0 um, 0 um], pressure: 0 Pa}
cells: {hematocrit: 25 %}
output: {fields: false, pictures: false}
"""


def notes(folder):
    return " ".join(summary(folder)["notes"])


class Cycles(Case):
    def setUp(self):
        super().setUp()
        self.write("pulse.csv", "time (s),flow_rate (mL/s)\n"
                   + "".join(f"{PERIOD * p},{q}\n" for p, q in zip(PHASES, FLOWS)))

    def pulse(self, cycles, *pairs, into=None, ranks=1):
        return self.simulate(PULSE, *settings(f"run.duration={cycles * PERIOD} s", *pairs),
                             "--resume", into=into, ranks=ranks)

    def test_damage_does_not_depend_on_the_final_phase(self):
        run = self.pulse(4, "damage=on")
        self.assertIn("slow blood by the wall", notes(run))
        # The history has the outlet's index at each moment.
        history = table(run / "history.csv")
        index = history[history["time"] > 3 * PERIOD]["hemolysis_percent_stress"]
        self.assertGreater(index.max(), 1.5 * np.median(index))

        found = []
        for cycles in (10, 11.12, 12.4):
            found.append(summary(self.pulse(cycles, "damage=on", into=run))["damage"])
        self.assertNotIn("slow blood by the wall", notes(run))
        for label, figure in (("stress", lambda d: d["hemolysis_percent"]["stress"]),
                              ("strain", lambda d: d["openings"]["out"]["nih"]["strain"]),
                              ("residence", lambda d: d["residence_time"]),
                              ("shear rate", lambda d: d["shear_rate_mean"]),
                              ("peak shape", lambda d: d["effective_shear_max"])):
            values = [figure(damage) for damage in found]
            self.measured(f"{label}, over the final phase", np.ptp(values) / values[0], 0, 0.02)

        # Blood stays for the volume over the flow, which holds only for a mean weighted by flow.
        volume = summary(run)["geometry"]["volume"]
        self.measured("residence time over volume by flow",
                      found[-1]["residence_time"] * MEAN_FLOW / volume, 1, 0.1)

    def test_a_lengthened_run_averages_whole_cycles(self):
        unbroken = summary(self.pulse(3.25))
        self.assertNotIn("cycle", " ".join(unbroken["notes"]))
        run = self.pulse(3)
        for cycles, span in ((3.25, (2, 3)), (3.6, (2, 3)), (4.1, (3, 4))):
            flow = summary(self.pulse(cycles, into=run))["flow"]
            np.testing.assert_allclose([flow["average_from"], flow["average_to"]],
                                       PERIOD * np.array(span))
            self.measured("flow over the waveform's mean", flow["flow_rate"] / MEAN_FLOW, 1, 0.002)
            for key in ("pressure_drop", "wall_shear_mean", "osi_mean", "reynolds"):
                self.assertAlmostEqual(flow[key] / unbroken["flow"][key], 1, delta=0.005, msg=key)
            self.assertEqual(len(summary(run)["notes"]), len(unbroken["notes"]) + 1)
            self.assertIn("whole cycles", notes(run))

    def test_a_given_start_is_kept_through_stops_and_ranks(self):
        start = f"run.average_from={1.3 * PERIOD} s"
        unbroken = summary(self.pulse(3.7, start))["flow"]
        run = self.pulse(2.8, start)
        resumed = summary(self.pulse(3.7, start, into=run, ranks=1 if SANITIZED else 3))["flow"]
        self.assertAlmostEqual(unbroken["average_to"] - unbroken["average_from"], 2 * PERIOD)
        self.measured("flow over the waveform's mean", unbroken["flow_rate"] / MEAN_FLOW, 1, 0.002)
        for key in ("average_from", "average_to", "pressure_drop", "wall_shear_mean", "osi_mean"):
            self.assertAlmostEqual(resumed[key] / unbroken[key], 1, 4, key)

    def test_a_part_of_a_cycle_is_said_to_be_one(self):
        self.assertIn("the means cover 0.30 cycles", notes(self.pulse(0.6)))
        late = self.pulse(2, f"run.average_from={1.8 * PERIOD} s")
        self.assertIn("leaves less than a cycle", notes(late))
        self.assertAlmostEqual(summary(late)["flow"]["average_from"], PERIOD)

    def test_the_reynolds_number_is_that_of_the_peak(self):
        self.measured("over 4 Q / (pi D nu)", summary(self.pulse(2, "fluid.viscosity=4 mPa s",
                                                                 "fluid.density=1000 kg/m3"))
                      ["flow"]["reynolds"] / (4 * 0.05e-6 / (np.pi * 1.2e-3 * 4e-6)), 1, 0.05)


class Reynolds(Case):
    FLUID = "fluid: {viscosity: 4 mPa s, density: 1000 kg/m3}\noutput: {pictures: false}\n"

    def test_it_follows_the_flow_that_a_pressure_drives(self):
        case = self.FLUID + """\
geometry: {shape: stenosis, diameter: 3 mm, throat_diameter: 1.8 mm, length: 9 mm}
lattice: {spacing: 0.3 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], pressure: 3 Pa}
  - {name: out, near: [9 mm, 0 mm, 0 mm], pressure: 0 Pa}
run: {steps: 600}
"""
        ratios = []
        for pressure in (3, 40):
            run = self.simulate(case, *settings(f"openings.in.pressure={pressure} Pa"))
            flow = summary(run)["flow"]
            ratios.append(flow["reynolds"] / (4 * flow["flow_rate"] / (np.pi * 1.8e-3 * 4e-6)))
            self.measured("over 4 Q / (pi D nu) in the throat", ratios[-1], 1, 0.08)
        self.assertAlmostEqual(*ratios, 2)

    def test_it_follows_the_split_in_a_branching_vessel(self):
        """The narrow branch has the fastest flow, and takes what a resistance leaves it."""
        self.write("tee.stl", stl(blocks([((0, -1.5, -1.5), (12, 1.5, 1.5)),
                                          ((5, 0, -0.75), (6.5, 6, 0.75))])))
        case = self.FLUID + """\
geometry: {surface: tee.stl, unit: mm}
lattice: {spacing: 0.25 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.1 mL/s}
  - {name: side, near: [5.75 mm, 6 mm, 0 mm], share: 90 %}
  - {name: out, near: [12 mm, 0 mm, 0 mm], pressure: 0 Pa}
run: {steps: 400}
"""
        flow = summary(self.simulate(case))["flow"]
        side = -flow["openings"]["side"]["flow_rate"]
        self.measured("over the branch's own", flow["reynolds"]
                      / (2 * side / (np.sqrt(np.pi) * 1.5e-3 * 4e-6)), 1, 0.1)


class Cells(Case):
    def test_an_open_vessel_has_a_mean_tube_hematocrit(self):
        run, counts = self.folder / "open", []
        for steps in range(640, 2561, 128 if not SANITIZED else 640):
            self.simulate(OPEN_BLOOD, "--resume", into=run,
                          *settings(f"run.steps={steps}", "run.average_from=600 steps"))
            cells = summary(run)["cells"]
            counts.append(cells["count"])
            if len(counts) == 1:
                each = cells["tube_hematocrit"] / cells["count"]
        self.assertGreater(np.ptp(counts), 0)
        self.measured("mean number of cells", cells["tube_hematocrit"] / each, np.mean(counts),
                      1 if SANITIZED else 1e-6)

    def test_the_deepest_overlap_is_that_of_the_whole_run(self):
        blood = settings("cells.hematocrit=40 %", "geometry.diameter=16 um",
                         "output.pictures=false")
        whole = summary(self.simulate(TUBE, *blood, *settings("run.steps=900")))["cells"]
        run, depths = self.folder / "parts", []
        for steps in (300, 300, 605, 900):
            self.simulate(TUBE, *blood, *settings(f"run.steps={steps}"), "--resume", into=run)
            depths.append(summary(run)["cells"]["deepest_overlap"])
        self.assertGreater(depths[0], 0)
        self.assertEqual(depths, sorted(depths))
        self.assertEqual(depths[0], depths[1])
        self.assertEqual(depths[-1], whole["deepest_overlap"])
        self.assertEqual(summary(run)["cells"]["stopped_at_wall"], whole["stopped_at_wall"])


class Folders(Case):
    def test_values_that_would_share_a_folder_get_their_own(self):
        (self.folder / "a").mkdir()
        for name, scale in (("a/b.csv", 1), ("a_b.csv", 2)):
            self.write(name, f"time (s),flow_rate (mL/s)\n0,{0.01 * scale}\n0.2,0.03\n"
                             f"0.4,{0.01 * scale}\n")
        case, out = self.write("case.yaml", PULSE), self.folder / "sweep"
        done = rouleau("sweep", case, "-o", out, *settings("run.steps=400"),
                       "--vary", "openings.in.flow_rate=a/b.csv,a_b.csv")
        self.assertEqual(done.returncode, 0, done.stderr)
        rows = list(csv.DictReader((out / "sweep.csv").read_text().splitlines()))
        self.assertEqual([row["folder"] for row in rows],
                         ["flow_rate_a_b.csv", "flow_rate_a_b.csv~2"])
        for row in rows:
            self.assertAlmostEqual(float(row["flow.flow_rate"])
                                   / summary(out / row["folder"])["flow"]["flow_rate"], 1)
        self.assertNotEqual(rows[0]["flow.flow_rate"], rows[1]["flow.flow_rate"])

    def test_a_set_up_that_fails_leaves_the_earlier_results(self):
        run = self.simulate(TUBE, *settings("output.pictures=false"))
        before = {path.name: path.read_bytes() for path in run.iterdir()}
        self.simulate(TUBE, "--overwrite", into=run, status=2,
                      *settings("cells.hematocrit=55 %", "geometry.diameter=9 um"))
        self.assertIn("do not fit", self.last.stderr)
        self.assertEqual({path.name: path.read_bytes() for path in run.iterdir()}, before)

    def test_the_lock_is_on_a_file_open_for_writing(self):
        """Which is the only kind that NFS shares among its clients."""
        run = self.simulate(TUBE, *settings("output.pictures=false"))
        with open(run / ".lock", "r+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self.simulate(TUBE, "--overwrite", into=run, status=2)
        self.assertIn("another run is writing", self.last.stderr)

    def test_a_checkpoint_names_every_number_of_its_averages(self):
        run = self.simulate(TUBE, *settings("cells.hematocrit=20 %", "output.pictures=false"))
        with h5py.File(shutil.copy(run / "checkpoint.h5", self.folder)) as file:
            flow = file["sums/flow"]
            current = 1
            self.assertAlmostEqual(np.ravel(flow["flow_rate"])[current]
                                   / np.ravel(flow["steps"])[current]
                                   / summary(run)["flow"]["flow_rate"], 1)


if __name__ == "__main__":
    unittest.main()
