"""The [loading], [mesh] and [solver] tables."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from jointfe.case.problems import KeyProblem
from jointfe.case.table import Coordinate, Force, Length, Table

MAX_STEPS = 100_000


class LoadPath(Table):
    """The load factors to visit in turn, starting from zero, with `steps` to each leg."""

    steps: Annotated[int, Field(ge=1, strict=True)] = 10
    path: Annotated[tuple[Annotated[float, Field(strict=True)], ...], Field(min_length=1)] = (1.0,)

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if self.steps * len(self.path) > MAX_STEPS:
            raise KeyProblem("steps", f"makes more than {MAX_STEPS:,} steps in all. Use fewer.")
        return self


class Loading(LoadPath):
    """The force on, or the deflection of, each beam's tip at a load factor of 1.

    A positive value pushes the right beam down and the left beam up. `axial_load` is the
    column's, with compression positive. The design models can do without any of them.
    """

    beam_shear: Force | None = None
    tip_displacement: Coordinate | None = None
    axial_load: Force | None = None

    @model_validator(mode="after")
    def _check_control(self) -> Self:
        if self.beam_shear is not None and self.tip_displacement is not None:
            raise KeyProblem(
                "beam_shear",
                "give either beam_shear (force control) or tip_displacement (displacement "
                "control), and not both.",
            )
        return self


class GridLines(Table):
    """Grid planes at these distances to each side of the joint's centre.

    An axis that has lines gets only those and the planes that the parts need.
    """

    x: tuple[Length, ...] | None = None
    y: tuple[Length, ...] | None = None
    z: tuple[Length, ...] | None = None


class Meshing(Table):
    """`size` is the element size in the joint; by default an eighth of the beam's depth."""

    size: Length | None = None
    symmetry: Literal["half", "whole"] = "half"
    lines: GridLines = GridLines()
    refine: Annotated[int, Field(ge=1, le=100, strict=True)] = 1
    thickness_points: Literal[5, 9, 13, 17] = 9


class Solver(Table):
    """Settings of the Newton-Raphson solver."""

    method: Literal["full", "modified"] = "full"
    line_search: bool = True
    tolerance: Annotated[float, Field(ge=1e-12, le=1e-2, strict=True)] = 1e-6
    max_iterations: Annotated[int, Field(ge=1, le=10_000, strict=True)] = 40
    max_cutbacks: Annotated[int, Field(ge=0, le=30, strict=True)] = 8
    linear_solver: Literal["auto", "scipy"] = "auto"
