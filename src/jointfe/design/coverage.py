"""What a joint can have that a design model must know of, or else decline to rate it."""

from collections.abc import Collection, Iterator

from jointfe.case.joint import JointCase
from jointfe.design.properties import beams_differ

# Every model was written with these in mind, for the families that can have them.
_USUAL_PARTS = (
    *("ties", "outer_ties", "face_plates", "web_stiffeners", "doublers", "steel_column"),
    *("flange_studs", "rods", "clip_angles", "continuity_plates", "jacket", "lateral_beams"),
    *("slab_bars", "seat_angle", "web_angles"),
)


def uncovered(case: JointCase, covers: Collection[str]) -> list[str]:
    """Why a model that covers only these keys declines. A beam's key stands for either beam's."""
    return [
        f"{key}: the model does not cover {words}."
        for key, words in special_features(case)
        if key.replace("left_beam.", "beam.") not in covers
    ]


def special_features(case: JointCase) -> Iterator[tuple[str, str]]:
    """Each as its key, and the words for it."""
    joint = case.joint
    if joint.is_at_top:
        yield "joint.position", f"a {joint.position} joint"
    if beams_differ(case):
        yield "left_beam", "beams that differ"
    for key, beam in {key: beam for _, key, beam in case.beams}.items():
        if beam.offset:
            yield f"{key}.offset", "a beam off the column's centre line"
        if getattr(beam, "layers", None):
            yield f"{key}.layers", "further layers of beam bars"
    if getattr(case.column, "web_steel", None):
        yield "column.web_steel", "a column whose web is of another steel"
    if case.loading.gravity_load:
        yield "loading.gravity_load", "gravity load on the beams"
    if getattr(case.column, "corner_radius", None):
        yield "column.corner_radius", "a tube with rounded corners"
    if case.column.type == "filled-tube" and case.column.concrete is None:
        yield "column.concrete", "an empty tube"
    if joint.concrete:
        yield "joint.concrete", "a joint of its own concrete"
    for key, ties in {
        "joint.ties": joint.ties,
        "joint.outer_ties": joint.outer_ties,
        "column.ties": getattr(case.column, "ties", None),
    }.items():
        if ties and ties.diamond:
            yield f"{key}.diamond", "diamond ties"
    for name in joint.attachments:
        if name not in _USUAL_PARTS:
            yield f"joint.{name}", f"a joint with {name.replace('_', ' ')}"
