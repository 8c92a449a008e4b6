#!/usr/bin/env python3
"""Writes the STL files in this folder. It needs Python alone.

    geometries/generate.py [FOLDER]
"""

import math
import struct
import sys
from pathlib import Path
from typing import Callable, Iterator, Sequence

Point = tuple[float, float, float]
Triangle = tuple[Point, Point, Point]


def unit_normal(triangle: Triangle) -> Point:
    a, b, c = triangle
    u = [b[k] - a[k] for k in range(3)]
    v = [c[k] - a[k] for k in range(3)]
    n = (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])
    length = math.hypot(*n) or 1.0
    return (n[0] / length, n[1] / length, n[2] / length)


def write_stl(path: Path, title: str, triangles: Sequence[Triangle]) -> None:
    with path.open("wb") as file:
        file.write(struct.pack("<80sI", title.encode(), len(triangles)))
        for t in triangles:
            file.write(struct.pack("<12fH", *unit_normal(t), *t[0], *t[1], *t[2], 0))


def sweep(stations: Sequence[float], sides: int,
          section: Callable[[float], tuple[float, float]]) -> Iterator[Triangle]:
    """A closed tube along x. `section` gives the centre's y and the radius at each station."""
    def ring(x: float) -> list[Point]:
        centre, radius = section(x)
        angles = (2 * math.pi * side / sides for side in range(sides))
        return [(x, centre + radius * math.cos(a), radius * math.sin(a)) for a in angles]

    rings = [ring(x) for x in stations]
    first, last = ((x, section(x)[0], 0.0) for x in (stations[0], stations[-1]))
    for side in range(sides):
        after = (side + 1) % sides
        yield (first, rings[0][after], rings[0][side])
        for near, far in zip(rings, rings[1:]):
            yield (near[side], near[after], far[after])
            yield (near[side], far[after], far[side])
        yield (last, rings[-1][side], rings[-1][after])


def bump(x: float, centre: float, length: float) -> float:
    """One cosine wave from 0 up to 1 and back."""
    return math.cos(math.pi * (x - centre) / length) ** 2 if abs(x - centre) < length / 2 else 0.0


def narrowed_microvessel() -> list[Triangle]:
    """In micrometres: 96 long and 32 across, narrowed to 21 mostly from one side."""
    def section(x: float) -> tuple[float, float]:
        plaque = bump(x, 48, 56)
        return (-3.5 * plaque, 16 - 5.5 * plaque)

    return list(sweep([0, *range(20, 77, 2), 96], 48, section))


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    write_stl(folder / "narrowed_microvessel.stl", "Rouleau: narrowed microvessel, um",
              narrowed_microvessel())


if __name__ == "__main__":
    main()
