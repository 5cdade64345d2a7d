"""A bare steel column."""

from jointfe.case.joint import JointCase
from jointfe.case.members import SteelColumn
from jointfe.mesh.joint.geometry import Geometry
from jointfe.mesh.joint.layout import Layout
from jointfe.mesh.joint.members.steel_section import axial_rigidity, upright_section


def add_steel_column(
    layout: Layout, column: SteelColumn, case: JointCase, geometry: Geometry
) -> None:
    plates = upright_section("column", column, geometry.upright, case)
    layout.plates += plates
    layout.rigidity = axial_rigidity(plates)
    layout.skin = "column_web", 0.0
