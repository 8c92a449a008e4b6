"""How cells divide at a branch, beside the phase-separation law of Pries and Secomb (2005)."""

from dataclasses import dataclass
from math import cos, pi, radians, sin, sqrt
from pathlib import Path
from statistics import mean
from typing import Iterator

from .record import Figure, Figures
from .runs import RESULTS, run

Point = tuple[float, float, float]

PARENT, SPEED = 30, 100  # um, and diameters a second
INERTIA = 32  # three times the default, for speed: the parent's Reynolds number is then 2.5
SHARES = (0.05, 0.1, 0.25, 0.5)


@dataclass(frozen=True)
class Limb:
    """A cylinder from the junction, in um and degrees from the x axis."""
    diameter: float
    length: float
    angle: float

    def point(self, along: float, turn: float = 0, radius: float = 0) -> Point:
        aside, way = radius * cos(turn), radians(self.angle)
        return (along * cos(way) - aside * sin(way), along * sin(way) + aside * cos(way),
                radius * sin(turn))

    def triangles(self, start: float) -> Iterator[tuple[Point, Point, Point]]:
        turns = [2 * pi * side / 48 for side in range(48)]
        near, far = ([self.point(along, turn, self.diameter / 2) for turn in turns]
                     for along in (start, self.length))
        for side in range(len(turns)):
            yield near[side - 1], near[side], far[side]
            yield near[side - 1], far[side], far[side - 1]
            yield self.point(start), near[side], near[side - 1]
            yield self.point(self.length), far[side - 1], far[side]


# The parent, the daughter whose flow is set, and the other. The Y keeps to Murray's law.
JUNCTIONS = {"Y": (Limb(PARENT, 75, 180), Limb(24, 48, 40), Limb(24, 48, -40)),
             "side": (Limb(PARENT, 75, 180), Limb(20, 42, 90), Limb(PARENT, 36, 0))}


def junction(name: str) -> Path:
    """Writes its surface and its case. The limbs overlap, and the program unites them."""
    limbs = dict(zip(("parent", "branch", "other"), JUNCTIONS[name]))
    lines = []
    for part, limb in limbs.items():
        lines.append(f"solid {part}_limb")
        for corners in limb.triangles(-4 if part == "parent" else -1):
            lines += ["facet normal 0 0 0", "outer loop",
                      *("vertex {:.6f} {:.6f} {:.6f}".format(*corner) for corner in corners),
                      "endloop", "endfacet"]
        lines.append(f"endsolid {part}_limb")
    (RESULTS / f"junction_{name}.stl").write_text("\n".join(lines) + "\n")
    conditions = (f"mean_velocity: {PARENT * SPEED} um/s", "share: 20 %", "pressure: 0 Pa")
    openings = ""
    for (part, limb), condition in zip(limbs.items(), conditions):
        near = ", ".join(f"{x:.3f} um" for x in limb.point(limb.length))
        openings += f"  - {{name: {part}, near: [{near}], {condition}}}\n"
    case = RESULTS / f"junction_{name}.yaml"
    case.write_text(f"geometry: {{surface: junction_{name}.stl, unit: um}}\n"
                    f"lattice: {{spacing: 1 um, inertia_factor: {INERTIA}}}\nopenings:\n{openings}"
                    "cells: {discharge_hematocrit: 40 %}\n"
                    f"run: {{duration: {15 / SPEED} s, average_from: {5 / SPEED} s}}\n"
                    "output: {fields: false}\n")
    return case


def shares_of_cells(model: str) -> Figures:
    for name in JUNCTIONS:
        case, errors = junction(name), []
        for share in SHARES:
            if share == 0.5 and JUNCTIONS[name][1].diameter == JUNCTIONS[name][2].diameter:
                continue  # symmetry gives the answer
            summary = run(f"junction_{name}_{model}_{share}", case, f"cells.model={model}",
                          f"openings.branch.share={100 * share:g} %")
            ours, law = (summary[key]["openings"]["branch"] for key in ("cells", "reference"))
            errors.append(ours["share"] - law["share"])
            yield Figure(f"{name}, {share} of the flow: share of the cells", ours["share"])
            yield Figure(f"{name}, {share} of the flow: its error", ours["share_error"])
            yield Figure(f"{name}, {share} of the flow: by the law", law["share"])
        yield Figure(f"{name}: root mean square error", sqrt(mean(e * e for e in errors)), 0, 0.03)


def branches() -> Figures:
    """The share of rigid cells that enters one arm of a Y, and a side branch."""
    yield from shares_of_cells("calibrated")


def elastic_branches() -> Figures:
    """The same for elastic cells."""
    yield from shares_of_cells("elastic")
