"""The [design] table: what the design models need to know besides the joint itself."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from jointfe.case.problems import KeyProblem
from jointfe.case.table import (
    Count,
    Flag,
    Force,
    Inertia,
    Length,
    LineLoad,
    Moment,
    PositiveForce,
    SectionModulus,
    Table,
)

_Share = Annotated[float, Field(ge=0, le=1, strict=True)]
_Factor = Annotated[float, Field(gt=0, le=100, strict=True)]
_Storeys = Annotated[tuple[PositiveForce, ...], Field(min_length=1, max_length=200)]


class SteelShears(Table):
    """Horizontal shears in an encased joint's steel, from gauges or finite elements."""

    web: Force
    jacket: Force = 0.0
    beam_web: Force = 0.0


class Floor(Table):
    """The composite beam that a partially restrained connection holds."""

    span: Length
    dead_load: LineLoad | None = None
    live_load: LineLoad | None = None
    construction_load: LineLoad | None = None
    point_loads: Annotated[int, Field(ge=0, le=4, strict=True)] = 0
    far_end_ratio: _Share = 1.0
    inertia: Inertia | None = None
    positive_inertia: Inertia | None = None
    negative_inertia: Inertia | None = None
    section_modulus: SectionModulus | None = None
    moment_strength: Moment | None = None


class Frame(Table):
    """An unbraced frame of such beams. Lists run from the lowest floor up."""

    bays: Count
    lateral_loads: _Storeys
    gravity_loads: _Storeys | None = None
    exterior_connections: Flag = False
    columns: Count | None = None
    girders: _Factor | None = None
    connections: Count | None = None
    wind_shear: PositiveForce | None = None
    seismic_shear: PositiveForce | None = None
    sway_ratio: _Factor | None = None

    @model_validator(mode="after")
    def _check_frame(self) -> Self:
        if self.gravity_loads and len(self.gravity_loads) != len(self.lateral_loads):
            raise KeyProblem("gravity_loads", "needs one value for each of the lateral_loads.")
        if self.bays == 1 and not self.exterior_connections:
            raise KeyProblem("bays", "is 1, which has no connection. Set exterior_connections.")
        return self


class Design(Table):
    """Conditions and coefficients of the design models. The finite elements ignore them."""

    seismic: Flag = False
    drift: Annotated[float, Field(ge=0, le=0.2, strict=True)] | None = None
    beam_hinges: Flag | None = None
    column_shear_ratio: _Factor | None = None
    tube_stress_ratio: Annotated[float, Field(gt=0, le=1, strict=True)] = 0.35
    bearing_friction: _Share = 0.5
    bearing_width: Length | None = None
    expected_yield_ratio: _Factor = 1.1
    steel_shears: SteelShears | None = None
    limit_angle_areas: Flag = True
    floor: Floor | None = None
    frame: Frame | None = None
