"""Sections and probes where rounding could choose their nodes."""

import unittest

import numpy as np

from flows import rows
from harness import TUBE, Case, settings, summary, table

NORMALS = ("1, 0, 0", "-1, 0, 0", "0, 1, 0", "0, 0, -1", "1, 1, 0", "3, 4, 0", "4, 0, -3",
           "2, 1, 2")

# In micrometres. The tube's nodes lie at halves.
MIDWAY, ON_A_NODE = (5, 0, 0), (5.5, 0.5, 0.5)


def place(point, nudge):
    return "[" + ", ".join(f"{x + nudge:.15g} um" for x in point) + "]"


def listed(nudge):
    points = (MIDWAY, ON_A_NODE)
    sections = (f"{{name: s{p}_{n}, position: {place(point, nudge)}, normal: [{normal}]}}"
                for p, point in enumerate(points) for n, normal in enumerate(NORMALS))
    probes = (f"{{name: p{p}, position: {place(point, nudge)}}}" for p, point in enumerate(points))
    return settings(f"sections=[{', '.join(sections)}]", f"probes=[{', '.join(probes)}]")


class Sections(Case):
    def test_rounding_chooses_no_node(self):
        runs = [self.simulate(TUBE, *listed(nudge)) for nudge in (0, 1e-12, -1e-12)]
        points = [table(run / "section_points.csv") for run in runs]
        for run, other in zip(runs[1:], points[1:]):
            np.testing.assert_array_equal(other, points[0])
            for file, name, key in (("probes.csv", "p0", "velocity_x"),
                                    ("probes.csv", "p1", "velocity_x"),
                                    ("sections.csv", "s0_5", "flow_rate")):
                np.testing.assert_allclose(rows(run / file, name)[key],
                                           rows(runs[0] / file, name)[key], 1e-9)
        layer = summary(runs[0])["lattice"]["fluid_nodes"] // 16
        for name in ("s0_0", "s0_1", "s1_0"):
            self.assertEqual((points[0]["name"] == name).sum(), layer)

    def test_a_section_of_a_tube_one_node_long_has_all_its_flow(self):
        run = self.simulate(TUBE, *settings(
            "geometry.length=1 um", "run.until=steady",
            "sections=[{name: cut, position: [0.1 um, 0 um, 0 um], normal: [1, 0, 0]}]"))
        np.testing.assert_allclose(rows(run / "sections.csv", "cut")["flow_rate"][-1],
                                   summary(run)["flow"]["flow_rate"], 1e-3)

    def test_the_resolved_case_gives_the_same_nodes_and_checksum(self):
        first = self.simulate(TUBE, *listed(0), *settings(
            "geometry.diameter=16 um", "geometry.length=24 um", "damage.tracers=20",
            "cells={hematocrit: 20 %, aggregation: on, tank_treading: auto}"))
        again = self.simulate(first / "case_resolved.yaml")
        self.assertEqual(*(summary(run)["lattice"]["checksum"] for run in (first, again)))
        self.assertEqual(*((run / "section_points.csv").read_text() for run in (first, again)))


if __name__ == "__main__":
    unittest.main()
