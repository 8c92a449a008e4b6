"""The FDA's turbulent benchmarks (doi:10.17917/C78G69; Malinauskas et al. 2017; public domain)."""

import csv
from math import hypot, sqrt
from statistics import mean
from typing import Any

from .record import Figure, Figures, Skipped
from .runs import DATA, RESULTS, example, run
from .vessels import mass_balance

MMHG = 133.322
LAWS = ("zhang", "giersiepen", "song", "ding_human", "ding_porcine", "ding_bovine")

# For each condition: L/min, rpm, and the head with its standard deviation in mmHg.
PUMP = {1: (2.5, 2500, 169, 13), 2: (2.5, 3500, 349, 16), 4: (6, 2500, 62, 20),
        5: (6, 3500, 265, 22)}

# For each throat Reynolds number: mL/s; the drop from -90.3 to 32 mm with its deviation, in Pa; and
# at each station in mm, the centreline speed with its deviation, in m/s.
NOZZLE = {
    3500: (36.4437, (8256, 782), {
        -88: (0.621, 0.010), -64: (0.629, 0.013), -48: (1.317, 0.166), -42: (2.447, 0.035),
        -20: (3.815, 0.100), -8: (3.951, 0.087), 0: (3.942, 0.067), 8: (3.973, 0.073),
        16: (3.943, 0.105), 24: (3.928, 0.073), 32: (3.511, 0.172), 40: (2.292, 0.025),
        48: (1.473, 0.019), 60: (0.599, 0.038), 80: (0.378, 0.003)}),
    6500: (67.6811, (22924, 687), {
        -88: (1.022, 0.097), -64: (1.074, 0.090), -48: (2.399, 0.350), -42: (4.504, 0.057),
        -20: (6.989, 0.296), -8: (7.121, 0.333), 0: (7.076, 0.245), 8: (7.133, 0.199),
        16: (7.077, 0.291), 24: (6.348, 0.218), 32: (4.088, 0.325), 40: (2.519, 0.064),
        48: (1.502, 0.012), 60: (0.829, 0.027), 80: (0.686, 0.014)})}

# The Reynolds number, the wall model, the spacing in mm, and the mL that pass. The second half of
# that is averaged.
NOZZLE_RUNS = ((6500, "off", 0.25, 7), (3500, "off", 0.25, 7), (6500, "on", 0.28, 6))


def averages(name: str) -> list[dict[str, str]]:
    with (RESULTS / name / "averages.csv").open() as file:
        return list(csv.DictReader(file))


def against_piv(name: str, condition: int) -> Figures:
    """The error of the in-plane speed along each diagonal, up to a radius of 29 mm."""
    path = DATA / "measurements" / "fda_pump_piv_diagonals.csv"
    if not path.exists():
        yield Skipped(f"{path.name} is not here; set ROULEAU_DATA to where it is")
        return
    with path.open() as file:
        rows = [row for row in csv.DictReader(file)
                if int(row["condition"]) == condition and float(row["radius_mm"]) <= 29]
    for quadrant in sorted({row["quadrant"] for row in rows}):
        ours = [(1e3 * hypot(float(row["x"]), float(row["y"])),
                 hypot(float(row["velocity_x"]), float(row["velocity_y"])))
                for row in averages(name) if row["name"] == f"quadrant_{quadrant}" and row["phase"]]
        theirs = [(float(row["radius_mm"]), float(row["inplane_speed_m_s"]))
                  for row in rows if row["quadrant"] == quadrant]
        errors = [min(ours, key=lambda point: abs(point[0] - radius))[1] - speed
                  for radius, speed in theirs]
        yield Figure(f"condition {condition}, quadrant {quadrant}: error against PIV, of its peak",
                     sqrt(mean(e * e for e in errors)) / max(speed for _, speed in theirs), 0, 0.07)


def pump_run(condition: int, spacing: float) -> tuple[str, Any]:
    """Returns its name and its summary. It is averaged over the last 1.5 of 5 turns."""
    flow_rate, speed, _, _ = PUMP[condition]
    name = f"fda_pump_{condition}_{spacing}"
    return name, run(name, example("fda_pump"), f"lattice.spacing={spacing} mm",
                     f"openings.inlet.flow_rate={flow_rate} L/min",
                     f"bodies.rotor.speed={speed} rpm", "lines.quadrant_1.points=200",
                     "lines.quadrant_2.points=200",
                     f"damage={{hemolysis: [{', '.join(LAWS)}], start: {4.95 * 60 / speed} s}}",
                     f"run={{cycles: 5, average_from: {3.45 * 60 / speed} s}}")


def fda_pump() -> Figures:
    """The FDA's pump at four conditions: its head, the speed in two blade passages, and its MIH."""
    for condition, (_, _, head, deviation) in PUMP.items():
        (name, summary), label = pump_run(condition, 0.5), f"condition {condition}"
        yield Figure(f"{label}: head, mmHg", summary["flow"]["head"] / MMHG, head,
                     max(deviation, 0.1 * head))
        yield Figure(f"{label}: torque, N m", summary["bodies"]["rotor"]["torque"])
        yield from mass_balance(label, summary, 0.01)
        yield from against_piv(name, condition)
        for law in LAWS:
            yield Figure(f"{label}: MIH by {law}",
                         1e4 * summary["damage"]["laws"][law]["stress_volume"])


def fda_pump_grids() -> Figures:
    """The FDA's pump at its condition 5, on a lattice that is 1.4 times as fine."""
    (_, coarse), (name, fine) = pump_run(5, 0.5), pump_run(5, 0.357)
    yield Figure("head, fine over coarse", fine["flow"]["head"] / coarse["flow"]["head"], 1, 0.04)
    yield Figure("torque, fine over coarse",
                 fine["bodies"]["rotor"]["torque"] / coarse["bodies"]["rotor"]["torque"], 1, 0.08)
    for law in LAWS:
        yield Figure(f"index by {law}, fine over coarse",
                     fine["damage"]["laws"][law]["stress_volume"]
                     / coarse["damage"]["laws"][law]["stress_volume"], 1, 0.25)
    yield from against_piv(name, 5)


def turbulent_nozzle() -> Figures:
    """The FDA's nozzle at Re 6500 and 3500, and at the first with the wall model too."""
    for reynolds, model, spacing, volume in NOZZLE_RUNS:
        flow_rate, (drop, deviation), stations = NOZZLE[reynolds]
        name = f"nozzle_{reynolds}" + ("_modelled" if model == "on" else "")
        label = f"Re {reynolds}" + (", wall model" if model == "on" else "")
        run(name, example("fda_nozzle"), f"lattice.spacing={spacing} mm",
            f"lattice.wall_model={model}",
            f"openings.inlet.flow_rate={flow_rate} mL/s", "openings.inlet.fluctuations=5 %",
            "lines=[{name: wall, from: [-90.3 mm, 5.5 mm, 0 mm], to: [32 mm, 5.5 mm, 0 mm],"
            " points: 2}]",
            f"run={{duration: {volume / flow_rate} s, average_from: {volume / 2 / flow_rate} s}}")
        rows = averages(name)
        first, last = (float(row["pressure"]) for row in rows if row["name"] == "wall")
        yield Figure(f"{label}: pressure drop, Pa", first - last, drop,
                     max(0.08 * drop, deviation))
        speeds = {row["name"]: float(row["velocity_x"]) for row in rows}
        for station, (speed, scatter) in stations.items():
            yield Figure(f"{label}: speed at {station} mm", speeds[f"at {station} mm"], speed,
                         max(0.15 * speed, 2 * scatter))
