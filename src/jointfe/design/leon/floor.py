"""The composite beam under gravity load (23.5)."""

import math

from jointfe.case.basics.units import (
    AREA,
    FORCE,
    INERTIA,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    SECTION_MODULUS,
    STRESS,
)
from jointfe.case.design import Floor
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import SteelBeam
from jointfe.design import properties as get
from jointfe.design.leon import beams
from jointfe.design.leon.connection import Connection
from jointfe.design.sheet import CannotComputeError, Sheet

_GRAVITY = 386.0  # in/s², as under eq. 23.10


class FloorBeam:
    def __init__(self, case: JointCase, sheet: Sheet, floor: Floor, joint: Connection) -> None:
        assert isinstance(case.beam, SteelBeam)
        self.case, self.sheet, self.floor, self.joint = case, sheet, floor, joint
        self.beam, self.loads = case.beam, floor.point_loads
        self.span = sheet.given("L", floor.span, LENGTH, "Span")
        self.e = sheet.given("E_s", get.modulus(case, self.beam.steel), STRESS, "Beam's modulus")
        if floor.inertia:
            self.inertia = sheet.given("I_eq", floor.inertia, INERTIA, "Equivalent inertia")
        elif floor.positive_inertia:
            sheet.given("I_pos", floor.positive_inertia, INERTIA, "Sagging inertia")
            hogging = floor.negative_inertia or get.inertia(self.beam)
            sheet.given("I_neg", hogging, INERTIA, "Hogging inertia")
            self.inertia = 0.4 * hogging + 0.6 * floor.positive_inertia
            formula = "0.4 I_neg + 0.6 I_pos"
            sheet.step("I_eq", self.inertia, INERTIA, "Equivalent inertia", formula, "23.8")
        else:
            raise CannotComputeError(
                "design.floor.positive_inertia", "is needed for the beam's stiffness, or inertia."
            )
        self.rigidity = self.e * self.inertia
        self.alpha = joint.stiffness * self.span / self.rigidity
        sheet.step("α", self.alpha, "", "Stiffness ratio", "K_ser L / (E_s I_eq)", "section 23.2")

    def check(self) -> None:
        floor, sheet = self.floor, self.sheet
        self.fy = get.yield_stress(self.case, self.beam.steel)
        sheet.part("Beam strength")
        pattern = f"{self.loads} point loads" if self.loads else "a uniform load"
        self.simple = beams.simple_moment(self.loads)
        sheet.given("m_0", self.simple, "", f"Simple-span moment over w L², for {pattern}")
        if w := floor.construction_load:
            sheet.given("w_c", w, LINE_LOAD, "Factored construction load")
            moment = sheet.step("M_c", w * self.span**2 / 8, MOMENT, "Its moment", "w_c L² / 8")
            needed = moment / (0.9 * self.fy)
            sheet.step("Z_req", needed, SECTION_MODULUS, "Bare steel", "M_c / (0.9 F_y)")
            provided = get.plastic_modulus(self.beam)
            sheet.check("Modulus in construction", needed, provided, SECTION_MODULUS, "23.5")
        if not (floor.dead_load and floor.live_load):
            key = "live_load" if floor.dead_load else "dead_load"
            sheet.needs(f"design.floor.{key}", "the beam's collapse, deflection and frequency")
            return
        dead = sheet.given("w_D", floor.dead_load, LINE_LOAD, "Dead load")
        live = sheet.given("w_L", floor.live_load, LINE_LOAD, "Live load")
        sheet.given("K_b/K_a", floor.far_end_ratio, "", "Far connection over this one")
        self._collapse(dead, live)
        self._service(dead, live)

    def _collapse(self, dead: float, live: float) -> None:
        step, joint, span = self.sheet.step, self.joint, self.span
        w = step("w_u", 1.2 * dead + 1.6 * live, LINE_LOAD, "Factored load", "1.2 w_D + 1.6 w_L")
        if self.loads:
            step("P_u", w * span / (self.loads + 1), FORCE, "Each point load", "w_u × its spacing")
        step("V_u", w * span / 2, FORCE, "End shear", "w_u L / 2")
        mu = step("M_u", self.simple * w * span**2, MOMENT, "Simple-span moment", "m_0 w_u L²")
        step("M_n", mu / 0.9, MOMENT, "Strength that a simple span needs", "M_u / 0.9")
        wanted = 0.75 * mu * 1.6 * live / w
        step("M_us", wanted, MOMENT, "Trial end moment", "0.75 M_u (1.6 w_L / w_u)", "step 2")
        bars = wanted / (0.9 * joint.bar_yield * joint.arm)
        step("A_rb,trial", bars, AREA, "Bars for it", "M_us / (0.9 F_yrb × arm)", "step 4")
        near = step("M_p,c1", 0.9 * joint.strength, MOMENT, "Near end", "0.9 M_u,conn")
        far = step("M_p,c2", near * self.floor.far_end_ratio, MOMENT, "Far end", "M_p,c1 K_b/K_a")
        needed = beams.span_moment(self.loads, w * span**2, near, far)
        formula = "max over hinges x of w_u x (L - x) / 2 - M_p,c1 (1 - x/L) - M_p,c2 x/L"
        step("φM_pb,req", needed, MOMENT, "Span strength needed", formula, "23.6")
        if not (strength := self.floor.moment_strength):
            self.sheet.needs("design.floor.moment_strength", "the beam's collapse load")
            return
        self.sheet.given("φM_pb", strength, MOMENT, "Composite beam's design strength")
        factor = beams.collapse_load(self.loads, near, far, strength) / (w * span**2)
        step("λ_b", factor, "", "Collapse load factor", "w_u that needs φM_pb, over w_u", "23.6")
        self.sheet.check("Span moment at collapse", needed, strength, MOMENT, "23.6")

    def _service(self, dead: float, live: float) -> None:
        sheet, step, floor, span, loads = (
            self.sheet,
            self.sheet.step,
            self.floor,
            self.span,
            self.loads,
        )
        sheet.part("Beam in service")
        springs, scale = (self.alpha, self.alpha * floor.far_end_ratio), live * span**2
        fixed = beams.fixed_end_moment(loads)
        step("M_FEM", fixed * scale, MOMENT, "Fixed-end moment", f"{fixed:.4g} w_L L²")
        ends = [share * scale for share in beams.end_moments(loads, *springs)]
        formula = "M_FEM α (α' + 6) / [(α + 4)(α' + 4) - 4], with α' = α K_b/K_a"
        step("M_end", ends[0], MOMENT, "Elastic end moment", formula)
        step("M_mid", beams.span_moment(loads, scale, *ends), MOMENT, "In the span", "by statics")
        if ends[0] > self.joint.strength:
            sheet.note(
                "The connection yields under the live load, so the beam sags more than δ_PR. "
                "The stress check holds the end moment to M_u,conn."
            )
        if floor.section_modulus:
            limits = self.joint.strength, self.joint.strength * floor.far_end_ratio
            held = beams.span_moment(loads, scale, *map(min, ends, limits))
            self._stress(dead, self.simple * scale, held, floor.section_modulus)
        else:
            sheet.needs("design.floor.section_modulus", "the check of yielding in service")

        sag = live * span**4 / self.e
        if floor.positive_inertia:
            share = beams.deflection(loads, 0.5)
            formula = f"{share:.4g} w_L L⁴ / (E_s I_pos)"
            step("δ_SS", share * sag / floor.positive_inertia, LENGTH, "If pinned", formula)
        share = beams.fixed_deflection(loads)
        formula = f"{share:.4g} w_L L⁴ / (E_s I_eq)"
        rigid = step("δ_FR", share * sag / self.inertia, LENGTH, "If fixed", formula)
        theta = fixed * scale / (self.joint.stiffness * (1 + 2 / self.alpha))
        step("θ_sym", theta, "rad", "End rotation", "M_FEM / [K_ser (1 + 2 / α)]", "23.9")
        c = beams.deflection_coefficient(loads, *springs)
        step("C_θ", c, "", "For unequal ends", "from the beam's elastic line", "Table 23.2")
        total = rigid + c * theta * span / 4
        step("δ_PR", total, LENGTH, "Live-load deflection", "δ_FR + C_θ θ_sym L / 4", "23.9")
        sheet.check("Live-load deflection", total, span / 360, LENGTH, "23.9")
        k = beams.frequency_factor(*springs)
        step("K_n", k, "", "Mode factor", "first root of the frequency equation", "23.10")
        mass = (dead + live / 4) / _GRAVITY
        hertz = k**2 / (2 * math.pi) * math.sqrt(self.rigidity / (mass * span**4))
        formula = "K_n² / (2π) √[E_s I_eq g / ((w_D + w_L / 4) L⁴)]"
        step("f_n", hertz, "Hz", "Natural frequency", formula, "23.10")

    def _stress(self, dead: float, simple: float, held: float, composite: float) -> None:
        sheet, step, source = self.sheet, self.sheet.step, "example 23.1"
        bare = 2 * get.inertia(self.beam) / self.beam.depth
        sheet.given("S_x", bare, SECTION_MODULUS, "Bare steel's section modulus")
        sheet.given("S_eff", composite, SECTION_MODULUS, "Composite section modulus")
        locked = 1.2 * dead * self.simple * self.span**2 / bare
        step("σ_D", locked, STRESS, "Dead load", "1.2 m_0 w_D L² / S_x", source)
        formula = "σ_D + m_0 w_L L² / S_eff"
        step("σ_SS", locked + simple / composite, STRESS, "Total, if pinned", formula, source)
        formula = "σ_D + M_mid / S_eff, with M_end ≤ M_u,conn"
        total = step("σ_PR", locked + held / composite, STRESS, "Total", formula, source)
        sheet.check("Stress in service", total, self.fy, STRESS, source)
