"""Moves the nodes of a joint's square grid, to round its tube or to cut into its flanges."""

import numpy as np

from jointfe.arrays import Floats
from jointfe.case.joint import JointCase
from jointfe.case.members import FilledTube, ReducedSection, SteelBeam
from jointfe.mesh.joint.geometry import Geometry, PlacedBeam
from jointfe.mesh.joint.layout import X, Y, Z
from jointfe.solver.elements.gap import Gaps
from jointfe.solver.model import Model


def reshape(model: Model, case: JointCase, geometry: Geometry) -> None:
    for beam in geometry.beams:
        if isinstance(beam.table, SteelBeam) and (cut := beam.table.reduced_section):
            face = case.column.depth / 2
            model.points = _cut_flanges(model.points, beam, cut, face, geometry.tolerance)
    if not (isinstance(case.column, FilledTube) and case.column.diameter):
        return
    square, model.points = model.points, rounded(model.points, geometry)
    if isinstance(gaps := model.parts.get("gaps"), Gaps):
        nodes = gaps.cells[:, 1]
        outward = (square[nodes] * gaps.normals * [1, 0, 1]).sum(axis=1)
        on_wall = outward > geometry.beam_wall - geometry.tolerance
        gaps.normals[on_wall] = radial(model.points[nodes[on_wall]])
        gaps.area[on_wall] *= np.pi / 4  # on average


def rounded(points: Floats, geometry: Geometry) -> Floats:
    """Where points go when the square tube becomes a circle. The flanges' edges stay straight.

    Beside the flanges, a transfinite map fills the segment between their edge and the wall.
    """
    radius, edge = geometry.beam_wall, max(beam.flange_edge for beam in geometry.beams)
    tip = min(beam.tip for beam in geometry.beams)
    x, z = points[:, X], np.abs(points[:, Z])
    along, beyond = np.clip(x / radius, -1, 1), np.clip((z - edge) / (radius - edge), 0, 1)
    chord = np.sqrt(radius**2 - np.minimum(z, edge) ** 2)
    start = np.arcsin(edge / radius)
    corner = start + (np.pi / 2 - start) * (radius - edge) / (2 * radius - edge)

    side, top = start + beyond * (corner - start), along * (np.pi / 2 - corner)
    across = along * radius * np.cos(side) + beyond * radius * (
        np.sin(top) - along * np.cos(corner)
    )
    out = radius * np.sin(side) + beyond * radius * (np.cos(top) - np.sin(corner))
    fade = np.clip((tip - np.abs(x)) / (tip - radius), 0, 1)
    moved = points.copy()
    moved[:, X] = np.where(beyond > 0, across, x + along * (chord - radius) * fade)
    moved[:, Z] = np.where(beyond > 0, np.sign(points[:, Z]) * out, points[:, Z])
    return moved


def radial(points: Floats) -> Floats:
    flat = points * [1, 0, 1]
    return flat / np.maximum(np.linalg.norm(flat, axis=1, keepdims=True), 1e-300)


def _cut_flanges(
    points: Floats, beam: PlacedBeam, cut: ReducedSection, face: float, tolerance: float
) -> Floats:
    """Narrow the flanges along a circular arc, `cut.start` from the column's `face`."""
    along = beam.sign * points[:, X] - face - cut.start - cut.length / 2
    radius = (cut.length**2 / 4 + cut.cut**2) / (2 * cut.cut)
    depth = np.sqrt(np.maximum(radius**2 - along**2, 0)) - (radius - cut.cut)
    on_flange = np.abs(np.abs(points[:, Y] - beam.y) - beam.flange) < tolerance
    on_flange &= np.abs(along) < cut.length / 2 - tolerance
    moved = points.copy()
    moved[on_flange, Z] -= (points[on_flange, Z] - beam.z) * depth[on_flange] / beam.flange_edge
    return moved
