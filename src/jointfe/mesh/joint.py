"""Composes a joint from its parts and meshes it."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from jointfe.arrays import Ints
from jointfe.case.joint import JointCase
from jointfe.mesh import restraints
from jointfe.mesh.blocks import mesh_boxes
from jointfe.mesh.filled_tube import add_filled_tube
from jointfe.mesh.geometry import Geometry
from jointfe.mesh.grid import Grid, cut_axis
from jointfe.mesh.interface import Interface, separate
from jointfe.mesh.layout import Box, Layout, X, Z
from jointfe.mesh.scope import modelled_members
from jointfe.mesh.sets import name_sets
from jointfe.mesh.steel_beam import add_steel_beams
from jointfe.solver.model import MAX_ELEMENTS, Gaps, Model, Part, Shells, Solids


def build_joint(case: JointCase) -> Model:
    column, beam = modelled_members(case)
    geometry, half = Geometry.of(column, beam, case.joint), case.mesh.symmetry == "half"
    layout = Layout(planes=[(X, 0.0), (Z, 0.0)])
    add_filled_tube(layout, column, case, geometry)
    add_steel_beams(layout, beam, case, geometry)
    if half:
        layout = _front_half(layout)

    grid = _cut_grid(layout, case, geometry)
    boxes = [piece.box for piece in layout.pieces]
    elements = sum(grid.elements(box) for box in boxes)
    if elements > MAX_ELEMENTS:
        raise case.problem(
            "mesh.size",
            f"makes {elements:,} elements, and the limit is {MAX_ELEMENTS:,}. "
            "Raise the size or lower mesh.refine.",
        )
    points, cells = mesh_boxes(grid, boxes)
    bricks, quads = cells[: len(layout.bodies)], cells[len(layout.bodies) :]
    bonded = np.zeros(len(points), dtype=bool)
    for box in layout.bonded:
        bonded |= grid.snapped(box).holds(points, geometry.tolerance)
    interface = separate(points, np.vstack(bricks), np.vstack(quads), bonded)
    bricks = np.split(interface.bricks, np.cumsum([len(block) for block in bricks])[:-1])

    model = Model(interface.points, _parts(layout, bricks, quads, case))
    gap_share = np.ones(len(interface.pairs))
    if half:
        model.node_sets["symmetry"] = _symmetry_nodes(interface, np.vstack(quads))
        gap_share[np.isin(interface.pairs[:, 0], model.node_sets["symmetry"])] = 0.5
        restraints.add_symmetry(model)
    if len(interface.pairs):
        model.parts["gaps"] = Gaps(
            interface.pairs,
            interface.normals,
            case.joint.gap_stiffness * gap_share,
            interface.areas,
            case.joint.friction,
        )
    name_sets(model, layout, geometry)
    restraints.pin_column_ends(model, geometry)
    restraints.load_column(model, case, geometry)
    restraints.load_beam_tips(model, case, geometry)
    return model


def _front_half(layout: Layout) -> Layout:
    """What lies at z >= 0. A plate on the plane of symmetry keeps half its thickness."""

    def clip(box: Box) -> Box:
        return replace(box, z=(max(box.z[0], 0.0), box.z[1]))

    plates = [
        replace(plate, box=clip(plate.box), thickness=plate.thickness / (1 + (plate.box.z[1] == 0)))
        for plate in layout.plates
        if plate.box.z[1] >= 0
    ]
    return replace(
        layout,
        bodies=[replace(body, box=clip(body.box)) for body in layout.bodies],
        plates=plates,
        bonded=[clip(box) for box in layout.bonded if box.z[1] >= 0],
    )


def _cut_grid(layout: Layout, case: JointCase, geometry: Geometry) -> Grid:
    mesh = case.mesh
    joint = geometry.beam_wall, geometry.flange, geometry.side_wall
    axes = []
    for axis, lines in enumerate((mesh.lines.x, mesh.lines.y, mesh.lines.z)):
        needed = [place for piece in layout.pieces for place in piece.box.spans[axis]]
        needed += [place for along, place in layout.planes if along == axis]
        wanted = [place for box in layout.bonded for place in box.spans[axis]]
        wanted += [sign * place for place in lines or () for sign in (-1, 1)]
        size = (mesh.size or case.beam.depth / 8) if lines is None else None
        axes.append(cut_axis(needed, wanted, geometry.snap, size, joint[axis], mesh.refine))
    return Grid(tuple(axes))


def _parts(
    layout: Layout, bricks: list[Ints], quads: list[Ints], case: JointCase
) -> dict[str, Part]:
    """Gather the pieces that bear one name into one part."""
    cells: dict[str, list[Ints]] = defaultdict(list)
    for body, block in zip(layout.bodies, bricks, strict=True):
        cells[body.part].append(block)
    for plate, block in zip(layout.plates, quads, strict=True):
        cells[plate.part].append(block[:, :: plate.facing])
    parts: dict[str, Part] = {
        body.part: Solids(np.vstack(cells[body.part]), body.law) for body in layout.bodies
    }
    for plate in layout.plates:
        parts[plate.part] = Shells(
            np.vstack(cells[plate.part]), plate.law, plate.thickness, case.mesh.thickness_points
        )
    return parts


def _symmetry_nodes(interface: Interface, quads: Ints) -> Ints:
    """The nodes that the plane z = 0 holds. Concrete that faces the web there can leave it."""
    on_plane = interface.points[:, Z] == 0
    cut_faces = interface.bare_faces[on_plane[interface.bare_faces].all(axis=1)]
    return np.union1d(cut_faces, quads[on_plane[quads]])
