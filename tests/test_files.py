"""Every kind of VTKHDF file and its series, read by VTK; and writing where it is awkward.

Run it with the Python of another VTK to try that one. ROULEAU_PVPYTHON names ParaView's."""

import json
import os
import resource
import shutil
import subprocess
import unittest
from pathlib import Path

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOHDF import vtkHDFReader

from harness import (BUILD, SOURCE, TUBE, Case, arrays, binary_stl, largest_difference, newest,
                     pipe, settings, summary)

PVPYTHON = os.environ.get("ROULEAU_PVPYTHON") or shutil.which("pvpython")

CELLS = """
    geometry: {shape: tube, diameter: 12 um, length: 40 um}
    lattice: {spacing: 1 um, precision: double}
    flow: {mean_velocity: 4 mm/s}
    cells: {hematocrit: 20 %}
    damage: on
    run: {steps: 24}
    output: {pictures: false, every: 16 steps}"""

BODIES = """
    geometry: {shape: tube, diameter: 8 mm, length: 8 mm}
    lattice: {spacing: 0.5 mm, precision: double}
    openings:
      - {name: high, near: [0 mm, 0 mm, 0 mm], pressure: 1 mmHg}
      - {name: low, near: [8 mm, 0 mm, 0 mm], pressure: 0 mmHg}
    bodies:
      - {name: disc, shape: membrane, diameter: 6 mm, ring_width: 1 mm, thickness: 0.8 mm,
         youngs_modulus: 1.686 MPa, poisson_ratio: 0.3, density: 1125 kg/m3,
         centre: [4 mm, 0 mm, 0 mm], axis: [1, 0, 0]}
    run: {steps: 8}
    output: {pictures: false, every: 4 steps}"""

IN_PARAVIEW = """
import json, sys
from paraview import simple
makers = [getattr(simple, name) for name in dir(simple) if name.endswith("HDFReader")]
for path in sys.argv[1:]:
    reader = makers[0](FileName=[path])
    reader.UpdatePipelineInformation()
    frames = []
    for time in reader.TimestepValues:
        reader.UpdatePipeline(time)
        frames.append([time, reader.PointData["velocity"].GetRange(0)])
    print("frames", json.dumps(frames))
"""


def series(folder, name):
    listed = json.loads((folder / f"{name}.vtkhdf.series").read_text())
    assert listed["file-series-version"] == "1.0"
    return [(folder / entry["name"], entry["time"]) for entry in listed["files"]]


