"""The studies of open vessels without cells."""

import csv
import math
import struct
from pathlib import Path
from typing import Any, Optional

from .record import Figure, Figures, Skipped
from .runs import DATA, RESULTS, ROOT, example, run, starter

# The FDA's interlaboratory study (doi:10.17917/C78G69, public domain): for each station in mm, the
# mean and the standard deviation over laboratories of the centreline speed in m/s.
FDA = {-88: (0.08707, 0.00405), -64: (0.08784, 0.00182), -48: (0.19952, 0.02065),
       -42: (0.37856, 0.00190), -20: (0.68045, 0.02280), -8: (0.73327, 0.03015),
       0: (0.72800, 0.02163), 8: (0.72573, 0.01911), 16: (0.70322, 0.02226),
       24: (0.66710, 0.01107), 32: (0.63776, 0.01102), 40: (0.62462, 0.01364),
       48: (0.61460, 0.01515), 60: (0.53665, 0.05647), 80: (0.45915, 0.04096)}


def mass_balance(label: str, summary: Any, tolerance: float) -> Figures:
    """The mass that walls make is taken back, so the first shows only that the flow has settled."""
    flows = [opening["flow_rate"] for opening in summary["flow"]["openings"].values()]
    yield Figure(f"{label}: outflow over inflow",
                 -sum(q for q in flows if q < 0) / sum(q for q in flows if q > 0), 1, tolerance)
    yield Figure(f"{label}: mass correction", summary["flow"]["mass_correction"])


def missing(surface: Path) -> Skipped:
    return Skipped(f"{surface.name} is third-party data; set ROULEAU_DATA to where it is")


def surfaces() -> Figures:
    """Five surfaces from other projects, unedited, each from its starter case."""
    for name, unit, metres, volume, spacing in (
            ("hemocell_tube", "2.5 um", 2.5e-6, 1567.927, "1 um"),
            ("hemocell_injured_vessel", "17 um", 17e-6, 49.72072, "0.85 um"),
            ("openlb_aorta3d", "mm", 1e-3, 30260.17, "0.63 mm"),
            ("palabos_aneurysm", "mm", 1e-3, 4802.417, "0.35 mm"),
            ("vampy_artery", "mm", 1e-3, 28.666, "0.1 mm")):
        surface = DATA / "surfaces" / f"{name}.stl"
        if not surface.exists():
            yield missing(surface)
        else:
            summary = run(name, starter(name, surface, unit), f"lattice.spacing={spacing}")
            yield Figure(f"{name}: volume over the mesh's",
                         summary["lattice"]["fluid_volume"] / (volume * metres ** 3), 1, 0.01)
            yield from mass_balance(name, summary, 0.003)


def with_damage(name: str, spacing: str) -> Any:
    return run(f"{name}_{spacing}", example(name), f"lattice.spacing={spacing} mm",
               "damage.solve=steady", "damage.tracers=20000", "output.fields=false")


def nozzle() -> Figures:
    """The FDA's nozzle at a Reynolds number of 500."""
    summary = with_damage("fda_nozzle", "0.3")
    with (RESULTS / "fda_nozzle_0.3" / "probes.csv").open() as file:
        late = [row for row in csv.DictReader(file)
                if float(row["time"]) > summary["flow"]["average_from"]]
    for station, (mean, deviation) in FDA.items():
        speeds = [float(row["velocity_x"]) for row in late if row["name"] == f"at {station} mm"]
        yield Figure(f"speed at {station} mm", sum(speeds) / len(speeds), mean,
                     max(0.1 * mean, 2 * deviation))


def aorta() -> Figures:
    """Two beats in the aorta, into two Windkessels."""
    surface = DATA / "surfaces" / "openlb_aorta3d.stl"
    if not surface.exists():
        yield missing(surface)
        return
    pulse = (ROOT / "inputs" / "pulse.csv").read_text()
    rows = [line.split(",") for line in pulse.splitlines()[2:]]
    (RESULTS / "aorta.csv").write_text("time (s),flow_rate (mL/s)\n" + "".join(
        f"{time},{10 * float(flow)}\n" for time, flow in rows))
    windkessels = [f"openings.outlet{n}.{setting}" for n in (1, 2) for setting in (
        "resistance=0.5 mmHg s/mL", "compliance=0.15 mL/mmHg", "distal_resistance=7 mmHg s/mL")]
    summary = run("aorta", starter("aorta", surface, "mm"), "lattice.spacing=0.5 mm",
                  "run.cycles=2", "openings.inlet.flow_rate=aorta.csv", *windkessels)
    inlet = summary["flow"]["openings"]["inlet"]
    yield Figure("peak Reynolds number at the inlet",
                 2 * 90e-6 * 1056 / (math.pi * inlet["radius"] * 3.5e-3))
    yield from mass_balance("aorta", summary, 0.003)
    yield Figure("mean TAWSS, Pa", summary["flow"]["wall_shear_mean"])
    yield Figure("mean OSI", summary["flow"]["osi_mean"])
    yield Figure("wall time, s", summary["performance"]["seconds"]["total"])


