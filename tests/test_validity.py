"""A case with cells says where it leaves the validated range, and how wrong it is known to be."""

import json
import re
import unittest

from chips import ChipCase, chip
from harness import THOROUGH, revolved, rouleau, settings, summary

TUBE = """\
geometry: {shape: tube, diameter: 40 um, length: 48 um}
lattice: {spacing: 1 um}
flow: {mean_velocity: 4 mm/s}
cells: {hematocrit: 35 %}
output: {fields: false}
"""
PLATES = ("geometry={shape: couette, gap: 56 um, length: 32 um, width: 20 um}",
          "cells={hematocrit: 45 %, aggregation: on, lift: off}")
DRAIN = "pressure: 0 Pa"
BLOOD = "cells: {hematocrit: 30 %}\n"
OUTSIDE = "outside the validated range"


def tube(microns):
    """At 100 diameters a second."""
    return f"geometry.diameter={microns} um", f"flow.mean_velocity={microns / 10} mm/s"


class Validity(ChipCase):
    def said(self, case, *pairs, ranks=1):
        path = self.write("tube.yaml", case) if isinstance(case, str) else case
        found = rouleau("check", path, "--json", *settings(*pairs), ranks=ranks)
        self.assertEqual(found.returncode, 0, found.stderr)
        notes = [note for note in json.loads(found.stdout)["notes"] if note.startswith(OUTSIDE)]
        self.assertNotIn("[...]", "".join(notes))
        return notes

    def passage(self, case, *pairs, ranks=1):
        found = re.search(r"narrowest passage is ([\d.]+) µm",
                          "".join(self.said(case, *pairs, ranks=ranks)))
        return found and float(found[1])

    def test_a_case_inside_the_range_has_no_note(self):
        for pairs in ((), tube(16), tube(100), ("cells.discharge_hematocrit=45 %",),
                      ("cells.hematocrit=0 %", *tube(10)), ("cells=off", *tube(10)),
                      ("cells.lift=0.7", "lattice.spacing=1.5 um"),
                      (*PLATES, "flow.shear_rate=15 1/s"),
                      ("cells={model: melchionna, place: [{position: [9 um, 0 m, 0 m]}]}",)):
            with self.subTest(pairs):
                self.assertEqual(self.said(TUBE, *pairs), [])

    def test_each_limit_has_one_note(self):
        for words, *pairs in (
                ("passage is 13 µm.*35 % in a tube of 13 µm.*60 %", *tube(13)),
                ("passage is 12 µm", "geometry.shape=stenosis", "geometry.throat_diameter=12 um",
                 "flow.mean_velocity=0.2 mm/s"),
                ("passage is 9 µm.*no slit",
                 "geometry={shape: channel, gap: 9 um, length: 30 um, width: 20 um}"),
                ("greatest width is 150 µm.*No wider vessel was measured", *tube(150)),
                ("tube hematocrit is 50 %.*too low", "cells.hematocrit=50 %"),
                ("discharge hematocrit is 5 %.*not been measured",
                 "cells.discharge_hematocrit=5 %"),
                ("wall shear rate to expect is 40/s.*rouleaux", "flow.mean_velocity=0.2 mm/s"),
                ("is 8000/s.*not been measured", "flow.mean_velocity=40 mm/s"),
                ("plates is 500/s.*19 %", *PLATES, "flow.shear_rate=500 1/s"),
                ("aggregation is off", *PLATES, "flow.shear_rate=15 1/s", "cells.aggregation=off"),
                ("spacing is 2 µm", "lattice.spacing=2 um"),
                ("their tank_treading, lift", "cells.lift=off", "cells.tank_treading=auto"),
                ("their kinds", "cells.kinds=[{name: p, like: platelet, fraction: 1 %}]"),
                ("melchionna stay too near the wall", "cells.model=melchionna"),
                ("paths of a few cells", "cells={place: [{position: [9 um, 0 m, 0 m]}]}")):
            with self.subTest(words):
                note, = self.said(TUBE, *pairs)
                self.assertRegex(note, words)

    def test_widths_are_in_units_of_the_cell(self):
        doubled = self.said(TUBE, *tube(24), "cells.semi_axes=[3.2 um, 7.5 um, 7.5 um]",
                            "lattice.spacing=2 um")
        self.assertEqual(len(doubled), 2)
        self.assertIn("24 µm, like 12 µm for the model's own cell", doubled[0])
        self.assertIn("their semi_axes", doubled[1])
        self.assertIsNone(self.passage(TUBE, *tube(10), "lattice.spacing=0.5 um",
                                       "cells.semi_axes=[0.8 um, 1.875 um, 1.875 um]"))

    def test_a_side_branch_counts_if_cells_take_it(self):
        def branched(width, keys):
            shape = chip([[(0, 0, 0), (60, 24, 24)], [(24, 0, 0), (24 + width, 70, 24)]])
            ends = {"in": ((0, 12, 12), "mean_velocity: 2 mm/s"), "out": ((60, 12, 12), DRAIN),
                    "side": ((24 + width / 2, 70, 12), keys),
                    "floor": ((30, 0, 12), "closed: true")}
            return self.case(shape, ends, BLOOD, turn=30, spacing=1.25)

        self.assertAlmostEqual(self.passage(branched(10, DRAIN), ranks=3), 10, delta=0.15)
        self.assertIn("plasma skimming", "".join(self.said(branched(20, DRAIN))))
        self.assertIsNone(self.passage(branched(4, DRAIN)))
        self.assertIsNone(self.passage(branched(10, "mean_velocity: 1 mm/s, hematocrit: 0 %")))
        self.assertIn("tube hematocrit is 52 %", "".join(
            self.said(branched(20, "mean_velocity: 1 mm/s, hematocrit: 52 %"))))

    def test_an_orifice_counts_and_a_faceted_tube_at_the_limit_does_not(self):
        orifice = revolved([(0, 0), (0, 15), (20, 15), (22, 6), (24, 15), (44, 15), (44, 0)], 32)
        ends = {"in": ((0, 0, 0), "mean_velocity: 0.3 mm/s"), "out": ((44, 0, 0), DRAIN)}
        for openings, turn in ((ends, 40), ({}, 0)):
            self.assertAlmostEqual(self.passage(self.case(orifice, openings, BLOOD, turn=turn)), 12,
                                   delta=0.3)
        self.assertEqual(self.said(self.case(revolved([(0, 0), (0, 8), (40, 8), (40, 0)], 32), {},
                                             BLOOD)), [])

    def test_a_run_tells_too_and_once_after_resuming(self):
        short = settings(*tube(12), "geometry.length=16 um")
        run = self.simulate(TUBE, *short, *settings("run.steps=8"))
        self.assertIn(OUTSIDE, self.last.stderr)
        self.simulate(TUBE, *short, *settings("run.steps=16"), "--resume", into=run)
        self.assertEqual("".join(summary(run)["notes"]).count(OUTSIDE), 1)

    @unittest.skipUnless(THOROUGH, "these are whole runs")
    def test_the_errors_in_the_notes_are_those_of_a_run(self):
        for microns, model, error, tolerance in ((13, "calibrated", 0.35, 0.05),
                                                 (10, "calibrated", 0.625, 0.1),
                                                 (10, "melchionna", 0.29, 0.05),
                                                 (20, "melchionna", 0.16, 0.05)):
            found = summary(self.simulate(TUBE, *settings(
                *tube(microns), "cells.discharge_hematocrit=45 %", f"cells.model={model}")))
            self.measured(f"{model}: error of viscosity at {microns} um",
                          found["flow"]["relative_viscosity"]
                          / found["reference"]["relative_viscosity"] - 1, error, tolerance)


if __name__ == "__main__":
    unittest.main()
