#!/usr/bin/env python3
"""Writes the STL files in this folder. It needs Python alone.

    geometries/generate.py [FOLDER]
"""

import math
import struct
import sys
from pathlib import Path
from typing import Iterable, Iterator, Sequence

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


def mean(points: Sequence[Point]) -> Point:
    x, y, z = (sum(p[k] for p in points) / len(points) for k in range(3))
    return (x, y, z)


def skin(rings: Sequence[Sequence[Point]]) -> Iterator[Triangle]:
    for near, far in zip(rings, rings[1:]):
        for side in range(len(near)):
            yield (near[side - 1], near[side], far[side])
            yield (near[side - 1], far[side], far[side - 1])


def cap(ring: Sequence[Point]) -> Iterator[Triangle]:
    for side in range(len(ring)):
        yield (mean(ring), ring[side - 1], ring[side])


def tube(sections: Iterable[tuple[float, float, float]], sides: int) -> list[Triangle]:
    """A closed tube along x. Each section is its x, the y of its centre, and its radius."""
    angles = [2 * math.pi * side / sides for side in range(sides)]
    rings = [[(x, centre + radius * math.cos(a), radius * math.sin(a)) for a in angles]
             for x, centre, radius in sections]
    return [*cap(rings[0][::-1]), *skin(rings), *cap(rings[-1])]


def bump(x: float, centre: float, length: float) -> float:
    """One cosine wave from 0 up to 1 and back."""
    return math.cos(math.pi * (x - centre) / length) ** 2 if abs(x - centre) < length / 2 else 0.0


def narrowed_microvessel() -> list[Triangle]:
    """In micrometres: 96 long and 32 across, narrowed to 21 mostly from one side."""
    return tube(((x, -3.5 * bump(x, 48, 56), 16 - 5.5 * bump(x, 48, 56))
                 for x in (0, *range(20, 77, 2), 96)), 48)


def stenosis() -> list[Triangle]:
    """In millimetres: an artery 60 long and 6 across, narrowed to half over two diameters."""
    return tube(((x, 0, 3 - 1.5 * bump(x, 18, 12))
                 for x in (0, *(12 + n / 2 for n in range(25)), 60)), 64)


def aneurysm() -> list[Triangle]:
    """In millimetres: an artery 50 long and 6 across that bulges to 14, more on one side."""
    return tube(((x, 2 * bump(x, 22, 24), 3 + 4 * bump(x, 22, 24))
                 for x in (0, *(10 + n * 0.75 for n in range(33)), 50)), 64)


def fda_nozzle() -> list[Triangle]:
    """In millimetres, with the sudden expansion at x = 0 ."""
    cone = 4 / math.tan(math.radians(10))
    return tube(((x, 0, radius) for x, radius in
                 ((-96, 6), (-40 - cone, 6), (-40, 2), (0, 2), (0, 6), (120, 6))), 128)


def bifurcation() -> list[Triangle]:
    """In micrometres: a parent of radius 100 along x, and daughters of 100 and 80.

    Three half-ellipses join the two poles of the junction. Each branch is lofted from two of them
    to a circle, and the creases between the branches are then smoothed.
    """
    branches = [(math.pi, 100.0, 480.0), (-0.6, 80.0, 560.0), (0.5, 100.0, 560.0)]
    half, loft, pole = 24, 12, 100.0
    seams = []
    for (angle, radius, _), (after, other, _) in zip(branches, branches[1:] + branches[:1]):
        between = (after - angle) % (2 * math.pi) / 2
        reach = (radius + other) / 2 / math.sin(between)
        x, y = reach * math.cos(angle + between), reach * math.sin(angle + between)
        seams.append([(0.0, 0.0, pole)] + [
            (x * math.sin(t), y * math.sin(t), pole * math.cos(t))
            for t in (math.pi * n / half for n in range(1, half))] + [(0.0, 0.0, -pole)])

    triangles: list[Triangle] = []
    for index, (angle, radius, length) in enumerate(branches):
        c, s = math.cos(angle), math.sin(angle)
        root = seams[index - 1][:-1] + seams[index][:0:-1]

        def on_branch(along: float, side: int) -> Point:
            aside = -radius * math.sin(math.pi * side / half)
            return (along * c - aside * s, along * s + aside * c,
                    radius * math.cos(math.pi * side / half))

        rings = [root]
        for step in range(1, loft + 1):
            share = step / loft
            eased = share * share * (3 - 2 * share)
            ring = []
            for side, p in enumerate(root):
                start = p[0] * c + p[1] * s
                along = start + share * (320 - start)
                moved = (p[0] + (along - start) * c, p[1] + (along - start) * s, p[2])
                x, y, z = (a + eased * (b - a) for a, b in zip(moved, on_branch(along, side)))
                ring.append((x, y, z))
            rings.append(ring)
        rings.append([on_branch(length, side) for side in range(2 * half)])
        triangles += [*skin(rings), *cap(rings[-1])]
    return smoothed(triangles, {point for seam in seams for point in seam})


