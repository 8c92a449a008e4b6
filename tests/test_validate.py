"""What tools/validate reruns and what makes it fail, with a stand-in for the program."""

import json
import os
import shutil
import subprocess
import sys
import unittest

from harness import SANITIZED, SOURCE, Case

# It counts its runs, and gives answer.json for a summary.
STAND_IN = """#!/bin/sh
here=$(dirname "$0")
[ -e "$4/checkpoint.h5" ] && echo resumed >> "$here/calls" || echo fresh >> "$here/calls"
mkdir -p "$4" && touch "$4/checkpoint.h5" && cp "$here/answer.json" "$4/summary.json"
"""

KNOWN = """study,figure,value
rotary_pump,stress: field over tracers,0.98
rotary_pump,strain: field over tracers,0.89
"""

MEASURING = """import unittest
class Tests(unittest.TestCase):
    def test_a_miss(self):
        print("measured: a gap: 0.128 (target 0 +- 0.1)")
        self.fail()
    def test_another(self):
        self.assertTrue(%s)
unittest.main()
"""


@unittest.skipIf(SANITIZED, "it runs nothing that is sanitized")
class Validate(Case):
    def setUp(self):
        super().setUp()
        self.write("rouleau", STAND_IN).chmod(0o755)
        self.write("calls", "")
        self.known = self.write("known.csv", KNOWN)
        self.answer()

    def answer(self, stress=0.98, strain=0.89, status="completed"):
        flow = dict.fromkeys(("head", "flow_rate", "shaft_power", "hydraulic_power"), 1)
        self.write("answer.json", json.dumps({
            "status": status, "performance": {"seconds": {"total": 1}},
            "flow": {**flow, "mass_correction": 0,
                     "openings": {"in": {"flow_rate": 1}, "out": {"flow_rate": -1}}},
            "damage": {"hemolysis_percent": {"stress": stress, "strain": strain,
                                             "tracers_stress": 1, "tracers": 1}}}))

    def python(self, *words):
        return subprocess.run(
            [sys.executable, "-B", *words], text=True, capture_output=True, cwd=SOURCE / "tools",
            env={**os.environ, "ROULEAU": str(self.folder / "rouleau"),
                 "ROULEAU_RESULTS": str(self.folder / "results")})

    def validate(self, *options, status):
        """Afresh, since only the stand-in's answer changes."""
        shutil.rmtree(self.folder / "results", ignore_errors=True)
        found = self.python("validate", "rotary_pump", "--known", self.known, *options)
        self.assertEqual((found.returncode, found.stderr), (status, ""), found.stdout)
        return found.stdout

    def test_a_known_miss_is_shown_and_only_the_worse_fails(self):
        self.assertRegex(self.validate(status=0), r"strain: field over tracers: 0.89 .* MISSED\n")
        for stress, strain, status in ((1, 0.95, 0), (0.97, 0.88, 0), (0.98, 0.84, 1),
                                       (0.93, 0.89, 1), (0.98, float("nan"), 1)):
            self.answer(stress, strain)
            self.assertEqual("WORSE" in self.validate(status=status), bool(status))

    def test_a_new_miss_fails_until_it_is_on_record(self):
        self.known.write_text(KNOWN.replace("0.89", "0.905"))
        self.validate(status=1)
        self.known.write_text("study,figure,value\nnozzle,speed,1\n")
        self.validate("--record", status=1)
        self.assertIn("MISSED", self.validate(status=0))
        self.assertIn("nozzle,speed,1\n", self.known.read_text())

    def test_a_lost_figure_or_a_failed_run_fails(self):
        self.known.write_text(KNOWN + "rotary_pump,noise,1\n")
        self.assertIn("noise is no longer measured", self.validate(status=1))
        self.write("rouleau", "#!/bin/sh\nexit 3\n")
        self.assertIn("status 3", self.validate("--record", status=1))
        self.assertIn("noise", self.known.read_text())

    def call(self, setting="run.steps=1"):
        """Returns what the stand-in was asked to do."""
        self.write("calls", "")
        found = self.python("-c", "from validation.runs import *; "
                            f"run('a', Path('{self.folder}/case.yaml'), '{setting}')")
        self.assertEqual(found.returncode, 0, found.stderr)
        return (self.folder / "calls").read_text().strip()

    def test_what_is_stale_is_run_afresh(self):
        (self.folder / "results").mkdir()
        case = "geometry: {stl: vessel.stl}\n"
        self.write("case.yaml", case)
        self.write("vessel.stl", "solid")
        self.answer(status="interrupted")
        self.assertEqual(self.call(), "fresh")
        self.answer()
        self.assertEqual([self.call(), self.call()], ["resumed", ""])
        for name, contents in (("rouleau", STAND_IN + "# another build\n"),
                               ("case.yaml", case + "damage: on\n"), ("vessel.stl", "solid two")):
            self.write(name, contents)
            self.assertEqual([self.call(), self.call()], ["fresh", ""], name)
        self.assertEqual(self.call("run.steps=2"), "fresh")

    def test_a_test_that_fails_by_its_miss_counts_once(self):
        for text, others in ((MEASURING % True, 0), (MEASURING % False, 1), ("import absent", 1)):
            file = self.write("test_it.py", text)
            found = self.python("-c", "from validation.suites import *; "
                                f"print(*(f.line(None) for f in at_full_size(Path('{file}'))))")
            self.assertIn(f"other failures: {others} ", found.stdout)
            self.assertEqual("a gap: 0.128  (target 0 +- 0.1)  MISSED" in found.stdout,
                             "gap" in text)

    def test_the_record_and_the_manual_name_only_studies_that_there_are(self):
        names = set(self.python("-c", "from validation.studies import STUDIES; "
                                "print(*(study.name for study in STUDIES))").stdout.split())
        rows = (SOURCE / "tools" / "validation" / "known.csv").read_text().splitlines()[1:]
        self.assertLessEqual({row.split(",")[0] for row in rows}, names)
        lines = (SOURCE / "docs" / "validation.md").read_text().splitlines()
        self.assertLessEqual({name for line in lines if line.startswith("## ")
                              for name in line.split("`")[1::2]}, names)


if __name__ == "__main__":
    unittest.main()
