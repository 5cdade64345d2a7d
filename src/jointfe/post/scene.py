"""Prepares what one panel of a picture shows, as pyvista meshes. Nothing here needs a display."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkNonMergingPointLocator, vtkPlane
from vtkmodules.vtkFiltersCore import vtkCutter

from jointfe.arrays import Floats
from jointfe.errors import InputError
from jointfe.post.fields import FIELDS, MESH, stress_array
from jointfe.post.picture import AXES, Picture
from jointfe.post.results import Results
from jointfe.post.stress import as_tensors

VALUES = "values"


@dataclass(frozen=True)
class Scene:
    mesh: pv.DataSet  # with its VALUES
    view: str
    outline: pv.DataSet  # the edges that place it in the model
    ties: Floats  # where steel and concrete share a node
    directions: Floats  # short segments along the principal compression, (segments, 2, 3)


def build_scene(results: Results, picture: Picture) -> Scene:
    step = 0 if picture.field == MESH and not picture.deform else picture.step
    mesh = _without_gaps(results.mesh(step, picture.part), results, picture)
    frame = results.mesh(0)
    ties = frame.points[frame.point_data["studs"] > 0 if results.is_joint else []]
    if picture.cut:
        mesh = _cut(mesh, *picture.cut)
    flat = np.ptp(mesh.points, axis=0) < 1e-9 * mesh.length
    view = picture.view or (AXES[np.flatnonzero(flat)[-1]] if flat.any() else "iso")
    mirrored = view == "x" and results.summary["input"]["mesh"].get("symmetry") == "half"
    if mirrored:
        mesh, frame = _mirrored(mesh), _mirrored(frame).clean()
        ties = np.vstack([ties, ties * [1, 1, -1]])

    if picture.field == MESH:
        mesh.cell_data[VALUES] = mesh.cell_data["part"]
    else:
        field = FIELDS[picture.field]
        on_cells = field.source in mesh.cell_data
        (mesh.cell_data if on_cells else mesh.point_data)[VALUES] = field.read(
            mesh, picture.surface
        )
    if picture.deform:
        mesh = mesh.warp_by_vector("displacement", factor=picture.deform)

    directions: Floats = np.empty((0, 2, 3))
    if picture.field == "principal_min" and view != "iso":
        directions = _compression(mesh, stress_array(mesh, picture.surface))
    on_wall = flat.any() and not picture.cut and not picture.deform
    ties = ties[(np.abs(ties - mesh.points[0])[:, flat] < 1e-9 * mesh.length).all(axis=1) & on_wall]
    # On a cut, the shells are coloured lines, which an outline would cover.
    bare = picture.deform or (picture.cut and mesh.min_cell_dimensionality < 2)
    outline = pv.PolyData() if bare else _outline(frame, folds=not mirrored)
    if picture.field == "crack_planes":
        mesh = _crack_discs(mesh)
    return Scene(mesh, view, outline, ties, directions)


def _without_gaps(mesh: pv.DataSet, results: Results, picture: Picture) -> pv.DataSet:
    """Gaps have no size, so their fields are shown on the parts that they touch."""
    types = np.array([part["type"] for part in results.summary["parts"].values()])
    drawn = types[mesh.cell_data["part"]] != "gaps"
    if not drawn.any():
        raise InputError(
            f'"{picture.part}" cannot be drawn, since gaps have no size. '
            "Draw their fields on a part that they touch."
        )
    return mesh.extract_cells(np.flatnonzero(drawn))


def _cut(mesh: pv.DataSet, axis: int, place: float) -> pv.DataSet:
    low, high = mesh.points[:, axis].min(), mesh.points[:, axis].max()
    if not low <= place <= high or low == high:
        raise InputError(
            f"the cut {AXES[axis]}={place:g} misses what is drawn. "
            f"Give a value from {low:g} to {high:g}, or another axis."
        )
    # A plane exactly through a layer of nodes would cut the elements on both sides, or neither.
    origin = np.zeros(3)
    origin[axis] = place + 1e-6 * (high - low) * (1 if place <= (low + high) / 2 else -1)
    solid = mesh.celltypes == pv.CellType.HEXAHEDRON  # cut with shells, they come out as triangles
    pieces = [mesh.extract_cells(np.flatnonzero(cells)) for cells in (solid, ~solid) if cells.any()]
    sections = [section for piece in pieces if (section := _slice(piece, axis, origin)).n_cells]
    if not sections:
        raise InputError(f"the cut {AXES[axis]}={place:g} passes between parts. Move it.")
    section = pv.merge(sections, merge_points=False)
    section.points[:, axis] = place
    return section


def _slice(mesh: pv.DataSet, axis: int, origin: Floats) -> pv.DataSet:
    """Unlike pyvista's, this merges no points: coincident ones have values of their own."""
    plane, cutter = vtkPlane(), vtkCutter()
    plane.SetOrigin(*origin)
    plane.SetNormal(*np.eye(3)[axis])
    cutter.SetCutFunction(plane)
    cutter.SetInputData(mesh.separate_cells())
    cutter.SetLocator(vtkNonMergingPointLocator())
    cutter.GenerateTrianglesOff()
    cutter.Update()
    return pv.wrap(cutter.GetOutput()).cast_to_unstructured_grid()


