"""The studies of damage on another solver's flow."""

import subprocess
from pathlib import Path
from typing import Any

from .openfoam import solve, wedge_mesh, whole_mesh
from .record import Figure, Figures
from .runs import RESULTS, ROOT, run
from .vessels import with_damage

BASES = ("stress", "strain")


def on_field(name: str, field: Path, spacing: str, *settings: str) -> Any:
    case = RESULTS / f"{name}.yaml"
    case.write_text(f'geometry: {{field: "{field}", unit: m}}\nlattice: {{spacing: {spacing} mm}}\n'
                    "flow: {velocity_array: U, velocity_unit: m/s}\ndamage: on\n")
    return run(name, case, *settings)


def with_numpy(folder: Path, module: str, call: str) -> list[str]:
    """The words of what a function returns under Debian's Python, which has NumPy and VTK."""
    code = f"from {module} import *; print({call})"
    return subprocess.run(["/usr/bin/python3", "-B", "-c", code], cwd=folder, check=True,
                          stdout=subprocess.PIPE, text=True).stdout.split()


def openfoam() -> Figures:
    """The stenosis as OpenFOAM solves it, against our solution and against its own streamlines."""
    wedge = solve("foam_wedge", wedge_mesh(0.1, 60)).parents[2]
    exact = dict(zip(BASES, map(float, with_numpy(
        ROOT / "tools", "validation.streamlines", f"*flux_means(Path('{wedge}'), 0.1, 60)"))))
    own = with_damage("stenosis", "0.2")["damage"]["hemolysis_percent"]
    for basis in BASES:
        yield Figure(f"{basis} along streamlines, %", exact[basis])
        yield Figure(f"our flow, 0.2 mm: {basis} over that", own[basis] / exact[basis], 1, 0.1)
    for kind, spacings in (("hexahedra", ("0.3", "0.2", "0.125")), ("polyhedra", ("0.2",))):
        field = solve(f"foam_{kind}", whole_mesh(0.25, 14), polyhedral=kind == "polyhedra")
        for spacing in spacings:
            found = on_field(f"{kind}_{spacing}", field, spacing, "output.fields=false")
            index, label = found["damage"]["hemolysis_percent"], f"{kind}, {spacing} mm"
            for basis in BASES:
                yield Figure(f"{label}: {basis} over the streamlines'", index[basis] / exact[basis])
                if spacing == "0.2":
                    yield Figure(f"{label}: {basis} over our flow's", index[basis] / own[basis],
                                 1, 0.1)
        yield Figure(f"{kind}: imbalance of the flows", found["flow"]["imbalance"], 0, 0.01)


def large_meshes() -> Figures:
    """All of a run on a million cells and on ten million, with about as many nodes as cells."""
    seconds = []
    for across, along, spacing in ((63, 252, "0.044"), (136, 541, "0.0204")):
        field = RESULTS / f"pipe_{across}.vtu"
        if not field.exists():
            with_numpy(ROOT / "tests", "meshes",
                       f"save(pipe_mesh('hexahedra', {across}, {along}, True), '{field}')")
        found = on_field(field.stem, field, spacing, "output.fields=false")
        seconds.append(found["performance"]["seconds"]["total"])
        yield Figure(f"{found['source']['cells']} cells, {found['lattice']['fluid_nodes']} nodes: "
                     "seconds", seconds[-1], 0 if across == 63 else None, 60, timed=True)
    yield Figure("ten times the size takes so many times as long", seconds[1] / seconds[0], 0, 12,
                 timed=True)
