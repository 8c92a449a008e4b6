"""Damage in open vessels and along pathlines, against exact solutions."""

import csv
import math
import shutil
import unittest

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData, vtkTable
from vtkmodules.vtkFiltersFlowPaths import vtkStreamTracer
from vtkmodules.vtkFiltersGeneral import vtkGradientFilter
from vtkmodules.vtkIOCore import vtkDelimitedTextWriter

from flows import slow
from harness import THOROUGH, Case, rouleau, settings, summary
from meshes import FLOW, LAWS, LENGTH, RADIUS, WALL_SHEAR, poiseuille_index

PIPE = """\
geometry: {shape: tube, diameter: 3 mm, length: 12 mm}
lattice: {spacing: 0.2 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.5 mL/s}
  - {name: out, near: [12 mm, 0 mm, 0 mm], pressure: 0 Pa}
damage: {hemolysis: [zhang, giersiepen], tracers: 1000, shear_thresholds: [100 1/s]}
run: {until: steady}
output: {fields: false, pictures: false}
"""


class Pipe(Case):
    def test_the_field_and_tracers_give_poiseuilles_index(self):
        damage = summary(self.simulate(PIPE))["damage"]
        for name, constants in LAWS.items():
            for kind in ("stress", "tracers_stress"):
                self.measured(f"{name}, {kind}, over the exact index",
                              damage["laws"][name][kind] / poiseuille_index(*constants), 1, 0.05)
        index, outlet = damage["hemolysis_percent"], damage["openings"]["out"]
        self.measured("strain-based field over tracers",
                      index["strain"] / index["tracers"], 1, 0.05)
        volume = math.pi * RADIUS ** 2 * LENGTH
        self.measured("residence time over volume by flow",
                      outlet["residence_time"] * FLOW / volume, 1, 0.04)
        self.measured("volume above 100/s over the exact one", damage["volume_above"][0]["stress"]
                      / (volume * (1 - (100 / WALL_SHEAR) ** 2)), 1, 0.06)
        np.testing.assert_allclose(outlet["mih"]["stress"], 1e6 * index["stress"] / 100)
        np.testing.assert_allclose(outlet["nih"]["stress"], 100 * 150 * index["stress"] / 100)

    def test_a_note_says_if_field_and_tracers_disagree(self):
        short = ("geometry.length=6 mm", "openings.out.near=[6 mm, 0 mm, 0 mm]",
                 "damage={hemolysis: giersiepen, tracers: 4000}")
        for spacing, is_noted in ((0.3, False), (0.6, True)):
            found = summary(self.simulate(PIPE, *settings(*short, f"lattice.spacing={spacing} mm")))
            self.assertEqual("more than chance" in " ".join(found["notes"]), is_noted)

    @slow
    def test_marching_ends_where_the_steady_solver_does(self):
        """The layer by the wall takes about fifty mean residence times to fill."""
        length = 12 if THOROUGH else 6
        alone = settings("damage.tracers=0", f"geometry.length={length} mm",
                         f"openings.out.near=[{length} mm, 0 mm, 0 mm]")
        steady = summary(self.simulate(PIPE, *alone))["damage"]["hemolysis_percent"]
        marched = summary(self.simulate(PIPE, *alone,
                                        *settings(f"run.duration={length / 1.2} s")))["damage"]
        self.assertNotIn("steady_rounds", marched)
        for kind in ("stress", "strain"):
            self.measured(f"marched over steady, {kind}",
                          marched["hemolysis_percent"][kind] / steady[kind], 1, 0.04)

    def test_the_steady_field_and_tracers_cross_ranks(self):
        one, three = (summary(self.simulate(PIPE, ranks=n))["damage"] for n in (1, 3))
        self.assertEqual(one["tracers"]["count"], three["tracers"]["count"])
        for kind, value in one["hemolysis_percent"].items():
            self.measured(f"{kind}, 3 ranks over 1", three["hemolysis_percent"][kind] / value, 1,
                          1e-3)

    def test_marched_tracers_balance_and_those_that_linger_count(self):
        short = settings("geometry.length=3 mm", "openings.out.near=[3 mm, 0 mm, 0 mm]",
                         "lattice.spacing=0.3 mm")
        steady = summary(self.simulate(PIPE, *short))["damage"]["hemolysis_percent"]
        early = summary(self.simulate(PIPE, *short, *settings("run.duration=0.15 s",
                                                              "damage.tracers=0")))
        self.assertIn("still rising", " ".join(early["notes"]))
        damage = summary(self.simulate(PIPE, *short, *settings(
            "run.duration=1.2 s", "run.average_from=0.7 s", "damage.tracers=200")))["damage"]
        count = damage["tracers"]
        self.assertGreater(min(count["lost"], count["inside"]), 0)
        self.assertEqual(count["initial_count"] + count["entered"],
                         sum(count[fate] for fate in ("left", "returned", "lost", "inside")))
        self.measured("marched tracers over steady ones",
                      damage["hemolysis_percent"]["tracers_stress"] / steady["tracers_stress"],
                      1, 0.02)

    def test_tracers_pass_through_a_checkpoint(self):
        case = PIPE.replace("until: steady", "duration: 0.24 s, average_from: 0.1 s")
        options = settings("damage.morphology=full", "damage.tracers=100")
        whole = self.simulate(case, *options)
        half = self.simulate(case, *options, *settings("run.duration=0.16 s"))
        resumed = self.simulate(case, *options, "--resume", ranks=2,
                                into=shutil.copytree(half, self.folder / "resumed"))
        a, b = summary(whole)["damage"], summary(resumed)["damage"]
        self.assertGreater(a["tracers"]["count"], 20)
        self.assertEqual(a["tracers"]["count"], b["tracers"]["count"])
        for kind, value in a["hemolysis_percent"].items():
            np.testing.assert_allclose(b["hemolysis_percent"][kind], value, 1e-3)


