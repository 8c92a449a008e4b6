"""Periodic vessels whose drive follows a waveform or a history, against exact solutions."""

import shutil
import unittest

import numpy as np

from flows import MU, RHO, bessel, rows, slice_of_tube, waveform
from harness import Case, rouleau, settings, summary, table

RADIUS, ALPHA = 2e-3, 5
OMEGA = ALPHA ** 2 * MU / (RHO * RADIUS ** 2)
PLACES = np.array([0, 0.5, 1, 1.5])
TUBE = """\
geometry: {stl: tube.stl, unit: mm, periodic: z}
lattice: {spacing: 0.125 mm}
run: {cycles: 6}
output: {fields: false}
probes:
""" + "".join(f"  - {{name: p{n}, position: [{r} mm, 0 mm, 0.2 mm]}}\n"
              for n, r in enumerate(PLACES))

GAP = 20e-6
PLATES = """\
geometry: {shape: couette, gap: 20 um, length: 16 um, width: 12 um}
lattice: {spacing: 1 um}
flow: {shear_rate: shear.csv}
output: {fields: false}
"""
RISE_AND_FALL = "t (ms),shear_rate (1/s)\n0,0\n4,2000\n8,2000\n12,500\n20,500\n"


class Drives(Case):
    def worst_gap(self, folder, component, exact, omega):
        """From the exact oscillation at each probe, over the last cycle."""
        gaps = []
        for n, amplitude in enumerate(exact):
            probe = rows(folder / "probes.csv", f"p{n}")
            last = probe["time"] > probe["time"][-1] - 2 * np.pi / omega
            gaps += list((probe[f"velocity_{component}"]
                          - (amplitude * np.exp(1j * omega * probe["time"])).real)[last])
        return np.abs(gaps).max() / np.abs(exact).max()

    def test_womersley_flow_by_each_drive(self):
        self.write("tube.stl", slice_of_tube(2, 0.5))
        k = ALPHA * 1j ** 1.5
        shape = 1 - bessel(0, k * PLACES / 2) / bessel(0, k)
        mean = 1 - 2 * bessel(1, k) / (k * bessel(0, k))
        for key, unit, exact in (("pressure_gradient", "kPa/m", 1e3 / (1j * OMEGA * RHO) * shape),
                                 ("flow_rate", "mL/s", 1e-6 / (np.pi * RADIUS ** 2) * shape / mean),
                                 ("mean_velocity", "cm/s", 1e-2 * shape / mean)):
            self.write("drive.csv", waveform(key, unit, 2 * np.pi / OMEGA, np.cos))
            folder = self.simulate(TUBE, *settings(f"flow.{key}=drive.csv"))
            self.measured(f"{key}: worst velocity error over the peak",
                          self.worst_gap(folder, "z", exact, OMEGA), 0, 0.02)
        found = rouleau("check", self.folder / "case.yaml",
                        *settings("flow.mean_velocity=drive.csv", "lattice.time_step=0.3 ms"))
        self.assertIn("will not follow flow.mean_velocity closely", found.stderr)

    def test_oscillating_plates_have_stokess_layers(self):
        k = (1 + 1j) * 4 / GAP
        omega = (k ** 2).imag * MU / RHO
        heights = np.array([2.5, 5.5, 8.5])
        self.write("shear.csv", waveform("shear_rate", "1/s", 2 * np.pi / omega, np.cos))
        folder = self.simulate(PLATES + "run: {cycles: 6}\nprobes:\n" + "".join(
            f"  - {{name: p{n}, position: [8 um, {y} um, 0 um]}}\n" for n, y in enumerate(heights)))
        exact = GAP / 2 * np.sinh(k * 1e-6 * heights) / np.sinh(k * GAP / 2)
        self.measured("worst velocity error over the peak",
                      self.worst_gap(folder, "x", exact, omega), 0, 0.02)

    def test_a_tracers_path_gives_its_dose_again_in_trace_and_between_plates(self):
        device = self.simulate("""\
geometry: {shape: stenosis, diameter: 3 mm, throat_diameter: 1.6 mm, length: 8 mm}
lattice: {spacing: 0.2 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.3 mL/s}
  - {name: out, near: [8 mm, 0 mm, 0 mm], pressure: 0 Pa}
damage: {tracers: 40, paths: 40}
output: {fields: false}
""", ranks=2)
        traced = self.folder / "traced.csv"
        self.assertEqual(rouleau("trace", device / "paths.csv", "-o", traced).returncode, 0)
        ends = {row["id"]: row for row in table(traced)}
        weights = {row["id"]: row["weight"] for row in table(device / "paths.csv")}
        self.assertEqual(len(ends), summary(device)["damage"]["tracers"]["entered"])
        index = summary(device)["damage"]["hemolysis_percent"]
        for kind, column in (("tracers_stress", "hemolysis_percent_stress"),
                             ("tracers", "hemolysis_percent")):
            again = np.average([ends[n][column] for n in ends], weights=[weights[n] for n in ends])
            self.measured(f"trace over {kind}", again / index[kind], 1, 0.02)
        chosen = sorted(ends, key=lambda n: ends[n]["t"])[len(ends) // 2]
        plates = settings("geometry.length=4 um", "geometry.width=4 um", "lattice.spacing=2 um",
                          "damage=on", "run.average_from=null",
                          f"flow.shear_rate={{file: {device / 'paths.csv'}, id: {chosen}}}")
        found = summary(self.simulate(PLATES, *plates))
        np.testing.assert_allclose(found["lattice"]["time"], ends[chosen]["t"], 0.01)
        self.measured("plates over the path", found["damage"]["hemolysis_percent"]["stress"]
                      / ends[chosen]["hemolysis_percent_stress"], 1, 0.03)
        self.refuses(self.folder / "case.yaml",
                     ("another path begins here", f"flow.shear_rate={device / 'paths.csv'}"),
                     ("no row has the id", f"flow.shear_rate={{file: {device}/paths.csv, id: x}}"))

    def test_a_history_drives_cells_through_a_stop_and_on_three_ranks(self):
        self.write("shear.csv", RISE_AND_FALL)
        usual = settings("cells.hematocrit=25 %", "damage=on", "lattice.precision=double",
                         "run.average_from=1 ms", "run.duration=6 ms")
        whole = self.simulate(PLATES, *usual)
        self.assertIn("taken for a history of 20 ms", self.last.stderr)
        broken = self.simulate(PLATES, *usual, *settings("run.duration=3 ms"))
        moved = shutil.copytree(broken, self.folder / "moved")
        changed = shutil.copytree(broken, self.folder / "changed")
        self.simulate(PLATES, *usual, "--resume", into=broken)
        self.simulate(PLATES, *usual, "--resume", into=moved, ranks=3)
        self.assertEqual(*(summary(run)["lattice"]["checksum"] for run in (whole, broken)))
        for kind, value in summary(whole)["damage"]["hemolysis_percent"].items():
            np.testing.assert_allclose(summary(moved)["damage"]["hemolysis_percent"][kind], value,
                                       1e-4)
        self.write("shear.csv", RISE_AND_FALL.replace("4,2000", "4,1000"))
        self.simulate(PLATES, *usual, "--resume", into=changed, status=2)
        self.assertIn("flow.shear_rate", self.last.stderr)

    def test_bad_drives_are_refused_with_the_cause(self):
        self.write("shear.csv", RISE_AND_FALL)
        self.write("rest.csv", "t (s),shear_rate (1/s)\n0,0\n1,0\n")
        self.write("bare.csv", "0,0\n1,5\n2,3\n")
        self.refuses(self.write("case.yaml", PLATES),
                     ("zero throughout", "flow.shear_rate=rest.csv"),
                     ("unit", "flow.shear_rate=bare.csv"),
                     ("absent.csv", "flow.shear_rate=absent.csv"),
                     ("a history has no period", "flow.repeat=false", "run.cycles=2"),
                     ("given as a file", "flow.shear_rate=5 1/s", "flow.period=1 s"),
                     ('no column "id"', "flow.shear_rate.id=3"))


if __name__ == "__main__":
    unittest.main()
