"""The studies of damage among cells: its load, and how it compares with a continuum's."""

import csv
from statistics import mean, stdev
from typing import Any

from .record import Figure, Figures
from .runs import RESULTS, example, run

# A, alpha and beta.
ZHANG = (1.228e-5, 1.9918, 0.6606)

ESTIMATES = ("stress", "particulate_stress", "strain", "strain_weighted", "particulate")


def plates() -> Figures:
    """Between plates the stress is the same everywhere, so the law gives the index."""
    a, alpha, beta = ZHANG
    for rate in (1000, 40000):
        for percent in (10, 25, 45):
            found = run(f"plates_{rate}_{percent}", example("rheometer"),
                        f"flow.shear_rate={rate} 1/s", f"cells.hematocrit={percent} %",
                        f"run.duration={100 / rate} s", f"run.average_from={10 / rate} s",
                        "damage=on", "output.fields=false")
            law = a * found["flow"]["wall_shear_mean"] ** alpha * found["lattice"]["time"] ** beta
            index, label = found["damage"]["hemolysis_percent"], f"{rate}/s, {percent} %"
            yield Figure(f"{label}: field over the law", index["stress"] / law, 1, 0.1)
            yield Figure(f"{label}: cells over the law", index["particulate_stress"] / law, 1, 0.15)


def tube_load() -> Figures:
    """In a tube the stress is the wall's times r / R."""
    for diameter, percent in ((20, 45), (40, 20), (40, 45)):
        name = f"tube_load_{diameter}_{percent}"
        found = run(name, example("glass_tube"), f"geometry.diameter={diameter} um",
                    f"flow.mean_velocity={diameter / 10} mm/s",
                    f"cells.discharge_hematocrit={percent} %", "damage=on", "output.fields=false")
        with (RESULTS / name / "profile.csv").open() as file:
            rings = [(0.5e-6 * diameter - float(row["wall_distance"]), float(row["load"]))
                     for row in csv.DictReader(file)]
        ratios: list[float]
        ratios = [load / (found["flow"]["pressure_gradient"] * radius / 2)
                  for radius, load in rings if radius >= 1e-6 * diameter / 8]
        yield Figure(f"{diameter} um, {percent} %: worst ring's load over the exact one",
                     max(ratios, key=lambda ratio: abs(ratio - 1)), 1, 0.1)


def over_twin(label: str, runs: list[Any], twin: Any) -> Figures:
    whole = twin["damage"]["hemolysis_percent"]
    ratios = {"wall shear": [r["flow"]["wall_shear_mean"] / twin["flow"]["wall_shear_mean"]
                             for r in runs]}
    for estimate in ESTIMATES:
        ratios[estimate] = [r["damage"]["hemolysis_percent"][estimate]
                            / whole["stress" if "stress" in estimate else "strain"] for r in runs]
    for name, values in ratios.items():
        yield Figure(f"{label}: {name} over the continuum's", mean(values))
        if len(values) > 1:
            yield Figure(f"{label}: its scatter, relative", stdev(values) / mean(values))


def narrowing() -> Figures:
    """Cells against their twin in a narrowing: three hematocrits, three seeds, three spacings."""
    case = example("narrowing_compared")
    for spacing in ("1", "1.25", "0.75"):
        both = run(f"narrowing_{spacing}", case, f"lattice.spacing={spacing} um", command="compare")
        twin = both["continuum"]
        for basis in ("stress", "strain"):
            yield Figure(f"{spacing} um: continuum by {basis}, %",
                         twin["damage"]["hemolysis_percent"][basis])
        yield from over_twin(f"{spacing} um", [both["particulate"]], twin)
        for percent in (10, 25, 45) if spacing == "1" else ():
            yield from over_twin(f"{percent} %", [
                run(f"narrowing_{percent}_{seed}", case, f"cells.discharge_hematocrit={percent} %",
                    f"cells.seed={seed}", "output.fields=false") for seed in (2, 3, 4)], twin)
