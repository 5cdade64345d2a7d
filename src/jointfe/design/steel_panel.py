"""The web panel of a bare steel column with welded beams, by AISC, Krawinkler and EN 1993."""

import math

from jointfe.case.basics.units import AREA, FORCE, LENGTH, MOMENT, STIFFNESS, STRESS, conversion
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import SteelBeam, SteelColumn
from jointfe.design import properties as get
from jointfe.design import statics
from jointfe.design.sheet import CannotComputeError, Sheet

_MPA = conversion(STRESS, "kip-in", "N-mm")
_SECOND_HAND = (
    "This rests on secondary sources, and leaves out the welds and the doublers' buckling. "
    "Check it against the standard before design."
)
_UNSTIFFENED = (
    "There are no continuity plates, and this model does not check the column's flange and web "
    "under the beams' flanges. aisc-360 does."
)


def aisc_elastic(case: JointCase, sheet: Sheet) -> None:
    """For a frame whose analysis leaves out the panel's deformation."""
    p = _Panel(case, sheet)
    factor = min(max(1.4 - p.n, 0), 1)
    sheet.step("α", factor, "", "For the axial load", "1.4 - n, from 0 to 1", "J10-10")
    rn = 0.6 * p.dc * p.web_force() * factor
    sheet.step("R_n", rn, FORCE, "Panel strength", "0.6 d_c Σ(F_y t) α", "J10-9, J10-10")
    _conclude_aisc(p, rn)


def aisc_inelastic(case: JointCase, sheet: Sheet) -> None:
    p, step = _Panel(case, sheet), sheet.step
    web = step("R_w", 0.6 * p.dc * p.web_force(), FORCE, "Web", "0.6 d_c Σ(F_y t)", "J10-11")
    flanges = 0.6 * p.fyf * 3 * p.bcf * p.tcf**2 / p.db
    step("R_f", flanges, FORCE, "Flanges", "0.6 F_yf 3 b_cf t_cf² / d_b", "J10-11")
    factor = min(max(1.9 - 1.2 * p.n, 0), 1)
    step("α", factor, "", "For the axial load", "1.9 - 1.2 n, from 0 to 1", "J10-12")
    rn = step("R_n", (web + flanges) * factor, FORCE, "Panel strength", "(R_w + R_f) α")
    sheet.note("This holds only if the frame's analysis allows for the panel's yielding.")
    _conclude_aisc(p, rn)


def _conclude_aisc(p: "_Panel", rn: float) -> None:
    p.sheet.step("φR_n", 0.9 * rn, FORCE, "Design strength", "0.9 R_n")
    if p.case.joint.continuity_plates:
        p.sheet.note("The continuity plates are taken to carry the flanges' forces, unchecked.")
    else:
        for side, beam, moment in p.moments:
            _check_flange_force(p, f", {side} beam" * (len(p.moments) > 1), beam, moment)
    p.sheet.note(_SECOND_HAND)
    p.conclude(rn, 0.9 * rn)


def _check_flange_force(p: "_Panel", which: str, beam: SteelBeam, moment: float) -> None:
    """On an unstiffened column, far from its end. Doublers are left out, to be safe."""
    force, lb, tw = moment / statics.lever_arm(beam), beam.flange_thickness, p.tw
    k, modulus = p.tcf + (p.column.root_radius or 0), get.modulus(p.case, p.web_steel)
    spread = 1 + 3 * lb / p.dc * (tw / p.tcf) ** 1.5
    crippling = 0.8 * tw**2 * spread * math.sqrt(modulus * p.fyw * p.tcf / tw)
    for name, limit, equation in (
        ("Flange local bending", 0.9 * 6.25 * p.fyf * p.tcf**2, "J10-1"),
        ("Web local yielding", p.fyw * tw * (5 * k + lb), "J10-2"),
        ("Web local crippling", 0.75 * crippling, "J10-4"),
    ):
        p.sheet.check(name + which, force, limit, FORCE, equation)