def quad(a: Point, b: Point, c: Point, d: Point) -> list[Triangle]:
    return [(a, b, c), (a, c, d)]


def square_box() -> list[Triangle]:
    """In millimetres: 20 by 20, and half a millimetre of its depth along x."""
    rings = [[(x, y, z) for y, z in ((10.0, 10.0), (-10.0, 10.0), (-10.0, -10.0), (10.0, -10.0))]
             for x in (0.0, 0.5)]
    return [*cap(rings[0][::-1]), *skin(rings), *cap(rings[1])]


def pump_housing() -> list[Triangle]:
    """In millimetres: a drum 60 across and 10 high about z, with an inlet 12 across on its top and
    a tangential outlet 10 high and 8.8 wide. Both ends are open."""
    sides, top, end = 96, 10.0, 60.0

    def ring(radius: float, z: float) -> list[Point]:
        return [(round(radius * math.cos(2 * math.pi * n / sides), 9),
                 round(radius * math.sin(2 * math.pi * n / sides), 9), z) for n in range(sides)]

    floor, roof = ring(30, 0), ring(30, top)
    first, last = sides // 8, sides // 4
    triangles = [*cap(floor[::-1]), *skin([roof, ring(6, top), ring(6, 30)])]

    def beyond(p: Point) -> Point:
        return (end, p[1], p[2])

    for n in range(sides):
        a, b, c, d = floor[n], floor[(n + 1) % sides], roof[(n + 1) % sides], roof[n]
        if first <= n < last:
            triangles += quad(a, b, beyond(b), beyond(a)) + quad(c, d, beyond(d), beyond(c))
        else:
            triangles += quad(a, b, c, d)
    for a, b in ((roof[first], floor[first]), (floor[last], roof[last])):
        triangles += quad(a, b, beyond(b), beyond(a))
    return triangles


def pump_impeller() -> list[Triangle]:
    """In millimetres: a disc 52 across from z = 2 to 4.5, and on it four straight blades, 3 thick
    and 3 high, from a radius of 8 to the rim."""
    steps, bottom, disc, blade = 20, 2.0, 4.5, 7.5

    def ring(radius: float, z: float) -> list[Point]:
        half = math.asin(1.5 / radius)
        angles = [quarter * math.pi / 2 + (half + (n - 1) * (math.pi / 2 - 2 * half) / (steps - 1)
                                           if n else -half)
                  for quarter in range(4) for n in range(steps)]
        return [(radius * math.cos(a), radius * math.sin(a), z) for a in angles]

    hub, rim, hub_top, rim_top = (ring(r, z) for z in (disc, blade) for r in (8, 26))
    triangles = [*cap(ring(26, bottom)[::-1]), *skin([ring(26, bottom), rim]), *cap(hub)]
    for n in range(4 * steps):
        m = (n + 1) % (4 * steps)
        base = [hub[n], rim[n], rim[m], hub[m]]
        if n % steps:
            triangles += quad(*base)
        else:
            roof = [hub_top[n], rim_top[n], rim_top[m], hub_top[m]]
            triangles += [*skin([base, roof]), *quad(*roof)]
    return triangles


def about_z(outline: Sequence[tuple[float, float]], sides: int) -> list[Triangle]:
    """A closed solid of revolution. The outline is of radii and heights, from the bottom."""
    return [(a[1:] + a[:1], b[1:] + b[:1], c[1:] + c[:1])
            for a, b, c in tube(((z, 0, radius) for radius, z in outline), sides)]


def arc(centre: tuple[float, float], radius: float, first: float, last: float,
        steps: int = 8) -> list[tuple[float, float]]:
    """Between two angles, in degrees."""
    angles = (math.radians(first + (last - first) * n / steps) for n in range(steps + 1))
    return [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]


def fda_pump_housing() -> list[Triangle]:
    """In millimetres, from Hariharan et al. (2018) and Ponnaluri et al. (2023): the drum with its
    inlet, and the outlet, which overlap. The inlet is straight, and both pipes are cut short."""
    drum = about_z([(30, 0), (30, 9), *arc((11, 14), 5, 270, 180), (6, 40)], 192)
    outlet = tube(((x, -27.8, radius) for x, radius in
                   ((0, 2.195), (20.5, 2.195), (42.04, 6), (100, 6))), 64)
    return drum + [((a[0], a[1], a[2] + 6.562), (b[0], b[1], b[2] + 6.562),
                    (c[0], c[1], c[2] + 6.562)) for a, b, c in outlet]