def field_and_tracers(label: str, summary: Any, target: Optional[float]) -> Figures:
    index = summary["damage"]["hemolysis_percent"]
    for basis, tracers in (("stress", "tracers_stress"), ("strain", "tracers")):
        yield Figure(f"{label}: {basis}, tracers, %", index[tracers])
        yield Figure(f"{label}: its relative error", index[f"{tracers}_error"] / index[tracers])
        yield Figure(f"{label}: {basis}, field over tracers",
                     index[basis] / index[tracers], target, 0.05)


def hemolysis() -> Figures:
    """The index at the outlet, from the steady field and from tracers, as the grid is refined."""
    for name, spacings in (("stenosis", ("0.3", "0.2", "0.125")), ("fda_nozzle", ("0.4", "0.3"))):
        for spacing in spacings:
            summary, label = with_damage(name, spacing), f"{name}, {spacing} mm"
            yield from field_and_tracers(label, summary, 1 if spacing == spacings[-1] else None)
            seconds = summary["performance"]["seconds"]
            yield Figure(f"{label}: time of the solve over the flow's",
                         seconds["damage"] / seconds["plasma"], 0, 0.2, timed=True)


def marched() -> Figures:
    """The same by marching. Field and tracers both start fresh, so neither need settle."""
    for name, spacing, start, end in (("stenosis", "0.3", 14, 22), ("fda_nozzle", "0.6", 13, 18)):
        summary = run(f"{name}_marched", example(name), f"lattice.spacing={spacing} mm",
                      "damage.solve=transient", "damage.tracers=1000", "output.fields=false",
                      f"run.average_from={start} s", f"run.duration={end} s")
        label = f"{name}, {spacing} mm"
        yield from field_and_tracers(label, summary, 1)
        steady = with_damage(name, spacing)["damage"]["hemolysis_percent"]
        for basis in ("stress", "strain"):
            yield Figure(f"{label}: {basis}, marched field over steady",
                         summary["damage"]["hemolysis_percent"][basis] / steady[basis])


def write_wavy_tube(path: Path, rings: int, sides: int) -> None:
    def point(ring: int, side: int) -> tuple[float, float, float]:
        x, angle = 60 * ring / rings, 2 * math.pi * (side % sides) / sides
        radius = 5 + 0.5 * math.sin(x / 3) + 0.2 * math.cos(3 * angle)
        return (x, 6 * (1 - math.cos(x * math.pi / 30)) + radius * math.cos(angle),
                radius * math.sin(angle))

    with path.open("wb") as file:
        file.write(struct.pack("<80sI", b"", 2 * rings * sides))
        for ring in range(rings):
            for side in range(sides):
                a, b, c, d = (point(ring + i, side + j)
                              for i, j in ((0, 0), (0, 1), (1, 1), (1, 0)))
                file.write(struct.pack("<12x9f2x12x9f2x", *a, *b, *c, *a, *c, *d))


def voxels() -> Figures:
    """All of the set-up, for a million triangles and ten million nodes and for a tenth of each."""
    seconds = []
    for rings, sides, spacing in ((316, 158, 0.1685), (1000, 500, 0.0782)):
        surface = RESULTS / f"wavy_{rings}.stl"
        write_wavy_tube(surface, rings, sides)
        summary = run(surface.stem, starter(surface.stem, surface, "mm"), "run.steps=0",
                      f"lattice.spacing={spacing} mm", "output.fields=false")
        nodes = summary["lattice"]["fluid_nodes"]
        seconds.append(summary["performance"]["seconds"]["set_up"])
        yield Figure(f"{2 * rings * sides} triangles, {nodes} nodes: seconds",
                     seconds[-1], 0, 30, timed=True)
    yield Figure("ten times the size takes so many times as long", seconds[1] / seconds[0], 0, 12,
                 timed=True)
