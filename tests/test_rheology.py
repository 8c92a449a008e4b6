"""Blood against the laws of Pries and others, mixtures, and studies."""

import csv
import json
import os
import shutil
import signal
import subprocess
import time
import unittest

import numpy as np

from harness import (SANITIZED, SOURCE, TUBE, Case, arrays, command, largest_difference, rouleau,
                     settings, summary)

MIXTURE = """\
geometry: {shape: tube, diameter: 20 um, length: 30 um}
lattice: {spacing: 1 um, precision: double}
flow: {mean_velocity: 2 mm/s}
cells:
  discharge_hematocrit: 30 %
  aggregation: on
  kinds:
    - {name: platelets, like: platelet, fraction: 1 %}
    - {name: "a.b, c", like: stiff_cell, fraction: 3 %}
run: {steps: 520, average_from: 0 s}
output: {pictures: false}
"""


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


class Rheology(Case):
    def test_a_tubes_longer_step_leaves_the_cells_moves_as_they_are(self):
        def plan(*pairs):
            found = json.loads(rouleau("check", SOURCE / "inputs" / "glass_tube.yaml", "--json",
                                       *settings(*pairs)).stdout)
            lattice = found["lattice"]
            return lattice["tau"], lattice["time_step"] * found["cells"]["move_every"]

        for diameter, speed, expected in ((40, 4, 1.5), (100, 10, 1.25), (100, 250, 1)):
            with self.subTest(diameter=diameter, speed=speed):
                tube = f"geometry.diameter={diameter} um", f"flow.mean_velocity={speed} mm/s"
                tau, move = plan(*tube)
                self.assertAlmostEqual(tau, expected)
                self.assertAlmostEqual(move / plan(*tube, "lattice.tau=1")[1], 1)

    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_a_tube_at_a_held_discharge_hematocrit(self):
        folder = self.simulate(SOURCE / "inputs" / "glass_tube.yaml", *settings(
            "geometry.diameter=20 um", "geometry.length=48 um", "flow.mean_velocity=2 mm/s",
            "run.duration=0.12 s", "output.pictures=false"))
        flow, cells = summary(folder)["flow"], summary(folder)["cells"]
        self.measured("discharge hematocrit held", cells["discharge_hematocrit"], 0.45, 0.01)
        self.measured("viscosity at 20 um and 45 %", flow["relative_viscosity"], 1.588, 0.13)
        self.measured("its Ht/Hd", cells["hematocrit_ratio"], 0.735, 0.06)
        # Those are the laws' values. These are the model's own, in so short a tube and run.
        self.assertAlmostEqual(flow["relative_viscosity"], 1.64, delta=0.05)
        self.assertAlmostEqual(cells["hematocrit_ratio"], 0.778, delta=0.015)
        self.assertEqual(cells["count"] - cells["initial_count"], cells["entered"] - cells["left"])
        self.assertTrue(0 < flow["relative_viscosity_error"] < 0.03)
        self.assertLess(cells["deepest_overlap"], 1e-6, "moves are too long for the contacts")
        wall, fields = arrays(folder, "wall"), arrays(folder, "fields")
        self.measured("the map of the cell-free layer over the profile's",
                      np.average(wall["cell_free_layer"], weights=wall["area"])
                      / cells["cell_free_layer"], 1, 0.05)
        self.assertAlmostEqual(fields["hematocrit"][fields["fluid"] == 1].mean(),
                               cells["tube_hematocrit"], delta=0.005)

    @unittest.skipIf(SANITIZED, "too slow under the sanitizers")
    def test_cells_are_added_when_too_few_leave(self):
        cells = summary(self.simulate(TUBE, *settings(
            "geometry.diameter=24 um", "geometry.length=40 um", "run.steps=24000",
            "cells={discharge_hematocrit: 30 %, model: melchionna, external_force: [-30 pN, 0 N, "
            "0 N], viscosity_ratio: 1}")))["cells"]
        self.assertGreater(cells["entered"], 2)
        self.assertAlmostEqual(cells["discharge_hematocrit"], 0.3, delta=0.015)

    def test_the_start_is_seen_as_a_drift(self):
        self.simulate(TUBE, *settings(
            "geometry.diameter=18 um", "flow.mean_velocity=0.05 mm/s", "lattice.inertia_factor=60",
            "cells.hematocrit=15 %", "run.steps=3200", "run.average_from=0 s"))
        self.assertRegex(self.last.stderr, r"still drifting.*discharge_hematocrit by \+")

    def test_a_mixture_resumes_on_any_ranks(self):
        start = self.simulate(MIXTURE, *settings("run.steps=300"))
        whole = self.simulate(MIXTURE, *settings("output.pictures=true"))
        one, three = (self.simulate(MIXTURE, "--resume", ranks=ranks,
                                    into=shutil.copytree(start, self.folder / str(ranks)))
                      for ranks in (1, 3))
        self.assertEqual(summary(one)["lattice"]["checksum"], summary(whole)["lattice"]["checksum"])
        self.assertLess(largest_difference(whole, three, ["fields", "cells", "wall"]), 1e-8)
        kinds = summary(three)["cells"]["kinds"]
        self.assertEqual(list(kinds), ["red", "platelets", "a.b, c"])
        np.testing.assert_allclose([kind["count"] for kind in kinds.values()],
                                   np.bincount(arrays(whole, "cells")["kind"].astype(int)))
        self.assertAlmostEqual(kinds["platelets"]["tube_fraction"], 0.01, delta=4e-4)
        self.assertEqual(rows(whole / "centres.csv"), rows(three / "centres.csv"))

    def sweep(self, *arguments, status=0):
        self.last = rouleau("sweep", self.write("case.yaml", TUBE), "-o", self.folder / "study",
                            *arguments)
        self.assertEqual(self.last.returncode, status, self.last.stderr)

    def test_a_sweep_gives_poiseuilles_law_and_goes_on_where_it_stopped(self):
        study = ["--vary", "geometry.diameter=12 um, 0.016 mm", "--vary",
                 "fluid.viscosity=1 cP,2 cP", *settings("run.steps=1500")]
        self.sweep(*study)
        table = rows(self.folder / "study" / "sweep.csv")
        self.assertEqual([row["geometry.diameter"] for row in table], ["12 um", "0.016 mm"] * 2)
        np.testing.assert_allclose([float(row["flow.pressure_gradient"]) for row in table],
                                   [32 * mu * 4e-3 / d ** 2 for mu in (1e-3, 2e-3)
                                    for d in (12e-6, 16e-6)], rtol=0.02)
        self.assertEqual((self.folder / "study" / "sweep.png").read_bytes()[1:4], b"PNG")
        shutil.rmtree(self.folder / "study" / table[2]["folder"])
        self.sweep(*study)
        self.assertEqual(self.last.stdout.count("resuming"), 3)
        self.assertEqual(rows(self.folder / "study" / "sweep.csv"), table)
        self.sweep(*study, *settings("geometry.length=8 um"), status=2)
        self.assertIn("geometry.length", self.last.stderr)

    def test_a_bad_sweep_runs_nothing(self):
        for options, words in (([], "--vary"), (["geometry.diameter"], "no values"),
                               (["geometry.diameter=12 um,"], "empty"),
                               (["geometry.diameter=12 um,12um"], "twice"),
                               (["geometry.diameter=12 um,14"], "at diameter_14: "),
                               (["geometry.diamter=12 um"], "did you mean diameter"),
                               (["cells.seed=1", "cells.seed=2"], "varied twice")):
            self.sweep(*[word for option in options for word in ("--vary", option)], status=2)
            self.assertIn(words, self.last.stderr)
            self.assertFalse((self.folder / "study").exists())

    def test_the_slurm_job_asks_to_be_requeued_only_when_it_was_stopped(self):
        """With stand-ins for Slurm's two commands."""
        for name, script in (("srun", f'shift 3; echo $$ > pid; exec {command()[0]} "$@"'),
                             ("scontrol", 'echo "$@" >> asked')):
            self.write(name, f"#!/bin/sh\n{script}\n").chmod(0o755)
        environment = {**os.environ, "PATH": f"{self.folder}:{os.environ['PATH']}",
                       "SLURM_CPUS_PER_TASK": "1", "SLURM_JOB_ID": "7"}
        job = ["bash", SOURCE / "examples" / "job.slurm", "case.yaml", "out"]
        self.write("case.yaml", TUBE.replace("steps: 64", "steps: 1e12"))
        with subprocess.Popen(job, cwd=self.folder, env=environment,
                              stdout=subprocess.DEVNULL) as process:
            while process.poll() is None and not (self.folder / "out/case_resolved.yaml").exists():
                time.sleep(0.05)
            os.kill(int((self.folder / "pid").read_text()), signal.SIGUSR1)
        steps = summary(self.folder / "out")["lattice"]["steps"] + 5
        self.write("case.yaml", TUBE.replace("steps: 64", f"steps: {steps}"))
        subprocess.run(job, cwd=self.folder, env=environment, check=True, capture_output=True)
        self.assertEqual(summary(self.folder / "out")["status"], "completed")
        self.assertEqual((self.folder / "asked").read_text(), "requeue 7\n")


if __name__ == "__main__":
    unittest.main()
