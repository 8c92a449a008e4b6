"""Runs of a sweep side by side."""

import os
import signal
import subprocess
import time
import unittest

from harness import TUBE, Case, command, rouleau, settings

VARIED = ("--vary", "geometry.diameter=12 um,14 um,16 um")


def on_cores(count):
    return {**os.environ, "OMP_NUM_THREADS": str(count)}


@unittest.skipIf(len(os.sched_getaffinity(0)) < 2, "there is one core")
class SideBySide(Case):
    def sweep(self, name, cores, *arguments, status=0):
        done = rouleau("sweep", self.write("case.yaml", TUBE), "-o", self.folder / name, *arguments,
                       env=on_cores(cores))
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_the_table_is_that_of_one_core(self):
        alone, both = self.sweep("alone", 1, *VARIED), self.sweep("both", 2, *VARIED)
        self.assertEqual(*((self.folder / name / "sweep.csv").read_text()
                           for name in ("alone", "both")))
        self.assertLess(both.stdout.index("run 2 of 3"), both.stdout.index("end of"))
        self.assertNotIn("end of", alone.stdout)
        self.assertEqual(both.stdout.count("report: "), 3)
        self.assertEqual(self.sweep("both", 2, *VARIED).stdout.count("resuming"), 3)

    def test_a_run_that_is_refused_ends_the_sweep_with_its_message(self):
        self.sweep("study", 2, *VARIED)
        refused = self.sweep("study", 2, *VARIED, *settings("geometry.length=8 um"), status=2)
        self.assertIn("geometry.length", refused.stderr)

    def test_a_signal_stops_every_run_with_a_checkpoint(self):
        study = self.folder / "study"
        sweep = subprocess.Popen(
            command("sweep", self.write("case.yaml", TUBE), "-o", study, *VARIED,
                    *settings("run.steps=1000000000")),
            env=on_cores(2), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
        self.addCleanup(sweep.kill)
        while len(list(study.glob("*/case_resolved.yaml"))) < 2 and sweep.poll() is None:
            time.sleep(0.05)
        sweep.send_signal(signal.SIGTERM)
        self.assertIn("goes on", sweep.communicate(timeout=200)[1])
        self.assertEqual(sweep.returncode, 4)
        self.assertEqual(len(list(study.glob("*/checkpoint.h5"))), 2)


if __name__ == "__main__":
    unittest.main()
