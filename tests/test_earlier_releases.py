"""What release 0.1.0 wrote still resumes, and every key of its summaries is still there.

Each folder of data/release_0.1.0 has a case, and what that release made of it: checkpoint.h5,
packed by xz, summary.json, and the output of `check --json`. The cases name the baseline
instruction set, which rounds alike on every processor."""

import json
import lzma
import math
import shutil
import unittest
from fnmatch import fnmatchcase

from harness import SOURCE, Case, rouleau, settings, summary

SAMPLES = SOURCE / "tests" / "data" / "release_0.1.0"

# The summary has 15 digits, and a sum may be taken in another order.
ROUNDING = 1e-12
FREE = math.inf
OPEN_DAMAGE = "feeders windkessel rotor steady_damage"
AT_OUTLETS = " ".join(f"damage.{key}" for key in (
    "openings.*", "residence_time", "hemolysis_percent.st*", "laws.*.st*"))

# What need not be as the release had it: the samples, the keys, by what share they may differ, and
# why. The widest row that applies counts.
CHANGED = [
    ("*", "version", FREE, "it names the program"),
    ("*", "performance.*", FREE, "it describes the last resumption"),
    ("*", "notes.*", FREE, "their words are no part of the format"),
    ("*", "lattice.checksum", FREE, "the state of walls, openings and damage has more to it"),
    ("tube_of_blood feeders", "damage.*particulate*", 0.01,
     "the cells' last few steps take the suspension's stress for their load"),
    ("steady_damage", "damage.laws.giersiepen.tracers", 0.5,
     "a few of the twenty tracers carry it, and the release drew those away from the wall"),
    ("steady_damage", "damage.volume_above.0.strain", 0.75,
     "it is a few nodes that just pass the threshold, and the release mixed distortion away"),
    ("tube_of_blood", "damage.effective_shear_m* damage.*strain* damage.morphology_mean.*", 1e-4,
     "the field's last step mixes the squares of the distortions"),
    ("tube_of_blood", "damage.*", 1e-7, "they are found anew, from fields in single precision"),
    ("*", "flow.reynolds", FREE, "the release gave the forecast"),
    ("*", "cells.deepest_overlap", FREE, "the release's was not the deepest of the run"),
    ("*", "*_error", FREE, "the release took the blocks for independent"),
    ("feeders", "cells.tube_hematocrit", FREE, "the release's was not a time mean"),
    (OPEN_DAMAGE, AT_OUTLETS, 0.3, "the release counted too little of what leaves by the wall"),
    ("feeders", "damage.effective_shear_m* damage.shear_rate_mean damage.morphology_mean.*", 1e-3,
     "the velocity beside an opening is found anew, by its corrected rule"),
    ("windkessel", "damage.*", FREE, "in pulsatile flow, the release gave the last instant's"),
    ("steady_damage", "damage.* flow.wall_shear_m*", 0.25,
     "a steady run finds these anew at its end, with corrected walls and openings"),
]


def leeway(sample, key):
    def matches(name, patterns):
        return any(fnmatchcase(name, pattern) for pattern in patterns.split())

    return max((share for samples, keys, share, _ in CHANGED
                if matches(sample, samples) and matches(key, keys)), default=ROUNDING)


def leaves(value, key=""):
    """Every number, text and truth value, under a key such as damage.volume_above.0.stress."""
    if not isinstance(value, (dict, list)):
        return {key: value}
    members = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: leaf for name, member in members
            for k, leaf in leaves(member, f"{key}.{name}" if key else name).items()}


def types(value, key=""):
    """The JSON type under each key. A list may change its length, so its items share a key."""
    found = {key: type(value).__name__}
    if isinstance(value, dict):
        for name, member in value.items():
            found |= types(member, f"{key}.{name}" if key else name)
    elif isinstance(value, list) and key != "notes":
        for item in value:
            found |= types(item, key + "[]")
    return found


def same(was, now, share):
    if isinstance(was, (int, float)) and isinstance(now, (int, float)) and share != FREE:
        return math.isclose(was, now, rel_tol=share)
    return was == now or share == FREE


class Release(Case):
    maxDiff = None

    def assert_keys_remain(self, released, found):
        now = types(found)
        self.assertEqual({key: (kind, now.get(key)) for key, kind in types(released).items()
                          if now.get(key) != kind}, {})

    def resume(self, sample, *pairs, ranks=1):
        """Returns the summary of a run that went on from the release's own checkpoint."""
        into = shutil.copytree(sample, self.folder / f"resumed{self.runs}")
        (into / "checkpoint.h5").write_bytes(
            lzma.decompress((into / "checkpoint.h5.xz").read_bytes()))
        self.simulate(into / "case.yaml", "--resume", *settings(*pairs), into=into, ranks=ranks)
        self.assertIn("resuming", self.last.stdout)
        return summary(into)

    def goes_on(self, name, *longer, ranks=(1,), settled="flow.wall_shear_mean"):
        sample = SAMPLES / name
        released, again = summary(sample), self.resume(sample)
        released["performance"].pop("packing_seconds", None)  # a resumed run packs no cells
        self.assert_keys_remain(released, again)
        self.assertEqual(any("old load" in note for note in again["notes"]),
                         "damage" in released and "cells" in released)
        now = leaves(again)
        self.assertEqual({key: (was, now.get(key)) for key, was in leaves(released).items()
                          if not same(was, now.get(key), leeway(name, key))}, {})

        for count in ranks:
            later = self.resume(sample, "lattice.instruction_set=auto", *longer, ranks=count)
            self.assertGreater(later["lattice"]["steps"], released["lattice"]["steps"])
            self.assert_keys_remain(released, later)
            # The samples have nearly settled, so state that was misread would show as a jolt.
            self.assertAlmostEqual(leaves(later)[settled] / now[settled], 1, delta=0.05)

        checked = rouleau("check", sample / "case.yaml", "--json")
        self.assertEqual(checked.returncode, 0, checked.stderr)
        self.assert_keys_remain(json.loads((sample / "check.json").read_text()),
                                json.loads(checked.stdout))

    def test_two_kinds_of_cell_at_a_held_discharge_hematocrit(self):
        self.goes_on("tube_of_blood", "run.steps=4300", ranks=(1, 3))

    def test_cells_in_a_couette_cell(self):
        self.goes_on("couette_cell", "run.steps=3700")
        fresh = self.simulate(SAMPLES / "couette_cell" / "case.yaml", *settings("run.steps=0"))
        self.assert_keys_remain(summary(SAMPLES / "couette_cell")["performance"],
                                summary(fresh)["performance"])

    def test_a_feeder_with_cells_and_tracers(self):
        self.goes_on("feeders", "run.steps=3640", ranks=(1, 3))

    def test_a_waveform_into_a_windkessel(self):
        self.goes_on("windkessel", "run.cycles=4")

    def test_steady_damage(self):
        self.goes_on("steady_damage", "run.steps=900")

    def test_a_rotating_frame(self):
        self.goes_on("frame", "run.cycles=3")

    def test_a_rotor(self):
        self.goes_on("rotor", "run.cycles=4", ranks=(1, 3))

    def test_a_membrane(self):
        self.goes_on("membrane", "run.cycles=8", settled="bodies.disc.tip.amplitude")


if __name__ == "__main__":
    unittest.main()
