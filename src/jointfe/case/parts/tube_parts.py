"""The parts of a [joint] table that take a beam's flange forces into a tube or its core."""

from typing import Literal, Self

from pydantic import model_validator

from jointfe.case.bars import Bar, both_sides
from jointfe.case.basics.base_table import MAX_STUDS, Flag, Length, Offsets, PositiveStress, Table
from jointfe.case.basics.problems import KeyProblem, check_count
from jointfe.case.parts.attachments import STUD_STRENGTH, Plate


class Diaphragms(Plate):
    """A level plate at each flange of each beam."""

    kind: Literal["internal", "through", "external"]
    """Within the tube; cutting through it, so both within and without; or a ring round it."""
    hole: Length | None = None
    """The diameter of the casting hole, which a plate within a filled tube needs."""
    projection: Length | None = None
    """Of a through or an external one, beyond the tube's outside on every side. The flanges are
    welded to its edge."""

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if self.kind == "external" and self.hole:
            raise KeyProblem("hole", "is only for a plate within the tube. Remove it.")
        if self.kind == "internal" and self.projection:
            raise KeyProblem("projection", 'needs kind = "through" or "external". Remove it.')
        if self.kind != "internal" and not self.projection:
            raise KeyProblem("projection", "is missing. Give how far the plate passes the tube.")
        return self


class Anchors(Bar):
    """Ribbed anchor bolts from the wall into the core, in line with each flange."""

    length: Length
    """From the wall's inside."""
    z: Offsets
    """From the beam's web, to both sides of it."""
    bond: Literal["perfect", "slip"] | None = None
    """Whether they may slip. By default they do, unless the core is elastic."""
    anchor_plate: tuple[Length, Length, Length] | None = None
    """A head at the far end: its two sides and its thickness."""


class PlateStuds(Table):
    """Headed studs on both faces of embedded plates."""

    diameter: Length
    """Of the shank."""
    length: Length
    """From the plate to the head."""
    x: Offsets
    """Each row's distance in from the column's face."""
    z: Offsets
    """On a flange's plate: from the beam's web, to both sides of it."""
    tensile_strength: PositiveStress = STUD_STRENGTH
    """Of the studs' steel."""

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        check_count("x", 8 * len(self.x) * (len(both_sides(self.z)) + 1), MAX_STUDS, "studs")
        return self


class EmbeddedPlates(Plate):
    """Plates that carry each flange on, at its own width, through a slot and into the core."""

    length: Length
    """In from the column's face."""
    web_height: Length | None = None
    """Adds a plate this high that carries the web on. Each row has two studs on each of its faces,
    at a quarter of its height from its edges."""
    studs: PlateStuds | None = None
    """They are needed unless the plates are `welded`."""
    welded: Flag = False
    """Closes the slots, and joins the beam to the wall. Else the two never touch."""
