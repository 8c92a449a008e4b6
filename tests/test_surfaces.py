"""Surfaces, waveforms and cell files as they come, and mistakes in cases with openings."""

import json
import subprocess
import sys
import unittest

import numpy as np

from harness import (OPEN, SOURCE, TUBE, Case, arrays, binary_stl, circle, prism, rouleau, settings,
                     summary)

RINGS = np.linspace(0, 8, 17, dtype=np.float32)
PIPE = np.concatenate([prism(circle(1, 32), a, b, capped=False) for a, b in zip(RINGS, RINGS[1:])])
VOLUME = 8 * 16 * np.sin(np.pi / 16)
WAVE = "time (s),flow (mL/s)\n0,0.1\n0.0025,0.25\n0.005,0.05\n0.01,0.1\n"

# What is replaced in OPEN, and by what; then the key, line and words of the message.
BAD = [
    ("flow_rate", "flowrate", "openings.in.flowrate", 6, "did you mean flow_rate"),
    ("0.1 mL/s", "0.1", "openings.in.flow_rate", 6, "no unit"),
    ("0.1 mL/s", "absent.csv", "openings.in.flow_rate", 6, "absent.csv"),
    ("0.1 mL/s", "0.1 mL/s\n    pressure: 1 Pa", "openings.in", 4, "one condition"),
    ("    pressure: 0 mmHg\n", "", "openings.out", 7, "one condition"),
    ("pressure: 0 mmHg", "flow_rate: -0.1 mL/s", "openings", 3, "give an outlet a pressure"),
    ("0 mmHg", "0 mmHg\n    compliance: 1 mL/mmHg", "openings.out", 7, "Windkessel"),
    ("[4 mm", "[4 m", "openings.out.near", 8, "nearest is"),
    ("[4 mm", "[1 mm", "openings.out.near", 8, "already"),
    ("name: out", "name: IN", "openings.1.name", 7, "this name too"),
    ("  - name: out\n    near: [4 mm, 0 mm, 0 mm]\n    pressure: 0 mmHg\n", "", "openings", 3,
     "has no condition"),
    ("0.2 mm", "0.9 mm", "lattice.spacing", 2, "nodes"),
    ("run:", "flow: {flow_rate: 1 mL/s}\nrun:", "flow.flow_rate", 10, "periodic"),
    ("steps: 64", "cycles: 2", "run.cycles", 10, "no cycle"),
    ("run:", "probes: [{name: p, position: [1 mm, 3 mm, 0 mm]}]\nrun:", "probes.p.position", 10,
     "outside"),
]