def fda_pump_rotor() -> list[Triangle]:
    """Likewise: the disc with its hub and shaft, and four blades that reach into it. The long edges
    of the blades are rounded; the other fillets are under 0.2 mm, and are left out."""
    outline = [(1.6, -1), (1.6, 1), (26, 1), (26, 5), (4, 5), *arc((0, 15), 4, 0, 85)]
    triangles = about_z(outline, 192)
    section = [(1.5, 4), *arc((0.9, 7.4), 0.6, 0, 90, 4), *arc((-0.9, 7.4), 0.6, 90, 180, 4),
               (-1.5, 4)]
    for c, s in ((1, 0), (0, 1), (-1, 0), (0, -1)):
        rings = [[(x * c - y * s, x * s + y * c, z) for y, z in section] for x in (7.5, 25.95)]
        triangles += [*cap(rings[0][::-1]), *skin(rings), *cap(rings[1])]
    return triangles


def membrane_housing() -> list[Triangle]:
    """In millimetres, about z: a drum 37 across, with an inlet 14 across above and an outlet 10
    across below, both open. A stator floats in it. The stator's underside and the drum's floor are
    the flanges, which lie 2.5 from z = 0 under the membrane's rim, and 1.5 at its tip."""
    def revolve(outline: Sequence[tuple[float, float]]) -> list[list[Point]]:
        return [[(r * math.cos(n * math.pi / 48), r * math.sin(n * math.pi / 48), z)
                 for n in range(96)] for r, z in outline]

    flange = [(5.0, 1.5), (9.5, 2.2), (14.0, 2.5), (16.0, 2.5)]
    drum = revolve([(5, -9), *((r, -z) for r, z in flange), (18.5, -2.5), (18.5, 5), (17, 6.5),
                    (9, 7.5), (7, 9.5), (7, 13)])
    stator = revolve([*flange, (16, 3.5), (15, 4.4), (3, 4.4)])
    inside = [*cap(stator[0][::-1]), *skin(stator), *cap(stator[-1])]
    return [*skin(drum), *((a, c, b) for a, b, c in inside)]


def arterioles() -> list[Triangle]:
    """In micrometres: a trunk 60 across that forks three times, by Murray's law, in planes at right
    angles. Each vessel is seven diameters long, and overlaps a ball at its fork."""
    def along(start: Point, frame: Sequence[Point], local: Point) -> Point:
        x, y, z = (start[k] + sum(local[n] * frame[n][k] for n in range(3)) for k in range(3))
        return (x, y, z)

    def grow(start: Point, frame: Sequence[Point], radius: float, forks: int) -> list[Triangle]:
        length, origin = 14 * radius, (0.0, 0.0, 0.0)
        own = tube(((length * n / 7, 0, radius) for n in range(8)), 24)
        if forks > 0:
            own += tube(((length - 1.04 * radius * math.cos(math.pi * n / 12), 0,
                          1.04 * radius * math.sin(math.pi * n / 12)) for n in range(1, 12)), 24)
        triangles = [(along(start, frame, a), along(start, frame, b), along(start, frame, c))
                     for a, b, c in own]
        for angle in (0.62, -0.66) if forks > 0 else ():
            c, s = math.cos(angle), math.sin(angle)
            turned = [along(origin, frame, axis) for axis in ((c, s, 0), (0, 0, 1), (s, -c, 0))]
            triangles += grow(along(start, frame, (length, 0, 0)), turned, radius / 2 ** (1 / 3),
                              forks - 1)
        return triangles

    return grow((0, 0, 0), ((1, 0, 0), (0, 1, 0), (0, 0, 1)), 30, 3)


def smoothed(triangles: Sequence[Triangle], crease: set[Point]) -> list[Triangle]:
    """Moves the points of a crease, and their neighbours less, towards the points around them."""
    around: dict[Point, dict[Point, None]] = {}
    for triangle in triangles:
        for point in triangle:
            around.setdefault(point, {}).update((p, None) for p in triangle if p != point)
    moved = {point: point for point in around}
    for chosen in (crease, {p for point in crease for p in around[point]}, crease):
        moved.update({point: mean([moved[point], mean([moved[p] for p in around[point]])])
                      for point in chosen})
    return [(moved[a], moved[b], moved[c]) for a, b, c in triangles]


def main() -> None:
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent
    for make, unit in ((narrowed_microvessel, "um"), (stenosis, "mm"), (aneurysm, "mm"),
                       (fda_nozzle, "mm"), (bifurcation, "um"), (square_box, "mm"),
                       (pump_housing, "mm"), (pump_impeller, "mm"), (membrane_housing, "mm"),
                       (fda_pump_housing, "mm"), (fda_pump_rotor, "mm"), (arterioles, "um")):
        write_stl(folder / f"{make.__name__}.stl", f"Rouleau: {make.__name__}, in {unit}", make())


if __name__ == "__main__":
    main()
