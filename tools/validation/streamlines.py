"""Hemolysis along the streamlines of an axisymmetric flow. No lattice has a part in it."""

import csv
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from .openfoam import OUTLINE, cells_along, rows_of
from .runs import PROGRAM

LINES = 100


def read_wedge(case: Path, size: float, rings: int) -> tuple[Any, Any, Any, Any]:
    """x, r and the velocity's two components, in columns that end on the wall."""
    counts = [cells_along(n, size) for n in range(len(OUTLINE) - 1)]
    x = np.concatenate([np.linspace(a[0], b[0], 2 * count + 1)[1::2]
                        for a, b, count in zip(OUTLINE, OUTLINE[1:], counts)])
    faces = np.cumsum([0, *0.1 ** np.linspace(0, 1, rings)])
    inner, outer = faces[:-1] / faces[-1], faces[1:] / faces[-1]
    centres = 2 / 3 * (outer ** 3 - inner ** 3) / (outer ** 2 - inner ** 2)
    r = np.outer(np.interp(x, *np.transpose(OUTLINE)), [*centres, 1])
    last = max(case.glob("*/U"), key=lambda path: int(path.parent.name))
    cells = np.array(rows_of(last)[:rings * len(x)])
    blocks = np.split(cells, rings * np.cumsum(counts)[:-1])
    velocity = np.hstack([block.reshape(rings, -1, 3) for block in blocks])
    u, v, _ = np.pad(velocity, ((0, 1), (0, 0), (0, 0))).T
    return 1e-3 * x, 1e-3 * r, u, v


def derivatives(x: Any, r: Any, values: Any) -> tuple[Any, Any]:
    outwards = np.array([np.gradient(column, radii, edge_order=2)
                         for column, radii in zip(values, r)])
    return np.gradient(values, x, axis=0) - outwards * np.gradient(r, x, axis=0), outwards


def flux_means(case: Path, size: float, rings: int) -> list[float]:
    """By stress and by strain. The lines crowd towards the wall, where the index is singular."""
    x, r, u, v = read_wedge(case, size, rings)
    fields = np.array([u, *derivatives(x, r, u), *derivatives(x, r, v), v / r])
    within = np.cumsum(np.diff(r ** 2, prepend=0) * (u + np.c_[u[:, :1], u[:, :-1]]), axis=1)
    depths = (np.arange(LINES) + 0.5) / LINES
    shares, weights = 1 - depths ** 3, depths ** 2
    samples = []
    for n, flux in enumerate(within / within[:, -1:]):
        rising = slice(np.argmax(flux >= 1) + 1)
        gaps = -np.sqrt(np.maximum(1 - flux[rising], 0))
        samples.append([np.interp(-np.sqrt(1 - shares), gaps, field[n, rising])
                        for field in fields])
    lines: Any = np.transpose(samples, (2, 0, 1))
    steps = np.diff([0, *(x[1:] + x[:-1]) / 2, 1e-3 * OUTLINE[-1][0]])
    with (case / "paths.csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["id", "t", "dudx", "dudy", "dvdx", "dvdy", "dwdz"])
        for number, line in enumerate(lines):
            ends = np.cumsum(steps / line[:, 0])
            times = [0, *(ends - steps / line[:, 0] / 2), ends[-1]]
            writer.writerows([number, time, *row[1:]]
                             for time, row in zip(times, [line[0], *line, line[-1]]))
    subprocess.run([PROGRAM, "trace", case / "paths.csv", "-o", case / "damage.csv"], check=True,
                   stdout=subprocess.DEVNULL)
    with (case / "damage.csv").open() as file:
        last = {row["id"]: row for row in csv.DictReader(file)}.values()
    return [float(np.average([float(row[column]) for row in last], weights=weights))
            for column in ("hemolysis_percent_stress", "hemolysis_percent")]
