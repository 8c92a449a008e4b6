"""Tables through the program: their keys in a case, and the options of trace."""

import json
import re
import unittest

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkTable
from vtkmodules.vtkFiltersGeneral import vtkGradientFilter
from vtkmodules.vtkIOCore import vtkDelimitedTextWriter

from harness import OPEN, TUBE, Case, arrays, rouleau, settings, summary, table

COUNTED = "4 8\n0 -100\n2.5 -250\n5 -50\n10 -100\n"
WIDE_TUBE = settings("geometry.diameter=20 um", "geometry.length=30 um")


class Waveforms(Case):
    def checksum(self, case, *pairs):
        self.result = self.simulate(case, *settings("run.steps=16", *pairs))
        return summary(self.result)["lattice"]["checksum"]

    def test_the_case_says_what_the_file_does_not(self):
        self.write("q.csv", "t (ms),q (uL/s)\n0,100\n2.5,250\n5,50\n10,100\n")
        self.write("2_inflow", COUNTED)
        expected = self.checksum(OPEN.replace("0.1 mL/s", "q.csv"))
        keys = [f"openings.in.flow_rate.{key}" for key in ("unit=uL/s", "time_unit=ms", "scale=-1")]
        self.assertEqual(self.checksum(OPEN.replace("0.1 mL/s", "2_inflow"), *keys), expected)
        self.assertEqual(self.checksum(self.result / "case_resolved.yaml"), expected)

    def test_the_advice_on_units_works_for_a_pressure(self):
        self.write("p.flow", "0 1\n0.4 3\n0.8 1\n")
        case = self.write("case.yaml", OPEN.replace("0 mmHg", "p.flow"))
        advice = re.search(r"write pressure: (\{.*\})", rouleau("check", case).stderr)[1]
        found = rouleau("check", case, "--json", *settings(f"openings.out.pressure={advice}"))
        self.assertEqual(json.loads(found.stdout)["flow"]["period"], 0.8)

    def test_a_file_of_speeds(self):
        self.write("u.csv", "Time(s),Velocity(cm/s)\n0,1\n0.2,3\n0.8,1\n")
        case = self.write("case.yaml", OPEN.replace("flow_rate: 0.1 mL/s", "mean_velocity: u.csv"))
        flow = json.loads(rouleau("check", case, "--json").stdout)["flow"]
        np.testing.assert_allclose([flow["period"], flow["peak_velocity"]], [0.8, 0.06], 0.02)

    def test_a_mistyped_quantity_is_no_missing_file(self):
        self.refuses(self.write("case.yaml", OPEN),
                     ("does not begin with a number", "openings.in.flow_rate=O.1 mL/s"),
                     ("not the unit of a flow rate", "openings.in.flow_rate=1 mL.min"),
                     ("use the key mean_velocity", "openings.in.flow_rate=0.2 m/s"),
                     ("cannot open", "openings.in.flow_rate=01_inlet.flow"),
                     ("describe a waveform's file", "openings.in.flow_rate.scale=2"),
                     ("belongs to a waveform", "openings.in.unit=mL/s"))


