"""A failed allocation on one of three ranks ends all of them with that error."""

import subprocess
import unittest

from harness import BUILD, SOURCE


class OutOfMemory(unittest.TestCase):
    def test_no_rank_is_left_waiting(self):
        found = subprocess.run(
            [SOURCE / "tools" / "mpirun-here", "3", BUILD / "tests" / "test_allocations"],
            capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=500)
        print(found.stdout)
        self.assertEqual(found.returncode, 0, found.stderr)
        self.assertIn("steps:", found.stdout)


if __name__ == "__main__":
    unittest.main()
