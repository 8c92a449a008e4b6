"""Damage on another solver's flow: files that VTK writes, of flows whose damage is known."""

import re
import unittest

import h5py
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from flows import slow
from harness import Case, arrays, newest, node_places, rouleau, settings, summary, table
from meshes import (FLOW, KINDS, LAWS, LENGTH, RADIUS, WALL_SHEAR, attach, pipe_image, pipe_mesh,
                    poiseuille, poiseuille_index, save)

CASE = """\
geometry: {field: flow.vtu, unit: m}
flow: {velocity_array: U, velocity_unit: m/s}
lattice: {spacing: 0.15 mm}
damage: on
output: {fields: false, pictures: false}
"""
COARSE = "lattice.spacing=0.4 mm"
EXACT = poiseuille_index(*LAWS["zhang"])
ASKEW = np.linalg.qr([[3.0, 1, 2], [2, -1, 0], [1, 2, -3]])[0]


def small(kind="hexahedra", **options):
    return pipe_mesh(kind, 8, 6, **options)


def save_as_vtkhdf(path, *parts):
    """By the format's description, since Debian's VTK has no writer of it."""
    columns = {}
    for grid in parts:
        cells = grid.GetCells()
        part = {"NumberOfPoints": [grid.GetNumberOfPoints()],
                "NumberOfCells": [grid.GetNumberOfCells()],
                "NumberOfConnectivityIds": [cells.GetNumberOfConnectivityIds()],
                "Points": vtk_to_numpy(grid.GetPoints().GetData()),
                "Types": vtk_to_numpy(grid.GetCellTypesArray()),
                "Offsets": vtk_to_numpy(cells.GetOffsetsArray()),
                "Connectivity": vtk_to_numpy(cells.GetConnectivityArray()),
                "PointData/U": vtk_to_numpy(grid.GetPointData().GetArray("U"))}
        for name, values in part.items():
            columns.setdefault(name, []).append(values)
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs["Version"], root.attrs["Type"] = [1, 0], np.bytes_("UnstructuredGrid")
        for name, values in columns.items():
            root[name] = np.concatenate(values)
    return path


def shifted(grid, offset):
    vtk_to_numpy(grid.GetPoints().GetData())[:] += offset
    return grid


class Imported(Case):
    def solve(self, field, *pairs, ranks=1):
        """The field is a file, or what VTK is to write into one."""
        if not hasattr(field, "suffix"):
            suffix = "vti" if field.IsA("vtkImageData") else "vtu"
            field = save(field, self.folder / f"flow.{suffix}")
        self.results = self.simulate(CASE, *settings(f"geometry.field={field}", *pairs),
                                     ranks=ranks)
        return summary(self.results)

    def index(self, field, *pairs, **options):
        return self.solve(field, *pairs, **options)["damage"]["hemolysis_percent"]["stress"]


