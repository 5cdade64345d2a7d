"""Reinforcing bars: their sizes, and the groups in which members hold them."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, TypeAdapter, ValidationError, model_validator

from jointfe.case.basics.base_table import Area, Coordinate, Count, Flag, Length, Offsets, Table
from jointfe.case.basics.problems import KeyProblem
from jointfe.case.basics.units import AREA, Measured
from jointfe.case.catalogue.bar_sizes import bar_area

MAX_BARS = 20_000  # straight pieces
_Vector = tuple[Coordinate, Coordinate, Coordinate]


class Bar(Table):
    """One bar, given by its size, its diameter or its area."""

    size: str | None = None
    """`"#3"` to `"#11"`, `"#14"` or `"#18"`; a JIS size such as `"D19"`; or a diameter such as
    `"20 mm"`, `"H20"` or `"T20"`. Without one, give `diameter` or `area`."""
    area: Area
    """Of one bar. It overrides the size's."""
    steel: str
    """The name of its material."""
    bond: Literal["perfect", "slip"] | None = None
    """Whether the bar may slip in the concrete, in the finite elements. By default only the main
    bars of a joint's beams and column do, in `model = "concrete"` on the default mesh."""

    @model_validator(mode="before")
    @classmethod
    def _look_up_size(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        if "diameter" in given:
            return _with_diameter(given)
        if given.get("size") is None:
            if "area" not in given and given.keys() <= cls.model_fields.keys():
                raise KeyProblem(
                    "size", 'is missing. Give a size such as "#8", or a bar\'s diameter or area.'
                )
            return given
        try:
            return {"area": bar_area(str(given["size"]))} | given
        except ValueError as error:
            raise KeyProblem("size", str(error)) from None

    @property
    def diameter(self) -> float:
        return math.sqrt(4 * self.area / math.pi)


def _with_diameter(given: dict[str, Any]) -> dict[str, Any]:
    """The diameter becomes the area, so that the two can never disagree."""
    for other in sorted({"size", "area"} & given.keys()):
        raise KeyProblem("diameter", f"is given with {other}. Keep one of them.")
    try:
        diameter = TypeAdapter(Length).validate_python(given["diameter"])
    except ValidationError as error:
        raise KeyProblem("diameter", str(error.errors()[0]["ctx"]["error"])) from None
    area = math.pi * diameter**2 / 4
    rest = {key: value for key, value in given.items() if key != "diameter"}
    return rest | {"area": Measured(area, AREA) if isinstance(diameter, Measured) else area}


class LaidBars(Bar):
    """A bar along straight lines, and its copies."""

    name: Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_-]{0,39}$")] = "bars"
    """Of the part in the results: a letter, then up to 39 letters, digits, - and _. Only other
    bars may share it."""
    points: Annotated[tuple[_Vector, ...], Field(min_length=2, max_length=1000)]
    """The x, y and z of each end and bend."""
    hoop: Flag = False
    """Returns to the first point."""
    count: Count = 1
    """The bar and its copies."""
    step: _Vector | None = None
    """The offset from one bar to the next."""
    anchor_plate: tuple[Length, Length, Length] | None = None
    """At both ends: its two sides and its thickness."""

    @model_validator(mode="after")
    def _check_copies(self) -> Self:
        if self.count > 1 and not any(self.step or ()):
            raise KeyProblem("step", "is missing. Give the offset from one bar to the next.")
        if any(a == b for a, b in pairwise([*self.points, *self.points[: self.hoop]])):
            raise KeyProblem("points", "has the same point twice running. Remove one.")
        return self


class ColumnBars(Bar):
    """A vertical bar at each `x` and `z`, to both sides of the column's centre lines."""

    x: Offsets
    """From the column's centre, along the beam. `[0, 4]` is three places."""
    z: Offsets
    """From the column's centre, across the beam."""


class BeamBars(Bar):
    """A layer of bars."""

    count: Count
    """In the layer."""
    inset: Length
    """From the beam's top or bottom face to the bars' centres."""
    side_inset: Length | None = None
    """From the beam's sides to the outer bars' centres; by default the outer layer's `inset`."""
    hook_length: Length | None = None
    """Of the tail, where the bars end in the joint; by default 12 diameters."""


class BarLayer(BeamBars):
    """A further layer of a beam's bars."""

    face: Literal["top", "bottom"]
    """From which it is set in."""


class Ties(Bar):
    """Layers of hoops and cross-ties."""

    spacing: Length
    """Between layers."""
    legs: Count = 2
    """In the plane of the frame."""
    cross_legs: Count | None = None
    """Across that plane; by default as many as `legs`."""
    diamond: Flag | None = None
    """Adds a hoop through the middles of a reinforced column's sides to each layer."""


class JointTies(Ties):
    """Ties centred on the beam's axis."""

    layers: Count | None = None
    """By default, as many as fit between the flanges or the beam's bars."""
    web_legs: Annotated[int, Field(ge=0, le=1000, strict=True)] = 0
    """How many of each layer's cross legs pass through a steel beam's web."""

    def heights(self, clear_depth: float) -> list[float]:
        """Each layer's height. Unless their number is given, there are as many as fit."""
        layers = self.layers or math.floor(clear_depth / self.spacing + 1e-9) + 1
        return [(layer - (layers - 1) / 2) * self.spacing for layer in range(layers)]


class OuterTies(Ties):
    """Ties above and below a steel beam, with the first layer half a spacing from its flange."""

    layers: Count
    """On each side of the beam."""


def both_sides(offsets: Iterable[float]) -> list[float]:
    """The places that offsets from a centre line stand for, in order."""
    return sorted({sign * offset for offset in offsets for sign in (1, -1)})


def check_offsets(key: str, offsets: Iterable[float], limit: float, body: str) -> None:
    for offset in offsets:
        if not 0 <= offset <= limit:
            raise KeyProblem(
                key, f"{offset:g} is outside {body}. Give values from 0 to {max(limit, 0):g}."
            )
