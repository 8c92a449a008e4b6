"""Runs that are killed, stopped, starved of disk or diverge."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
import unittest

import h5py
import numpy as np

from harness import BLOOD, SOURCE, TUBE, Case, command, rouleau, settings, summary
from killing import descendants, is_rank

ENDLESS = settings("run.steps=1e12")


def step_of(checkpoint):
    with h5py.File(checkpoint) as file:
        return int(file["clock/step"][0])


def damage(path):
    with h5py.File(path) as file:
        offset = file["populations/7"].id.get_offset()
    contents = bytearray(path.read_bytes())
    contents[offset + 101] ^= 1
    path.write_bytes(contents)


class Survival(Case):
    def start(self, case, into, *arguments, ranks=1):
        """Returns once the run has set itself up."""
        process = subprocess.Popen(
            command("run", self.write("case.yaml", case), "-o", into, *arguments, ranks=ranks),
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        self.assertIn("fluid nodes", process.stdout.readline())
        return process

    def test_twenty_kills_change_nothing(self):
        often = settings("output.checkpoint_every=37 steps", "output.every=90 steps")
        killed, chance = self.folder / "killed", random.Random(1)
        partial, in_writing = killed / "checkpoint.h5.partial", 0
        for kill in range(20):
            process = self.start(BLOOD, killed, *often, *settings("run.steps=1e6"), "--resume")
            while kill == 2 and process.poll() is None and not (killed / "checkpoint.h5").exists():
                time.sleep(0.01)  # or a slow machine might never finish one
            time.sleep(chance.uniform(0, 0.15))
            if kill % 2:
                stale = partial.stat().st_mtime_ns if partial.exists() else None
                while process.poll() is None and not self.is_being_written(partial, stale):
                    pass
            process.kill()
            self.assertEqual(process.wait(), -signal.SIGKILL)
            in_writing += partial.exists()
        end = max(step_of(path) for path in killed.glob("checkpoint*.h5")) + 100
        print(f"\nmeasured: {in_writing} of 20 kills left a partial checkpoint; {end} steps")
        self.assertGreater(in_writing, 0)
        self.simulate(BLOOD, *often, *settings(f"run.steps={end}"), "--resume", into=killed)
        unbroken = self.simulate(BLOOD, *settings(f"run.steps={end}"))
        self.assertEqual(summary(killed)["lattice"]["checksum"],
                         summary(unbroken)["lattice"]["checksum"])

    @staticmethod
    def is_being_written(path, stale):
        try:
            status = path.stat()
        except FileNotFoundError:
            return False
        return status.st_mtime_ns != stale and status.st_blocks > 0

    def test_signals_leave_a_checkpoint(self):
        for number, ranks in ((signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 1),
                              (signal.SIGUSR1, 2)):
            into = self.folder / f"{number}-{ranks}"
            process = self.start(TUBE, into, *ENDLESS, ranks=ranks)
            if ranks > 1 and "mpich" in os.environ.get("ROULEAU_MPIEXEC", ""):
                # Its launcher exits with 0 once it has passed a signal on.
                os.kill(next(filter(is_rank, descendants(process.pid))), number)
            else:
                process.send_signal(number)
            self.assertEqual(process.wait(60), 4)
            self.assertEqual(summary(into)["status"], "interrupted")
            self.assertEqual(summary(into)["lattice"]["steps"], step_of(into / "checkpoint.h5"))

    def test_the_wall_time_does_too(self):
        into = self.simulate(TUBE, *ENDLESS, *settings("run.wall_time=0.5 s"), status=4)
        end = step_of(into / "checkpoint.h5") + 10
        self.simulate(TUBE, *settings(f"run.steps={end}"), "--resume", into=into)
        self.assertEqual(summary(into)["status"], "completed")

    def test_a_damaged_checkpoint_gives_way_to_the_one_before(self):
        often = settings("output.checkpoint_every=40 steps")
        into = self.simulate(TUBE, *often)
        whole = summary(into)["lattice"]["checksum"]
        damage(into / "checkpoint.h5")
        self.simulate(TUBE, *often, "--resume", into=into)
        self.assertRegex(self.last.stderr, "warning.*checksum.*at step 40")
        self.assertEqual(summary(into)["lattice"]["checksum"], whole)
        damage(into / "checkpoint.h5")
        (into / "checkpoint_previous.h5").write_bytes(b"")
        self.simulate(TUBE, "--resume", into=into, status=2)
        self.assertIn("no whole checkpoint", self.last.stderr)

    def test_results_are_never_overwritten_unasked(self):
        into = self.simulate(TUBE, *settings("output.fields=true"))
        (into / "mine.png").write_text("a user's own")
        before = {path: path.read_bytes() for path in into.iterdir()}
        self.simulate(TUBE, into=into, status=2)
        self.simulate(TUBE, *settings("fluid.viscosity=1 cP"), "--resume", into=into, status=2)
        self.assertIn("fluid.viscosity", self.last.stderr)
        self.simulate(TUBE, *settings("run.steps=10"), "--resume", into=into, status=2)
        self.simulate(TUBE, *settings("lattice.spacing=1"), "--overwrite", into=into, status=2)
        self.assertEqual(before, {path: path.read_bytes() for path in into.iterdir()})
        self.simulate(TUBE, "--overwrite", into=into)
        self.assertEqual([path.name for path in into.glob("*.png")], ["mine.png"])

    def test_two_runs_cannot_share_a_folder(self):
        into = self.folder / "busy"
        self.start(TUBE, into, *ENDLESS)
        self.simulate(TUBE, "--resume", into=into, status=2)
        self.assertIn("another run is writing", self.last.stderr)

    def test_no_room_harms_no_earlier_file(self):
        into = self.simulate(BLOOD, *settings("run.steps=8"))
        before = (into / "checkpoint.h5").read_bytes()
        limit = len(before) // 2
        result = rouleau("run", self.folder / "case.yaml", "-o", into, "--resume",
                         *settings("run.steps=16"), preexec_fn=lambda: resource.setrlimit(
                             resource.RLIMIT_FSIZE, (limit, limit)))
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertRegex(result.stderr, "cannot write .*checkpoint.h5")
        self.assertEqual((into / "checkpoint.h5").read_bytes(), before)
        self.assertEqual(list(into.glob("*.partial")), [])

    def test_divergence_says_where_and_keeps_the_checkpoint(self):
        case = """
            geometry: {shape: box, length: 8 um}
            lattice: {spacing: 1 um}
            flow: {pressure_gradient: 4e8 Pa/m}
            run: {steps: 5000}
            output: {checkpoint_every: 100 steps}"""
        into = self.simulate(case, status=3, ranks=2)
        self.assertRegex(self.last.stderr, r"diverged at step \d+.* at \(.*m\).*cause.*time_step")
        self.assertEqual(summary(into)["status"], "diverged")
        last_good = step_of(into / "checkpoint.h5")
        self.simulate(case, *settings(f"run.steps={last_good}"), "--resume", into=into)

    def test_stored_checkpoints_resume(self):
        """Each was written by the release that brought in its format. The shapes go on under a
        corrected load; test_earlier_releases.py holds those that were stored."""
        for stored in sorted((SOURCE / "tests" / "data").glob("format_*")):
            into = shutil.copytree(stored, self.folder / stored.name)
            expected = summary(into)
            self.simulate(stored / "case.yaml", "--resume", into=into)
            self.assertIn("resuming", self.last.stdout)
            for part, key in (("flow", "pressure_gradient"), ("cells", "discharge_hematocrit"),
                              ("damage", "residence_time")):
                np.testing.assert_allclose(summary(into)[part][key], expected[part][key], 1e-3)
            self.assertIn("old load", self.last.stderr)
        self.assertGreater(self.runs, 0)


if __name__ == "__main__":
    unittest.main()
