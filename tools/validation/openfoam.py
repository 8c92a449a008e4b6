"""The flow of inputs/stenosis.yaml, solved by Debian's OpenFOAM. Lengths are in millimetres."""

import math
import os
import re
import shutil
import subprocess
from pathlib import Path

from .runs import RESULTS, ROOT

FLOW, VISCOSITY, DENSITY = 1.5e-6, 3.5e-3, 1056

# The wall of geometries/stenosis.stl, as (x, radius).
OUTLINE = [(0.0, 3.0), *((12 + n / 2, 3 - 1.5 * math.sin(math.pi * n / 24) ** 2)
                         for n in range(25)), (60.0, 3.0)]

# In radians, of the slice that stands for the whole.
WEDGE = math.radians(2)

SYSTEM = {
    "controlDict": "application simpleFoam; startFrom startTime; startTime 0; stopAt endTime; "
                   "endTime 4000; deltaT 1; writeControl timeStep; writeInterval 4000; "
                   "writePrecision 9;",
    "fvSchemes": "ddtSchemes {default steadyState;} gradSchemes {default Gauss linear;} "
                 "divSchemes {default Gauss linear; div(phi,U) bounded Gauss linearUpwind grad(U);}"
                 " laplacianSchemes {default Gauss linear corrected;} "
                 "interpolationSchemes {default linear;} snGradSchemes {default corrected;}",
    "fvSolution": "solvers {p {solver GAMG; smoother GaussSeidel; tolerance 1e-9; relTol 0.1;} "
                  "U {solver smoothSolver; smoother symGaussSeidel; tolerance 1e-9; relTol 0.1;}} "
                  "SIMPLE {consistent yes; residualControl {p 1e-5;}} "
                  "relaxationFactors {equations {U 0.95;}}"}


def write(path: Path, kind: str, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"FoamFile {{version 2.0; format ascii; class {kind}; object {path.name};}}\n"
                    f"{text}\n")


