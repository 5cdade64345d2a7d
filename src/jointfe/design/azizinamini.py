"""Azizinamini and Prakash (1992), chapter 6: a steel beam through a concrete-filled tube."""

import math
from dataclasses import dataclass

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import AREA, FORCE, LENGTH, MOMENT, STRESS
from jointfe.case.joint import JointCase
from jointfe.case.materials import AnySteel
from jointfe.case.parts.members import FilledTube, SteelBeam
from jointfe.design import properties as get
from jointfe.design.roots import find_root
from jointfe.design.sheet import Sheet, at_most

_VB = "[A_1 a d_c + A_s (a d_c - 2 d_1 d_c + 2 d_1²) + η b_f a² (d_c - a/3) / 2]"
_VB += " ξ f_yl / [α l_2 (d_c - a)]"


@dataclass(frozen=True)
class _Section:
    """The column's section at the beam's flange. `a` is the depth of its compression block."""

    dc: float
    d1: float
    a1: float
    eta_bf: float
    alpha_l2: float

    def rod_area(self, a: float) -> float:
        """Eq. 6.14."""
        return self.eta_bf * a**2 / (2 * (self.dc - 2 * a)) - self.a1

    def block_depth(self, rod_area: float) -> float:
        """Eq. 6.14, solved for a."""
        steel = self.a1 + rod_area
        return self.dc / (1 + math.sqrt(1 + self.eta_bf * self.dc / (2 * steel)))

    def shear_per_stress(self, a: float) -> float:
        """Eq. 6.15, for a unit tensile stress in the tube."""
        dc, d1 = self.dc, self.d1
        rods = self.rod_area(a) * (a * dc - 2 * d1 * dc + 2 * d1**2)
        moment = self.a1 * a * dc + rods + self.eta_bf * a**2 * (dc - a / 3) / 2
        return moment / (self.alpha_l2 * (dc - a))

    def bearing_per_stress(self, a: float) -> float:
        """Eq. 6.9, likewise."""
        return self.eta_bf * a**2 / (2 * (self.dc - a))


def through_beam(case: JointCase, sheet: Sheet) -> None:
    design = _ThroughBeam(case, sheet)
    demand = get.beam_shear(case)
    if demand:
        design.design_for(demand)
    design.rate(demand)


