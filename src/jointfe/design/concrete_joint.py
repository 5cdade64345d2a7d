"""The sizes of a reinforced-concrete joint and the shear on it, for every model of such joints."""

from jointfe.case.basics.units import AREA, FORCE, LENGTH, MOMENT, STRESS
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import ReinforcedBeam, ReinforcedColumn
from jointfe.design import properties as get
from jointfe.design import statics
from jointfe.design.sheet import CannotComputeError, Sheet, at_most
from jointfe.design.ties import TieLayout, lay_out

_FACES = "top", "bottom"


class ConcreteJoint:
    """Attributes bear Zhang and Jirsa's symbols. The sheet explains each as it is set."""

    def __init__(self, case: JointCase, sheet: Sheet) -> None:
        column, given = case.column, sheet.given
        beams = {key: beam for _, key, beam in case.beams if isinstance(beam, ReinforcedBeam)}
        assert isinstance(column, ReinforcedColumn)
        self.case, self.sheet, self.column, self.beam = case, sheet, column, beams["beam"]
        self.beams = beams if get.beams_differ(case) else {"beam": self.beam}
        self.concrete = case.joint.concrete or column.concrete
        self.hc = given("h_c", column.depth, LENGTH, "Column depth")
        self.bc = given("b_c", column.width, LENGTH, "Column width")
        self.hb = given("h_b", get.joint_depth(case), LENGTH, "Beam depth")
        self.bb = given("b_b", min(beam.width for beam in beams.values()), LENGTH, "Beam width")
        given("H", column.height, LENGTH, "Column height")
        self.fc = given("f'c", get.strength(case, self.concrete), STRESS, "Concrete strength")
        self.axial = given("P", case.loading.axial_load or 0, FORCE, "Column load")
        for key in self.beams:
            self._list_beam(key)
        lateral = case.joint.lateral_beams
        self.lateral = lateral if lateral and lateral.sides == 2 else None
        if self.lateral:
            given("W_L", self.lateral.width, LENGTH, "Lateral beams' width")
        elif lateral:
            sheet.note("A lateral beam on one side does not confine the joint (4.7).")
        deeper = max(beams.values(), key=lambda beam: beam.depth)
        self.clear_depth = deeper.clear_depth
        self.ratio = given("r", get.column_shear_ratio(case), "", "Column shear over beam shear")
        self._note_features()
        sheet.part("Demand")
        self._find_demand()
        sheet.part("Strength")

    def _list_beam(self, key: str) -> None:
        beam, given, left = self.beams[key], self.sheet.given, key == "left_beam"
        whose = "Left beam" if left else "Beam"
        given("L" + "_left" * left, beam.length, LENGTH, f"{whose} moment over beam shear")
        for face in _FACES:
            name = _mark(key, face)
            area = sum(bars.count * bars.area for bars in statics.face_bars(beam, face))
            given(f"A_s,{name}", area, AREA, f"{whose}'s {face} bars")
            given(f"d_{name}", statics.effective_depth(beam, face), LENGTH, "Their effective depth")
            given(f"f_y,{name}", self._yield_force(beam, face) / area, STRESS, "Their yield stress")

    def _note_features(self) -> None:
        case, note = self.case, self.sheet.note
        if len(self.beams) == 2:
            note("Of the two beams, h_b is the deeper's depth and b_b the narrower's width.")
        if any(beam.layers for beam in self.beams.values()):
            note("The layers of bars at each face count as one, at their centroid.")
        if case.joint.concrete:
            note("f'c is that of the joint's own concrete.")
        if case.joint.ties and case.joint.ties.diamond:
            note("Diamond ties count wherever the formula takes the ties' area or volume.")

    def _find_demand(self) -> None:
        case, sheet = self.case, self.sheet
        self.shear = statics.joint_shear(case, sheet, "k", "(0.875 × mean d)", "2.1")
        self.per_beam_shear = self.shear.per_beam_shear
        if (demand := self.shear.demand(case)) is not None:
            sheet.given("V_b", get.beam_shear(case) or 0, FORCE, "Beam shear")
            column, gravity = statics.column_shear(case), bool(case.loading.gravity_load)
            formula = "r V_b" + ", and gravity's" * gravity
            self.column_shear = sheet.step(
                "V_col", column.demand(case) or 0, FORCE, "Column", formula
            )
            self.demand, formula = demand, "k V_b" + " + V_j,g" * gravity
        else:
            overstrength = 1.25 if case.design.seismic else 1.0
            sheet.given("α_o", overstrength, "", "Bar stress over yield, as the beams hinge (6.2)")
            self.demand, self.column_shear = self.hinging(overstrength, sheet)
            formula = "ΣT, with no column above" if case.joint.is_at_top else "ΣT - V_col"
        sheet.step("V_j", self.demand, FORCE, "Joint shear", formula, "2.1, 2.2")

    def tie_layout(self) -> TieLayout:
        assert self.case.joint.ties
        return lay_out(self.case.joint.ties, self.clear_depth)

    def hinging(self, overstrength: float, sheet: Sheet | None = None) -> tuple[float, float]:
        """The joint shear and the column shear when the beams hinge, as in appendix C.

        A lone beam hinges the first way that the load bends it. Else they hinge the stronger way.
        """
        case, keys = self.case, list(self.beams)
        hinges = {(k, face): self._hinge(k, face, overstrength) for k in keys for face in _FACES}
        ways = {
            face: [(keys[0], face), (keys[-1], other)][: get.beams(case)]
            for face, other in zip(_FACES, _FACES[::-1], strict=True)
        }

        def totals(face: str) -> list[float]:
            return [sum(hinges[place][n] for place in ways[face]) for n in range(2)]

        shears = dict(zip(_FACES, get.hogging_and_sagging(case), strict=True))
        pulled = [face for face in ways if shears[face] and get.beams(case) == 1]
        way = (min if pulled else max)(pulled or ways, key=totals)
        tension, moments = totals(way)
        column_shear = moments / get.column_length(case)
        if sheet:
            for key, face in ways[way]:
                (force, moment), name = hinges[key, face], _mark(key, face)
                sheet.step(f"T_{name}", force, FORCE, f"Force in the {face} bars", "α_o A_s f_y")
                formula = "T [d - T / (1.7 f'c b_b)]"
                sheet.step(f"M_{name}", moment, MOMENT, "Beam moment", formula)
            formula = "2 ΣM / H" if case.joint.is_at_top else "ΣM / H"
            sheet.step("V_col", column_shear, FORCE, "Column shear", formula)
        return tension - column_shear * (not case.joint.is_at_top), column_shear

    def _hinge(self, key: str, face: str, overstrength: float) -> tuple[float, float]:
        """The force in one face's bars, and the beam's moment."""
        beam = self.beams[key]
        force, depth = (
            overstrength * self._yield_force(beam, face),
            statics.effective_depth(beam, face),
        )
        block = force / (0.85 * get.strength(self.case, beam.concrete) * beam.width)
        if block > depth:
            raise CannotComputeError(f"{key}.{face}_bars", "are too many to yield. Use fewer.")
        return force, force * (depth - block / 2)

    def _yield_force(self, beam: ReinforcedBeam, face: str) -> float:
        layers = statics.face_bars(beam, face)
        return sum(b.count * b.area * get.yield_stress(self.case, b.steel) for b in layers)

    def effective_depth(self) -> float:
        if not self.column.bars:
            raise CannotComputeError("column.bars", "is needed for the column's effective depth.")
        depth = self.hc / 2 + max(max(bars.x) for bars in self.column.bars)
        return self.sheet.given("d", depth, LENGTH, "Column's effective depth")

    def masked(self, depth_too: bool) -> bool:
        """Whether lateral beams cover three quarters of both sides of the joint."""
        if not self.lateral or not at_most(0.75 * self.hc, self.lateral.width):
            return False
        return not depth_too or at_most(0.75 * self.hb, self.lateral.depth)

    def conclude(self, capacity: float, design_capacity: float, mode: str) -> None:
        self.shear.conclude(self.case, self.sheet, (capacity, design_capacity), self.demand, mode)


def _mark(key: str, face: str) -> str:
    """The subscript of a beam's bars."""
    return face + "L" * (key == "left_beam")
