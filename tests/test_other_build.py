"""Two builds, with different compilers and MPIs, go on from each other's checkpoints."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

from harness import BUILD, SOURCE, Case, largest_difference, settings
from test_kills import CASES, PULSE

OTHER = Path(os.environ.get("ROULEAU_OTHER_BUILD", BUILD))
LAUNCHERS = {BUILD: "mpiexec.openmpi", OTHER: "mpiexec.mpich"}


@unittest.skipIf(OTHER == BUILD, "tools/test-mpich runs this")
class OtherBuild(Case):
    def run_by(self, build, ranks, into, *pairs, launcher=None, status=0):
        found = subprocess.run(
            [SOURCE / "tools" / "mpirun-here", str(ranks), build / "rouleau", "run",
             self.folder / "case.yaml", "-o", into, "--resume",
             *settings("run={steps: 240, ramp: 30 steps, average_from: 64 steps}",
                       "lattice.precision=double", "output.pictures=false", *pairs)],
            env={**os.environ, "ROULEAU_MPIEXEC": launcher or LAUNCHERS[build]},
            capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=500)
        self.assertEqual(found.returncode, status, found.stderr)
        return found.stdout + found.stderr

    def test_checkpoints_pass_both_ways(self):
        self.write("pulse.csv", PULSE)
        for name, case in CASES.items():
            self.write("case.yaml", case)
            gaps = []
            for writer, reader in ((BUILD, OTHER), (OTHER, BUILD)):
                own = self.folder / f"{name}{len(gaps)}"
                self.run_by(writer, 2, own, "run.steps=131")
                passed = shutil.copytree(own, f"{own}-passed")
                self.run_by(writer, 1, own)
                self.assertIn("resuming", self.run_by(reader, 3, passed))
                kinds = ("fields", "cells") if "cells:" in case else ("fields",)
                gaps.append(largest_difference(own, Path(passed), kinds))
            self.measured(f"{name}: resumed by the other build", max(gaps), 0, 1e-7)

    def test_the_launcher_of_the_other_mpi_is_refused(self):
        self.write("case.yaml", CASES["blood"])
        for build, other in ((BUILD, OTHER), (OTHER, BUILD)):
            said = self.run_by(build, 2, self.folder / "out", launcher=LAUNCHERS[other], status=2)
            self.assertIn("started 2 copies", said)
            self.assertFalse((self.folder / "out").exists())


if __name__ == "__main__":
    unittest.main()
