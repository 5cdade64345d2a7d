"""Checks on how a joint's members are arranged and loaded."""

from typing import TYPE_CHECKING

from jointfe.case.basics.problems import KeyProblem, check_limit
from jointfe.case.parts.members import EncasedColumn, FilledTube, ReinforcedBeam, SteelBeam

if TYPE_CHECKING:
    from jointfe.case.joint import JointCase

_OWN_TO_A_SIDE = {"length", "reduced_section"}  # of a beam that is one piece with the other


def check_arrangement(case: "JointCase") -> None:
    _check_left_beam(case)
    for _, key, beam in case.beams:
        _check_offset(case, key, beam)
    _check_top(case)
    _check_gravity(case)
    _check_diamonds(case)
    if case.joint.concrete and not getattr(case.column, "concrete", None):
        raise KeyProblem("joint.concrete", "needs a column that has concrete. Remove it.")


def _check_left_beam(case: "JointCase") -> None:
    right, left = case.beam, case.left_beam
    if left is None:
        if case.joint.align:
            raise KeyProblem("joint.align", "is only for a [left_beam] that differs. Remove it.")
        return
    if case.joint.beam_count == 1:
        raise KeyProblem(
            "left_beam",
            f'cannot go with position = "{case.joint.position}", which has only the right beam.',
        )
    if left.type != right.type:
        raise KeyProblem("left_beam.type", f'must be "{right.type}", as the right beam\'s is.')
    for key, value in left if case.is_through else ():
        if key not in _OWN_TO_A_SIDE and value != getattr(right, key):
            raise KeyProblem(
                f"left_beam.{key}",
                "differs from the right beam's, but a through beam is one piece. Only its length "
                "and its reduced section can differ.",
            )


def _check_offset(case: "JointCase", key: str, beam: SteelBeam | ReinforcedBeam) -> None:
    if not beam.offset:
        return
    column, width = case.column, case.column.width
    if isinstance(column, FilledTube):
        if column.diameter:
            raise KeyProblem(f"{key}.offset", "is not available in a round tube. Remove it.")
        width -= 2 * column.wall
    elif isinstance(column, EncasedColumn):
        width = column.shape.flange_width
    if abs(beam.offset) > (room := max(width - beam.width, 0) / 2) + 1e-4 * width:
        raise KeyProblem(
            f"{key}.offset",
            f"is {beam.offset:g}, which puts the beam's edge off the column. "
            f"Give from {-room:g} to {room:g}.",
        )


def _check_top(case: "JointCase") -> None:
    joint = case.joint
    if joint.column_stub and not joint.is_at_top:
        raise KeyProblem("joint.column_stub", 'is only for position = "knee" or "roof". Remove it.')
    if joint.is_at_top and case.loading.axial_load:
        raise KeyProblem(
            "loading.axial_load",
            f"needs a column above the joint, and a {joint.position} joint has none. Remove it.",
        )
    room = 0.9 * (case.column.height - max(beam.depth for _, _, beam in case.beams)) / 2
    check_limit("joint.column_stub", joint.column_stub or 0, room, "0.9 of the column below")


def _check_gravity(case: "JointCase") -> None:
    loading = case.loading
    if not loading.gravity_at:
        return
    if loading.gravity_load is None:
        raise KeyProblem("loading.gravity_load", "is missing. Give it, or remove gravity_at.")
    length = min(beam.length for _, _, beam in case.beams)
    check_limit("loading.gravity_at", loading.gravity_at, length, "the beam's length")
    if loading.gravity_at > 0.99 * length and case.holds_tips:
        raise KeyProblem(
            "loading.gravity_at",
            "is at the tip, whose ram would take all of the load. Move it towards the column.",
        )


def _check_diamonds(case: "JointCase") -> None:
    crossing = {key: getattr(beam, "ties", None) for _, key, beam in case.beams}
    if isinstance(case.beam, SteelBeam):
        crossing["joint"] = case.joint.ties
    if isinstance(case.column, EncasedColumn):
        crossing["column"] = case.column.ties
    for key, ties in crossing.items():
        if ties and ties.diamond:
            raise KeyProblem(
                f"{key}.ties.diamond",
                "is only for a column's ties where no steel section is in their way. Remove it.",
            )
