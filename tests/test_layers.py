"""The check of the layers, on made-up trees."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parent.parent / "tools" / "layers.py"


def including(*headers):
    return "".join(f'#include "{header}"\n' for header in headers)


SOUND = {"low/a.h": including("rouleau/rouleau.h") + "#include <math.h>\nint a_first(void);\n",
         "low/a.c": including("low/a.h"),
         "low/b.h": including("low/a.h"),
         "low/b.c": including("low/b.h"),
         "low/deep/c.h": including("low/b.h"),
         "high/d.h": including("low/deep/c.h"),
         "high/main.c": including("high/d.h", "low/a.h") + "int main(void) {\n}\n"}


class Layers(unittest.TestCase):
    def faults(self, changes, order=("low", "high")):
        with tempfile.TemporaryDirectory() as root:
            for name, text in {**SOUND, **changes}.items():
                path = Path(root, name)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text)
            done = subprocess.run([sys.executable, SCRIPT, root, "--order", *order],
                                  capture_output=True, text=True)
        self.assertEqual(done.returncode, 1 if done.stderr else 0)
        return done.stderr.splitlines()

    def check_one_fault(self, changes, *words, **options):
        faults = self.faults(changes, **options)
        self.assertEqual(len(faults), 1, faults)
        for word in words:
            self.assertIn(word, faults[0])

    def test_a_sound_tree_passes(self):
        self.assertEqual(self.faults({}), [])

    def test_an_include_from_a_later_folder(self):
        self.check_one_fault({"low/e.c": including("high/d.h")},
                             "low/e.c includes high/d.h", "a folder after")

    def test_a_folder_that_is_not_listed(self):
        self.check_one_fault({"new/e.c": including("high/d.h")}, "new is not in the list")

    def test_a_listed_folder_that_is_gone(self):
        self.check_one_fault({}, "old is in the list", order=("low", "old", "high"))

    def test_an_include_that_hides_its_folder(self):
        self.check_one_fault({"low/e.c": including("../high/d.h")}, "../high/d.h", "no path")

    def test_two_modules_that_include_each_other(self):
        self.check_one_fault({"low/a.c": including("low/a.h", "low/b.h")},
                             "cycle", "low/a.c includes low/b.h", "low/b.h includes low/a.h")

    def test_a_cycle_by_way_of_a_module_that_is_only_a_header(self):
        self.check_one_fault({"low/a.c": including("low/a.h", "low/deep/c.h")},
                             "cycle", "low/a.c includes low/deep/c.h",
                             "low/deep/c.h includes low/b.h", "low/b.h includes low/a.h")

    def test_a_cycle_by_way_of_a_second_source_of_a_module(self):
        definition = "int a_first(void) {\n    return 1;\n}\n"
        self.assertEqual(self.faults({"low/e.c": including("low/a.h") + definition}), [])
        self.check_one_fault({"low/e.c": including("low/b.h") + definition},
                             "cycle", "low/e.c includes low/b.h", "low/b.h includes low/a.h")

    def test_every_cycle_is_told(self):
        faults = self.faults({"low/a.c": including("low/b.h"),
                              "high/d.c": including("high/e.h"), "high/e.h": including("high/d.h")})
        self.assertEqual(len(faults), 2, faults)


if __name__ == "__main__":
    unittest.main()