def call(case: Path, *command: str) -> None:
    with (case / f"{command[0]}.log").open("w") as log:
        subprocess.run(command, cwd=case, check=True, stdout=log, stderr=subprocess.STDOUT,
                       env={"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ})


def listed(*items: object) -> str:
    return "(" + " ".join(map(str, items)) + ")"


def cells_along(station: int, size: float) -> int:
    """They are twice as long in the straight parts."""
    length = OUTLINE[station + 1][0] - OUTLINE[station][0]
    return round(length / size / (2 if length > 1 else 1))


def whole_mesh(size: float, rings: int) -> str:
    """A square core, and four blocks around it whose cells thin towards the wall."""
    def place(x: float, radius: float, quarters: float) -> str:
        angle = quarters * math.pi / 2
        return listed(x, radius * math.cos(angle), radius * math.sin(angle))

    points = [place(x, share * radius, k)
              for x, radius in OUTLINE for share in (0.5, 1) for k in range(4)]
    arcs = [f"arc {8 * n + 4 + k} {8 * n + 4 + (k + 1) % 4} {place(x, radius, k + 0.5)}"
            for n, (x, radius) in enumerate(OUTLINE) for k in range(4)]
    quads = [(0, 1, 2, 3), *((k, 4 + k, 4 + (k + 1) % 4, (k + 1) % 4) for k in range(4))]
    blocks = [f"hex {listed(*(8 * (n + end) + k for end in (0, 1) for k in quad))} "
              f"({rings} {rings} {cells_along(n, size)}) simpleGrading ({0.25 if q else 1} 1 1)"
              for n in range(len(OUTLINE) - 1) for q, quad in enumerate(quads)]
    inlet, outlet = (listed(*(listed(*(8 * n + k for k in quad)) for quad in quads))
                     for n in (0, len(OUTLINE) - 1))
    return (f"vertices {listed(*points)}; edges {listed(*arcs)}; blocks {listed(*blocks)}; "
            f"boundary (inlet {{type patch; faces {inlet};}} "
            f"outlet {{type patch; faces {outlet};}});")


def wedge_mesh(size: float, rings: int) -> str:
    points = [listed(x, radius * out * math.cos(WEDGE / 2), radius * side * math.sin(WEDGE / 2))
              for x, radius in OUTLINE for out, side in ((0, 0), (1, -1), (1, 1))]
    firsts = range(0, len(points) - 3, 3)
    blocks = [f"hex {listed(*(a + k for k in (0, 3, 4, 1, 0, 3, 5, 2)))} "
              f"({cells_along(a // 3, size)} {rings} 1) simpleGrading (1 0.1 1)" for a in firsts]
    patches: dict[str, tuple[str, list[tuple[int, ...]]]]
    patches = {"inlet": ("patch", [(0, 1, 2, 0)]),
               "outlet": ("patch", [tuple(len(points) - 3 + k for k in (0, 1, 2, 0))]),
               "back": ("wedge", [(a, a + 3, a + 4, a + 1) for a in firsts]),
               "front": ("wedge", [(a, a + 3, a + 5, a + 2) for a in firsts]),
               "axis": ("empty", [(a, a + 3, a + 3, a) for a in firsts])}
    boundary = [f"{name} {{type {kind}; faces {listed(*(listed(*face) for face in faces))};}}"
                for name, (kind, faces) in patches.items()]
    return f"vertices {listed(*points)}; blocks {listed(*blocks)}; boundary {listed(*boundary)};"


def rows_of(path: Path) -> list[list[float]]:
    """Whatever stands in the innermost brackets."""
    return [[float(word) for word in row.split()]
            for row in re.findall(r"\(([-+.e\d ]+)\)", path.read_text())]


def inlet_speeds(case: Path) -> list[float]:
    """Poiseuille's, at the centres of the faces."""
    mesh = case / "constant" / "polyMesh"
    found = re.search(r"inlet.*?nFaces\s+(\d+);\s*startFace\s+(\d+)",
                      (mesh / "boundary").read_text(), re.DOTALL)
    assert found
    count, first = map(int, found.groups())
    points, radius = rows_of(mesh / "points"), 1e-3 * OUTLINE[0][1]
    centres = [[sum(points[int(n)][k] for n in face) / len(face) for k in (1, 2)]
               for face in rows_of(mesh / "faces")[first:first + count]]
    return [2 * FLOW / (math.pi * radius ** 2) * (1 - (math.hypot(*centre) / radius) ** 2)
            for centre in centres]


def write_fields(case: Path) -> None:
    sides = '"front|back" {type wedge;} axis {type empty;}'
    speeds = inlet_speeds(case)
    inflow = "\n".join(listed(speed, 0, 0) for speed in speeds)
    write(case / "0" / "U", "volVectorField",
          "dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField {"
          f"inlet {{type fixedValue; value nonuniform List<vector> {len(speeds)}({inflow});}} "
          f"outlet {{type zeroGradient;}} wall {{type noSlip;}} {sides}}}")
    write(case / "0" / "p", "volScalarField",
          "dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; boundaryField {"
          '"inlet|wall" {type zeroGradient;} outlet {type fixedValue; value uniform 0;} '
          f"{sides}}}")


def solve(name: str, mesh: str, polyhedral: bool = False) -> Path:
    """Returns the file that foamToVTK writes, which is kept."""
    case = RESULTS / name
    if not list(case.glob("VTK/*/internal.vtu")):
        subprocess.run([str(ROOT / "tools" / "install-packages"), "openfoam"], check=True)
        shutil.rmtree(case, ignore_errors=True)
        for file, text in SYSTEM.items():
            write(case / "system" / file, "dictionary", text)
        write(case / "system" / "blockMeshDict", "dictionary",
              f"scale 0.001; defaultPatch {{name wall; type wall;}} {mesh}")
        write(case / "constant" / "transportProperties", "dictionary",
              f"transportModel Newtonian; nu {VISCOSITY / DENSITY};")
        write(case / "constant" / "turbulenceProperties", "dictionary", "simulationType laminar;")
        call(case, "blockMesh")
        if polyhedral:
            call(case, "polyDualMesh", "60", "-overwrite")
        write_fields(case)
        call(case, "simpleFoam")
        call(case, "foamToVTK", "-latestTime")
    return next(case.glob("VTK/*/internal.vtu"))
