"""Chou and Uang (2007): a steel beam welded to a steel column that is encased in concrete."""

import math

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import (
    AREA,
    FORCE,
    LENGTH,
    MOMENT,
    SECTION_MODULUS,
    STRESS,
    Dimension,
    conversion,
)
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import EncasedColumn, SteelBeam
from jointfe.design import fibres
from jointfe.design import properties as get
from jointfe.design.sheet import Sheet, at_most
from jointfe.design.ties import lay_out

_MPA = conversion(STRESS, "kip-in", "N-mm")
_CURVATURE = Dimension("curvature", 0, -1, "")


def encased_joint(case: JointCase, sheet: Sheet) -> None:
    joint = _EncasedJoint(case, sheet)
    nominal, factored = joint.strength()
    joint.confinement()
    if case.joint.continuity_plates:
        joint.struts()
    joint.flag_range()
    beam_shear = nominal / joint.per_beam_shear
    sheet.conclude(nominal, factored, joint.vju, beam_shear, "panel shear")


class _EncasedJoint:
    def __init__(self, case: JointCase, sheet: Sheet) -> None:
        column, beam, given, step = case.column, case.beam, sheet.given, sheet.step
        assert isinstance(column, EncasedColumn) and isinstance(beam, SteelBeam)
        self.case, self.sheet, self.column, self.beam = case, sheet, column, beam
        shape = column.shape
        self.dt = given("d_t", column.depth, LENGTH, "Column depth")
        self.bt = given("b_t", column.width, LENGTH, "Column width")
        self.dc = given("d_c", shape.depth, LENGTH, "Steel column's depth")
        self.bcf = given("b_cf", shape.flange_width, LENGTH, "Its flange width")
        self.tcf = given("t_cf", shape.flange_thickness, LENGTH, "Its flange thickness")
        self.tw = given("t_w", shape.web_thickness, LENGTH, "Its web thickness")
        self.steel_area = given("A_s", get.area(shape), AREA, "Its area")
        self.fcy = given("F_cy", get.yield_stress(case, shape.steel), STRESS, "Its yield stress")
        self.fc = given("f'c", get.strength(case, column.concrete), STRESS, "Concrete strength")
        self.db = given("d_b", beam.depth, LENGTH, "Beam depth")
        tbf = given("t_bf", beam.flange_thickness, LENGTH, "Beam flange thickness")
        length = given("L", beam.length, LENGTH, "From the column's face to the load")
        given("H", column.height, LENGTH, "Column height")
        ratio = given("r", get.column_shear_ratio(case), "", "Column shear over beam shear")
        fy = given("F_y", get.yield_stress(case, beam.steel), STRESS, "Beam's yield stress")
        z = given("Z", get.plastic_modulus(beam), SECTION_MODULUS, "Beam's plastic modulus")

        sheet.part("Demand")
        step("M_pb", z * fy, MOMENT, "Beam's plastic moment", "Z F_y")
        if (shear := get.beam_shear(case)) is not None:
            mb = step("M_b", shear * length, MOMENT, "Moment at the face", "given beam shear × L")
        else:
            hinge = 0.0
            if cut := beam.reduced_section:
                given("c", cut.cut, LENGTH, "Cut in each flange edge")
                z -= 2 * cut.cut * tbf * (self.db - tbf)
                hinge = cut.start + cut.length / 2
            formula = "Z - 2 c t_bf (d_b - t_bf)" if cut else "Z"
            step("Z_h", z, SECTION_MODULUS, "Plastic modulus at the hinge", formula)
            given("s_h", hinge, LENGTH, "From the column's face to the hinge")
            ry = given("R_y", case.design.expected_yield_ratio, "", "Expected over given yield")
            mb = 1.1 * z * ry * fy * length / (length - hinge)
            step("M_b", mb, MOMENT, "Moment at the face", "1.1 Z_h R_y F_y L / (L - s_h)", "1")
        self.vb = step("V_b", mb / length, FORCE, "Beam shear", "M_b / L")
        self.vcol = step("V_col", ratio * self.vb, FORCE, "Column shear", "r V_b")
        self.per_beam_shear = get.beams(case) * length / (0.95 * self.db) - ratio
        get.require_joint_shear(case, self.per_beam_shear)
        self.vju = self.per_beam_shear * self.vb
        step("V_ju", self.vju, FORCE, "Joint shear", "ΣM_b / (0.95 d_b) - V_col", "1")

    def flag_range(self) -> None:
        """Where the joint is not built as the two that were tested."""
        sheet, beam, joint = self.sheet, self.beam, self.case.joint
        if get.beams(self.case) == 2:
            sheet.outside("The joint is interior. The tests were of exterior joints.")
        if not at_most(beam.flange_width, self.bcf):
            sheet.outside(
                "The beam's flange is wider than the steel column's, to which it is welded."
            )
        # Plates come in steps of thickness, so a tenth less still matches.
        plates = joint.continuity_plates
        if plates and not at_most(0.9 * beam.flange_thickness, plates.thickness):
            sheet.outside(
                "The continuity plates are thinner than the beam's flange, unlike those tested."
            )
        if (self.case.loading.axial_load or 0) < 0:
            sheet.outside("The column is in tension, which the strengths leave out.")

    def strength(self) -> tuple[float, float]:
        case, sheet, joint = self.case, self.sheet, self.case.joint
        given, step, panel = sheet.given, sheet.step, self.column.shape.web_depth
        sheet.part("Strength")
        steel = 0.6 * self.fcy * (self.dc * self.tw + 3 * self.bcf * self.tcf**2 / self.db)
        formula = "0.6 F_cy d_c t_w [1 + 3 b_cf t_cf² / (d_b d_c t_w)]"
        step("R_sw", steel, FORCE, "Column web", formula, "AISC 1997, 9.3")
        if (plates := joint.doublers) and not at_most(plates.z or 0, self.bcf / 2):
            sheet.outside("The doublers lie beyond the steel column's flanges, so are not counted.")
        elif plates:
            fy = given("F_dy", get.yield_stress(case, plates.steel), STRESS, "Doublers' yield")
            t = given("Σt_d", plates.count * plates.thickness, LENGTH, "Their total thickness")
            formula = "0.6 F_dy Σt_d (d_c - 2 t_cf)"
            steel += step("R_sd", 0.6 * fy * t * panel, FORCE, "Doublers", formula, "inferred")
        if jacket := joint.jacket:
            least = (self.beam.web_depth + panel) / 90
            step(
                "t_min",
                least,
                LENGTH,
                "Against buckling",
                "(d_b - 2 t_bf + d_c - 2 t_cf) / 90",
                "6",
            )
            sheet.check("Jacket thickness", least, jacket.thickness, LENGTH, "6")
            if joint.continuity_plates:
                fy = given("F_jy", get.yield_stress(case, jacket.steel), STRESS, "Jacket's yield")
                t = given("t_j", jacket.thickness, LENGTH, "Its thickness")
                formula = "0.6 F_jy (5 d_t / 6) 2 t_j"
                steel += step("R_sj", fy * self.dt * t, FORCE, "Jacket", formula, "5")
            else:
                sheet.needs("joint.continuity_plates", "the jacket to take shear, taken as zero")
        concrete = 0.0
        if ties := joint.ties:
            n = given("N", len(lay_out(ties, self.beam.web_depth).heights), "", "Layers of ties")
            area = given("2A_st", ties.legs * ties.area, AREA, "Their legs in one layer")
            fy = given("f_yh", get.yield_stress(case, ties.steel), STRESS, "Their yield stress")
            concrete = step("R_st", 0.9 * area * fy * n, FORCE, "Ties", "0.9 (2A_st f_yh N)", "4")
        if joint.continuity_plates:
            concrete += self._concrete()
        else:
            sheet.note("With no continuity plates no strut forms, so the concrete is not counted.")
        factored = 0.75 * steel + 0.8 * concrete
        step("R_jn", steel + concrete, FORCE, "Nominal strength", "the sum of the shares above")
        step("R_jd", factored, FORCE, "Design strength", "0.75 × steel + 0.8 × ties and concrete")
        return steel + concrete, factored

    def _concrete(self) -> float:
        step, width = self.sheet.step, (self.bcf + self.bt) / 2
        stress = 0.3 * math.sqrt(self.fc * _MPA) / _MPA
        step("τ", stress, STRESS, "Concrete's shear strength", "0.3 √f'c in MPa")
        printed = stress * (width * self.dt - self.steel_area)
        step(
            "R_c,eq7", printed, FORCE, "As printed; not used", "τ [(b_cf + b_t) d_t / 2 - A_s]", "7"
        )
        area = width * self.dc - self.steel_area
        step("A_eff", area, AREA, "Between the flanges", "(b_cf + b_t) d_c / 2 - A_s", "7, altered")
        self.sheet.note(
            "R_c counts the concrete within the steel column's depth. That is a conjecture, which "
            "comes within 5% of the paper's Table 2; eq. 7 as printed gives more."
        )
        return step("R_c", stress * area, FORCE, "Concrete", "τ A_eff")

    def confinement(self) -> None:
        case, sheet, column, step = self.case, self.sheet, self.column, self.sheet.step
        if case.joint.jacket:
            return
        if not (ties := case.joint.ties):
            sheet.check("Layers of ties, with no jacket", 1, 0, "", "2, 3")
            return
        sheet.part("Confinement")
        gross, bars = self.dt * self.bt, self._bars()
        # The paper does not print P_nc. AISC's form gives the 62% that it reports; a squash load
        # with 0.85 f'c gives 71%.
        pnc = 0.6 * self.fc * (gross - self.steel_area) + self.fcy * self.steel_area
        pnc += sum(
            area * (0.7 * get.yield_stress(case, steel) - 0.6 * self.fc) for _, area, steel in bars
        )
        formula = "F_cy A_s + 0.7 f_y A_bars + 0.6 f'c A_concrete"
        step("P_nc", pnc, FORCE, "Nominal axial strength", formula, "inferred: AISC LRFD, I2-1")
        relief = 1 - self.fcy * self.steel_area / pnc
        step("ψ", relief, "", "Relief for the steel column", "1 - F_cy A_s / P_nc", "2, 3")
        core = (self.dt - 2 * column.cover) * (self.bt - 2 * column.cover)
        step("A_ch", core, AREA, "Core", "(d_t - 2 cover) (b_t - 2 cover)")
        factor = max(0.3 * (gross / core - 1), 0.09)
        step("κ", factor, "", "The greater demand", "max[0.3 (A_g / A_ch - 1), 0.09]", "2, 3")
        spacing = lay_out(ties, self.beam.web_depth).spacing
        sheet.given("s", spacing, LENGTH, "Tie spacing, over the joint's depth")
        per_width = factor * spacing * self.fc / get.yield_stress(case, ties.steel) * relief
        for way, side, legs in (
            ("along", self.bt, ties.legs),
            ("across", self.dt, ties.cross_legs or ties.legs),
        ):
            hc = side - 2 * column.cover - ties.diameter
            formula = f"κ s h_c f'c ψ / f_yh, with h_c = {hc:.4g} in"
            step(f"A_sh,{way}", per_width * hc, AREA, "Ties needed", formula, "2, 3")
            sheet.check(f"Tie area {way} the beam", per_width * hc, legs * ties.area, AREA, "2, 3")

    def struts(self) -> None:
        """The concrete's shear at the demand, from the forces on a cut beside a column flange."""
        case, sheet, step = self.case, self.sheet, self.sheet.step
        sheet.part("Inner and outer struts")
        panel = self.column.shape.web_depth
        slope = 0.75 * self.db / panel
        formula = "atan[0.75 d_b / (d_c - 2 t_cf)]"
        step("α", math.degrees(math.atan(slope)), "deg", "Strut angle", formula, "16")
        if not (forces := self._flexural_forces()):
            return
        if not (shears := case.design.steel_shears):
            sheet.needs("design.steel_shears", "the struts' shear by eqs. 10 to 18")
            return
        vsw = sheet.given("V_sw", shears.web, FORCE, "Shear in the column web")
        vsj = sheet.given("V_sj", shears.jacket, FORCE, "Shear in the jacket")
        vsb = sheet.given("V_sb", shears.beam_web, FORCE, "Shear in the embedded beam web")
        height, tj = self.beam.web_depth, case.joint.jacket.thickness if case.joint.jacket else 0
        formula = "V_sw (d_b - 2 t_bf) / (d_c - 2 t_cf)"
        vsws = step("V_sws", vsw * height / panel, FORCE, "Vertical, in the web", formula, "10")
        vsjs = vsj * height / (5 / 6 * (self.dt - 2 * tj))
        formula = "V_sj (d_b - 2 t_bf) / [5 (d_t - 2 t_j) / 6]"
        step("V_sjs", vsjs, FORCE, "Vertical, in the jacket", formula, "11")
        cn = self.vju - vsw - vsj - vsb
        step("C_n", cn, FORCE, "Bearing force", "V_ju - V_sw - V_sj - V_sb", "13")
        fcs = step("F_cs", 0.7 * cn, FORCE, "Friction on the flange", "0.7 C_n", "14")
        rest = forces["bars"] + forces["flange"] + forces["end"] - vsws - vsjs - self.vb - fcs
        formula = "T_reb + C_reb + T_sf + C_sf + C_con1 - V_sws - V_sjs - V_b - F_cs"
        step("F_scc + F_cc", rest, FORCE, "Through plates and outer concrete", formula, "12")
        inner = rest * self.bcf / self.bt
        step("F_scc", inner, FORCE, "Inner part", "(F_scc + F_cc) b_cf / b_t", "assumed")
        vci, vco = (fcs + forces["inner"] + inner) / slope, (rest - inner + forces["outer"]) / slope
        step("V_ci", vci, FORCE, "Inner strut", "(F_cs + C_con2 + F_scc) / tan α", "15")
        step("V_co", vco, FORCE, "Outer panel", "(F_cc + C_con3) / tan α", "17")
        vc = step("V_c", vci + vco, FORCE, "Concrete's shear", "V_ci + V_co", "18")
        area = (self.bcf + self.bt) / 2 * self.dt - self.steel_area
        step("τ_c", vc / area, STRESS, "Mean stress", "V_c / [(b_cf + b_t) d_t / 2 - A_s]", "7, 8")

    def _flexural_forces(self) -> dict[str, float]:
        """For each part, its compression on one side of the joint plus its tension on the other."""
        sheet, section = self.sheet, self._section()
        if not self.column.bars:
            sheet.needs("column.bars", "the bars' share of the column's moment, taken as zero")
        if not section.carries_axial_load():  # the column's own checks fail it
            return {}
        last = section.crushing_curvature()
        curvatures = [last * (number / 16) ** 2 for number in range(17)]
        points = [(curvature, section.moment(curvature)) for curvature in curvatures]
        sheet.curve("Column section", ("Curvature", _CURVATURE), ("Moment", MOMENT), points)
        moment = self.vcol * get.column_arm(self.case)
        sheet.step("M_c", moment, MOMENT, "Column moment", "V_col (H - d_b) / 2")
        if moment > points[-1][1]:
            return {}
        curvature = section.curvature(moment, last)
        sheet.step("φ", curvature, _CURVATURE, "Curvature", "where the section carries M_c")
        forces = dict.fromkeys(("bars", "flange", "web", "end", "inner", "outer"), 0.0)
        for fibre, force in zip(section.fibres, section.bend(curvature), strict=True):
            forces[fibre.part] += force * ((fibre.x > 0) - (fibre.x < 0))
        for part, symbol, meaning in (
            ("bars", "T_reb + C_reb", "Bars"),
            ("flange", "T_sf + C_sf", "Steel flanges"),
            ("end", "C_con1", "Concrete beyond the cut"),
            ("inner", "C_con2", "Concrete between the flanges"),
            ("outer", "C_con3", "Concrete beside them"),
        ):
            sheet.step(symbol, forces[part], FORCE, meaning, "summed over fibres at φ")
        return forces

    def _bars(self) -> list[tuple[float, float, str]]:
        return [
            (x, bars.area * len(both_sides(bars.z)), bars.steel)
            for bars in self.column.bars
            for x in both_sides(bars.x)
        ]

    def _section(self) -> fibres.Section:
        def law(name: str) -> fibres.Law:
            steel = get.steel(self.case, name)
            # A steel with a plateau is taken to stay on it until the concrete crushes.
            slope = getattr(steel, "tangent_modulus", 0.0)
            return fibres.steel_law(steel.modulus, steel.yield_stress, slope)

        concrete = fibres.concrete_law(self.fc, get.modulus(self.case, self.column.concrete))
        steel, web = law(self.column.shape.steel), (0, self.column.shape.web_depth / 2)
        flange, end = (web[1], self.dc / 2), (self.dc / 2, self.dt / 2)
        parts = [
            *fibres.strips("web", web, self.tw, steel, 8),
            *fibres.strips("inner", web, self.bcf - self.tw, concrete, 8),
            *fibres.strips("outer", web, self.bt - self.bcf, concrete, 8),
            *fibres.strips("flange", flange, self.bcf, steel, 1),
            *fibres.strips("end", flange, self.bt - self.bcf, concrete, 1),
            *fibres.strips("end", end, self.bt, concrete, 8),
            *(fibres.Fibre("bars", x, area, law(name)) for x, area, name in self._bars()),
        ]
        return fibres.Section(parts, self.dt, self.case.loading.axial_load or 0.0)