class Surfaces(Case):
    def inspect(self, surface, *arguments):
        path = self.write("a.stl", binary_stl(surface)) if hasattr(surface, "shape") else surface
        result = rouleau("inspect", path, "--json", *arguments)
        self.assertEqual(result.returncode, 0, result.stderr)
        return json.loads(result.stdout)

    def test_defects_are_repaired_and_named(self):
        chance = np.random.default_rng(1)
        fin = [[PIPE[500][0], PIPE[500][1], PIPE[500][0] * [1, 1.5, 1.5]]]
        cracked = PIPE.copy()
        cracked[(cracked[..., 0] == 4) & (cracked[..., 0].min(axis=1) == 4)[:, None]
                & (cracked[..., 1] > -0.5), 0] += 0.08
        for defect, surface in {
                "reversed_triangles": np.array([t[::chance.choice([1, -1])] for t in PIPE]),
                "zero_area_triangles": np.concatenate([PIPE, PIPE[:9, [0, 0, 1]]]),
                "duplicate_triangles": np.concatenate([PIPE, PIPE[300:320]]),
                "unjoined_vertices": PIPE + chance.normal(0, 1e-5, PIPE.shape),
                "stray_triangles": np.concatenate([PIPE, fin]),
                "non_manifold_edges": np.concatenate([PIPE, fin]),
                "small_holes": np.delete(PIPE, [200, 520, 521, 522, 523], axis=0),
                "small_holes ": cracked}.items():
            with self.subTest(defect):
                found = self.inspect(surface)
                self.assertIn(defect.strip(), found["defects"])
                self.assertAlmostEqual(found["volume"] / VOLUME, 1, delta=1e-3)
                self.assertEqual(sorted(round(o["centre"][0], 3) for o in found["openings"]),
                                 [0, 8])

    def test_a_large_hole_is_placed(self):
        centres = PIPE.mean(axis=1)
        surface = PIPE[(np.abs(centres[:, 0] - 4) > 2) | (centres[:, 1] < 0.92)]
        self.write("a.stl", binary_stl(surface))
        result = rouleau("check", self.write("case.yaml", OPEN.replace(
            "shape: tube, diameter: 2 mm, length: 4 mm", "stl: a.stl, unit: mm")))
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stderr, r"hole at \(4 mm, 9\d\d")

    def test_a_thin_neck_is_an_error_before_the_run(self):
        result = rouleau("check", self.write("case.yaml", OPEN), *settings(
            "geometry.shape=stenosis", "geometry.throat_diameter=0.4 mm"))
        self.assertEqual(result.returncode, 2)
        self.assertRegex(result.stderr, r"across at \((2|[12]\.\d+) mm")

    def test_other_peoples_surfaces(self):
        for name, volume, openings in (("hemocell_tube", 1567.927, 2), ("vampy_artery", 28.666, 3),
                                       ("hemocell_injured_vessel", 49.72072, 2),
                                       ("openlb_aorta3d", 30260.17, 3),
                                       ("palabos_aneurysm", 4802.417, 3)):
            found = self.inspect(self.shared(f"surfaces/{name}.stl"))
            self.assertAlmostEqual(found["volume"] / volume, 1, delta=1e-4)
            self.assertEqual(len(found["openings"]), openings, name)

    def test_our_geometries_are_those_of_their_generator_and_clean(self):
        subprocess.run([sys.executable, SOURCE / "geometries" / "generate.py", self.folder],
                       check=True)
        for made in self.folder.glob("*.stl"):
            fresh, kept = self.inspect(made), self.inspect(SOURCE / "geometries" / made.name)
            self.assertEqual(fresh["triangles"], kept["triangles"])
            # These are drawn as solids that the program unites.
            united = made.name.startswith(("fda_pump", "arterioles"))
            self.assertEqual(list(kept["defects"]), ["overlapping_solids"] if united else [])
            self.assertAlmostEqual(fresh["volume"] / kept["volume"], 1)

    def test_the_starter_case_runs(self):
        self.inspect(PIPE, "--unit", "mm", "-o", self.folder / "start.yaml")
        found = summary(self.simulate(self.folder / "start.yaml", *settings("output.fields=no")))
        flows = found["flow"]["openings"]
        self.assertAlmostEqual(flows["outlet"]["flow_rate"] / flows["inlet"]["flow_rate"], -1, 3)

    def test_bad_openings_get_key_line_and_cause(self):
        for old, new, key, line, words in BAD:
            with self.subTest(new=new):
                result = rouleau("check", self.write("case.yaml", OPEN.replace(old, new, 1)))
                self.assertEqual(result.returncode, 2)
                self.assertIn(f"case.yaml:{line}: {key}: ", result.stderr)
                self.assertIn(words, result.stderr)

    def with_wave(self, contents, status=0):
        self.write("q.csv", contents)
        return self.simulate(OPEN.replace("0.1 mL/s", "q.csv"), status=status)

    def test_waveforms_as_spreadsheets_save_them(self):
        clean = summary(self.with_wave(WAVE))["flow"]["openings"]["in"]["pressure"]
        for contents in (WAVE.encode("utf-8-sig"), WAVE.encode("utf-16"),
                         WAVE.replace("\n", "\r\n"),
                         WAVE.replace(",", ";").replace(".", ","), WAVE.replace(",", "\t"),
                         "Flow, by ultrasound\n\n" + WAVE.replace("\n0.005", "\n,\n\n0.005"),
                         WAVE.replace("time (s),flow (mL/s)", '"Time","Q"\ns,mL/s'),
                         "T [ms],Flow Rate [µL/s]\n0,1e2\n2.5,250\n5,50\n10,100".encode("latin-1")):
            with self.subTest(contents=contents):
                found = summary(self.with_wave(contents))["flow"]["openings"]["in"]["pressure"]
                np.testing.assert_allclose(found, clean, 1e-4)

    def test_doubtful_waveforms_are_refused(self):
        for contents, words in ((WAVE.replace(" (mL/s)", ""), "no unit"),
                                (WAVE.replace("mL/s", "mmHg"), "not the unit"),
                                (WAVE.split("\n", 1)[1], "no header"),
                                (WAVE.replace("0.005", "0.001"), "q.csv:4: the time"),
                                (WAVE.replace(".", ","), "decimal commas"),
                                ("t (s);q (mL/s)\n0;1,250\n1;2,500\n2;1,250", "ambiguous"),
                                (WAVE.replace("0.25", ""), "q.csv:3: "),
                                (WAVE.replace("0.0025", "#DIV/0!"), "q.csv:3: "),
                                (WAVE.replace("0.01,0.1", "0.01,0.2"), "period")):
            self.with_wave(contents, status=2)
            self.assertIn(words, self.last.stderr)

    def test_names_stay_text(self):
        folder = self.simulate(OPEN.replace("name: out", "name: '=<i>a.b, \"c\"'"))
        self.assertIn('=<i>a.b, "c"', summary(folder)["flow"]["openings"])
        self.assertNotIn("<i>", (folder / "report.html").read_text())
        self.assertIn(',"\'=<i>a.b, ""c""",', (folder / "openings.csv").read_text())

    def test_cells_from_files(self):
        tube = settings("geometry.diameter=20 um", "geometry.length=30 um", "run.steps=0",
                        "output.fields=true", "output.pictures=false")
        self.write("a.csv", "x (um),y (um),z (um),axis_x,axis_y,axis_z\n"
                   "5,1,2,0,0,1\n20,0,0,-1,0,0\n9,9,0,0,1,0\n")
        self.write("a.pos", "3\n5 11 12 90 0 0\n20 10 10 0 0 90\n9 19 10 0 0 0\n")
        for name in ("a.csv", "a.pos"):
            folder = self.simulate(TUBE, *tube, *settings(f"cells.positions={name}"))
            cells = arrays(folder, "cells")
            np.testing.assert_allclose(cells["position"], [[5e-6, 1e-6, 2e-6], [2e-5, 0, 0]],
                                       atol=1e-12)
            np.testing.assert_allclose(cells["axis"], [[0, 0, 1], [-1, 0, 0]], atol=1e-9)
            self.assertEqual(summary(folder)["cells"]["outside"], 1)

    def test_hemocells_own_cells(self):
        positions = self.shared("cells/hemocell_pipeflow_RBC.pos")
        cells = summary(self.simulate(SOURCE / "inputs" / "demo.yaml", *settings(
            f"geometry.stl={self.shared('surfaces/hemocell_tube.stl')}", "geometry.unit=2.5 um",
            f"cells.positions={positions}", "cells.semi_axes=[1.3 um, 3.9 um, 3.9 um]",
            "run.steps=200", "output.fields=false")))["cells"]
        self.assertGreater(cells["count"], 10)
        self.assertEqual(cells["count"] + cells["outside"], int(positions.read_text().split()[0]))


if __name__ == "__main__":
    unittest.main()