def krawinkler(case: JointCase, sheet: Sheet) -> None:
    """The web yields, and then the flanges bend until the distortion is four times as large."""
    p, step = _Panel(case, sheet), sheet.step
    steel = get.steel(case, p.web_steel)
    g = sheet.given("G", steel.modulus / (2 + 2 * steel.poisson), STRESS, "Shear modulus")
    vy = step("V_y", 0.55 * p.dc * p.web_force(), FORCE, "At yield", "0.55 d_c Σ(F_y t)")
    ke = 0.95 * g * p.dc * (p.tw + p.td)
    step("K_e", ke, FORCE, "Elastic stiffness, per radian", "0.95 G d_c (t_w + Σt_d)")
    kp = 0.95 * g * p.bcf * p.tcf**2 / p.db
    step("K_p", kp, FORCE, "Stiffness after yield", "0.95 G b_cf t_cf² / d_b")
    gamma = step("γ_y", vy / ke, "rad", "Yield distortion", "V_y / K_e")
    vp = step("V_p", vy + 3 * kp * gamma, FORCE, "At 4 γ_y", "V_y + 3 K_p γ_y")
    corners = [(0.0, 0.0), (gamma, vy), (4 * gamma, vp)]
    sheet.curve("Panel", ("Distortion", "rad"), ("Panel shear", FORCE), corners)
    sheet.note("This predicts test strength and has no resistance factor.")
    if p.n:
        sheet.note("This form makes no allowance for the axial load.")
        sheet.within("P / P_y", p.n, 0, 0.4, "", "ours, where AISC's reduction starts")
    if not case.joint.continuity_plates:
        sheet.note(_UNSTIFFENED)
    p.conclude(vp, vp)


def en_1993(case: JointCase, sheet: Sheet) -> None:
    p, step, clause = _Panel(case, sheet), sheet.step, "6.2.6.1"
    radius = sheet.given("r_c", p.column.root_radius or 0, LENGTH, "Root radius")
    if not radius:
        sheet.note("With no column.root_radius, the shear area has no fillets.")
    area = get.area(p.column) - 2 * p.bcf * p.tcf + (p.tw + 2 * radius) * p.tcf
    step("A_vc", area, AREA, "Shear area", "A - 2 b_cf t_cf + (t_w + 2 r_c) t_cf")
    flat = step("d_w", p.column.web_depth - 2 * radius, LENGTH, "Flat web", "d_c - 2 (t_cf + r_c)")
    slender = 69 * math.sqrt(235 / (p.fyw * _MPA))
    sheet.within("d_w / t_w", flat / p.tw, 0, slender, "", f"69 ε, {clause}")
    formula = "A_vc"
    if (plates := case.joint.doublers) and plates.z:
        sheet.outside("The doublers stand off the web, unlike the standard's, so are not counted.")
    elif plates:
        share = plates.thickness / p.tw
        sheet.within("A doubler's thickness over the web's", share, 1, math.inf, "", clause)
        added = flat * min(p.tw, p.td * p.fyd / p.fyw)
        formula = "d_w min(t_w, Σt_d F_yd / F_yw)"
        area += step("A_add", added, AREA, "Doublers, up to one more web", formula, clause)
        formula = "(A_vc + A_add)"
    vn = 0.9 * p.fyw * area / math.sqrt(3)
    step("V_wp", vn, FORCE, "Panel strength", f"0.9 F_yw {formula} / √3", "6.7")
    if case.joint.continuity_plates:
        sheet.note("The flanges' further share, which continuity plates allow, is not counted.")
    else:
        sheet.note(_UNSTIFFENED)
    if p.n:
        sheet.note("The factor of 0.9 is the only allowance for the axial load.")
    sheet.note(f"{_SECOND_HAND} The partial factor is taken as 1.")
    p.conclude(vn, vn)


