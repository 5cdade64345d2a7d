"""The parts that a [joint] table can hold. Each is the same at both flanges and both faces."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from jointfe.case.bars import Bar, BeamBars, both_sides
from jointfe.case.basics.base_table import (
    MAX_STUDS,
    Coordinate,
    Count,
    Flag,
    Length,
    Offsets,
    PositiveStress,
    Table,
)
from jointfe.case.basics.problems import check_count
from jointfe.case.basics.units import STRESS, from_kip_in
from jointfe.case.catalogue.shapes import ISection
from jointfe.case.parts.bolts import Bolts

STUD_STRENGTH = from_kip_in(60, STRESS)


class Plate(Table):
    """A plate whose outline follows from the members."""

    thickness: Length
    """Of each plate."""
    steel: str
    """The name of its material."""


class FacePlates(Plate):
    """Face bearing plates between the flanges at the column's faces."""

    width: Length | None = None
    """Overall; by default the flange's."""
    split_height: Length | None = None
    """Splits the plate into a piece this high at each flange."""
    extension: Length | None = None
    """The height of a further plate outside each flange."""
    extension_stiffened: Flag = True
    """Whether a stiffener backs the extension."""
    isolated: Flag = False
    """Keeps the plates from bearing on the concrete."""


class WebStiffeners(Plate):
    """Plates between the flanges, within the column."""

    x: Length
    """To each side of the column's centre."""
    width: Length | None = None
    """Overall; by default the flange's."""


class Doublers(Plate):
    """Plates parallel to the joint's steel web."""

    count: Annotated[int, Field(ge=1, le=2, strict=True)] = 2
    """On one side of the web, or on both."""
    z: Length | None = None
    """From the web's centre; by default they lie against it."""


class ClipAngles(Plate):
    """Equal angles outside the flanges at the column's faces, as long as the flange is wide."""

    leg: Length
    """The length of each leg."""


class EmbeddedColumn(ISection):
    """A light steel column that stands on the flanges."""

    length: Length | None = None
    """Beyond each flange; by default to the column's end."""


class FlangeStuds(Table):
    """A headed stud on each flange at each `x` and `z`, to both sides of the centre lines."""

    diameter: Length
    """Of the shank."""
    length: Length
    """From the flange to the head."""
    x: Offsets
    """From the column's centre, along the beam."""
    z: Offsets
    """From the web."""
    tensile_strength: PositiveStress = STUD_STRENGTH
    """Of the studs' steel."""

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        check_count("x", 2 * len(both_sides(self.x)) * len(both_sides(self.z)), MAX_STUDS, "studs")
        return self


class Rods(Bar):
    """Vertical bars fixed to each flange, at `x` and each `z` to both sides of the centre lines."""

    x: Length
    """From the column's centre, along the beam."""
    z: Offsets
    """From the web."""
    length: Length | None = None
    """Beyond the flange; by default to the column's end."""
    coupler_diameter: Length | None = None
    """Of the coupler that fixes a rod to the flange, for the design models."""
    anchor_plate: tuple[Length, Length, Length] | None = None
    """At the far end: its two sides and its thickness."""


class LateralBeams(Table):
    """Unloaded beams that frame into the sides of the joint."""

    width: Length
    """Overall."""
    depth: Length
    """Overall."""
    sides: Annotated[int, Field(ge=1, le=2, strict=True)] = 2
    """On one side of the joint, or on both."""
    bars: BeamBars | None = None
    """A layer at the top, and one at the bottom."""


class SlabBars(Bar):
    """A floor slab's bars past the column, half to each side of it."""

    count: Count
    """How many there are."""
    height: Coordinate
    """Above the steel beam; on concrete beams, above the slab's underside."""
    concrete: str | None = None
    """The name of the slab's material, if there is no `slab` table."""
    spread: Length | None = None
    """The width that the bars cover."""


class SlabStuds(Table):
    """Rows of headed studs along each steel beam."""

    diameter: Length
    """Of the shank."""
    length: Length
    """From the flange to the head."""
    spacing: Length
    """Between rows. The first is half of this from the column's face."""
    per_row: Annotated[int, Field(ge=1, le=6, strict=True)] | None = None
    """By default 1."""
    gauge: Length | None = None
    """Between the studs of a row; by default 4 diameters."""
    tensile_strength: PositiveStress = STUD_STRENGTH
    """Of the studs' steel."""


class CrossBars(Bar):
    """A slab's bars across the beams."""

    spacing: Length
    """Between bars. The first is half of this from the column's face."""
    height: Length | None = None
    """Above the slab's underside; by default half its thickness."""


class Slab(Table):
    """A solid slab. It lies on steel beams, or is cast flush with the tops of concrete ones."""

    thickness: Length
    """Overall."""
    width: Length
    """Across the beams, centred on the column."""
    concrete: str
    """The name of its material."""
    overhang: Length | None = None
    """Beyond the far face of a column that has one beam; by default none."""
    studs: SlabStuds | None = None
    """Needed on steel beams."""
    cross_bars: CrossBars | None = None
    """Across the beams. Those along them are `joint.slab_bars`."""


class Angle(Plate):
    """A bolted angle. A run lists what it assumes for the keys that are left out."""

    beam_leg: Length | None = None
    """From the heel, along the beam; by default enough for its bolts."""
    column_leg: Length | None = None
    """From the heel, on the column; likewise."""
    root_radius: Length | None = None
    """Of the fillet; by default the thickness."""
    tensile_strength: PositiveStress | None = None
    """Of its steel, for the bolts' bearing."""
    friction: Annotated[float, Field(ge=0, le=1, strict=True)] | None = None
    """The slip coefficient of both legs; by default 0.3."""
    bolts: Bolts | None = None
    """They join it to the beam."""
    column_bolts: Bolts | None = None
    """They join one angle to the column."""


class WebAngles(Angle):
    """A pair of angles that join the middle of the beam's web to the column."""

    length: Length
    """Of each of the pair."""


class SeatAngle(Angle):
    """An angle under the beam, or over it."""

    width: Length
    """Across the beam."""
