"""Which function builds each part of a [joint] table."""

from collections.abc import Callable
from typing import Any

from jointfe.mesh.joint.attachments import angles, diaphragms, in_core, on_beam, on_panel, slab
from jointfe.mesh.joint.attachments.site import Site

_BUILDERS: dict[str, Callable[[Site, Any], None]] = {
    "face_plates": on_beam.face_plates,
    "web_stiffeners": on_beam.web_stiffeners,
    "clip_angles": on_beam.clip_angles,
    "steel_column": on_beam.steel_column,
    "flange_studs": on_beam.flange_studs,
    "rods": on_beam.rods,
    "diaphragms": diaphragms.diaphragms,
    "anchors": in_core.anchors,
    "embedded_plates": in_core.embedded_plates,
    "doublers": on_panel.doublers,
    "continuity_plates": on_panel.continuity_plates,
    "jacket": on_panel.jacket,
    "slab": slab.slab,
    "slab_bars": slab.slab_bars,
    "seat_angle": angles.seat_angle,
    "top_angle": angles.top_angle,
    "web_angles": angles.web_angles,
}
_BY_THE_MEMBERS = ("ties", "outer_ties", "lateral_beams")


def add_attachments(site: Site) -> None:
    joint = site.case.joint
    for name in joint.attachments:
        if name in _BUILDERS:
            _BUILDERS[name](site, getattr(joint, name))
        elif name not in _BY_THE_MEMBERS:
            raise site.case.problem(
                f"joint.{name}", "has no finite-element model. Use `jointfe check`."
            )