class _ThroughBeam:
    def __init__(self, case: JointCase, sheet: Sheet) -> None:
        column, beam, rods = case.column, case.beam, case.joint.rods
        assert isinstance(column, FilledTube) and isinstance(beam, SteelBeam)
        assert column.concrete, "an empty tube is declined before this"
        self.case, self.sheet = case, sheet
        given, step = sheet.given, sheet.step
        sheet.part("Steps 1 and 2: forces and sizes")
        dc = given("d_c", column.depth, LENGTH, "Column depth")
        tl = given("t_l", column.wall, LENGTH, "Tube wall")
        self.db = given("d_b", beam.depth, LENGTH, "Beam depth")
        self.bf = given("b_f", beam.flange_width, LENGTH, "Flange width")
        tw = given("t_w", beam.web_thickness, LENGTH, "Web thickness")
        self.l1 = given("l_1", beam.length, LENGTH, "Beam moment over beam shear")
        l2 = given("l_2", get.column_arm(case), LENGTH, "Column moment over column shear")
        alpha = given("α", get.column_shear_ratio(case), "", "Column shear over beam shear")
        self.n = given("n", get.beams(case), "", "Beams")
        self.fc = given("f'c", get.strength(case, column.concrete), STRESS, "Concrete strength")
        self.fyl = given("f_yl", get.yield_stress(case, column.steel), STRESS, "Tube yield stress")
        web = get.yield_stress(case, beam.web_steel or beam.steel)
        fyw = given("F_yw", web, STRESS, "Web yield stress")
        ec = given("E_c", get.modulus(case, column.concrete), STRESS, "Concrete modulus")
        self.es = given("E_s", get.modulus(case, column.steel), STRESS, "Steel modulus")
        self.xi = given("ξ", case.design.tube_stress_ratio, "", "Tube stress allowed, over f_yl")
        self.beta = given("β", case.design.bearing_friction, "", "Friction on the flange")
        self.provided, d1, self.fyr = 0.0, 0.0, 0.0
        if rods:
            d1 = given("d_1", dc / 2 - rods.x, LENGTH, "From the column's face to the rods")
            area = rods.area * len(both_sides(rods.z))
            self.provided = given("A_s,prov", area, AREA, "Rods at each corner of the beam")
            self.fyr = given("f_yr", get.yield_stress(case, rods.steel), STRESS, "Rod yield stress")
        self.eta = step("η", ec / self.es, "", "Modular ratio", "E_c / E_s")
        wall = sheet.fitted(
            "The effective wall, 2 b_f,", 2 * self.bf, column.width, "the tube's width"
        )
        a1 = step(
            "A_1", wall * tl, AREA, "Effective tube area", "2 b_f t_l, within the tube", "6.14"
        )
        self.section = _Section(dc, d1, a1, self.eta * self.bf, alpha * l2)

        sheet.part("Steps 5 and 7: shear strengths")
        panel = dc
        if case.joint.embedment:
            panel = given("l_e", case.joint.embedment, LENGTH, "Embedment, for d_c in these steps")
        self.vw = 0.6 * fyw * tw * panel
        step("V_w", self.vw, FORCE, "Web at yield", "0.6 F_yw t_w d_c", "6.17")
        core = column.width - 2 * tl
        strut = sheet.fitted("The strut's width, 2 b_f,", 2 * self.bf, core, "the core's width")
        r = given("R", 20 if self.n == 2 else 15, "", "For the joint's position")
        vu = 0.85 * r * min(get.root_psi(self.fc), 0.1) * strut * panel
        formula = "0.85 R √f'c 2 b_f d_c, with √f'c ≤ 100 psi and 2 b_f within the core"
        self.vu = step("V_u", vu, FORCE, "Design shear strength of the concrete", formula, "6.18")
        sheet.within("f'c", self.fc, 10, math.inf, STRESS, "6.2: linear, high-strength concrete")
        sheet.within("ξ", self.xi, 0, 0.35, "", "6.3")
        if self.n == 1:
            sheet.outside(
                "The joint is exterior. The equations were derived for interior joints (6.3)."
            )
        if (axial := case.loading.axial_load or 0) < 0:
            sheet.outside(
                "The column is in tension, which eq. 6.14 leaves out of the tube's stress."
            )
        elif axial:
            sheet.note("Eq. 6.14 has no axial load, so the stresses here are from bending alone.")

    def design_for(self, vb: float) -> None:
        sheet, section, step = self.sheet, self.section, self.sheet.step
        sheet.part("Step 3: rods for the demand")
        sheet.given("V_b", vb, FORCE, "Beam shear")
        mb = step("M_b", vb * self.l1, MOMENT, "Beam moment", "l_1 V_b")
        beam = self.case.beam
        assert isinstance(beam, SteelBeam)
        if isinstance(self.case.materials[beam.steel], AnySteel):
            plastic = get.plastic_moment(self.case, beam)
            if not at_most(mb, plastic):
                sheet.note(
                    f"M_b is above the beam's plastic moment, {sheet.text(plastic, MOMENT)}."
                )
        allowed, a = self.xi * self.fyl, section.block_depth(0)
        if at_most(vb, allowed * section.shear_per_stress(a)):
            step("a", a, LENGTH, "Compression block", "root of A_s = 0", "6.14")
            step("A_s", 0, AREA, "Rod area needed", "none: the tube stays under ξ f_yl")
        elif self.provided:
            a = find_root(
                lambda a: allowed * section.shear_per_stress(a) - vb, a, section.dc / 2.000000001
            )
            step("a", a, LENGTH, "Compression block", f"root of V_b = {_VB}", "6.15")
            formula = "η b_f a² / [2 (d_c - 2a)] - A_1"
            needed = step("A_s", section.rod_area(a), AREA, "Rod area needed", formula, "6.14")
            sheet.check("Rod area", needed, self.provided, AREA, "6.14")
        else:
            sheet.needs("joint.rods", "the area of the rods that this demand calls for")
            step("a", a, LENGTH, "Compression block, with no rods", "root of A_s = 0", "6.14")

        sheet.part("Step 4: stresses, with the rod area found")
        flt = vb / section.shear_per_stress(a)
        step("f_lt", flt, STRESS, "Tube in tension", "ξ f_yl that gives V_b", "6.8, 6.15")
        step("ε_1", flt / self.es, "", "Tube strain", "f_lt / E_s")
        for symbol, meaning, ratio, limit, formula, equation in self._stresses(a):
            step(symbol, ratio * flt, STRESS, meaning, formula, equation)
            sheet.check(meaning, ratio * flt, limit, STRESS, equation)
        sheet.check("Tube in tension", flt, 0.9 * self.fyl, STRESS, "6.8")

        sheet.part("Steps 6 and 7: the strut")
        theta = math.atan2(self.db, section.dc)
        step("θ", math.degrees(theta), "deg", "Strut angle", "atan(d_b / d_c)")
        cc = section.bearing_per_stress(a) * flt
        step("C_c", cc, FORCE, "Bearing force", "η b_f a² f_lt / [2 (d_c - a)]", "6.9")
        shear = max(self.n * mb / self.db - self.vw - self.beta * cc, 0)
        formula = "(n M_b / d_b - V_w - β C_c) / cos θ ≥ 0"
        step("C_st", shear / math.cos(theta), FORCE, "Strut force", formula, "6.16")
        step("V_st", shear, FORCE, "Shear on the concrete", "C_st cos θ")
        sheet.check("Shear on the concrete", shear, self.vu, FORCE, "6.18")

    def rate(self, demand: float | None) -> None:
        """With the rods fixed, so is a, and every stress grows in step with the beam shear."""
        sheet, section, step = self.sheet, self.section, self.sheet.step
        sheet.part("Capacity of the detail as given")
        a = section.block_depth(self.provided)
        step("a_prov", a, LENGTH, "Compression block", "root of A_s = A_s,prov", "6.14")
        per_stress = section.shear_per_stress(a)
        tube = self.xi * self.fyl * per_stress
        step("V_b,tube", tube, FORCE, "Tube reaches ξ f_yl", f"{_VB}, at a_prov", "6.15")
        limits = {"tube stress": (tube, tube)}
        _, _, ratio, *_ = self._stresses(a)[0]
        crushing = self.fc / ratio * per_stress
        formula = "V_b,tube f'c (d_c - a_prov) / (η a_prov ξ f_yl)"
        step("V_b,conc", crushing, FORCE, "Concrete reaches f'c", formula, "6.1, 6.4")
        limits["concrete bearing"] = crushing, crushing
        friction = self.beta * section.bearing_per_stress(a) / per_stress
        step("k", friction, "", "Friction per unit beam shear", "β C_c / V_b, at a_prov", "6.9")
        net = self.n * self.l1 / self.db - friction
        if net > 0:
            nominal, factored = (self.vw + self.vu / 0.85) / net, (self.vw + self.vu) / net
            formula = "(V_w + V_u / 0.85) / (n l_1 / d_b - k)"
            step("V_b,shear", nominal, FORCE, "Web and strut give out", formula, "6.16")
            limits["joint shear"] = nominal, factored
        mode = min(limits, key=lambda name: limits[name])
        factored = min(pair[1] for pair in limits.values())
        if mode == "tube stress":
            sheet.note(
                "The capacity is where the tube reaches ξ f_yl: a design limit, not failure."
            )
        sheet.conclude(limits[mode][0], factored, demand, limits[mode][0], mode)

    def _stresses(self, a: float) -> list[tuple[str, str, float, float, str, str]]:
        """Each stress as a ratio to the tube's tension, with its limit."""
        dc, d1 = self.section.dc, self.section.d1
        edge = a / (dc - a)
        rows = [
            ("f_c", "Concrete", self.eta * edge, self.fc, "η f_lt a / (d_c - a)", "6.1, 6.4"),
            ("f_lc", "Tube in compression", edge, 0.85 * self.fyl, "f_lt a / (d_c - a)", "6.6"),
        ]
        if self.provided:
            near, far = (a - d1) / (dc - a), (dc - d1 - a) / (dc - a)
            formulas = "f_lt (a - d_1) / (d_c - a)", "f_lt (d_c - d_1 - a) / (d_c - a)"
            rows += [
                ("f_sc", "Rods in compression", near, 0.85 * self.fyr, formulas[0], "6.2, 6.5"),
                ("f_st", "Rods in tension", far, 0.9 * self.fyr, formulas[1], "6.3, 6.7"),
            ]
        return rows