class Pathlines(Case):
    def trace(self, source, *options, status=0):
        self.last = rouleau("trace", source, "-o", self.folder / "out.csv", *options)
        self.assertEqual(self.last.returncode, status, self.last.stderr)
        return table(self.folder / "out.csv") if status == 0 else None

    def test_the_order_of_a_gradient_from_vtk(self):
        """A flow and its transpose deform a cell differently, since their vorticity is opposite."""
        image = vtkImageData()
        image.SetDimensions(3, 3, 3)
        x, y, z = np.array([image.GetPoint(n) for n in range(27)]).T
        velocity = numpy_to_vtk(2e3 * np.array([y + x * z, 2 * z * z, x - z * z / 2]).T, deep=True)
        velocity.SetName("U")
        image.GetPointData().SetVectors(velocity)
        gradient, rows, writer = vtkGradientFilter(), vtkTable(), vtkDelimitedTextWriter()
        gradient.SetInputData(image)
        gradient.SetInputScalars(0, "U")
        gradient.Update()
        rows.SetRowData(gradient.GetOutput().GetPointData())
        times = numpy_to_vtk(0.05 * np.arange(27), deep=True)
        times.SetName("Zeit")
        rows.AddColumn(times)
        writer.SetInputData(rows)
        writer.SetFileName(str(self.folder / "vtk.csv"))
        writer.Write()
        text = (self.folder / "vtk.csv").read_text()
        options = ("--column", "t=Zeit", "--morphology", "full")
        found = self.trace(self.folder / "vtk.csv", *options)["lambda1"]
        self.assertIn('not used: "U:0", "U:1", "U:2"', self.last.stderr)
        for name, same in ((lambda k: f"d{'uvw'[k // 3]}d{'xyz'[k % 3]}", True),
                           (lambda k: f"grad(U)_{3 * (k % 3) + k // 3}", True),
                           (lambda k: f"grad(U)_{k}", False)):
            renamed = re.sub(r"Gradients:(\d)", lambda match: name(int(match[1])), text)
            other = self.trace(self.write("other.csv", renamed), *options)["lambda1"]
            self.assertEqual(np.allclose(other, found, 1e-6), same)

    def test_a_stress_gives_the_power_law(self):
        rows = self.trace(self.write("a.csv", "t,shear_stress (Pa)\n0,60\n0.2,60\n"),
                          "--hemolysis", "giersiepen", "--viscosity", "5 cP")
        np.testing.assert_allclose(rows["hemolysis_percent_stress"][-1],
                                   3.62e-5 * 60 ** 2.416 * 0.2 ** 0.785, 1e-4)

    def test_wide_files(self):
        def wide(count):
            names = "".join(f",c{n}" for n in range(count))
            return self.write("a.csv", f"t,dudy{names}\n0,90{',0' * count}\n4,90{',0' * count}\n")

        np.testing.assert_allclose(self.trace(wide(400))["effective_shear"][-1], 90, 1e-3)
        self.assertEqual(re.findall(r'"c(\d+)"', self.last.stderr), [str(n) for n in range(400)])
        self.trace(wide(17000), status=2)
        self.assertIn("limit of 16384 columns", self.last.stderr)

    def test_another_file_is_replaced_only_when_asked(self):
        source, other = self.write("a.csv", "t,dudy\n0,9\n1,9\n"), self.write("out.csv", "mine\n")
        self.trace(source, status=2)
        self.assertIn("--overwrite", self.last.stderr)
        self.assertEqual(other.read_text(), "mine\n")
        self.assertEqual(len(self.trace(source, "--overwrite")), 2)

    def test_an_earlier_trace_is_kept(self):
        source, out = self.write("a.csv", "t,dudy\n0,9\n1,9\n"), self.folder / "out.csv"
        traces = []
        for viscosity in ("3 cP", "3 cP", "4 cP", "5 cP"):
            self.trace(source, "--viscosity", viscosity)
            traces.append(out.read_text())
        self.assertIn("kept as", self.last.stderr)
        self.trace(source, "--overwrite")
        self.assertEqual([path.read_text() for path in sorted(self.folder.glob("out.csv.*"))],
                         traces[1:3])
        self.assertNotIn(out.read_text(), traces)

    def test_a_legacy_code_page_is_noted_where_it_shows(self):
        for header, name, encoding, noted in (("t (µs)", "a", "latin-1", False),
                                              ("t", "ścieżka", "utf-8", False),
                                              ("t", "ścieżka", "cp1250", True),
                                              ("t", "车", "gbk", True)):
            text = f"id,{header},dudy\n{name},0,9\n{name},1,9\n"
            self.trace(self.write("a.csv", text.encode(encoding)))
            self.assertEqual("save the file as UTF-8" in self.last.stderr, noted, encoding)


class Cells(Case):
    def test_the_case_names_the_columns(self):
        self.write("a.txt", "n a b c ex ey ez\n1 2 1 5 0 0 1\n")
        first = self.simulate(TUBE, *WIDE_TUBE, *settings(
            "cells={positions: a.txt, position_unit: um, columns: {x: c, y: b, z: 2, axis_x: ex, "
            "axis_y: ey, axis_z: ez}}", "run.steps=0", "output={fields: on, pictures: off}"))
        self.assertIn('a.txt: this column was not used: "n"', summary(first)["notes"])
        cells = arrays(self.simulate(first / "case_resolved.yaml"), "cells")
        np.testing.assert_allclose(cells["position"], [[5e-6, 1e-6, 2e-6]], atol=1e-12)
        np.testing.assert_allclose(cells["axis"], [[0, 0, 1]], atol=1e-9)

    def test_a_count_of_zero_is_plasma(self):
        self.write("RBC.pos", "0\n5 10 10 0 0 0\n")
        none, plasma = (summary(self.simulate(TUBE, *settings(cells)))
                        for cells in ("cells.positions=RBC.pos", "cells.hematocrit=0"))
        self.assertEqual(none["cells"]["count"], 0)
        self.assertEqual(none["flow"]["flow_rate"], plasma["flow"]["flow_rate"])

    def test_placed_cells_that_coincide(self):
        cells = "cells: {place: [{position: [1 um, 0 m, 0 m]}, {position: [1 um, 0 m, 0 m]}]}"
        self.refuses(self.write("case.yaml", TUBE + cells), ("and cells.place.1 coincide",))

    def test_cells_in_one_another(self):
        case = self.write("case.yaml", TUBE + "cells: {positions: a.csv, position_unit: um}")
        for rows, status, words in (("5,0,0\n20,0,0\n5,0,0\n", 2, "lines 1 and 3 coincide"),
                                    ("5,50,0\n0.5,0,0\n29,1,0\n", 0, "lines 2 and 3 by")):
            self.write("a.csv", rows)
            found = rouleau("check", case, *WIDE_TUBE)
            self.assertEqual(found.returncode, status, found.stderr)
            self.assertIn(words, found.stderr)
        self.write("a.csv", "5,0,0\n5,3,0\n13,0,0\n")
        found = rouleau("check", case, *WIDE_TUBE, "--json")
        note, = json.loads(found.stdout)["notes"]
        self.assertIn("the paths of a few cells", note)


if __name__ == "__main__":
    unittest.main()
