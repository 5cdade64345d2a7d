"""The table of a steel I-section."""

from pydantic import model_validator

from jointfe.case.basics.base_table import Coordinate, Inertia, Length, SectionModulus, Table
from jointfe.case.basics.keys import DIMENSIONS
from jointfe.case.basics.problems import KeyProblem, check_limit
from jointfe.case.catalogue.sections import i_section


class ISection(Table):
    """An I-section, given by `section` or by four dimensions."""

    section: str | None = None
    """Such as `"W30x99"`, `"W410x60"`, `"IPE 400"`, `"HE 300 B"`, `"UB 457x191x67"` or
    `"H-400x200x8x13"`. Without one, give the four dimensions."""
    depth: Length
    """Overall. Each dimension overrides the section's."""
    flange_width: Length
    """Overall."""
    flange_thickness: Length
    """Up to a third of the depth."""
    web_thickness: Length
    """Up to half the flange's width."""
    root_radius: Coordinate | None = None
    """Of the fillets, which the design models count, and the shells only in a bare steel column;
    by default a rolled metric section's, or else none."""
    plastic_modulus: SectionModulus | None = None
    """For the design models; by default that of the three plates and any fillets."""
    inertia: Inertia | None = None
    """For the design models; by default likewise."""
    steel: str
    """The name of its material."""

    @model_validator(mode="before")
    @classmethod
    def _look_up_section(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        section = given.get("section")
        if section is None:
            if given.keys() <= cls.model_fields.keys() - set(DIMENSIONS):
                raise KeyProblem(
                    "section",
                    'is missing. Name a shape such as "W30x99", or give depth, flange_width, '
                    "flange_thickness and web_thickness.",
                )
            return given
        try:
            return i_section(str(section)) | given
        except ValueError as error:
            raise KeyProblem("section", str(error)) from None

    @property
    def width(self) -> float:
        return self.flange_width

    @property
    def web_depth(self) -> float:
        return self.depth - 2 * self.flange_thickness

    def check_plates(self, key: str) -> None:
        flange, web = self.flange_thickness, self.web_thickness
        check_limit(f"{key}.flange_thickness", flange, self.depth / 3, "a third of the depth")
        check_limit(f"{key}.web_thickness", web, self.flange_width / 2, "half the flange width")
        if (self.root_radius or 0) < 0:
            raise KeyProblem(f"{key}.root_radius", "must not be below 0.")
        room = min(self.flange_width - web, self.web_depth) / 2
        check_limit(f"{key}.root_radius", self.root_radius or 0, room, "there is room for")

    def check_within(self, key: str, depth: float, width: float) -> None:
        self.check_plates(key)
        check_limit(f"{key}.depth", self.depth, depth, "the column's depth")
        check_limit(f"{key}.flange_width", self.flange_width, width, "the column's width")