class Poiseuille(Imported):
    @slow
    def test_each_kind_of_cell_gives_the_exact_index(self):
        for kind in KINDS:
            for at_cells in (False, True):
                self.measured(f"{kind}, values at {'cells' if at_cells else 'points'}",
                              self.index(pipe_mesh(kind, at_cells=at_cells)) / EXACT, 1, 0.03)

    def test_so_does_an_image(self):
        for at_cells in (False, True):
            self.measured(f"image, values at {'cells' if at_cells else 'points'}",
                          self.index(pipe_image(at_cells=at_cells)) / EXACT, 1, 0.03)

    def test_a_pipe_askew_on_three_ranks(self):
        grid = pipe_mesh("tetrahedra", at_cells=True, turn=ASKEW)
        one, three = (self.solve(grid, "lattice.spacing=0.2 mm", "damage.tracers=500", ranks=n)
                      for n in (1, 3))
        index = one["damage"]["hemolysis_percent"]
        self.measured("askew, field", index["stress"] / EXACT, 1, 0.06)
        self.measured("askew, tracers", index["tracers_stress"] / EXACT, 1, 0.05)
        for kind, value in index.items():
            np.testing.assert_allclose(three["damage"]["hemolysis_percent"][kind], value, 1e-3)
        for name, sign, x in (("inlet", 1, 0), ("outlet", -1, LENGTH)):
            opening = one["flow"]["openings"][name]
            np.testing.assert_allclose(opening["flow_rate"], sign * FLOW, 0.02)
            np.testing.assert_allclose(opening["centre"], ASKEW @ [x, 0, 0], atol=1e-5)

    def test_a_coarse_lattice_has_the_gradients_of_the_mesh(self):
        """Differences on seven nodes across would miss this profile's slope by a tenth."""
        def blunt(places):
            return poiseuille(places) * (1 + (places[:, 1:] ** 2).sum(1) / RADIUS ** 2)[:, None]

        found = self.solve(pipe_mesh("hexahedra", 40, 6, flow=blunt), COARSE, "output.fields=true")
        _, y, z = node_places(self.results)
        fields = arrays(self.results, "fields")
        errors = fields["shear_rate"] / (2 * WALL_SHEAR) - (np.hypot(y, z) / RADIUS) ** 3
        self.measured("worst shear rate, in the wall's",
                      abs(errors[fields["fluid"] > 0]).max(), 0, 0.02)
        self.assertGreater(found["source"]["finer_share"], 0.99)
        self.assertIn("use a finer lattice.spacing", self.last.stderr)

    def test_two_pipes_have_their_own_openings(self):
        both = vtkAppendFilter()
        both.AddInputData(small())
        both.AddInputData(shifted(small(flow=lambda p: -0.5 * poiseuille(p)), [0, 4e-3, 0]))
        both.Update()
        openings = self.solve(both.GetOutput(), "lattice.spacing=0.3 mm")["damage"]["openings"]
        fast, back = (openings[f"outlet_{n}"]["hemolysis_percent"]["stress"] for n in (1, 2))
        _, alpha, beta = LAWS["zhang"]
        np.testing.assert_allclose(back / fast, 0.5 ** (alpha - beta), 0.03)

    def test_a_flow_that_gains_mass_is_reported(self):
        found = self.solve(small(flow=lambda p: poiseuille(p) * (1 + 0.2 * p[:, :1] / LENGTH)),
                           COARSE)
        self.measured("imbalance", abs(found["flow"]["imbalance"]), 0.2, 0.04)
        self.assertRegex(self.last.stderr, "note: .*(mass|inflow)")
        sound = self.solve(small(), COARSE)
        self.assertLess(abs(sound["flow"]["imbalance"]), 1e-3)
        self.assertGreater(found["source"]["divergence"], 3 * sound["source"]["divergence"])

    def test_marching_and_the_full_model(self):
        steady = self.solve(small(), COARSE)["damage"]["hemolysis_percent"]
        marched = self.solve(small(), COARSE, "run.duration=5 s", "damage.morphology=full")
        self.assertNotIn("steady_rounds", marched["damage"])
        np.testing.assert_allclose(marched["damage"]["hemolysis_percent"]["stress"],
                                   steady["stress"], 0.05)

    def test_our_own_fields_come_back(self):
        own = self.simulate("""\
geometry: {shape: stenosis, diameter: 3 mm, throat_diameter: 2 mm, length: 8 mm}
lattice: {spacing: 0.2 mm}
openings:
  - {name: in, near: [0 mm, 0 mm, 0 mm], flow_rate: 0.2 mL/s}
  - {name: out, near: [8 mm, 0 mm, 0 mm], pressure: 0 Pa}
damage: on
output: {pictures: false}
""")
        again = self.index(newest(own, "fields"), "flow.velocity_array=velocity",
                           "lattice.spacing=0.2 mm")
        self.measured("read back, over the first",
                      again / summary(own)["damage"]["hemolysis_percent"]["stress"], 1, 0.1)


def narrowed(x):
    return RADIUS * (1 - 0.4 * np.cos(np.pi * np.clip(2 * x / LENGTH - 1, -0.5, 0.5)) ** 2)


def creeping(x, r):
    """Poiseuille's profile at each section, and the radial flow that conserves mass."""
    u = 2 * FLOW / (np.pi * narrowed(x) ** 2) * (1 - (r / narrowed(x)) ** 2)
    return np.array([u, u * r / narrowed(x) * (narrowed(x + 1e-8) - narrowed(x - 1e-8)) / 2e-8])


class Narrowing(Imported):
    def along_streamlines(self):
        """They crowd to the wall, where 1 % of the flow has a third of the strain-based index."""
        depths, x, h = (np.arange(60) + 0.5) / 60, np.linspace(0, LENGTH, 301), 1e-7
        lines = []
        for n, share in enumerate(np.sqrt(1 - depths ** 1.5)):
            r = share * narrowed(x)
            u, v = creeping(x, r)
            along = (creeping(x + h, r) - creeping(x - h, r)) / (2 * h)
            outwards = (creeping(x, r + h) - creeping(x, r - h)) / (2 * h)
            times = np.r_[0, np.cumsum(np.diff(x) * (1 / u[1:] + 1 / u[:-1]) / 2)]
            lines.append(np.c_[0 * x + n, times, along.T, outwards.T, v / r])
        paths, traced = self.folder / "paths.csv", self.folder / "traced.csv"
        np.savetxt(paths, np.vstack(lines), "%.9g", ",", header="id,t,dudx,dvdx,dudy,dvdy,dwdz")
        self.assertEqual(rouleau("trace", paths, "-o", traced).returncode, 0)
        ends = table(traced)[len(x) - 1::len(x)]
        return {basis: np.average(ends[column], weights=depths ** 2) for basis, column in (
            ("stress", "hemolysis_percent_stress"), ("strain", "hemolysis_percent"))}

    @slow
    def test_the_field_does_not_mix_distortion_away(self):
        grid = pipe_mesh("hexahedra", 28, 80)
        points = vtk_to_numpy(grid.GetPoints().GetData())
        points[:, 1:] *= narrowed(points[:, :1]) / RADIUS
        r = np.hypot(points[:, 1], points[:, 2]) + 1e-15
        u, v = creeping(points[:, 0], r)
        attach(grid.GetPointData(), "U", np.c_[u, points[:, 1:] * (v / r)[:, None]])
        index = self.solve(grid)["damage"]["hemolysis_percent"]
        for basis, exact in self.along_streamlines().items():
            self.measured(f"{basis}, over the streamlines'", index[basis] / exact, 1, 0.08)