class Trace(Case):
    def trace(self, text, *options, status=0):
        source = self.write("paths.csv", text) if isinstance(text, str) else text
        self.last = rouleau("trace", source, "-o", self.folder / "out.csv", *options)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        if status == 0:
            with (self.folder / "out.csv").open() as file:
                return list(csv.DictReader(file))

    def test_steady_shear_by_every_model(self):
        for model in ("tank_treading", "full", "simplified"):
            rows = self.trace("t,dudy\n0,40000\n0.5,40000\n5,40000\n", "--morphology", model)
            np.testing.assert_allclose(float(rows[1]["hemolysis_percent_stress"]), 0.146216, 1e-4)
            np.testing.assert_allclose([float(rows[2][f"lambda{n}"]) for n in (1, 2, 3)],
                                       [10.5234, 0.43146, 0.22024], 1e-3)

    def test_paths_may_be_interleaved(self):
        rows = self.trace("id,t,dudy\na,0,100\nb,0,900\na,4,100\nb,4,900\n")
        self.assertEqual([row["id"] for row in rows], list("abab"))
        np.testing.assert_allclose([float(row["effective_shear"]) for row in rows],
                                   [0, 0, 100, 900], 1e-3)

    def test_rest_rotation_and_stagnation_stay_finite(self):
        for model in ("tank_treading", "full", "simplified"):
            rows = self.trace("id,t,dudx,dudy,dvdx,dvdy\n1,0,0,0,0,0\n1,1,0,0,0,0\n2,0,0,-90,90,0\n"
                              "2,1,0,-90,90,0\n3,0,2e4,0,0,-2e4\n3,2,2e4,0,0,-2e4\n",
                              "--morphology", model)
            np.testing.assert_allclose([float(row["lambda1"]) for row in rows[1::2]],
                                       [1, 1, 1e4], 1e-6)
            self.assertIn("held at", self.last.stderr)

    def test_streamlines_from_vtk(self):
        """The filters and the writer are those behind ParaView's."""
        image = vtkImageData()
        image.SetDimensions(11, 11, 3)
        image.SetSpacing(1, 1e-3, 1)
        heights = np.array([image.GetPoint(n)[1] for n in range(image.GetNumberOfPoints())])
        velocity = numpy_to_vtk(np.outer(heights, [500, 0, 0]), deep=True)
        velocity.SetName("U")
        image.GetPointData().SetVectors(velocity)
        gradient, seeds, tracer = vtkGradientFilter(), vtkPolyData(), vtkStreamTracer()
        gradient.SetInputData(image)
        gradient.SetInputScalars(0, "U")
        seeds.SetPoints(vtkPoints())
        for y in (3e-3, 5e-3):
            seeds.GetPoints().InsertNextPoint(0.1, y, 1)
        tracer.SetInputConnection(gradient.GetOutputPort())
        tracer.SetSourceData(seeds)
        tracer.SetMaximumPropagation(9)
        tracer.Update()
        table, writer = vtkTable(), vtkDelimitedTextWriter()
        table.SetRowData(tracer.GetOutput().GetPointData())
        writer.SetInputData(table)
        writer.SetFileName(str(self.folder / "vtk.csv"))
        writer.Write()
        ends = {row["id"]: row for row in self.trace(self.folder / "vtk.csv")}
        np.testing.assert_allclose([float(row["effective_shear"]) for row in ends.values()],
                                   [500, 500], 1e-3)

    def test_bad_files_are_refused_with_the_cause(self):
        for text, words in (("t,dudy\n1,5\n0,5\n", "paths.csv:3: the time goes back"),
                            ("t,speed\n0,5\n", "no velocity gradient"),
                            ("t,dudy\n0,5\n1,nan\n", "paths.csv:3")):
            self.trace(text, status=2)
            self.assertIn(words, self.last.stderr)
            self.assertFalse((self.folder / "out.csv").exists())


if __name__ == "__main__":
    unittest.main()