def _mirrored(mesh: pv.DataSet) -> pv.DataSet:
    """A half model, joined by its reflection in z = 0."""
    image = mesh.copy(deep=True)
    image.points[:, 2] *= -1
    for data in (image.point_data, image.cell_data):
        for name in data:
            if data[name].ndim == 2:
                data[name][:, [2] if data[name].shape[1] == 3 else [4, 5]] *= -1
    return mesh.merge(image, merge_points=False)


def _outline(frame: pv.DataSet, folds: bool) -> pv.DataSet:
    """The edges of the shells if there are any, else of the solids. A mirror looks like a fold."""
    for kind in (pv.CellType.QUAD, pv.CellType.HEXAHEDRON):
        if (frame.celltypes == kind).any():
            cells = frame.extract_cells(np.flatnonzero(frame.celltypes == kind))
            return cells.extract_feature_edges(
                feature_edges=folds, manifold_edges=False, clear_data=True
            )
    return pv.PolyData()


def _sizes(mesh: pv.DataSet) -> Floats:
    """Each cell's width, or zero for a line."""
    sized = mesh.compute_cell_sizes(length=False)
    return np.maximum(np.cbrt(np.abs(sized["Volume"])), np.sqrt(sized["Area"]))


def _compression(mesh: pv.DataSet, stress: str) -> Floats:
    values, vectors = np.linalg.eigh(as_tensors(mesh.point_data_to_cell_data()[stress]))
    strength = np.maximum(-values[:, 0], 0) / max(-values[:, 0].min(), 1e-300)
    sizes = _sizes(mesh)
    if not sizes.any():
        return np.empty((0, 2, 3))
    half = 0.45 * np.median(sizes[sizes > 0]) * np.sqrt(strength)[:, None] * vectors[:, :, 0]
    centres = mesh.cell_centers().points
    return np.stack([centres - half, centres + half], axis=1)[(strength > 0.05) & (sizes > 0)]


def _crack_discs(mesh: pv.DataSet) -> pv.DataSet:
    """A disc in the plane of each cracked element's widest crack."""
    cracked = mesh.cell_data["cracks"] > 0
    if not cracked.any():
        return pv.PolyData()
    centres = pv.PolyData(mesh.cell_centers().points[cracked])
    centres["normal"] = mesh.cell_data["crack_normal"][cracked]
    centres["size"] = _sizes(mesh)[cracked]
    centres[VALUES] = mesh.cell_data[VALUES][cracked]
    disc = pv.Polygon(radius=0.38, normal=(1, 0, 0), n_sides=20)
    return centres.glyph(orient="normal", scale="size", geom=disc)