class Files(Imported):
    def test_encodings_units_and_parts_change_nothing(self):
        grid, path = small(), self.folder / "other.vtu"
        usual = self.index(grid, COARSE)
        for options in (["SetDataModeToAscii"], ["SetDataModeToBinary", "SetCompressorTypeToLZ4"],
                        ["EncodeAppendedDataOff", "SetCompressorTypeToNone", "SetIdTypeToInt32"],
                        ["SetHeaderTypeToUInt64", "SetCompressorTypeToLZMA"],
                        ["SetByteOrderToBigEndian"]):
            np.testing.assert_allclose(self.index(save(grid, path, *options), COARSE), usual, 1e-4)
        np.testing.assert_allclose(
            self.index(small(turn=1e3 * np.eye(3), flow=lambda p: poiseuille(p) / 10), COARSE,
                       "geometry.unit=mm", "flow.velocity_unit=cm/s"), usual, 1e-4)
        half = np.diag([0.5, 1, 1])
        halves = [shifted(pipe_mesh("hexahedra", 8, 3, turn=half, flow=lambda p: 2 * poiseuille(p)),
                          [x, 0, 0]) for x in (0, LENGTH / 2)]
        np.testing.assert_allclose(
            self.index(save_as_vtkhdf(self.folder / "flow.vtkhdf", *halves), COARSE), usual, 1e-3)

    def test_broken_and_oversized_files_are_refused_with_the_cause(self):
        def edited(name, pattern, replacement, source):
            return self.write(name, re.sub(pattern, replacement, source.read_bytes(), 1))

        packed = save(small(), self.folder / "flow.vtu")
        text = save(small(), self.folder / "text.vtu", "SetDataModeToAscii")
        image = save(pipe_image(8), self.folder / "image.vti")
        huge, lacking = (save_as_vtkhdf(self.folder / f"{name}.vtkhdf", small())
                         for name in ("huge", "lacking"))
        with h5py.File(huge, "a") as file:
            del file["VTKHDF/Points"]
            file["VTKHDF"].create_dataset("Points", (10 ** 12, 3), "f8", chunks=(64, 3))
        with h5py.File(lacking, "a") as file:
            del file["VTKHDF/Offsets"]
        files = {
            "no such file": self.folder / "absent.vtu",
            "it is empty": self.write("empty.vtu", ""),
            "legacy format": self.write("old.vtk", "# vtk DataFile Version 3.0\n"),
            "none of VTU, VTI and VTKHDF": self.write("table.vtu", "x,y,z,u,v,w\n"),
            "cut short": self.write("cut.vtu", packed.read_bytes()[:-2000]),
            "cut.vtkhdf": self.write("cut.vtkhdf", lacking.read_bytes()[:3000]),
            "lacks the dataset Offsets": lacking,
            "huge.vtkhdf: it is too large": huge,
            "many.vtu: it is too large": edited("many.vtu", rb'NumberOfPoints="\d+"',
                                                b'NumberOfPoints="900000000"', packed),
            "wide.vti: it is too large": self.write("wide.vti", re.sub(
                rb'Extent="[^"]*"', b'Extent="0 9000 0 9000 0 9000"', image.read_bytes())),
            "the point 99999": edited("point.vtu", rb'(Name="connectivity"[^>]*>\s*)\d+',
                                      rb"\g<1>99999", text),
            "type 72": edited("kind.vtu", rb'(Name="types"[^>]*>\s*)12', rb"\g<1>72", text),
            "velocity is (nan": save(small(flow=lambda p: np.where(p > 1e-2, np.nan, p)),
                                     self.folder / "nan.vtu"),
            "zero everywhere": save(small(flow=np.zeros_like), self.folder / "rest.vtu"),
            "both in and out": save(small(flow=lambda p: poiseuille(p) * p[:, :1]),
                                    self.folder / "source.vtu")}
        self.refuses(self.write("case.yaml", CASE),
                     *((words, f"geometry.field={path}") for words, path in files.items()))

    def test_nothing_is_guessed_in_silence(self):
        grid = small()
        attach(grid.GetPointData(), "vorticity", np.ones((grid.GetNumberOfPoints(), 3)))
        save(grid, self.folder / "flow.vtu")
        case = self.write("case.yaml", CASE)
        self.refuses(case, ("geometry.unit", "geometry.unit=null"),
                     ("flow.velocity_unit", "flow.velocity_unit=null"),
                     ('"U" (points), "vorticity" (points)', "flow.velocity_array=speed"),
                     ("where flow.velocity_at says", "flow.velocity_at=cells"),
                     ("cells", "cells.hematocrit=30 %"), ("flow_rate", "flow.flow_rate=1 mL/s"),
                     ("spacing", "geometry.unit=um"))
        found = rouleau("check", case, *settings("flow.velocity_array=null"))
        self.assertIn('"U" is taken for the velocity', found.stdout + found.stderr)


if __name__ == "__main__":
    unittest.main()
