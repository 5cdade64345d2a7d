"""Checks that a tube's corners, its core and the parts in it go with each other and the beams."""

import math
from itertools import pairwise
from typing import TYPE_CHECKING

from jointfe.case.bars import both_sides, check_offsets
from jointfe.case.basics.problems import KeyProblem, check_limit
from jointfe.case.parts.members import FilledTube, SteelBeam
from jointfe.case.parts.tube_parts import Anchors, Diaphragms, EmbeddedPlates

if TYPE_CHECKING:
    from jointfe.case.joint import JointCase

_DETAILS = ("diaphragms", "anchors", "embedded_plates")
_WIDEST_HOLE = 0.9  # of the inside; the mesh needs a rim
_CLEAR = 0.02  # of the column's depth: the least from an embedded end to what it would meet


def check_tube(case: "JointCase") -> None:
    column, joint = case.column, case.joint
    if not isinstance(column, FilledTube):
        return
    beams = {key: beam for _, key, beam in case.beams if isinstance(beam, SteelBeam)}
    if column.concrete is None:
        _check_empty(case, column)
    details = [name for name in _DETAILS if getattr(joint, name)]
    if details and joint.detail != "direct":
        raise KeyProblem(
            f"joint.{details[0]}", 'are for beams that stop at the tube. Use detail = "direct".'
        )
    if details[1:]:
        raise KeyProblem(
            f"joint.{details[1]}", f"would lie in joint.{details[0]}. Keep one of the two."
        )
    for key, beam in beams.items():
        if column.corner_radius:
            _check_flat(column, key, beam)
        if joint.diaphragms:
            _check_diaphragms(joint.diaphragms, column, key, beam)
        if joint.anchors:
            _check_anchors(joint.anchors, case, column, beam)
        if joint.embedded_plates:
            _check_embedded(joint.embedded_plates, case, column, beam)


def _check_empty(case: "JointCase", column: FilledTube) -> None:
    joint = case.joint
    given = {"column.studs": column.studs, "column.bonded": column.bonded}
    for name in ("rods", "anchors", "embedded_plates", "shrinkage"):
        given[f"joint.{name}"] = getattr(joint, name)
    for key, value in given.items():
        if value:
            raise KeyProblem(
                key, "needs a core, and the tube is empty. Give column.concrete, or remove it."
            )


def _check_flat(column: FilledTube, key: str, beam: SteelBeam) -> None:
    most = (column.width - beam.flange_width) / 2 - abs(beam.offset or 0)
    if (column.corner_radius or 0) > most + 1e-9 * column.width:
        raise KeyProblem(
            "column.corner_radius",
            f"is {column.corner_radius:g}, so the flanges of [{key}] run onto the corner. "
            f"Give at most {most:g}, or leave it out for square corners.",
        )


def _check_diaphragms(plates: Diaphragms, column: FilledTube, key: str, beam: SteelBeam) -> None:
    side = min(column.depth, column.width)
    check_limit("joint.diaphragms.thickness", plates.thickness, beam.depth / 4, "a quarter beam")
    if plates.hole is None and plates.kind != "external" and column.concrete:
        raise KeyProblem("joint.diaphragms.hole", "is missing. Give one, to let the concrete by.")
    least, most = side / 20, _WIDEST_HOLE * (side - 2 * column.wall)
    if plates.hole and not least <= plates.hole <= most:
        raise KeyProblem(
            "joint.diaphragms.hole",
            f"is {plates.hole:g}, in a tube that is {side - 2 * column.wall:g} inside. "
            f"Give from {least:g} to {most:g}, and check the units.",
        )
    if plates.projection:
        name = "joint.diaphragms.projection"
        check_limit(name, plates.projection, side, "the tube's smaller side")
        check_limit(name, plates.projection, beam.length / 2, "half the beam's length")
        if cut := beam.reduced_section:
            check_limit(name, plates.projection, cut.start, f"{key}.reduced_section.start")


def _check_anchors(
    anchors: Anchors, case: "JointCase", column: FilledTube, beam: SteelBeam
) -> None:
    check_offsets("joint.anchors.z", anchors.z, beam.flange_width / 2, "the flange")
    places = both_sides(anchors.z)
    if any(b - a < anchors.diameter for a, b in pairwise(places)):
        raise KeyProblem("joint.anchors.z", "are so close that the bolts overlap. Space them out.")
    inside = column.depth - 2 * column.wall
    if column.diameter:
        inside = math.sqrt(inside**2 - (2 * places[-1]) ** 2)
    _check_length("joint.anchors.length", anchors.length, 2 * anchors.diameter, inside, case)
    if case.joint.is_at_top and (case.joint.column_stub or 0) < anchors.diameter:
        raise KeyProblem(
            "joint.column_stub",
            f"must be at least {anchors.diameter:.3g}, to cover the top anchors. Raise it.",
        )


def _check_embedded(
    plates: EmbeddedPlates, case: "JointCase", column: FilledTube, beam: SteelBeam
) -> None:
    key = "joint.embedded_plates"
    across = column.depth - column.wall * (case.joint.beam_count == 1)
    _check_length(f"{key}.length", plates.length, 2 * column.wall, across, case)
    check_limit(f"{key}.thickness", plates.thickness, beam.depth / 4, "a quarter beam")
    check_limit(f"{key}.web_height", plates.web_height or 0, beam.web_depth, "the web's depth")
    if not (studs := plates.studs):
        if plates.welded:
            return
        raise KeyProblem(
            f"{key}.studs", "is missing, so nothing holds the plates in. Give it, or weld them."
        )
    radius = studs.diameter / 2
    check_offsets(f"{key}.studs.z", studs.z, beam.flange_width / 2 - radius, "the plate")
    low, high = column.wall + radius, plates.length - radius
    for x in studs.x:
        if not low <= x <= high:
            raise KeyProblem(
                f"{key}.studs.x",
                f"{x:g} is off the plate within the core. Give values from {low:g} to {high:g}.",
            )
    check_limit(f"{key}.studs.length", studs.length, beam.web_depth / 2, "half the web's depth")


def _check_length(key: str, length: float, least: float, across: float, case: "JointCase") -> None:
    """Two beams share the way `across` the core."""
    most = across / case.joint.beam_count - _CLEAR * case.column.depth
    if not least <= length <= most:
        beyond = "the other beam's" if case.joint.beam_count == 2 else "the far wall"
        raise KeyProblem(
            key,
            f"is {length:g}. Give from {least:.3g} to {most:.4g}, which stops short of {beyond}, "
            "and check the units.",
        )
