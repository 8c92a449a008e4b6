"""The studies of the elastic cell."""

import csv
from math import degrees, log, sqrt
from pathlib import Path
from statistics import linear_regression, mean
from typing import Generator, Iterable

from .blood import glass_tube
from .record import Figure, Figures
from .runs import RESULTS, example, run

ELASTIC = ("cells.model=elastic", "output.fields=false")

# Fischer (2007), in 28.9 mPa s: revolutions over strain. Fischer and Korzeniewski (2015), in
# 23.9 mPa s and at the nearest rate: degrees.
FISCHER = {16.9: (0.0368, 13.7), 32.4: (0.033, 13.9), 65.2: (0.0287, 13.8), 131.6: (0.026, 12.9),
           258: (0.0254, 11.3)}

# The mean Casson fit of Horner's nine donors at 43 to 47 % (Farrington and others), which gives
# 12.1 mPa s at 3.5/s and 3.88 at 500/s: the yield stress in mPa, and the viscosity in mPa s.
HORNER = (9.49, 3.357)

# In um, percent and diameters a second.
Point = tuple[int, int, int]
FITTED = [(13, 60, 100), (20, 20, 100), (20, 45, 100), (20, 45, 1000), (40, 20, 100), (40, 45, 100)]
HELD_OUT = [(13, 15, 100), (16, 38, 100), (16, 30, 1000), (20, 45, 50), (28, 15, 100),
            (28, 60, 100)]
WIDE = [(64, 15, 400), (100, 45, 100), (200, 30, 100)]
CAPILLARIES = [(6, 40, 100), (8, 40, 100), (10, 40, 100)]

LONE = """\
geometry: {shape: couette, gap: 24 um, length: 28 um, width: 20 um}
lattice: {spacing: 1 um}
flow: {shear_rate: 1000 1/s}
cells: {place: [{position: [14 um, 0 um, 0 um]}], lift: off}
output: {trajectories: 1}
"""


def in_tubes(points: Iterable[Point], *settings: str,
             limits: tuple[float, float] = (0.12, 0.05)) -> Generator[Figure, None, list[float]]:
    """Returns the errors of viscosity."""
    errors = []
    for diameter, percent, speed in points:
        label = ", ".join([f"{diameter} um", f"{percent} %", f"{speed}/s", *settings])
        name = "_".join([f"elastic_{diameter}_{percent}_{speed}", *settings])
        diameters = 25 if diameter <= 100 else 12  # a wide tube's many cells average sooner
        summary = run(name, example("glass_tube"), *ELASTIC, *glass_tube(diameter),
                      f"flow.mean_velocity={diameter * speed} um/s",
                      f"run.duration={diameters / speed} s",
                      f"cells.discharge_hematocrit={percent} %", *settings)
        law, cells = summary["reference"], summary["cells"]
        errors.append(summary["flow"]["relative_viscosity"] / law["relative_viscosity"] - 1)
        yield Figure(f"{label}: discharge hematocrit", cells["discharge_hematocrit"])
        yield Figure(f"{label}: error of viscosity", errors[-1], 0, limits[0])
        yield Figure(f"{label}: error of Ht/Hd",
                     cells["hematocrit_ratio"] - law["hematocrit_ratio"], 0, limits[1])
        yield Figure(f"{label}: cell-free layer, um", 1e6 * cells["cell_free_layer"])
    return errors


def mean_error(errors: list[float]) -> Figure:
    return Figure("mean error of viscosity", mean(abs(error) for error in errors), 0, 0.05)


def elastic_tubes() -> Figures:
    """The tubes that the constants were chosen in, and two of them without the lift."""
    yield mean_error((yield from in_tubes(FITTED)))
    yield from in_tubes([(20, 20, 100), (20, 45, 100)], "cells.lift=off")


def elastic_other_tubes() -> Figures:
    """Tubes, hematocrits and speeds that were run only after the constants were fixed."""
    yield mean_error((yield from in_tubes(HELD_OUT)))
    yield from in_tubes(CAPILLARIES, limits=(0.2, 0.08))


def elastic_wide_tubes() -> Figures:
    """Likewise, from 64 to 200 um."""
    yield mean_error((yield from in_tubes(WIDE)))


