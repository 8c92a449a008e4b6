"""A run that is killed again and again ends with the files of one that never was.

A chain of kills and resumptions has one case and one number of ranks, and is seeded by its number.
The full study keeps a line for each chain in results/validation, and goes on from there.
"""

import hashlib
import itertools
import json
import random
import re
import shutil
import threading
import time
import unittest
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np

from harness import BUILD, SOURCE, THOROUGH, Case, command, settings, summary
from killing import WatchedRun

SCHEDULE = settings("run={steps: 150, ramp: 30 steps, average_from: 48 steps}",
                    "output={checkpoint_every: 23 steps, every: 60 steps}")
PULSE = "t (ms),q (mL/s)\n0,0.05\n10,0.1\n25,0.03\n40,0.05\n"
CASES = {
    "feeders": """
geometry: {shape: tube, diameter: 13.5 um, length: 39 um}
lattice: {spacing: 1.5 um, inertia_factor: 150}
openings:
  - {name: in, near: [0 um, 0 um, 0 um], flow_rate: 0.6 nL/s}
  - {name: out, near: [39 um, 0 um, 0 um], pressure: 0 Pa}
cells: {hematocrit: 25 %}
damage: {tracers: 20}""",
    "rotor": """
geometry: {shape: tube, diameter: 4 mm, length: 10 mm}
lattice: {spacing: 0.4 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.2 mL/s}
  - {name: out, near: [10 mm, 0 mm, 0 mm], pressure: 0 Pa}
bodies:
  - {name: rotor, shape: bar, diameter: 2.4 mm, thickness: 0.8 mm, length: 1.2 mm,
     centre: [5 mm, 0 mm, 0 mm], axis: [1, 0, 0], speed: 300 rpm}
damage: on""",
    "blood": """
geometry: {shape: stenosis, diameter: 18 um, throat_diameter: 14 um, length: 36 um}
lattice: {spacing: 1.5 um, inertia_factor: 60}
flow: {mean_velocity: 5 mm/s}
cells: {hematocrit: 25 %}
damage: on""",
    "pulse": """
geometry: {shape: tube, diameter: 2 mm, length: 6 mm}
lattice: {spacing: 0.25 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: pulse.csv}
  - {name: out, near: [6 mm, 0 mm, 0 mm], resistance: 2 mmHg s/mL, compliance: 0.002 mL/mmHg,
     distal_resistance: 30 mmHg s/mL}
probes: [{name: middle, position: [3.1 mm, 0.1 mm, 0.1 mm]}]
sections: [{name: cut, position: [3.1 mm, 0 mm, 0 mm], normal: [1, 0, 0]}]""",
    "membrane": """
geometry: {shape: tube, diameter: 8 mm, length: 7.2 mm}
lattice: {spacing: 0.6 mm, time_step: 10 us}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], pressure: 0 mmHg}
  - {name: out, near: [7.2 mm, 0 mm, 0 mm], pressure: 1 mmHg}
bodies:
  - {name: disc, shape: membrane, diameter: 7.5 mm, bore: 2.4 mm, thickness: 0.9 mm,
     ring_width: 1 mm, youngs_modulus: 1.686 MPa, poisson_ratio: 0.3, density: 1125 kg/m3,
     centre: [3.6 mm, 0 mm, 0 mm], axis: [1, 0, 0], amplitude: 0.02 mm, frequency: 1 kHz}"""}


def contents(path):
    """In a form that two runs can share. It fails on a file that is not whole."""
    if path.suffix == ".vtkhdf":
        found = {}
        with h5py.File(path) as file:
            file.visititems(lambda name, item: found.update(
                {name: np.array(item).tobytes()} if isinstance(item, h5py.Dataset) else {}))
        return found
    if path.name == "summary.json":
        return {**json.loads(path.read_text()), "performance": None}
    if path.suffix == ".html":
        assert path.read_text().rstrip().endswith("</html>"), path
        return None
    return path.read_bytes()


def results(folder):
    return {path.name: contents(path) for path in folder.iterdir()
            if path.suffix not in (".h5", ".partial") and not path.name.startswith(".")}


def saved_step(folder):
    steps = [-1]
    for path in folder.glob("checkpoint*.h5"):
        with h5py.File(path) as file:
            steps.append(int(file["clock/step"][0]))
    return max(steps)


class Unbroken:
    def __init__(self, case, ranks, pictures):
        self.words = command("run", case, "--resume", *SCHEDULE,
                             *settings(f"output.pictures={pictures}"), ranks=ranks)
        self.ranks, folder = ranks, case.with_name(f"{case.stem}{ranks}{pictures}")
        with self.start(folder) as run:
            self.changes = len(list(run.changes()))
            assert run.wait() == 0, run.log.read_text()
            self.seconds = time.monotonic() - run.began
        self.results, self.steps = results(folder), summary(folder)["lattice"]["steps"]

    def start(self, folder):
        return WatchedRun([*self.words, "-o", str(folder)], folder, self.ranks)