class _Panel:
    """The sizes and the demand. `moments` has each different beam's, at the column's face."""

    def __init__(self, case: JointCase, sheet: Sheet) -> None:
        column, joint, given = case.column, case.joint, sheet.given
        assert isinstance(column, SteelColumn)
        if joint.is_at_top and not joint.continuity_plates:
            reason = f"are needed to close the top of a {joint.position} joint's panel."
            raise CannotComputeError("joint.continuity_plates", reason)
        self.case, self.sheet, self.column = case, sheet, column
        self.web_steel = column.web_steel or column.steel
        self.dc = given("d_c", column.depth, LENGTH, "Column depth")
        self.bcf = given("b_cf", column.flange_width, LENGTH, "Its flange width")
        self.tcf = given("t_cf", column.flange_thickness, LENGTH, "Its flange thickness")
        self.tw = given("t_w", column.web_thickness, LENGTH, "Its web thickness")
        self.fyf = given("F_yf", get.yield_stress(case, column.steel), STRESS, "Flanges' yield")
        self.fyw = given("F_yw", get.yield_stress(case, self.web_steel), STRESS, "Web's yield")
        self.td = self.fyd = 0.0
        if plates := joint.doublers:
            self.td = given("Σt_d", plates.count * plates.thickness, LENGTH, "Doublers, in all")
            self.fyd = given("F_yd", get.yield_stress(case, plates.steel), STRESS, "Their yield")
        which = "Deeper beam's depth" if get.beams_differ(case) else "Beam depth"
        self.db = given("d_b", get.joint_depth(case), LENGTH, which)
        axial = given("P", case.loading.axial_load or 0, FORCE, "Column load")
        self.n = abs(axial) / get.yield_load(case, column)
        sheet.step("n", self.n, "", "Axial load ratio", "|P| / P_y")
        if any(beam.width > self.bcf for _, _, beam in case.beams):
            sheet.outside("A beam's flange is wider than the column's, to which it is welded.")
        sheet.part("Demand")
        self._find_demand()
        sheet.part("Strength")

    def web_force(self) -> float:
        """Of the web and the doublers at yield, for a unit of their length."""
        force = self.fyw * self.tw + self.fyd * self.td
        formula = "F_yw t_w" + " + F_yd Σt_d" * bool(self.td)
        return self.sheet.step("Σ(F_y t)", force, STIFFNESS, "Panel's plates", formula)

    def conclude(self, capacity: float, design_capacity: float) -> None:
        capacities = capacity, design_capacity
        self.shear.conclude(self.case, self.sheet, capacities, self.demand, "panel shear")

    def _find_demand(self) -> None:
        case, sheet, differ = self.case, self.sheet, get.beams_differ(self.case)
        beams = []
        for (side, _, _), (beam, action) in zip(
            case.beams, statics.face_moments(case), strict=True
        ):
            assert isinstance(beam, SteelBeam)
            moment = action.demand(case)
            beams.append((side, beam, self._hinge_moment(beam) if moment is None else moment))
        self.moments = beams if differ else [max(beams, key=lambda one: one[2])]
        loaded = get.beam_shear(case) is not None
        hinging = "1.1 R_y " * case.design.seismic + "Z F_y, carried to the face from any cut"
        for side, beam, moment in self.moments:
            mark = f"_{side}" * differ
            sheet.given(f"L{mark}", beam.length, LENGTH, "From the column's face to the load")
            arm = statics.lever_arm(beam)
            sheet.step(f"z{mark}", arm, LENGTH, "Lever arm", "between the flanges' centres")
            formula = "of the loads" if loaded else hinging
            sheet.step(f"M{mark}", moment, MOMENT, "Moment at the face", formula)
        ratio = sheet.given("r", get.column_shear_ratio(case), "", "Column shear over beam shear")
        self.shear = statics.joint_shear(case, sheet, "k", "z")
        if (demand := self.shear.demand(case)) is not None:
            formula = "k V_b" + " + V_j,g" * bool(case.loading.gravity_load)
        else:
            share = 0.5 if case.joint.is_at_top else 1.0
            relief = share * ratio * sum(m / beam.length for _, beam, m in beams) / len(beams)
            demand = sum(m / statics.lever_arm(beam) for _, beam, m in beams) - relief
            get.require_joint_shear(case, demand)
            formula = f"ΣM / z - V_col{' / 2' * case.joint.is_at_top}, as the beams hinge"
        self.demand = sheet.step("V_j", demand, FORCE, "Joint shear", formula)

    def _hinge_moment(self, beam: SteelBeam) -> float:
        """At the column's face."""
        case = self.case
        moment = get.plastic_moment(case, beam)
        if cut := beam.reduced_section:
            lost = 2 * cut.cut * beam.flange_thickness * statics.lever_arm(beam)
            reduced = moment - lost * get.yield_stress(case, beam.steel)
            moment = min(moment, reduced / (1 - (cut.start + cut.length / 2) / beam.length))
        return moment * (1.1 * case.design.expected_yield_ratio if case.design.seismic else 1)
