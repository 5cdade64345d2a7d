"""Refuses what a case can describe but the finite-element model cannot yet represent."""

from jointfe.case.joint import JointCase
from jointfe.case.materials import Concrete
from jointfe.case.members import FilledTube, SteelBeam
from jointfe.mesh.laws import NO_CONCRETE_LAW


def modelled_members(case: JointCase) -> tuple[FilledTube, SteelBeam]:
    """The column and the beam, if nothing in the case would have to be left out."""
    column, beam, loading = case.column, case.beam, case.loading
    if not isinstance(column, FilledTube) or not isinstance(beam, SteelBeam):
        raise case.problem(
            "column.type",
            f'"{column.type}" has no finite-element model yet; only "filled-tube" has. '
            "Use `jointfe check` for its design models.",
        )
    extras = {f"joint.{name}": True for name in case.joint.attachments} | {
        "joint.embedment": case.joint.embedment,
        "beam.reduced_section": beam.reduced_section,
    }
    for key, given in extras.items():
        if given:
            raise case.problem(
                key, "has no finite-element model yet. Remove it, or use `jointfe check`."
            )
    if isinstance(case.materials[column.concrete], Concrete):
        raise case.problem(f"materials.{column.concrete}.model", NO_CONCRETE_LAW)
    if loading.beam_shear is None and loading.tip_displacement is None:
        raise case.problem(
            "loading.beam_shear",
            "is missing. Give either beam_shear (force control) or tip_displacement "
            "(displacement control).",
        )
    return column, beam
