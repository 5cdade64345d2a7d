"""The [column] and [beam] tables. x runs along the beam, y up the column and z across it."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from jointfe.case.problems import KeyProblem
from jointfe.case.shapes import w_shape
from jointfe.case.table import Coordinate, Length, Table

Wall = Literal["beam", "side"]
_Coordinates = Annotated[tuple[Coordinate, ...], Field(min_length=1)]


class Studs(Table):
    """Rigid studs on a pair of opposite walls, one at each height and offset.

    Heights are from the beam's axis. Offsets are from the wall's centre line, to both sides of it.
    """

    wall: Wall
    heights: _Coordinates
    offsets: _Coordinates


class Bonded(Table):
    """An area of a pair of walls that is fully tied to the core: from, to, as for `Studs`.

    A range that is left out covers the wall.
    """

    wall: Wall
    heights: tuple[Coordinate, Coordinate] | None = None
    offsets: tuple[Coordinate, Coordinate] | None = None


class FilledTube(Table):
    """A rectangular steel tube filled with concrete. Its depth and width are outside dimensions."""

    type: Literal["filled-tube"] = "filled-tube"
    depth: Length
    width: Length
    height: Length
    wall: Length
    steel: str
    concrete: str
    studs: tuple[Studs, ...] = ()
    bonded: tuple[Bonded, ...] = ()

    def check(self) -> None:
        if 4 * self.wall > min(self.depth, self.width):
            raise KeyProblem(
                "column.wall",
                f"is {self.wall:g}, too thick for a tube {self.depth:g} by {self.width:g}. "
                "Keep it to a quarter of the smaller side, and check the units.",
            )
        for name in ("studs", "bonded"):
            for number, group in enumerate(getattr(self, name), start=1):
                self._check_on_wall(f"column.{name}[{number}]", group)

    def _check_on_wall(self, key: str, group: Studs | Bonded) -> None:
        edge = (self.width if group.wall == "beam" else self.depth) / 2
        limits = {"heights": (-self.height / 2, self.height / 2), "offsets": (0, edge)}
        for name, (low, high) in limits.items():
            for value in getattr(group, name) or ():
                if not low <= value <= high:
                    raise KeyProblem(
                        f"{key}.{name}",
                        f"{value:g} is off the wall. Give values from {low:g} to {high:g}.",
                    )


class SteelBeam(Table):
    """An I-beam, given by `section` or by four dimensions; a dimension overrides the section's.

    `length` runs from the column's outside face to the load point.
    """

    section: str | None = None
    depth: Length
    flange_width: Length
    flange_thickness: Length
    web_thickness: Length
    length: Length
    steel: str

    @model_validator(mode="before")
    @classmethod
    def _look_up_section(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        section = given.get("section")
        if section is None:
            if given.keys() <= {"length", "steel"}:
                raise KeyProblem(
                    "section",
                    'is missing. Name a shape such as "W30x99", or give depth, flange_width, '
                    "flange_thickness and web_thickness.",
                )
            return given
        try:
            return w_shape(str(section)) | given
        except ValueError as error:
            raise KeyProblem("section", str(error)) from None

    def check(self, column: FilledTube) -> None:
        inside = column.width - 2 * column.wall
        limits = (
            ("flange_thickness", self.depth / 3, "a third of the beam's depth"),
            ("web_thickness", self.flange_width / 2, "half the flange width"),
            ("flange_width", inside, "the inside width of the column"),
            ("depth", 0.9 * column.height, "0.9 of the column's height"),
        )
        for key, limit, meaning in limits:
            if getattr(self, key) > limit:
                raise KeyProblem(
                    f"beam.{key}",
                    f"is {getattr(self, key):g}, more than {meaning} ({limit:g}). "
                    "Change one of them, and check the units.",
                )
