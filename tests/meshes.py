"""Pipes of each kind of cell, with Poiseuille's flow, as VTK holds and writes them."""

import math

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkIdList, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkUnstructuredGrid
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter, vtkXMLUnstructuredGridWriter

RADIUS, LENGTH, FLOW, VISCOSITY = 1.5e-3, 12e-3, 0.5e-6, 3.5e-3
WALL_SHEAR = 4 * FLOW / (math.pi * RADIUS ** 3)
LAWS = {"zhang": (1.228e-5, 1.9918, 0.6606), "giersiepen": (3.62e-5, 2.416, 0.785)}

# The faces of a hexahedron, anticlockwise from outside. The first two are its ends.
FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]

# VTK's number for a kind, and the cells that fill a hexahedron. Its corner 8 is its centre.
KINDS = {"hexahedra": (12, [range(8)]),
         "wedges": (13, [[0, 2, 1, 4, 6, 5], [0, 3, 2, 4, 7, 6]]),
         "tetrahedra": (10, [[0, a, b, 6] for a, b in zip((1, 2, 3, 7, 4, 5), (2, 3, 7, 4, 5, 1))]),
         "pyramids": (14, [[*face[::-1], 8] for face in FACES]),
         "polyhedra": (42, None)}


def poiseuille_index(a, alpha, beta):
    """The mean over the flux."""
    r = (np.arange(100000) + 0.5) / 100000
    speed = 2 * FLOW / (math.pi * RADIUS ** 2) * (1 - r * r)
    return np.average(a * (VISCOSITY * WALL_SHEAR * r) ** alpha * (LENGTH / speed) ** beta,
                      weights=speed * r)


def poiseuille(places):
    share = np.maximum(1 - (places[:, 1] ** 2 + places[:, 2] ** 2) / RADIUS ** 2, 0)
    return np.outer(share, [2 * FLOW / (math.pi * RADIUS ** 2), 0, 0])


def hexahedra(across, along):
    """A square's rings are rounded more and more, out to the wall."""
    side = np.linspace(-1, 1, across + 1)
    x, y, z = np.meshgrid(np.linspace(0, LENGTH, along + 1), side, side, indexing="ij")
    ring = np.maximum(abs(y), abs(z))
    shrink = RADIUS * (1 - ring + ring * ring / np.maximum(np.hypot(y, z), 1e-30))
    points = np.stack([x, y * shrink, z * shrink], -1).reshape(-1, 3)
    index = np.arange(len(points)).reshape(x.shape)
    return points, np.stack([index[i:along + i, j:across + j, k:across + k] for i in (0, 1)
                             for j, k in ((0, 0), (1, 0), (1, 1), (0, 1))], -1)


def add_bricks(grid, blocks):
    """Pairs of hexahedra, end to end and staggered, are polyhedra of ten faces."""
    along, across = blocks.shape[:2]
    members = []
    for j, k in np.ndindex(across, across):
        cuts = sorted({0, along, *range((j + k) % 2, along, 2)})
        for first, end in zip(cuts, cuts[1:]):
            parts = blocks[first:end, j, k]
            faces = [parts[0][FACES[0]], parts[-1][FACES[1]],
                     *(part[face] for part in parts for face in FACES[2:])]
            stream = vtkIdList()
            for number in (len(faces), *(n for face in faces for n in (4, *face))):
                stream.InsertNextId(int(number))
            grid.InsertNextCell(42, stream)
            members.append(np.unique(parts))
    return members


def attach(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    data.AddArray(array)


def pipe_mesh(kind, across=16, along=16, at_cells=False, turn=np.eye(3), flow=poiseuille):
    points, blocks = hexahedra(across, along)
    number, pattern = KINDS[kind]
    grid = vtkUnstructuredGrid()
    grid.Allocate()
    if pattern is None:
        centres = np.array([points[corners].mean(0) for corners in add_bricks(grid, blocks)])
    else:
        blocks = blocks.reshape(-1, 8)
        if kind == "pyramids":
            middles = len(points) + np.arange(len(blocks))
            points = np.vstack([points, points[blocks].mean(1)])
            blocks = np.column_stack([blocks, middles])
        corners = blocks[:, np.array(pattern)].reshape(-1, len(pattern[0]))
        cells = vtkCellArray()
        cells.SetData(corners.shape[1], numpy_to_vtkIdTypeArray(corners.ravel(), deep=True))
        grid.SetCells(number, cells)
        weights = [3 / 16] * 4 + [1 / 4] if kind == "pyramids" else None
        centres = np.average(points[corners], 1, weights) if at_cells else None
    grid.SetPoints(vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(points @ turn.T, deep=True))
    attach(grid.GetCellData() if at_cells else grid.GetPointData(), "U",
           flow(centres if at_cells else points) @ turn.T)
    return grid


def pipe_image(across=24, at_cells=False):
    """With no flow outside the pipe."""
    spacing = 2 * RADIUS / across
    counts = np.array([round(LENGTH / spacing), across + 2, across + 2])
    image = vtkImageData()
    image.SetDimensions(*counts + 1)
    image.SetSpacing(spacing, spacing, spacing)
    image.SetOrigin(0, -RADIUS - spacing, -RADIUS - spacing)
    index = np.indices((counts + (not at_cells))[::-1]).reshape(3, -1)[::-1].T
    places = image.GetOrigin() + spacing * (index + 0.5 * at_cells)
    attach(image.GetCellData() if at_cells else image.GetPointData(), "U", poiseuille(places))
    return image


def save(data, path, *options):
    """The options are the names of the writer's methods."""
    is_image = isinstance(data, vtkImageData)
    writer = vtkXMLImageDataWriter() if is_image else vtkXMLUnstructuredGridWriter()
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    for option in options:
        getattr(writer, option)()
    assert writer.Write()
    return path
