"""The studies of the elastic cell."""

import csv
from math import degrees, log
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

# The Casson fits of Horner's nine donors at 43 to 47 % (Farrington and others), in mPa s.
HORNER = {3.5: 12.1, 14: 7.0, 50: 5.14, 150: 4.34, 500: 3.88}

LONE = """\
geometry: {shape: couette, gap: 24 um, length: 28 um, width: 20 um}
lattice: {spacing: 1 um}
flow: {shear_rate: 1000 1/s}
cells: {place: [{position: [14 um, 0 um, 0 um]}], lift: off}
output: {trajectories: 1}
"""


def in_tubes(points: Iterable[tuple[int, int, int]], *settings: str,
             limits: tuple[float, float] = (0.12, 0.05)) -> Generator[Figure, None, list[float]]:
    """Each point is um, percent and diameters a second. Returns the errors of viscosity."""
    errors = []
    for diameter, percent, speed in points:
        label = ", ".join([f"{diameter} um", f"{percent} %", f"{speed}/s", *settings])
        summary = run(f"elastic_{diameter}_{percent}_{speed}_{len(settings)}",
                      example("glass_tube"), *ELASTIC, *glass_tube(diameter),
                      f"flow.mean_velocity={diameter * speed} um/s", f"run.duration={25 / speed} s",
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
    yield mean_error((yield from in_tubes((d, p, 100) for d in (20, 40) for p in (20, 45))))
    yield from in_tubes([(20, 20, 100), (20, 45, 100)], "cells.lift=off")


def elastic_other_tubes() -> Figures:
    """Tubes, hematocrits and speeds that were run only after the constants were fixed."""
    yield mean_error((yield from in_tubes([
        (13, 15, 100), (13, 60, 100), (16, 38, 100), (16, 30, 1000), (20, 45, 50), (20, 45, 1000),
        (28, 15, 100), (28, 60, 100), (64, 38, 100)])))
    yield from in_tubes([(d, 40, 100) for d in (6, 8, 10)], limits=(0.2, 0.08))


def elastic_bulk() -> Figures:
    """Blood at 45 % between plates: with aggregation, without it, and with stiff cells."""
    def viscosity(name: str, rate: float, *settings: str) -> Generator[Figure, None, float]:
        summary = run(f"elastic_{name}_{rate}", example("rheometer"), *ELASTIC,
                      "geometry.gap=44 um", "geometry.length=28 um", "cells.hematocrit=42 %",
                      f"flow.shear_rate={rate} 1/s", f"run.duration={40 / rate} s", *settings)
        yield Figure(f"{name}, {rate}/s: rate in the bulk", summary["flow"]["bulk_shear_rate"])
        yield Figure(f"{name}, {rate}/s: hematocrit there", summary["cells"]["bulk_hematocrit"])
        return float(1e3 * summary["flow"]["bulk_viscosity"])

    for rate, donors in reversed(HORNER.items()):
        yield Figure(f"{rate}/s: viscosity, mPa s", (yield from viscosity("blood", rate)), donors,
                     0.15 * donors)
    for name, modulus in (("washed", ()), ("stiff", ("cells.shear_modulus=1 mN/m",))):
        for rate in (14, 500):
            yield Figure(f"{name}, {rate}/s: viscosity, mPa s",
                         (yield from viscosity(name, rate, "cells.aggregation=off", *modulus)))


def lift_at(case: Path, height: float) -> tuple[float, float]:
    """The mean distance from the wall, and the drift over the shear rate, in um."""
    gap, rate = 60, 1000
    name = f"elastic_lift_{height}"
    run(name, case, *ELASTIC, f"geometry.gap={gap} um", "geometry.length=72 um",
        "geometry.width=72 um", "lattice.inertia_factor=2", f"run.duration={12 / rate} s",
        f"cells.place.0.position=[36 um, {height - gap / 2} um, 0 um]")
    with (RESULTS / name / "trajectories.csv").open() as file:
        rows = list(csv.DictReader(file))
    later = rows[len(rows) // 2:]
    heights = [1e6 * float(row["y"]) + gap / 2 for row in later]
    strains = [rate * float(row["time"]) for row in later]
    return mean(heights), linear_regression(strains, heights).slope


def elastic_lone() -> Figures:
    """One cell: how it tank-treads in a thick medium, and lifts from a wall with no closure."""
    case = RESULTS / "elastic_lone.yaml"
    case.write_text(LONE)
    for rate, (frequency, angle) in FISCHER.items():
        cell = run(f"elastic_lone_{rate}", case, *ELASTIC, "fluid.viscosity=28.9 mPa s",
                   f"flow.shear_rate={rate} 1/s", f"run.duration={24 / rate} s")["cells"]
        yield Figure(f"{rate}/s: revolutions over strain", cell["tank_treading_frequency"] / rate,
                     frequency, 0.3 * frequency)
        yield Figure(f"{rate}/s: inclination, against {angle}", degrees(cell["inclination"]))
    lifts = [lift_at(case, height) for height in (6, 9)]
    for height, drift in lifts:
        yield Figure(f"drift times the square of {height:.0f} um", drift * height ** 2)
    yield Figure("power of the distance in the lift", linear_regression(
        *zip(*((log(height), log(drift)) for height, drift in lifts))).slope, -2, 0.4)
