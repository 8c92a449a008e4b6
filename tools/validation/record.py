"""Figures, and the record of what they are known to be."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator, Optional, Union

# The share of its tolerance by which a figure may stray from its record. Cells and eddies are
# chaotic, so any change of rounding moves their figures a little.
SCATTER = 1 / 3


@dataclass(frozen=True)
class Figure:
    """One with no target is only shown. A timed one belongs to a machine, so has no record."""
    label: str
    value: float
    target: Optional[float] = None
    tolerance: float = 0
    timed: bool = False

    def misses(self) -> bool:
        return self.target is not None and not abs(self.value - self.target) <= self.tolerance

    def is_worse_than(self, known: Optional[float]) -> bool:
        """A new miss always is."""
        if self.target is None or known is None:
            return self.misses()
        before = abs(known - self.target)
        if self.misses() and before <= self.tolerance:
            return True
        return not abs(self.value - self.target) <= before + SCATTER * self.tolerance

    def line(self, known: Optional[float]) -> str:
        text = f"{self.label}: {self.value:.5g}"
        if self.target is not None:
            was = "" if known is None else f"; known {known:.5g}"
            text += f"  (target {self.target:.4g} +- {self.tolerance:.2g}{was})"
        if self.misses():
            text += "  MISSED"
        if self.is_worse_than(known):
            text += "  WORSE"
        return text


@dataclass(frozen=True)
class Skipped:
    """Stands for the figures that a study could not measure."""
    reason: str


Figures = Iterator[Union[Figure, Skipped]]

# For each study, the value under each label.
Record = dict[str, dict[str, float]]


def read_record(path: Path) -> Record:
    record: Record = {}
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            record.setdefault(row["study"], {})[row["figure"]] = float(row["value"])
    return record


def write_record(path: Path, record: Record) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(("study", "figure", "value"))
        writer.writerows((study, label, f"{value:.5g}") for study, known in record.items()
                         for label, value in known.items())
