"""The plots of tools/validate that the program does not draw: plots.py NAME RESULTS."""

import csv
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from matplotlib.figure import Figure

# Martinolli and others (2021), measured on their pump: mmHg and L/min.
MEASURED = {50: 1.834, 55: 1.091, 60: 0.352}


def stirrer(results: Path, axes: Any) -> None:
    """Along the diagonal of the box, from its centre to a corner."""
    for model, style in (("full", "-"), ("tank_treading", "--"), ("simplified", "-")):
        with h5py.File(max((results / f"stirrer_{model}").glob("fields_*.vtkhdf"))) as file:
            fluid, shear = (np.diagonal(file[f"VTKHDF/PointData/{name}"][:, :, 0])
                            for name in ("fluid", "effective_shear"))
            image = file["VTKHDF"].attrs
            along = 2 ** 0.5 * (image["Origin"][1] + image["Spacing"][1] * np.arange(len(fluid)))
        shown = (fluid > 0) & (along > 0)
        axes.semilogy(1e3 * along[shown], shear[shown], style, label=model)
    axes.set(xlabel="From the centre towards a corner (mm)", ylabel="Effective shear rate (1/s)")


def membrane_curve(results: Path, axes: Any) -> None:
    with (results / "membrane_heads" / "sweep.csv").open() as file:
        rows = list(csv.DictReader(file))
    axes.plot([6e4 * float(row["flow.flow_rate"]) for row in rows],
              [float(row["flow.head"]) / 133.322 for row in rows], "o-", label="our drawing")
    axes.plot(list(MEASURED.values()), list(MEASURED), "s--", label="the paper's pump, measured")
    axes.set(xlabel="Flow rate (L/min)", ylabel="Head (mmHg)", xlim=(0, None))


def main() -> None:
    name, results = sys.argv[1], Path(sys.argv[2])
    figure = Figure(figsize=(6.4, 4), layout="tight")
    axes = figure.subplots()
    {"stirrer": stirrer, "membrane_curve": membrane_curve}[name](results, axes)
    axes.legend()
    axes.grid(alpha=0.3)
    figure.savefig(results / f"{name}.png")


if __name__ == "__main__":
    main()
