"""A whole joint case, and the checks that span its tables."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, ValidationError, field_validator, model_validator

from jointfe.case.analysis import Loading, Meshing, Solver
from jointfe.case.materials import Material, WillamWarnke
from jointfe.case.members import FilledTube, SteelBeam
from jointfe.case.problems import KeyProblem, describe, suggest
from jointfe.case.shapes import DIMENSIONS
from jointfe.case.table import Stiffness, Table
from jointfe.case.units import STIFFNESS, from_kip_in
from jointfe.errors import InputError

FORMAT = 1


class Joint(Table):
    """How the beams meet the column, and how steel bears on concrete."""

    position: Literal["interior", "exterior"] = "interior"
    detail: Literal["direct", "through"]
    friction: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.3
    gap_stiffness: Stiffness = from_kip_in(1e8, STIFFNESS)


class JointCase(Table):
    """A joint and its loading. Once built, every quantity in it is a number in `units`."""

    format: Annotated[int, Field(strict=True)] = FORMAT
    title: str = ""
    units: Literal["kip-in", "N-mm"]
    materials: dict[str, Material]
    column: FilledTube
    beam: SteelBeam
    joint: Joint
    loading: Loading
    mesh: Meshing = Meshing()
    solver: Solver = Solver()

    _source: str = PrivateAttr("case")

    @classmethod
    def from_dict(cls, keys: Mapping[str, Any], source: str = "case") -> Self:
        """Build a case from nested dictionaries; `source` names them in error messages."""
        try:
            case = cls.model_validate(keys)
        except ValidationError as error:
            raise InputError(describe(error, keys, source)) from None
        case._source = source
        return case

    def to_dict(self) -> dict[str, Any]:
        """The resolved input, as plain values that `from_dict` accepts."""
        return self.model_dump(mode="json", exclude_none=True)

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some dotted keys set, as in `{"column.wall": "50 mm"}`; None removes one."""
        keys = self.to_dict()
        if changes.get("units", self.units) != self.units:
            raise self.problem("units", "cannot be changed, as every number would change meaning.")
        if "beam.section" in changes and changes["beam.section"] is not None:
            for dimension in DIMENSIONS:
                del keys["beam"][dimension]
        for dotted, value in changes.items():
            *parents, last = dotted.split(".")
            table = keys
            for parent in parents:
                table = table.setdefault(parent, {})
                if not isinstance(table, dict):
                    raise self.problem(dotted, f"{parent} is not a table. Set it as a whole.")
            if value is None:
                table.pop(last, None)
            else:
                table[last] = value
        return self.from_dict(keys, self._source)

    def problem(self, key: str, message: str) -> InputError:
        """The error for a fault that shows only later, such as too fine a mesh."""
        return InputError(f"{self._source}: {key}: {message}")

    @field_validator("format")
    @classmethod
    def _check_format(cls, given: int) -> int:
        if given != FORMAT:
            raise ValueError(
                f"is {given}, but this version reads format {FORMAT}. Fix it, or upgrade jointfe."
            )
        return given

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        self._with(**self._converted(self.units))
        for name, material in self.materials.items():
            material.check(f"materials.{name}")
        self._check_material("column.concrete", self.column.concrete, in_shell=False)
        self._check_material("column.steel", self.column.steel, in_shell=True)
        self._check_material("beam.steel", self.beam.steel, in_shell=True)
        self.column.check()
        self.beam.check(self.column)
        return self

    def _check_material(self, key: str, name: str, in_shell: bool) -> None:
        if name not in self.materials:
            raise KeyProblem(key, f'there is no material "{name}". {suggest(name, self.materials)}')
        if in_shell and isinstance(self.materials[name], WillamWarnke):
            raise KeyProblem(key, f'"{name}" is a concrete. Name a steel or an elastic material.')