def rigid_beside_elastic() -> Figures:
    """The two rigid models in the elastic cell's tubes of 10 to 40 um. Misses are expected."""
    points = sorted((diameter, percent, speed)
                    for diameter, percent, speed in (CAPILLARIES[-1], *FITTED, *HELD_OUT)
                    if percent < 60 and speed >= 100)
    for model in ("calibrated", "melchionna"):
        yield from in_tubes(points, f"cells.model={model}")


def donors(rate: float) -> float:
    """In mPa s."""
    return (sqrt(HORNER[0] / rate) + sqrt(HORNER[1])) ** 2


def elastic_bulk() -> Figures:
    """Blood at 45 % between plates: with aggregation, without it, and with stiff cells."""
    def viscosity(name: str, rate: float, *settings: str) -> Figures:
        summary = run(f"elastic_{name}_{rate}", example("rheometer"), *ELASTIC,
                      "geometry.gap=44 um", "geometry.length=28 um", "cells.hematocrit=41 %",
                      f"flow.shear_rate={rate} 1/s",
                      f"run.duration={(40 if rate > 10 else 24) / rate} s", *settings)
        flow, label = summary["flow"], f"{name}, {rate}/s"
        yield Figure(f"{label}: rate in the bulk", flow["bulk_shear_rate"])
        yield Figure(f"{label}: hematocrit there", summary["cells"]["bulk_hematocrit"])
        yield Figure(f"{label}: viscosity, mPa s", 1e3 * flow["bulk_viscosity"])
        if not settings:
            yield Figure(f"{label}: over the donors' at the bulk's rate",
                         1e3 * flow["bulk_viscosity"] / donors(flow["bulk_shear_rate"]), 1, 0.15)

    for rate in (600, 180, 60, 20, 7):
        yield from viscosity("blood", rate)
    for name, modulus in (("washed", ()), ("stiff", ("cells.shear_modulus=1 mN/m",))):
        for rate in (4, 20, 600, 3000):
            yield from viscosity(name, rate, "cells.aggregation=off", *modulus)


def lift_at(case: Path, height: float) -> tuple[float, float]:
    """The mean distance from the wall, and the drift over the shear rate, in um."""
    gap, rate = 60, 100
    name = f"elastic_lift_{height}"
    run(name, case, *ELASTIC, f"geometry.gap={gap} um", "geometry.length=72 um",
        "geometry.width=72 um", "fluid.viscosity=28.9 mPa s", f"flow.shear_rate={rate} 1/s",
        "lattice.inertia_factor=480", f"run.duration={12 / rate} s",
        f"cells.place.0.position=[36 um, {height - gap / 2} um, 0 um]")
    with (RESULTS / name / "trajectories.csv").open() as file:
        rows = list(csv.DictReader(file))
    later = rows[len(rows) // 2:]
    heights = [1e6 * float(row["y"]) + gap / 2 for row in later]
    strains = [rate * float(row["time"]) for row in later]
    return mean(heights), linear_regression(strains, heights).slope


def elastic_lone() -> Figures:
    """One cell in a thick medium: how it tank-treads, and lifts from a wall with no closure."""
    case = RESULTS / "elastic_lone.yaml"
    case.write_text(LONE)
    for rate, (frequency, angle) in FISCHER.items():
        cell = run(f"elastic_lone_{rate}", case, *ELASTIC, "fluid.viscosity=28.9 mPa s",
                   f"flow.shear_rate={rate} 1/s", f"run.duration={24 / rate} s")["cells"]
        yield Figure(f"{rate}/s: revolutions over strain", cell["tank_treading_frequency"] / rate,
                     frequency, 0.3 * frequency)
        yield Figure(f"{rate}/s: inclination, against {angle}", degrees(cell["inclination"]))
    lifts = [lift_at(case, height) for height in (6, 8, 11)]
    for height, drift in lifts:
        yield Figure(f"drift times the square of {height:.0f} um", drift * height ** 2)
    yield Figure("power of the distance in the lift", linear_regression(
        *zip(*((log(height), log(drift)) for height, drift in lifts))).slope, -2, 0.4)
