"""Starts: side by side, without MPI, and under launchers and batch systems."""

import os
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor

from harness import (SOURCE, THOROUGH, TUBE, Case, binary_stl, circle, command, prism, rouleau,
                     settings, summary)

BRIEF = settings("run.steps=2", "output.pictures=false")
BATCH = {"SLURM_JOB_ID": "7", "SLURM_JOBID": "7", "SLURM_NODELIST": "localhost",
         "SLURM_NTASKS": "64", "SLURM_PROCID": "0"}
COPY = {**BATCH, "SLURM_STEP_NUM_TASKS": "64"}
STEP = {**COPY, "SLURM_STEP_ID": "0"}


class Starts(Case):
    def setUp(self):
        super().setUp()
        self.case = self.write("case.yaml", TUBE)
        self.temporary = self.folder / "temporary"
        self.temporary.mkdir()

    def environment(self, **more):
        """A user's, without what the tests set for MPI, and with one folder for temporary files."""
        kept = {name: value for name, value in os.environ.items()
                if not name.startswith(("OMPI_", "SLURM_"))}
        return {**kept, "TMPDIR": str(self.temporary), **more}

    def side_by_side(self, count, ranks):
        variables = self.environment(OMP_NUM_THREADS="1", OMPI_MCA_mpi_yield_when_idle="1")

        def start(number):
            words = ("check",) if number % 4 else ("run", "-o", self.folder / str(number), *BRIEF)
            return rouleau(*words, self.case, ranks=ranks, env=variables)

        with ThreadPoolExecutor(8) as pool:
            failed = [found.stderr for found in pool.map(start, range(count)) if found.returncode]
        self.assertEqual(failed, [])
        self.measured(f"failures in {count} starts on {ranks} rank(s), eight at a time",
                      len(failed), 0, 0)

    def test_side_by_side(self):
        before = self.temporary.stat().st_mtime_ns
        self.side_by_side(1000 if THOROUGH else 8, ranks=1)
        self.assertEqual(self.temporary.stat().st_mtime_ns, before, "they share a folder")

    @unittest.skipUnless(THOROUGH, "a race needs many starts to show")
    def test_launchers_side_by_side(self):
        self.side_by_side(104, ranks=2)
        self.assertEqual(list(self.temporary.iterdir()), [])

    def test_four_commands_need_no_mpi_and_speak_once(self):
        surface = self.write("a.stl", binary_stl(prism(circle(1, 12), 0, 4)))
        paths = self.write("a.csv", "t,dudy,x\n0,9,0\n1,9,0\n")
        broken = self.environment(OMPI_MCA_pml="absent", UCX_TLS="absent")
        self.assertNotEqual(rouleau("check", self.case, env=broken).returncode, 0)
        for words, said in ((("--version",), "rouleau "), (("--help",), "Exit status"),
                            (("inspect", surface), "triangles"),
                            (("trace", paths, "-o", self.folder / "b.csv"), "not used")):
            for found in (rouleau(*words, env=broken), rouleau(*words, ranks=2)):
                self.assertEqual(found.returncode, 0, found.stderr)
                self.assertEqual((found.stdout + found.stderr).count(said), 1)
        found = rouleau("inspect", self.folder / "absent.stl", ranks=2)
        self.assertEqual((found.returncode, found.stderr.count("cannot open")), (2, 1))

    def run_with(self, variables):
        self.runs += 1
        return rouleau("run", self.case, "-o", self.folder / f"run{self.runs}", *BRIEF,
                       env=self.environment(**variables))

    def test_one_of_many_copies_is_refused(self):
        for variables in (COPY, {**COPY, "SLURM_PROCID": "5"}):
            found = self.run_with(variables)
            self.assertEqual(found.returncode, 2, found.stderr)
            self.assertRegex(found.stderr, "started 64 copies.*--mpi=pmix")
        self.assertEqual(list(self.folder.glob("run*")), [])

    def test_one_rank_may_run_in_a_larger_job(self):
        array = {**BATCH, "SLURM_NTASKS": "1", "SLURM_ARRAY_TASK_ID": "3"}
        farm = {**STEP, "SLURM_PROCID": "5", "ROULEAU_INDEPENDENT": "1"}
        for variables, noted in ((BATCH, True), ({**STEP, "SLURM_PTY_PORT": "1"}, True),
                                 (array, False), ({**STEP, "SLURM_STEP_NUM_TASKS": "1"}, False),
                                 (farm, False)):
            found = self.run_with(variables)
            self.assertEqual(found.returncode, 0, found.stderr)
            self.assertEqual("has 64 tasks" in found.stderr, noted)

    def test_the_innermost_launcher_counts(self):
        words = [SOURCE / "tools" / "mpirun-here", "1", *command("check", self.case)]
        outer = self.environment(SLURM_STEP_NUM_TASKS="4", SLURM_PROCID="2")
        found = subprocess.run(words, env=outer, capture_output=True, text=True,
                               stdin=subprocess.DEVNULL)
        self.assertEqual(found.returncode, 0, found.stderr)

    def test_a_job_keeps_to_its_limits(self):
        found = self.run_with({"SLURM_CPUS_ON_NODE": "1", "OMP_NUM_THREADS": "2"})
        self.assertIn("a rank has 1 core(s)", found.stderr)
        self.assertEqual(summary(self.folder / "run1")["performance"]["threads"], 1)
        found = rouleau("check", self.case, *settings("lattice.spacing=0.05 um"),
                        env=self.environment(SLURM_MEM_PER_NODE="500"))
        self.assertEqual(found.returncode, 2)
        self.assertIn("524.3 MB", found.stderr)


if __name__ == "__main__":
    unittest.main()
