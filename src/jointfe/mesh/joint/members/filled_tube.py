"""A concrete-filled tube: its core, its walls, and the places where they are tied together."""

import math
from collections.abc import Iterator

import numpy as np

from jointfe.arrays import Floats
from jointfe.case.joint import JointCase
from jointfe.case.members import FilledTube, Wall
from jointfe.materials.concrete.law import ConcreteLaw
from jointfe.materials.law import Law
from jointfe.mesh.concrete import column_concrete, sized
from jointfe.mesh.embedded.rebar import Stud
from jointfe.mesh.joint.geometry import Geometry
from jointfe.mesh.joint.layout import Box, Focus, Layout, Plate, Span, Y, Z
from jointfe.mesh.joint.members.core import add_core
from jointfe.mesh.joint.reshape import radial, rounded
from jointfe.mesh.laws import law_for

_FOLD = 0.2  # of the wall's thickness: the element at a fold
_STUD = 0.25  # of a stud's diameter: the element round it


def add_filled_tube(
    layout: Layout, column: FilledTube, case: JointCase, geometry: Geometry
) -> None:
    def law_of(name: str) -> Law:
        law = law_for(case.materials[name], case.units)
        diameter = column.diameter or math.sqrt(4 * column.depth * column.width / math.pi)
        return sized(law, diameter, case.units) if isinstance(law, ConcreteLaw) else law

    a, b = geometry.beam_wall, geometry.side_wall
    x, y, z = (-a, a), geometry.upright, (-b, b)
    concrete = law_of(column.concrete)
    add_core(layout, column.concrete, law_of, case, geometry)
    layout.skin = "side_walls", b

    steel = law_for(case.materials[column.steel], case.units)
    for sign, name in ((1, "right_wall"), (-1, "left_wall")):
        layout.plates += [  # each wall's top surface is its outside
            Plate(name, Box((sign * a, sign * a), y, z), steel, column.wall, sign),
            Plate("side_walls", Box(x, y, (sign * b, sign * b)), steel, column.wall, sign),
        ]
    layout.bonded += [Box(x, (end, end), z) for end in geometry.pins]
    layout.groups["tube"] = ["right_wall", "left_wall", "side_walls"]
    if case.joint.detail == "direct":
        # The wall folds round each flange, and at the corners.
        folds = [(Z, b, 0.0)]
        for beam in geometry.beams:
            folds += [(Y, beam.flange, beam.y), (Z, beam.flange_edge, beam.z)]
        layout.foci += [Focus(axis, at, 1, _FOLD * column.wall, mid) for axis, at, mid in folds]

    share = math.pi / 4 if column.diameter else 1
    layout.rigidity = 4 * share * (concrete.modulus * a * b + steel.modulus * column.wall * (a + b))

    for number, studs in enumerate(column.studs, start=1):
        spots = dict.fromkeys(
            spot
            for height in studs.heights
            for offset in studs.offsets
            for spot in _on_walls(geometry, studs.wall, (height, height), (offset, offset))
        )
        if studs.diameter is None:
            layout.bonded += spots
            continue
        bases = np.array([[low for low, _ in spot.spans] for spot in spots])
        if case.joint.detail == "direct" and studs.wall == "beam":
            layout.foci += _round_studs(bases, studs.diameter, geometry)
        inward = -np.sign(bases) * ([1, 0, 0] if studs.wall == "beam" else [0, 0, 1])
        if column.diameter:
            bases = rounded(bases, geometry)
            inward = -radial(bases)
        key, area = f"column.studs[{number}]", math.pi * studs.diameter**2 / 4
        layout.studs += [
            Stud(key, base, direction, area, studs.tensile_strength, studs.length)
            for base, direction in zip(bases, inward, strict=True)
        ]
    for tied in column.bonded:
        layout.bonded += _on_walls(
            geometry, tied.wall, tied.heights or y, tied.offsets or (0, max(a, b))
        )


def has_slender_wall(case: JointCase) -> bool:
    """Whether a wall on `model = "concrete"` is past AISC 360's compact limit (from memory)."""
    column = case.column
    if not (isinstance(column, FilledTube) and column_concrete(case)):
        return False
    steel = law_for(case.materials[column.steel], case.units)
    stretch = getattr(steel, "yield_stress", 0.0) / steel.modulus
    slenderness = max(column.depth, column.width) / column.wall
    return slenderness * stretch > 0.15 if column.diameter else slenderness**2 * stretch > 2.26**2


def _round_studs(bases: Floats, diameter: float, geometry: Geometry) -> list[Focus]:
    """The wall dishes round a stud that holds it back. One far from the flanges holds little."""
    height, offset = np.abs(bases[:, Y]), np.abs(bases[:, Z])
    apart = np.hypot(height - geometry.flange, np.maximum(offset - geometry.flange_edge, 0))
    sizes = _STUD * diameter * np.maximum(2 * apart / geometry.side_wall, 1) ** 2
    return [
        Focus(axis, place, size=size)
        for axis, places in ((Y, height), (Z, offset))
        for place, size in zip(places, sizes, strict=True)
    ]


def _on_walls(geometry: Geometry, wall: Wall, heights: Span, offsets: Span) -> Iterator[Box]:
    """An area on both walls of a pair, to both sides of their centre lines."""
    a, b = geometry.beam_wall, geometry.side_wall
    place, edge = (a, b) if wall == "beam" else (b, a)
    near, far = sorted(min(offset, edge) for offset in offsets)
    y = min(heights), max(heights)
    for face in ((place, place), (-place, -place)):
        for across in ((near, far), (-far, -near)):
            yield Box(face, y, across) if wall == "beam" else Box(across, y, face)
