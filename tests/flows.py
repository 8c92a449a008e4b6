"""What the tests of open vessels share: blood's constants, an oblique frame, and time series."""

import csv
import math
import unittest

import numpy as np

from harness import SANITIZED, binary_stl, circle, prism

MU, RHO = 3.5e-3, 1056
slow = unittest.skipIf(SANITIZED, "too slow under the sanitizers")


def slice_of_tube(radius, thickness):
    """An STL file of a tube along z. The lattice's rows run along x, so a slice of the built-in
    tube has one node to a row, and takes several times as long."""
    return binary_stl(np.roll(prism(circle(radius, 512), 0, thickness), 2, axis=-1))


def rows(path, name):
    with path.open() as file:
        found = [row for row in csv.DictReader(file) if row["name"] == name]
    return {key: np.array([float(row[key]) for row in found]) for key in found[0] if key != "name"}


def bessel(order, z):
    return sum((-1) ** k * (z / 2) ** (2 * k + order)
               / (math.gamma(k + 1.0) * math.gamma(k + order + 1.0))
               for k in range(40))


def waveform(name, unit, period, function, rows=65):
    times = np.linspace(0, period, rows)
    return f"time (s),{name} ({unit})\n" + "".join(
        f"{t:.9g},{function(2 * np.pi * t / period):.9g}\n" for t in times)


def millimetres(point):
    return "[" + ", ".join(f"{x:.9g} mm" for x in point) + "]"


AXIS = np.array([3, 2, -1.3]) / np.linalg.norm([3, 2, -1.3])
ASIDE = np.cross(AXIS, [0.2, 0.1, 1]) / np.linalg.norm(np.cross(AXIS, [0.2, 0.1, 1]))
FRAME = np.array([AXIS, ASIDE, np.cross(AXIS, ASIDE)])
