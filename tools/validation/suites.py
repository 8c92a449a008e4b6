"""The studies that run tests, and take the figures that those print. They always start afresh."""

import os
import re
import subprocess
from pathlib import Path

from .record import Figure, Figures
from .runs import ROOT, program_file

MEASURED = re.compile(r"measured: (.*): (\S+) \(target (\S+) \+- (\S+)\)")


def tests() -> Figures:
    """The figures that the tests measure, and hold to their targets themselves."""
    log = subprocess.run(["ctest", "--test-dir", str(program_file().parent), "--verbose"],
                         text=True, capture_output=True)
    for label, value, _, _ in MEASURED.findall(log.stdout):
        yield Figure(label, float(value))
    yield Figure("exit status of the tests", log.returncode, 0)


def mpich() -> Figures:
    """Ranks, output and checkpoints, built with Clang and MPICH."""
    log = subprocess.run([str(ROOT / "tools" / "test-mpich")], text=True, capture_output=True)
    if log.returncode != 0:
        print(log.stdout, log.stderr)
    yield Figure("exit status of the tests", log.returncode, 0)


def slurm() -> Figures:
    """The example job under a Slurm of one node. It needs root."""
    yield from at_full_size(ROOT / "tests" / "test_slurm.py", str(ROOT / "tools" / "with-slurm"))


def at_full_size(file: Path, *wrapper: str) -> Figures:
    """A figure that misses fails its test too, which does not count a second time."""
    log = subprocess.run([*wrapper, "/usr/bin/python3", str(file)], text=True,
                         capture_output=True, cwd=ROOT,
                         env={**os.environ, "ROULEAU_THOROUGH": "1",
                              "ROULEAU_BUILD": str(program_file().parent)})
    figures = [Figure(label, float(value), float(target), float(tolerance))
               for label, value, target, tolerance in MEASURED.findall(log.stdout)]
    yield from figures
    failed = re.findall(r"^(?:FAIL|ERROR): ", log.stderr, re.MULTILINE)
    others = max(len(failed), log.returncode != 0) - sum(figure.misses() for figure in figures)
    if others > 0:
        print(log.stderr)
    yield Figure("other failures", max(others, 0), 0)
