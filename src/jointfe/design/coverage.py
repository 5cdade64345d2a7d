"""What a joint can have that a design model must know of, or else decline to rate it."""

from collections.abc import Iterator

from jointfe.case.joint import JointCase

# Every model was written with these in mind, for the families that can have them.
_USUAL_PARTS = (
    *("ties", "outer_ties", "face_plates", "web_stiffeners", "doublers", "steel_column"),
    *("flange_studs", "rods", "clip_angles", "continuity_plates", "jacket", "lateral_beams"),
    *("slab_bars", "seat_angle", "web_angles"),
)


def special_features(case: JointCase) -> Iterator[tuple[str, str]]:
    """Each as its key, and the words for it."""
    joint = case.joint
    if joint.is_at_top:
        yield "joint.position", f"a {joint.position} joint"
    if case.left_beam and case.left_beam != case.beam:
        yield "left_beam", "beams that differ"
    if case.beam.offset:
        yield "beam.offset", "a beam off the column's centre line"
    if getattr(case.beam, "layers", None):
        yield "beam.layers", "further layers of beam bars"
    if case.loading.gravity_load:
        yield "loading.gravity_load", "gravity load on the beams"
    if joint.concrete:
        yield "joint.concrete", "a joint of its own concrete"
    if joint.ties and joint.ties.diamond:
        yield "joint.ties.diamond", "diamond ties"
    for name in joint.attachments:
        if name not in _USUAL_PARTS:
            yield f"joint.{name}", f"a joint with {name.replace('_', ' ')}"