class Files(Case):
    def opened(self, path):
        """What VTK reads, which must be every array of the file, with no complaint."""
        complaints, reader = vtkStringOutputWindow(), vtkHDFReader()
        vtkOutputWindow.SetInstance(complaints)
        reader.SetFileName(str(path))
        reader.Update()
        self.assertEqual(complaints.GetOutput(), "")
        data = reader.GetOutputDataObject(0)
        with h5py.File(path) as file:
            for group, found, count in (
                    ("PointData", data.GetPointData(), data.GetNumberOfPoints()),
                    ("CellData", data.GetCellData(), data.GetNumberOfCells())):
                for name, stored in file["VTKHDF"].get(group, {}).items():
                    if count == len(stored) == 0:
                        continue
                    self.assertEqual(found.GetArray(name).GetNumberOfTuples(), count)
                    np.testing.assert_array_equal(vtk_to_numpy(found.GetArray(name)).ravel(),
                                                  np.ravel(stored), f"{name} in {path.name}")
        return data

    def check_series(self, folder, kinds, steps):
        self.assertCountEqual([path.name for path in folder.glob("*.series")],
                              [f"{kind}.vtkhdf.series" for kind in kinds])
        time_step = summary(folder)["lattice"]["time_step"]
        for kind in kinds:
            paths, times = zip(*series(folder, kind))
            self.assertEqual(list(paths), [folder / f"{kind}_{n:010}.vtkhdf" for n in steps])
            np.testing.assert_allclose(times, np.multiply(steps, time_step), rtol=1e-12)
            for path, time in zip(paths, times):
                self.assertGreater(self.opened(path).GetNumberOfCells(), 0)
                with h5py.File(path) as file:
                    np.testing.assert_allclose(file.attrs["time"], time, rtol=1e-12)

    def test_a_series_follows_a_run_through_its_stops(self):
        kinds = ("fields", "wall", "cells")
        into = self.simulate(CELLS)
        self.check_series(into, kinds, [16, 24])
        checkpoint = (into / "checkpoint.h5").read_bytes()
        self.simulate(CELLS, "--resume", *settings("run.steps=56"), into=into)
        self.check_series(into, kinds, [16, 24, 32, 48, 56])

        # As after a kill: files from beyond the checkpoint, half a file, and a list that lags.
        (into / "checkpoint.h5").write_bytes(checkpoint)
        (into / "fields_0000000028.vtkhdf.partial").write_text("half")
        (into / "wall.vtkhdf.series.partial").write_text("{")
        (into / "cells.vtkhdf.series").unlink()
        (into / "fields_2_mine.vtkhdf").write_text("a user's own")
        self.simulate(CELLS, "--resume", *settings("run.steps=40"), into=into)
        self.check_series(into, kinds, [16, 24, 32, 40])

    def test_bodies_and_the_membrane_on_ranks(self):
        kinds = ("fields", "wall", "body0", "membrane")
        one, three = self.simulate(BODIES), self.simulate(BODIES, ranks=3)
        self.check_series(three, kinds, [4, 8])
        self.assertLess(largest_difference(one, three, kinds), 1e-7)

    def test_a_lattice_one_node_thick_along_any_axis(self):
        box = "geometry: {shape: box, length: 5 um, height: 6 um, width: 7 um}\n" \
              "lattice: {spacing: 1 um}\nflow: {pressure_gradient: 1e6 Pa/m}\n" \
              "run: {steps: 8}\noutput: {pictures: false}"
        for flat in (["length"], ["height"], ["width"], ["length", "height", "width"]):
            with self.subTest(flat):
                run = self.simulate(box, *settings(*(f"geometry.{key}=1 um" for key in flat)))
                self.assertEqual(min(self.opened(newest(run, "fields")).GetDimensions()), 2)
                fields = arrays(run, "fields")
                self.assertEqual(fields["fluid"].sum(), summary(run)["lattice"]["fluid_nodes"])
                self.assertEqual(fields["fluid"][0, 0, 0], 1)
                self.assertGreater(fields["velocity"][0, 0, 0, 0], 0)
                np.testing.assert_allclose(fields["velocity"][..., 0],
                                           fields["velocity"][0, 0, 0, 0], rtol=1e-5)

    def test_a_vessel_that_all_cells_have_left(self):
        case = """
            geometry: {shape: tube, diameter: 12 um, length: 16 um}
            lattice: {spacing: 1.5 um, inertia_factor: 30}
            openings:
              - {name: in, near: [0 um, 0 um, 0 um], flow_rate: 1 nL/s}
              - {name: out, near: [16 um, 0 um, 0 um], pressure: 0 Pa}
            cells: {place: [{position: [14 um, 0 um, 0 um]}]}
            run: {steps: 800, ramp: 16 steps}
            output: {pictures: false}"""
        run = self.simulate(case, ranks=2)
        self.assertEqual(summary(run)["cells"]["count"], 0)
        self.assertEqual(self.opened(newest(run, "cells")).GetNumberOfPoints(), 0)

    def test_a_box_too_large_for_an_image(self):
        """A thread of fluid along the diagonal of 280 million nodes."""
        self.write("thread.stl", binary_stl(pipe((0, 0, 0), (2200, 355, 355), 2, sides=8)))
        run = self.simulate("""
            geometry: {stl: thread.stl, unit: um}
            lattice: {spacing: 1 um}
            openings:
              - {name: in, near: [0 um, 0 um, 0 um], pressure: 100 Pa}
              - {name: out, near: [2200 um, 355 um, 355 um], pressure: 0 Pa}
            run: {steps: 8}
            output: {pictures: false}""")
        self.assertIn("too large for ParaView", str(summary(run)["notes"]))
        nodes = summary(run)["lattice"]["fluid_nodes"]
        (path, _), = series(run, "fields")
        self.assertLess(path.stat().st_size, 150 * nodes)
        voxels = self.opened(path)
        self.assertEqual(voxels.GetNumberOfCells(), nodes)
        sizes, centres = vtkCellSizeFilter(), vtkCellCenters()
        for step in (sizes, centres):
            step.SetInputData(voxels)
            step.Update()
        np.testing.assert_allclose(vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")),
                                   1e-18, rtol=1e-6)
        with h5py.File(newest(run, "fields")) as file:
            image = file["VTKHDF"]
            places = (vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
                      - image.attrs["Origin"]) / image.attrs["Spacing"]
            np.testing.assert_allclose(places, np.round(places), atol=0.01)
            indices = np.round(places).astype(int)
            self.assertEqual(len(np.unique(indices, axis=0)), nodes)
            velocity = vtk_to_numpy(voxels.GetCellData().GetArray("velocity"))
            self.assertGreater(np.abs(velocity[:100]).max(), 0)
            for n in [*range(100), *range(100, nodes, nodes // 100)]:
                at = tuple(indices[n][::-1])
                self.assertEqual(image["PointData/fluid"][at], 1)
                np.testing.assert_array_equal(image["PointData/velocity"][at], velocity[n])

    @unittest.skipUnless(PVPYTHON, "ParaView is not here")
    def test_paraview_shows_each_frame_at_its_time(self):
        runs = {"fields": self.simulate(CELLS), "membrane": self.simulate(BODIES)}
        runs["cells"] = runs["fields"]
        shown = subprocess.run([PVPYTHON, self.write("show.py", IN_PARAVIEW),
                                *(run / f"{kind}.vtkhdf.series" for kind, run in runs.items())],
                               capture_output=True, text=True)
        self.assertEqual(shown.returncode, 0, shown.stderr)
        lines = [line for line in shown.stdout.splitlines() if line.startswith("frames")]
        for (kind, run), line in zip(runs.items(), lines, strict=True):
            frames = json.loads(line.removeprefix("frames"))
            for (path, time), frame in zip(series(run, kind), frames, strict=True):
                with h5py.File(path) as file:
                    speed = file["VTKHDF/PointData/velocity"][..., 0]
                self.assertEqual(frame, [time, [speed.min(), speed.max()]])


class Writing(Case):
    def start(self, ranks, prelude, *arguments):
        """Each rank first runs those lines of shell, in which $rank is its number."""
        script = f'rank=${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}; {prelude}; exec "$@"'
        words = [SOURCE / "tools" / "mpirun-here", ranks, "sh", "-c", script, "sh",
                 BUILD / "rouleau", "run", *arguments]
        process = subprocess.Popen([str(word) for word in words], cwd=self.folder, text=True,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def test_ranks_that_do_not_see_the_folder(self):
        """They relay their bytes, as they do over NFS. One finds another file under the name."""
        stranger = self.folder / "2" / "out" / "checkpoint.h5.partial"
        stranger.parent.mkdir(parents=True)
        stranger.write_text("another run's")
        case = self.write("case.yaml", CELLS)
        process = self.start(3, "mkdir -p $rank; cd $rank", case, "-o", "out")
        _, errors = process.communicate(timeout=200)
        self.assertEqual(process.returncode, 0, errors)
        self.assertEqual(stranger.read_text(), "another run's")
        relayed, usual = self.folder / "0" / "out", self.simulate(case, ranks=3)
        for name in ["checkpoint.h5", *(path.name for path in usual.glob("*.vtkhdf"))]:
            self.assertEqual(self.contents(relayed / name), self.contents(usual / name), name)

    @staticmethod
    def contents(path):
        with h5py.File(path) as file:
            names = []
            file.visit(names.append)
            return {name: file[name][()].tobytes() for name in names
                    if isinstance(file[name], h5py.Dataset)}

    def test_a_colon_in_the_folder_and_no_mpi_io(self):
        """ROMIO takes what is before a colon for a file system, and OMPIO shares a semaphore among
        all users' files of one name. Here Open MPI has neither."""
        case = self.write("case.yaml", TUBE)
        for more in (["--set", "output.fields=true"], ["--resume", "--set", "run.steps=72"]):
            process = self.start(2, "export OMPI_MCA_io=^ompio,romio321,romio341", case, "-o",
                                 "run 12:30", "--set", "output.pictures=false", *more)
            said, errors = process.communicate(timeout=200)
            self.assertEqual(process.returncode, 0, errors)
        self.assertIn("resuming", said)

    def test_a_write_that_fails_on_one_rank_names_its_cause(self):
        into = self.simulate(TUBE)
        process = self.start(2, "echo $$ > pid$rank", self.folder / "case.yaml", "-o", into,
                             "--resume", *settings("run.steps=1e12",
                                                   "output.checkpoint_every=64 steps"))
        self.assertIn("resuming", process.stdout.readline())
        resource.prlimit(int(Path(self.folder, "pid1").read_text()), resource.RLIMIT_FSIZE, (1, 1))
        _, errors = process.communicate(timeout=200)
        self.assertEqual(process.returncode, 1)
        self.assertEqual(errors.count("checkpoint.h5: File too large"), 1, errors)
        self.assertEqual(list(into.glob("*.partial")), [])
        with h5py.File(into / "checkpoint.h5") as file:
            steps = int(file["clock/step"][0])
        self.simulate(TUBE, "--resume", *settings(f"run.steps={steps}"), into=into)
        self.assertNotIn("damaged", self.last.stderr)


if __name__ == "__main__":
    unittest.main()
