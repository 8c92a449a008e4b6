"""The files of a run, read by other people's readers."""

import base64
import csv
import html.parser
import os
import pty
import subprocess
import unittest

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTensorGlyph
from vtkmodules.vtkFiltersSources import vtkSphereSource
from vtkmodules.vtkIOHDF import vtkHDFReader
from vtkmodules.vtkIOImage import vtkPNGReader

from harness import BLOOD, SOURCE, TUBE, Case, arrays, command, newest, settings, summary


def read(path, reader=None):
    reader, errors = reader or vtkHDFReader(), []
    reader.SetFileName(str(path))
    reader.AddObserver("ErrorEvent", lambda *_: errors.append(path))
    reader.Update()
    assert not errors, errors
    return reader.GetOutput()


def point_array(data, name):
    return vtk_to_numpy(data.GetPointData().GetArray(name))


def positions(data):
    return np.array([data.GetPoint(i) for i in range(data.GetNumberOfPoints())])


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.sources += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


class Results(Case):
    def test_vtk_finds_poiseuille_flow_where_the_tube_is(self):
        folder = self.simulate(SOURCE / "inputs" / "poiseuille.yaml", ranks=2)
        image = read(newest(folder, "fields"))
        x, y, z = positions(image).T
        inside = y ** 2 + z ** 2 < 15e-6 ** 2
        np.testing.assert_array_equal(point_array(image, "fluid"), inside)
        exact = 5e5 / (4 * 3.5e-3) * (15e-6 ** 2 - y ** 2 - z ** 2) * inside
        np.testing.assert_allclose(point_array(image, "velocity")[:, 0], exact,
                                   atol=0.005 * exact.max())
        np.testing.assert_allclose(point_array(image, "pressure"), 5e5 * (8e-6 - x) * inside,
                                   atol=0.01)

    def test_vtk_draws_the_ellipsoids(self):
        folder = self.simulate(BLOOD, *settings("run.steps=8"), ranks=2)
        cells = read(newest(folder, "cells"))
        count = summary(folder)["cells"]["count"]
        self.assertEqual((cells.GetNumberOfPoints(), cells.GetNumberOfCells()), (count, count))
        cells.GetPointData().SetActiveTensors("shape")
        sphere, glyph = vtkSphereSource(), vtkTensorGlyph()
        sphere.SetRadius(1)
        glyph.SetSourceConnection(sphere.GetOutputPort())
        glyph.SetInputData(cells)
        glyph.Update()
        offsets = positions(glyph.GetOutput()).reshape(count, -1, 3) - positions(cells)[:, None]
        along = np.einsum("cpk,ck->cp", offsets, point_array(cells, "axis"))
        across = (offsets ** 2).sum(axis=2) - along ** 2
        np.testing.assert_allclose(along ** 2 / 1.6e-6 ** 2 + across / 3.75e-6 ** 2, 1, atol=1e-4)

    def test_a_foreign_surface_keeps_its_frame(self):
        surface = self.shared("surfaces/hemocell_tube.stl")
        folder = self.simulate(SOURCE / "inputs" / "demo.yaml", *settings(
            f"geometry.stl={surface}", "geometry.unit=2.5 um", "run.steps=400"))
        image = read(newest(folder, "fields"))
        fluid = positions(image)[point_array(image, "fluid") == 1]
        np.testing.assert_allclose(fluid.min(axis=0), [-24.5e-6, -24.5e-6, -12e-6], atol=1e-6)
        np.testing.assert_allclose(fluid.max(axis=0), [24.5e-6, -0.5e-6, 12e-6], atol=1e-6)
        centres = positions(read(newest(folder, "cells")))
        self.assertLess(np.hypot(centres[:, 1] + 12.5e-6, centres[:, 2]).max(), 11e-6)
        self.measured("volume of HemoCell's tube over its mesh's",
                      summary(folder)["geometry"]["volume"] / (1567.927 * 2.5e-6 ** 3), 1, 1e-3)

    def test_the_report_stands_alone_and_names_stay_text(self):
        name = '<script>alert("&x")'
        case = self.write(name + ".yaml", BLOOD)
        folder = self.simulate(case, *settings("run.steps=600", "output.pictures=true"))
        page = Page(folder / "report.html")
        self.assertNotIn("script", page.tags)
        self.assertIn(name, page.text)
        self.assertEqual(summary(folder)["case"], name)
        pictures = sorted(folder.glob("*.png"))
        self.assertGreaterEqual(len(pictures), 10)
        embedded = [base64.b64decode(source.removeprefix("data:image/png;base64,"), validate=True)
                    for source in page.sources]
        self.assertCountEqual(embedded, [path.read_bytes() for path in pictures])
        for path in pictures:
            pixels = vtk_to_numpy(read(path, vtkPNGReader()).GetPointData().GetScalars())
            self.assertGreater(len(np.unique(pixels[::7], axis=0)), 50, path.name)

    def test_the_summary_agrees_with_the_files(self):
        folder = self.simulate(BLOOD, *settings("run.steps=600", "output.every=250 steps"))
        self.assertEqual([int(path.stem[-10:]) for path in sorted(folder.glob("fields_*"))],
                         [250, 500, 600])
        figures, fields = summary(folder), arrays(folder, "fields")
        fluid = fields["fluid"] == 1
        self.assertEqual((figures["format"], figures["status"]), (1, "completed"))
        self.assertEqual(figures["lattice"]["fluid_nodes"], fluid.sum())
        self.assertAlmostEqual(figures["cells"]["tube_hematocrit"], 0.35, delta=0.005)
        np.testing.assert_allclose(figures["damage"]["effective_shear_mean"],
                                   fields["effective_shear"][fluid].mean())
        np.testing.assert_allclose(figures["damage"]["hemolysis_percent"]["strain"],
                                   fields["hemolysis_strain"][fluid].mean())
        np.testing.assert_allclose(figures["flow"]["flow_rate"],
                                   fields["velocity"][..., 0].sum() * 1e-12 / 44, rtol=0.01)
        with (folder / "history.csv").open() as file:
            last = list(csv.DictReader(file))[-1]
        np.testing.assert_allclose(float(last["time"]), figures["lattice"]["time"])

    def test_the_resolved_case_runs_to_the_same_end(self):
        first = self.simulate(BLOOD, *settings("run.steps=40", "cells.seed=7"))
        again = self.simulate(first / "case_resolved.yaml")
        np.testing.assert_allclose(arrays(first, "cells")["position"],
                                   arrays(again, "cells")["position"], atol=1e-15)

    def test_progress_is_plain_lines_unless_on_a_terminal(self):
        self.simulate(TUBE)
        self.assertRegex(self.last.stdout, r"100 %.*MLUPS.*left\n")
        self.assertNotRegex(self.last.stdout, "[\r\033]")
        ours, theirs = pty.openpty()
        subprocess.run(command("run", self.folder / "case.yaml", "-o", self.folder / "tty"),
                       stdout=theirs, stderr=theirs, check=True)
        self.assertIn(b"left\r\033[K", os.read(ours, 65536))
        os.close(ours)
        os.close(theirs)


if __name__ == "__main__":
    unittest.main()
