"""An I-section that stands with its web along the beam."""

from collections.abc import Iterable

import numpy as np

from jointfe.case.catalogue.shapes import ISection
from jointfe.case.joint import JointCase
from jointfe.mesh.joint.layout import Box, Plate, Span
from jointfe.mesh.laws import law_for


def upright_section(name: str, shape: ISection, y: Span, case: JointCase) -> list[Plate]:
    steel = law_for(case.materials[shape.steel], case.units)
    own = getattr(shape, "web_steel", None)
    web = law_for(case.materials[own], case.units) if own else steel
    x, z = (shape.depth - shape.flange_thickness) / 2, shape.flange_width / 2
    return [
        Plate(f"{name}_web", Box((-x, x), y, (0, 0)), web, shape.web_thickness),
        *(
            Plate(
                f"{name}_flanges", Box((s * x, s * x), y, (-z, z)), steel, shape.flange_thickness, s
            )
            for s in (1, -1)
        ),
    ]


def axial_rigidity(plates: Iterable[Plate]) -> float:
    """EA of upright plates."""
    return sum(
        max(np.ptp(plate.box.x), np.ptp(plate.box.z)) * plate.thickness * plate.law.modulus
        for plate in plates
    )
