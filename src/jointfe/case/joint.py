"""A whole joint case, and the checks that span its tables."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from jointfe.case.bars import JointTies, OuterTies, check_offsets
from jointfe.case.basics.base_table import Coordinate, Length, Stiffness, Stress, Table
from jointfe.case.basics.problems import KeyProblem, check_limit
from jointfe.case.basics.units import LENGTH, STIFFNESS, from_kip_in
from jointfe.case.design import Design
from jointfe.case.formulas.formula import Formula
from jointfe.case.instruments import InstrumentedCase
from jointfe.case.loading import Loading
from jointfe.case.parts import attachments as parts
from jointfe.case.parts.arrangement import check_arrangement
from jointfe.case.parts.members import Beam, Column, ReinforcedBeam, SteelBeam, SteelColumn
from jointfe.case.parts.tube_checks import check_tube
from jointfe.case.parts.tube_parts import Anchors, Diaphragms, EmbeddedPlates
from jointfe.case.settings import Meshing

# The types of column and beam that go together: their details, and the parts they can hold.
_FAMILIES = {
    ("filled-tube", "steel"): (("direct", "through"), "rods diaphragms anchors embedded_plates"),
    ("reinforced", "steel"): (
        ("through",),
        "ties outer_ties face_plates web_stiffeners doublers steel_column flange_studs rods "
        "clip_angles",
    ),
    ("reinforced", "reinforced"): ((), "ties lateral_beams"),
    ("encased", "steel"): (("direct",), "ties doublers continuity_plates jacket"),
    ("steel", "steel"): (
        ("direct",),
        "doublers continuity_plates seat_angle top_angle web_angles",
    ),
}


class Joint(Table):
    """How the beams meet the column, how steel bears on concrete, and the joint's parts."""

    position: Literal["interior", "exterior", "roof", "knee"] = "interior"
    """An exterior joint has only the right beam. A roof joint is an interior one, and a knee an
    exterior one, with only the column's lower half."""
    column_stub: Length | None = None
    """How far a knee or roof joint's column stands above the beam; by default it is flush."""
    align: Literal["top", "axis", "bottom"] | None = None
    """What is level in two beams of unlike depths; by default their tops."""
    concrete: str | None = None
    """The name of the column's material over the beam's depth, if that is another."""
    detail: Literal["direct", "through"] | None = None
    """Only a filled tube needs it. A direct beam is welded to the wall; a through beam passes
    through, and is welded to both walls."""
    friction: Annotated[float, Field(ge=0, le=1, strict=True)] = 0.3
    """Of steel on concrete."""
    bond_strength: Stress | None = None
    """The shear stress that steel passes to concrete besides friction. By default 0.3 MPa within
    `model = "concrete"`, and none in a tube or if `friction` is 0."""
    gap_stiffness: Stiffness = from_kip_in(1e8, STIFFNESS)
    """Of each gap, when closed and when stuck."""
    seating: Coordinate = from_kip_in(0.03, LENGTH)
    """How far a level plate sinks into `model = "concrete"` under a pressure of its strength,
    besides the concrete's own strain. It stands for the voids under flanges. From 0 to a tenth of
    the beam's depth."""
    shrinkage: Annotated[float, Field(ge=0, le=0.005, strict=True)] | None = None
    """The concrete's, as a strain. An upright plate sinks in by this times the column's depth. By
    default 0.0007, far less in a tube, and none if `seating` is 0."""
    embedment: Length | None = None
    """How far an exterior through beam reaches in; by default the column's depth."""

    ties: JointTies | None = None
    """In a reinforced or encased column."""
    outer_ties: OuterTies | None = None
    """For a steel beam through a reinforced column."""
    face_plates: parts.FacePlates | None = None
    """For a steel beam through a reinforced column."""
    web_stiffeners: parts.WebStiffeners | None = None
    """For a steel beam through a reinforced column."""
    doublers: parts.Doublers | None = None
    """For a steel beam and a reinforced, encased or bare steel column."""
    steel_column: parts.EmbeddedColumn | None = None
    """For a steel beam through a reinforced column."""
    flange_studs: parts.FlangeStuds | None = None
    """For a steel beam through a reinforced column."""
    rods: parts.Rods | None = None
    """For a steel beam through a reinforced column or a filled tube."""
    diaphragms: Diaphragms | None = None
    """For a tube, filled or empty, with `detail = "direct"`."""
    anchors: Anchors | None = None
    """For a filled tube with `detail = "direct"`: the 1992 report's type A."""
    embedded_plates: EmbeddedPlates | None = None
    """For a filled tube with `detail = "direct"`: the 1992 report's type B."""
    clip_angles: parts.ClipAngles | None = None
    """For a steel beam through a reinforced column."""
    continuity_plates: parts.Plate | None = None
    """Between an encased or bare steel column's flanges, level with the beam's."""
    jacket: parts.Plate | None = None
    """Round an encased column, over the beam's depth."""
    lateral_beams: parts.LateralBeams | None = None
    """For reinforced beams and column."""
    slab: parts.Slab | None = None
    """For any joint."""
    slab_bars: parts.SlabBars | None = None
    """For a `slab`. On a bare steel column they may come alone, and a usual slab is assumed."""
    seat_angle: parts.SeatAngle | None = None
    """For a bare steel column. With any angle, the beam is bolted and not welded."""
    top_angle: parts.SeatAngle | None = None
    """For a bare steel column."""
    web_angles: parts.WebAngles | None = None
    """For a bare steel column."""
    setback: Length | None = None
    """From the column's face to a bolted beam's end; by default 1/2 in, or 10 mm."""

    @property
    def is_bolted(self) -> bool:
        return bool(self.seat_angle or self.top_angle or self.web_angles)

    @property
    def attachments(self) -> list[str]:
        """The keys of the parts that the joint has."""
        return [name for name, value in self if isinstance(value, Table)]

    @property
    def beam_count(self) -> int:
        return 2 if self.position in ("interior", "roof") else 1

    @property
    def is_anchored(self) -> bool:
        """Whether bolts or studs hold the beams' flanges in a tube's core."""
        return bool(self.anchors or self.embedded_plates)

    @property
    def is_at_top(self) -> bool:
        """Whether the column ends at the joint."""
        return self.position in ("roof", "knee")


