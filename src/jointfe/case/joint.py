"""A whole joint case, and the checks that span its tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from jointfe.case.analysis import Loading, Meshing
from jointfe.case.base import Case
from jointfe.case.members import FilledTube, SteelBeam
from jointfe.case.shapes import DIMENSIONS
from jointfe.case.table import Stiffness, Table
from jointfe.case.units import STIFFNESS, from_kip_in


class Joint(Table):
    """How the beams meet the column, and how steel bears on concrete."""

    position: Literal["interior", "exterior"] = "interior"
    detail: Literal["direct", "through"]
    friction: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.3
    gap_stiffness: Stiffness = from_kip_in(1e8, STIFFNESS)


class JointCase(Case):
    """A joint and its loading."""

    column: FilledTube
    beam: SteelBeam
    joint: Joint
    loading: Loading
    mesh: Meshing = Meshing()

    def _check(self) -> None:
        self._check_material("column.concrete", self.column.concrete, in_shell=False)
        self._check_material("column.steel", self.column.steel, in_shell=True)
        self._check_material("beam.steel", self.beam.steel, in_shell=True)
        self.column.check()
        self.beam.check(self.column)

    def _keys_before(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        keys = self.to_dict()
        if changes.get("beam.section") is not None:
            for dimension in DIMENSIONS:
                del keys["beam"][dimension]
        return keys
