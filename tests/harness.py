"""What the tests of the program share."""

import json
import os
import shutil
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import h5py
import numpy as np

SOURCE = Path(os.environ.get("ROULEAU_SOURCE", Path(__file__).resolve().parent.parent))
BUILD = Path(os.environ.get("ROULEAU_BUILD", SOURCE / "build"))
SHARED = SOURCE.parent / "shared" / "data"
SANITIZED = "ROULEAU_SANITIZED" in os.environ

# tools/validate sets this, for the full size of the tests that have a small one too.
THOROUGH = "ROULEAU_THOROUGH" in os.environ

TUBE = """\
geometry:
  shape: tube
  diameter: 12 um
  length: 16 um
lattice:
  spacing: 1 um
flow:
  mean_velocity: 4 mm/s
run:
  steps: 64
output:
  fields: false
"""

OPEN = """\
geometry: {shape: tube, diameter: 2 mm, length: 4 mm}
lattice: {spacing: 0.2 mm}
openings:
  - name: in
    near: [0 mm, 0 mm, 0 mm]
    flow_rate: 0.1 mL/s
  - name: out
    near: [4 mm, 0 mm, 0 mm]
    pressure: 0 mmHg
run: {steps: 64}
output: {fields: false}
"""

BLOOD = """\
geometry: {shape: stenosis, diameter: 24 um, throat_diameter: 17 um, length: 44 um}
lattice: {spacing: 1 um, precision: double, inertia_factor: 30}
flow: {mean_velocity: 5 mm/s}
cells: {hematocrit: 35 %}
damage: on
run: {steps: 200}
output: {pictures: false}
"""


def command(*arguments, ranks=1):
    launcher = [SOURCE / "tools" / "mpirun-here", ranks] if ranks > 1 else []
    return [str(word) for word in [*launcher, BUILD / "rouleau", *arguments]]


def rouleau(*arguments, ranks=1, **options):
    return subprocess.run(command(*arguments, ranks=ranks), capture_output=True, text=True,
                          errors="replace", timeout=None if THOROUGH else 500,
                          stdin=subprocess.DEVNULL, **options)