class JointCase(InstrumentedCase):
    """A joint and its loading."""

    column: Column
    """The column, of the kind that its `type` names."""
    beam: Beam
    """The beam or beams, of the kind that `type` names."""
    left_beam: Beam | None = None
    """The left beam, if it differs. It takes the same keys as `beam`, and inherits none."""
    joint: Joint = Joint()
    """How they meet, and the joint's parts. A part that is left out is not there."""
    loading: Loading = Loading()
    """The load and its history."""
    mesh: Meshing = Meshing()
    """The size and symmetry of the mesh."""
    design: Design = Design()
    """What only the design models need."""
    formulas: dict[str, Formula] | None = None
    """Design formulas of your own, each under its name."""

    @property
    def beams(self) -> list[tuple[str, str, SteelBeam | ReinforcedBeam]]:
        """Each beam's side, the key of its table, and that table."""
        left = ("left_beam", self.left_beam) if self.left_beam else ("beam", self.beam)
        return [("right", "beam", self.beam), ("left", *left)][: self.joint.beam_count]

    @property
    def is_through(self) -> bool:
        """Whether a steel beam passes through the column, or into it."""
        in_concrete = (self.column.type, self.beam.type) == ("reinforced", "steel")
        return in_concrete or self.joint.detail == "through"

    @property
    def has_unlike_sides(self) -> bool:
        """Whether two beams would take unlike forces, whatever the mesh."""
        floored = self.joint.slab or self.joint.slab_bars or self.joint.is_bolted
        return bool(self.left_beam or self.loading.gravity_load or self.joint.is_at_top or floored)

    @property
    def holds_tips(self) -> bool:
        """Whether each tip's deflection is given, and not its force."""
        linked = self.loading.linked_rams and self.joint.beam_count == 2
        return self.loading.beam_shear is None and not linked

    def _check(self) -> None:
        self._check_family()
        self._check_materials()
        self.column.check()
        for _, key, beam in self.beams:
            beam.check(self.column, key)
            most = 0.9 * self.column.height
            check_limit(f"{key}.depth", beam.depth, most, "0.9 of the column's height")
        check_arrangement(self)
        check_tube(self)
        if not 0 <= self.joint.seating <= self.beam.depth / 10:
            raise KeyProblem("joint.seating", "must be from 0 to a tenth of the beam's depth.")
        if (self.joint.bond_strength or 0) < 0:
            raise KeyProblem("joint.bond_strength", "must not be below 0.")
        self._check_ties()
        if isinstance(self.beam, SteelBeam):
            self._check_beam_parts(self.beam)

    def _check_family(self) -> None:
        column, beam, joint = self.column.type, self.beam.type, self.joint
        if (column, beam) not in _FAMILIES:
            raise KeyProblem("beam.type", f'"{beam}" needs column.type = "reinforced".')
        details, names = _FAMILIES[column, beam]
        names += " slab slab_bars"
        if joint.slab_bars and not joint.slab and column != "steel":
            raise KeyProblem("joint.slab", "is missing. Give the slab that holds joint.slab_bars.")
        if joint.slab and joint.slab.studs and beam != "steel":
            raise KeyProblem("joint.slab.studs", "are only for steel beams. Remove them.")
        if joint.setback and not joint.is_bolted:
            raise KeyProblem("joint.setback", "is only for a beam on bolted angles. Remove it.")
        family = f"{beam} beams in this {column} column"
        if joint.detail is None and len(details) > 1:
            raise KeyProblem("joint.detail", 'is missing. Give "direct" or "through".')
        if joint.detail is not None and joint.detail not in details:
            raise KeyProblem("joint.detail", f'cannot be "{joint.detail}" for {family}. Remove it.')
        for name in joint.attachments:
            if name not in names.split():
                raise KeyProblem(
                    f"joint.{name}",
                    f"does not go with {family}, which can have: {', '.join(names.split())}.",
                )
        if joint.embedment and not (self.is_through and joint.beam_count == 1):
            raise KeyProblem("joint.embedment", "is only for an exterior through beam. Remove it.")

    def _check_materials(self) -> None:
        for key, table in self._member_tables():
            for role, name in table:
                if role in ("concrete", "steel", "web_steel") and name is not None:
                    self._check_material(f"{key}.{role}", name, in_shell=role != "concrete")

    def _member_tables(self) -> Iterator[tuple[str, Table]]:
        for member in ("column", "beam", "left_beam", "joint"):
            if table := getattr(self, member):
                yield from table._tables(member)

    def _check_ties(self) -> None:
        if not (ties := self.joint.ties):
            return
        if ties.spacing < max(ties.diameter, self.beam.depth / 1000):
            raise KeyProblem(
                "joint.ties.spacing", f"is {ties.spacing:g}, so the bars overlap. Check the units."
            )
        if ties.layers:
            most = self.beam.depth / ties.spacing + 1 + 1e-9
            check_limit("joint.ties.layers", ties.layers, int(most), "fit in the beam's depth")
        across = ties.cross_legs or ties.legs
        check_limit("joint.ties.web_legs", ties.web_legs, across, "the legs across the beam")

    def _check_beam_parts(self, beam: SteelBeam) -> None:
        column, joint = self.column, self.joint
        width = column.width - 2 * abs(beam.offset or 0) * self.is_through
        if joint.doublers and joint.doublers.z:
            check_offsets("joint.doublers.z", [joint.doublers.z], width / 2, "the column")
        if isinstance(column, SteelColumn):
            if joint.slab_bars:
                check_offsets(
                    "joint.slab_bars.height", [joint.slab_bars.height], beam.depth, "any slab"
                )
            return
        check_limit("joint.embedment", joint.embedment or 0, column.depth, "the column's depth")
        for name in ("rods", "flange_studs"):
            if part := getattr(joint, name):
                along = part.x if isinstance(part.x, tuple) else [part.x]
                reach = (column.depth - part.diameter) / 2
                check_offsets(f"joint.{name}.x", along, reach, "the concrete")
                check_offsets(f"joint.{name}.z", part.z, beam.flange_width / 2, "the flange")
        for name in ("face_plates", "web_stiffeners"):
            if (part := getattr(joint, name)) and part.width:
                check_limit(f"joint.{name}.width", part.width, width, "the column's width")
                if part.width <= beam.web_thickness:
                    raise KeyProblem(f"joint.{name}.width", "must exceed the web's thickness.")
        if (plates := joint.face_plates) and plates.split_height:
            key, half = "joint.face_plates.split_height", beam.web_depth / 2
            check_limit(key, plates.split_height, half, "half the web's depth")
        if stiffeners := joint.web_stiffeners:
            check_offsets("joint.web_stiffeners.x", [stiffeners.x], column.depth / 2, "the column")
        if clips := joint.clip_angles:
            check_limit("joint.clip_angles.thickness", clips.thickness, clips.leg / 2, "half a leg")
        if joint.jacket:
            most = min(column.depth, column.width) / 4
            check_limit("joint.jacket.thickness", joint.jacket.thickness, most, "a quarter side")
        if joint.steel_column:
            joint.steel_column.check_within("joint.steel_column", column.depth, width)
