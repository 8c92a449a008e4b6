"""The studies of blood with cells."""

from math import log
from statistics import mean, stdev
from typing import Any, Generator, Sequence

from .record import Figure, Figures
from .runs import example, run, set_options, sweep


def glass_tube(diameter: int) -> list[str]:
    """At 100 diameters a second."""
    length = 64 if diameter < 30 else 32 if diameter < 60 else 24
    return [f"geometry.diameter={diameter} um", f"geometry.length={length} um",
            f"flow.mean_velocity={diameter / 10} mm/s"]


def against_pries(diameter: int, percents: Sequence[int]) -> Generator[Figure, None, list[float]]:
    """Returns the errors of viscosity."""
    options = set_options(*glass_tube(diameter))
    errors = []
    for row in sweep(f"tube_{diameter}", example("glass_tube"), *options, "--vary",
                     "cells.discharge_hematocrit=" + ",".join(f"{p} %" for p in percents)):
        label = f"{diameter} um, {row['cells.discharge_hematocrit']}"
        law = float(row["reference.relative_viscosity"])
        yield Figure(f"{label}: discharge hematocrit",
                     float(row["result.cells.discharge_hematocrit"]))
        yield Figure(f"{label}: relative viscosity", float(row["flow.relative_viscosity"]), law,
                     0.11 * law)
        yield Figure(f"{label}: its standard error", float(row["flow.relative_viscosity_error"]))
        yield Figure(f"{label}: Ht/Hd", float(row["cells.hematocrit_ratio"]),
                     float(row["reference.hematocrit_ratio"]), 0.06)
        yield Figure(f"{label}: cell-free layer, um", 1e6 * float(row["cells.cell_free_layer"]))
        yield Figure(f"{label}: bluntness", float(row["flow.bluntness"]))
        errors.append(abs(float(row["flow.relative_viscosity"]) / law - 1))
    return errors


def tube() -> Figures:
    """Three tubes at three discharge hematocrits, beside the laws of Pries and others."""
    errors: list[float] = []
    for diameter in (20, 40, 100):
        errors += yield from against_pries(diameter, (20, 30, 45))
    yield Figure("mean error of viscosity", sum(errors) / len(errors), 0, 0.08)


def other_tubes() -> Figures:
    """Diameters and hematocrits that the calibration did not use."""
    for diameter in (16, 28, 64):
        yield from against_pries(diameter, (15, 38))


def sensitivity() -> Figures:
    """What the numerical choices do to the viscosity in the 40 um tube."""
    def viscosity(name: str, *settings: str) -> Any:
        summary = run(f"sensitivity_{name}", example("glass_tube"), "cells.hematocrit=36 %",
                      "output.fields=false", *settings)
        return summary["flow"]["relative_viscosity"], summary

    usual, summary = viscosity("usual")
    for name, setting, target in (
            ("inertia", f"lattice.inertia_factor={summary['lattice']['inertia_factor'] / 2}", 1),
            ("length", "geometry.length=64 um", 1), ("seed", "cells.seed=2", 1),
            ("moves", "cells.move_every=1", 1), ("coarse", "lattice.spacing=1.5 um", None),
            ("fine", "lattice.spacing=0.6667 um", None), ("paper", "cells.model=melchionna", None)):
        changed, other = viscosity(name, setting)
        label = "half the inertia factor" if name == "inertia" else setting
        yield Figure(f"{label}: viscosity over the usual", changed / usual, target, 0.03)
        yield Figure(f"{label}: Ht/Hd less the usual",
                     other["cells"]["hematocrit_ratio"] - summary["cells"]["hematocrit_ratio"])


def seeds() -> Figures:
    """The scatter of twelve seeds in two 40 um tubes, beside the errors that each run states."""
    for name in ("tube", "glass_tube"):
        rows = sweep(f"seeds_{name}", example(name), "--set", "output.pictures=false", "--vary",
                     "cells.seed=" + ",".join(str(seed) for seed in range(1, 13)))
        for key in ("flow.relative_viscosity", "cells.hematocrit_ratio", "cells.cell_free_layer"):
            ratio = (stdev(float(row[key]) for row in rows)
                     / mean(float(row[f"{key}_error"]) for row in rows))
            yield Figure(f"{name}: log of the scatter of {key} over its error", log(ratio), 0,
                         log(1.5))


def rheometer() -> Figures:
    """Blood at 45 % with aggregation, between plates."""
    rows = sweep("rheometer", example("rheometer"), "--vary",
                 "flow.shear_rate=5 1/s,15 1/s,50 1/s,150 1/s,500 1/s")
    for key in ("flow.relative_viscosity", "flow.bulk_viscosity", "cells.rouleaux.mean_size"):
        values = [float(row[key]) for row in rows]
        yield Figure(f"{key}: rises with shear", sum(b >= a for a, b in zip(values, values[1:])), 0)
    for row in rows:
        for key in ("flow.relative_viscosity", "flow.bulk_shear_rate", "flow.bulk_viscosity",
                    "flow.bulk_viscosity_error", "reference.bulk_viscosity",
                    "cells.bulk_hematocrit", "cells.rouleaux.mean_size"):
            yield Figure(f"{row['flow.shear_rate']}: {key}", float(row[key]))


def margination() -> Figures:
    """Platelets and stiff cells among red cells."""
    for name, kind in run("platelets", example("platelets"))["cells"]["kinds"].items():
        yield Figure(f"{name}: mean distance from the wall, um", 1e6 * kind["wall_distance"])


def bifurcation() -> Figures:
    """The small bifurcation at three hematocrits, and with unequal flows."""
    shared = ("run.duration=0.5 s", "output.wall_shear_scale=0.8 Pa")
    skimmed = ("openings.narrow.flow_rate=-0.094 nL/s", *shared)
    for name, percent, settings in (("0", 0, ("run.duration=0.06 s", "lattice.inertia_factor=72",
                                              shared[1])),
                                    ("35", 35, shared), ("50", 50, shared),
                                    ("skimmed", 35, skimmed)):
        summary = run(f"bifurcation_{name}", example("bifurcation_small"),
                      f"cells.hematocrit={percent} %", *settings)
        flows, cells = summary["flow"]["openings"], summary["cells"]
        yield Figure(f"{name}: mean wall shear, Pa", summary["flow"]["wall_shear_mean"])
        yield Figure(f"{name}: entered - left - gained",
                     cells["entered"] - cells["left"] - cells["count"] + cells["initial_count"], 0)
        if percent:
            yield Figure(f"{name}: entered", cells["entered"])
            yield Figure(f"{name}: inlet hematocrit", cells["inlet_hematocrit"], percent / 100,
                         percent / 2e3)
            yield Figure(f"{name}: the narrow branch's share of the flow",
                         -flows["narrow"]["flow_rate"] / flows["inlet"]["flow_rate"])
            yield Figure(f"{name}: of the cells", cells["openings"]["narrow"]["share"])
            yield Figure(f"{name}: by the law", summary["reference"]["openings"]["narrow"]["share"])