def settings(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def newest(folder, kind):
    return sorted(folder.glob(f"{kind}_*.vtkhdf"))[-1]


def arrays(folder, kind):
    with h5py.File(newest(folder, kind)) as file:
        found = {name: np.array(data) for name, data in file["VTKHDF/PointData"].items()}
        if "Points" in file["VTKHDF"]:
            found["position"] = np.array(file["VTKHDF/Points"])
    return found


def largest_difference(first, second, kinds=("fields", "cells")):
    """Over every array of two runs' last files, each relative to its largest value."""
    gaps = []
    for kind in kinds:
        a, b = arrays(first, kind), arrays(second, kind)
        assert a.keys() == b.keys()
        gaps += [np.abs(1.0 * a[k] - b[k]).max() / (np.abs(a[k]).max() or 1) for k in a]
    return np.max(gaps)


def binary_stl(triangles, header=b"", count=None, normal=(0, 0, 0)):
    records = (struct.pack("<12fH", *normal, *np.ravel(t), 0) for t in triangles)
    stated = len(triangles) if count is None else count
    return struct.pack("<80sI", header, stated) + b"".join(records)


def text_stl(triangles, name="part"):
    facets = ("facet normal 0 0 1\n outer loop\n"
              + "".join("  vertex %.9g %.9g %.9g\n" % tuple(p) for p in t)
              + " endloop\nendfacet\n" for t in triangles)
    return f"solid {name}\n{''.join(facets)}endsolid {name}\n"


def prism(outline, start, end, capped=True):
    """Triangles around a convex outline in y and z, drawn out along x."""
    triangles = []
    centre = np.mean(outline, axis=0)
    for a, b in zip(outline, [*outline[1:], outline[0]]):
        triangles += [[(start, *a), (start, *b), (end, *b)], [(start, *a), (end, *b), (end, *a)]]
        if capped:
            triangles += [[(start, *centre), (start, *b), (start, *a)],
                          [(end, *centre), (end, *a), (end, *b)]]
    return np.array(triangles, dtype=np.float32)


def circle(radius, sides=64):
    angles = 2 * np.pi * np.arange(sides) / sides
    return list(zip(radius * np.cos(angles), radius * np.sin(angles)))


def revolved(outline, sides=64):
    """Triangles of a line of (x, radius), turned about x."""
    rings = [[(x, y, z) for y, z in circle(radius, sides)] for x, radius in outline]
    return np.array([triangle for a, b in zip(rings, rings[1:]) for n in range(sides)
                     for triangle in ([a[n - 1], a[n], b[n]], [a[n - 1], b[n], b[n - 1]])],
                    dtype=np.float32)


def pipe(start, end, radius, sides=12):
    """A closed one, of short triangles, among which a ray finds its way quickly."""
    length = np.linalg.norm(np.subtract(end, start))
    axis = np.subtract(end, start) / length
    across = np.cross(axis, np.eye(3)[np.argmin(np.abs(axis))])
    across /= np.linalg.norm(across)
    stations = np.linspace(0, length, 2 + int(length / radius / 3))
    triangles = revolved([(0, 0), *((x, radius) for x in stations), (length, 0)], sides)
    whole = (triangles != np.roll(triangles, 1, axis=1)).any(axis=2).all(axis=1)
    return start + triangles[whole] @ np.array([axis, across, np.cross(axis, across)])


def node_places(folder):
    """The x, y and z of each value of the fields."""
    with h5py.File(newest(folder, "fields")) as file:
        image = file["VTKHDF"].attrs
        z, y, x = np.indices(file["VTKHDF/PointData/fluid"].shape[:3])
        return [image["Origin"][k] + image["Spacing"][k] * index
                for k, index in enumerate((x, y, z))]


def table(path):
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


class Case(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory(prefix="rouleau-test-")
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)
        self.runs = 0

    def write(self, name, contents):
        path = self.folder / name
        path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return path

    def simulate(self, case, *arguments, ranks=1, into=None, status=0):
        """Runs a case, given as its text or its path, and returns the folder of results."""
        self.runs += 1
        into = into or self.folder / f"run{self.runs}"
        path = case if isinstance(case, Path) else self.write("case.yaml", case)
        self.last = rouleau("run", path, "-o", into, *arguments, ranks=ranks)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        return into

    def shared(self, name):
        if not (SHARED / name).exists():
            self.skipTest(f"{name} is third-party data, and is not here")
        return SHARED / name

    def measured(self, label, value, target, tolerance):
        print(f"\nmeasured: {label}: {value:.6g} (target {target:.6g} +- {tolerance:.2g})")
        self.assertLessEqual(abs(value - target), tolerance)

    def refuses(self, case, *rows):
        """Each row is the words of an error, and the settings that must cause it."""
        for words, *pairs in rows:
            with self.subTest(words):
                found = rouleau("check", case, *settings(*pairs))
                self.assertEqual(found.returncode, 2, found.stdout)
                self.assertIn(words, found.stderr)

    def survives_ranks_and_stops(self, case, *pairs, kinds):
        """Over 150 steps, with a stop between two placements of the bodies."""
        usual = settings("lattice.precision=double", "output.pictures=false", "run.ramp=40 steps",
                         "run.average_from=32 steps", *pairs)
        whole = self.simulate(case, *usual, *settings("run.steps=150"))
        broken = self.simulate(case, *usual, *settings("run.steps=71"))
        moved = shutil.copytree(broken, self.folder / f"moved{self.runs}")
        for into, ranks in ((broken, 1), (moved, 3)):
            self.simulate(case, *usual, *settings("run.steps=150"), "--resume", into=into,
                          ranks=ranks)
            self.assertIn("resuming", self.last.stdout)
        self.assertEqual(*(summary(run)["lattice"]["checksum"] for run in (whole, broken)))
        self.assertEqual(*(summary(run)["bodies"] for run in (whole, broken)))
        self.measured("1 rank against 3", largest_difference(whole, moved, kinds), 0, 1e-7)
        for a, b in zip(*(summary(run)["bodies"].values() for run in (whole, moved))):
            for key in ("power", "wall_shear_mean"):
                self.assertAlmostEqual(a[key] / b[key], 1, 6)