class Kills(Case):
    def setUp(self):
        super().setUp()
        self.write("pulse.csv", PULSE)
        for name, case in CASES.items():
            self.write(f"{name}.yaml", case)
        self.unbroken, self.locks = {}, {}

    def reference(self, name, *how):
        with self.locks.setdefault((name, how), threading.Lock()):
            if (name, how) not in self.unbroken:
                self.unbroken[name, how] = Unbroken(self.folder / f"{name}.yaml", *how)
            return self.unbroken[name, how]

    def kill_once(self, whole, folder, chance, may_be_early):
        """Returns whether the kill came before the end. A moment by the clock may fall in the
        start-up or in the reading of a checkpoint; one by changes is in or just after a write."""
        with whole.start(folder) as run:
            if may_be_early and chance.random() < 1 / 3:
                run.ends_within(chance.uniform(0, 0.6 * whole.seconds))
            else:
                list(itertools.islice(run.changes(), chance.randint(1, whole.changes // 5)))
                run.ends_within(chance.choice((0, chance.expovariate(1 / 0.003))))
            one = chance.randrange(whole.ranks)
            run.kill(slice(one, one + 1) if chance.random() < 1 / 3 else slice(None))
            status = run.wait_after_kill()
        self.assertNotRegex(run.log.read_text(), "rouleau: |warning")
        self.assertIn(status, (0, -9, 9, 128 + 9), run.log.read_text())
        return status != 0

    def check_what_is_left(self, whole, folder, before):
        """Returns the step that is safe, and the files that are there."""
        step, found = saved_step(folder), results(folder)
        self.assertGreaterEqual(step, before[0])
        if before[0] >= 0:
            self.assertLessEqual(before[1], found.keys())
        for name, held in found.items():
            if name.endswith(".csv"):
                self.assertTrue(held.endswith(b"\n") and whole.results[name].startswith(held), name)
            elif name.endswith(".series"):
                listed = {row["name"] for row in json.loads(held)["files"]}
                self.assertLessEqual(listed, found.keys())
            else:
                self.assertTrue(held == whole.results[name], name)
        if "summary.json" in found:
            self.assertEqual(found.keys(), whole.results.keys())
        return step, found.keys()

    def chain(self, number, most_kills):
        """Returns how many kills fell in each part of the run."""
        name, ranks = list(CASES)[number % len(CASES)], (1, 2, 1, 3)[number % 4]
        pictures = number % 21 == 6  # they take longer than all the rest
        whole, chance = self.reference(name, ranks, pictures), random.Random(number)
        folder, left, kills = self.folder / f"chain{number}", (-1, set()), Counter()
        try:
            for kill in range(most_kills):
                stale = {path: path.stat().st_mtime_ns for path in folder.glob("*.partial")}
                if not self.kill_once(whole, folder, chance, may_be_early=kill > 0):
                    break
                left = self.check_what_is_left(whole, folder, left)
                writing = " ".join(path.name for path in folder.glob("*.partial")
                                   if path.stat().st_mtime_ns != stale.get(path))
                kills.update(["in all", f"on {ranks} rank(s)", f"of the case {name}"])
                kills["while a checkpoint was written"] += "checkpoint" in writing
                kills["while a snapshot was written"] += "vtkhdf" in writing
                kills["after the last step"] += left[0] == whole.steps
            self.finish(whole, folder, left[0])
        except AssertionError as error:
            raise AssertionError(f"chain {number}, {name} on {ranks} rank(s): {error}") from error
        return kills

    def finish(self, whole, folder, step):
        with whole.start(folder) as run:
            self.assertEqual(run.wait(), 0, run.log.read_text())
        if step >= 0:
            self.assertIn("resuming", run.log.read_text())
        found = results(folder)
        self.assertEqual(found["summary.json"], whole.results["summary.json"])
        self.assertEqual([name for name in found.keys() | whole.results.keys()
                          if found.get(name, 0) != whole.results.get(name, 0)], [])
        self.assertEqual(list(folder.glob("*.partial")), [])
        shutil.rmtree(folder)

    @unittest.skipIf(THOROUGH, "the study includes these")
    def test_a_few(self):
        self.assertGreater((self.chain(0, 4) + self.chain(1, 2))["in all"], 0)

    @unittest.skipUnless(THOROUGH, "this takes about twenty minutes of one core")
    def test_a_thousand(self):
        program = hashlib.sha256((BUILD / "rouleau").read_bytes()).hexdigest()[:12]
        record = SOURCE / "results" / "validation" / f"kills_{program}.txt"
        record.parent.mkdir(parents=True, exist_ok=True)
        record.touch()
        done = {int(number): Counter(json.loads(kills))
                for number, kills in re.findall(r"^(\d+) (\{.*\})$", record.read_text(), re.M)}
        numbers = (n for n in itertools.count() if n not in done)
        lock, failed = threading.Lock(), threading.Event()

        def work():
            while not failed.is_set():
                with lock:
                    if sum(kills["in all"] for kills in done.values()) >= 1000:
                        return
                    number = next(numbers)
                try:
                    kills = self.chain(number, 25)
                except BaseException:
                    failed.set()
                    raise
                with lock, record.open("a") as file:
                    done[number] = kills
                    file.write(f"\n{number} {json.dumps(kills)}")

        with ThreadPoolExecutor(4) as pool:
            for worker in [pool.submit(work) for _ in range(4)]:
                worker.result()
        kills = sum(done.values(), Counter())
        for part, count in sorted(kills.items()):
            print(f"\nmeasured: kills that lost nothing, {part}: {count}")
        for part in ("while a checkpoint was written", "while a snapshot was written",
                     "after the last step"):
            self.assertGreater(kills[part], 20, part)


if __name__ == "__main__":
    unittest.main()
