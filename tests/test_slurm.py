"""The example job under a real Slurm: tools/with-slurm /usr/bin/python3 tests/test_slurm.py"""

import os
import subprocess
import time
import unittest

from harness import BLOOD, BUILD, SOURCE, THOROUGH, TUBE, Case, command, summary

PATIENCE = 300


def call(*words, **options):
    return subprocess.run([str(word) for word in words], capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, timeout=PATIENCE, **options)


@unittest.skipUnless(THOROUGH and "SLURM_CONF" in os.environ, "tools/validate runs this")
class Slurm(Case):
    def submit(self, *words):
        found = call("sbatch", "--parsable", "--nodes=1", "--ntasks-per-node=2",
                     "--cpus-per-task=1", "--output=log", *words, cwd=self.folder,
                     env={**os.environ, "PATH": f"{BUILD}:{os.environ['PATH']}"})
        self.assertEqual(found.returncode, 0, found.stderr)
        self.job = found.stdout.strip()
        self.addCleanup(call, "scancel", self.job)

    def log(self):
        return (self.folder / "log").read_text() if (self.folder / "log").exists() else ""

    def wait_for(self, *facts, starts=0):
        """Until Slurm says those of the job, and the program has started so often."""
        for _ in range(PATIENCE):
            state = call("scontrol", "show", "job", self.job).stdout.split()
            if set(facts) <= set(state) and self.log().count("fluid nodes") >= starts:
                return
            self.assertNotIn("JobState=FAILED", state, self.log())
            time.sleep(1)
        self.fail(f"{facts} is not in {state}\n{self.log()}")

    def change(self, *words):
        found = call("scontrol", *words)
        self.assertEqual(found.returncode, 0, found.stderr)

    def test_the_job_is_signalled_and_requeued_until_it_is_done(self):
        """A limit of ten minutes makes Slurm send the signal at its next look at the clock."""
        case = BLOOD.replace("steps: 200", "steps: STEPS, average_from: 100 steps")
        self.write("case.yaml", case.replace("STEPS", "1e9"))
        self.submit(SOURCE / "examples" / "job.slurm", "case.yaml", "out")
        steps = [0]
        for restarts in (1, 2):
            self.wait_for("JobState=RUNNING", starts=restarts)
            self.change("update", f"JobId={self.job}", "TimeLimit=10")
            self.wait_for("JobState=PENDING", f"Restarts={restarts}")
            self.change("update", f"JobId={self.job}", "TimeLimit=60")
            stopped = summary(self.folder / "out")
            self.assertEqual(stopped["status"], "interrupted")
            self.assertEqual(stopped["performance"]["ranks"], 2)
            self.assertGreater(stopped["lattice"]["steps"], steps[-1])
            steps.append(stopped["lattice"]["steps"])
        self.write("case.yaml", case.replace("STEPS", str(steps[-1] + 100)))
        self.wait_for("JobState=COMPLETED", "Restarts=2", "ExitCode=0:0")
        self.assertEqual(self.log().count("resuming"), 2)
        unbroken = self.simulate(self.folder / "case.yaml", ranks=2)
        self.assertEqual(*(summary(run)["lattice"]["checksum"]
                           for run in (unbroken, self.folder / "out")))
        print(f"\nmeasured: requeued at steps {steps[1:]}, with the checksum of an unbroken run")

    def test_a_cancelled_job_stays_so_and_leaves_a_checkpoint(self):
        self.write("case.yaml", TUBE.replace("steps: 64", "steps: 1e12"))
        self.submit(SOURCE / "examples" / "job.slurm", "case.yaml", "out")
        self.wait_for("JobState=RUNNING", starts=1)
        call("scancel", self.job)
        self.wait_for("JobState=CANCELLED", "Restarts=0")
        self.assertEqual(summary(self.folder / "out")["status"], "interrupted")

    def test_copies_fail_and_lone_runs_do_not(self):
        case = self.write("case.yaml", TUBE)
        copies = call("srun", "--ntasks=2", "--mpi=none", *command("run", case), cwd=self.folder)
        self.assertNotEqual(copies.returncode, 0)
        self.assertIn("PMI", copies.stderr.upper())
        self.assertFalse((self.folder / "results").exists())
        self.submit("--wrap", """set -e
            rouleau run case.yaml -o script
            srun --ntasks=1 --ntasks-per-node=1 --mpi=none rouleau run case.yaml -o step
            export ROULEAU_INDEPENDENT=1
            srun --mpi=none sh -c 'rouleau run case.yaml -o task$SLURM_PROCID'""")
        self.wait_for("JobState=COMPLETED")
        self.assertEqual(self.log().count("this job has 2 tasks"), 1)
        for name in ("script", "step", "task0", "task1"):
            self.assertEqual(summary(self.folder / name)["performance"]["ranks"], 1)


if __name__ == "__main__":
    unittest.main()
