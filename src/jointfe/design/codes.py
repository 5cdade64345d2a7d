"""Code checks of a reinforced-concrete joint.

The first three are as section 2.3 of Zhang and Jirsa (1982) reports them, and bear its numbers.
"""

import math

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import AREA, FORCE, LENGTH, STRESS, conversion
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import ReinforcedBeam
from jointfe.design import properties as get
from jointfe.design.concrete_joint import ConcreteJoint
from jointfe.design.sheet import Sheet, at_most
from jointfe.design.ties import legs_along

_MPA = conversion(STRESS, "kip-in", "N-mm")
_SECOND_HAND = (
    "This rests on secondary sources, and leaves out the rules for ties and anchorage. "
    "Check it against the standard before design."
)
_OFF_CENTRE = "The offset narrows the joint, by a rule that is unchecked. Torsion is left out."
_NO_FACTOR = "The source gives no resistance factor, so none is applied."


def aci_352_76(case: JointCase, sheet: Sheet) -> None:
    j, step = ConcreteJoint(case, sheet), sheet.step
    d, root = j.effective_depth(), get.root_psi(j.fc)
    beta = sheet.given("β", 1.0 if case.design.seismic else 1.4, "", "1 if seismic, else 1.4")
    gamma = sheet.given("γ", 1.4 if j.masked(depth_too=True) else 1.0, "", "1.4 if confined")
    stress = j.axial / (j.bc * j.hc)
    vc = 3.5 * beta * gamma * root * math.sqrt(1 + 2 * stress) if stress >= 0 else 0.0
    formula = "3.5 β γ √[f'c (1 + 0.002 P / A_g)] in psi; 0 in tension"
    step("v_c", vc, STRESS, "Concrete", formula, "2.4")
    vs = 0.0
    if ties := case.joint.ties:
        force = legs_along(ties, j.column) * ties.area * get.yield_stress(case, ties.steel)
        sheet.given("A_sv f_y", force, FORCE, "One layer of ties at yield")
        s = sheet.given("s", j.tie_layout().spacing, LENGTH, "Spacing, over the joint's depth")
        vs = min(force / (j.bc * s), 15 * root)
    step("v_s", vs, STRESS, "Ties", "A_sv f_y / (b_c s) ≤ 15 √f'c", "2.5")
    v = step("v_j", min(vc + vs, 20 * root), STRESS, "Total", "v_c + v_s ≤ 20 √f'c", "2.6")
    vn = step("V_n", v * j.bc * d, FORCE, "Joint strength", "v_j b_c d", "2.3")
    sheet.note(_NO_FACTOR)
    j.conclude(vn, vn, "concrete and ties" if at_most(vc + vs, v) else "stress limit")


def new_zealand(case: JointCase, sheet: Sheet) -> None:
    j, step = ConcreteJoint(case, sheet), sheet.step
    area = step("A_g", j.bc * j.hc, AREA, "Column area", "b_c h_c")
    vch = 2 / 3 * math.sqrt(max(j.axial / area - j.fc / 10, 0) * _MPA) / _MPA * area
    formula = "(2/3) √(P / A_g - f'c / 10) A_g in MPa; 0 at lower loads"
    step("V_ch", vch, FORCE, "Concrete", formula, "2.8, 2.9")
    vsh = 0.0
    if ties := case.joint.ties:
        legs = len(j.tie_layout().heights) * legs_along(ties, j.column)
        ajh = sheet.given("A_jh", legs * ties.area, AREA, "All the joint's ties")
        vsh = ajh * sheet.given("f_yh", get.yield_stress(case, ties.steel), STRESS, "Their yield")
    step("V_sh", vsh, FORCE, "Ties", "A_jh f_yh", "2.10")
    cap = 1.5 * math.sqrt(j.fc * _MPA) / _MPA * area
    step("V_max", cap, FORCE, "Upper limit", "1.5 √f'c A_g in MPa", "2.7")
    vn = step("V_n", min(vch + vsh, cap), FORCE, "Joint strength", "V_ch + V_sh ≤ V_max")
    if j.column.bars:
        vjv = step("V_jv", j.demand * j.hb / j.hc, FORCE, "Vertical shear", "V_j h_b / h_c")
        vsv = vjv * max(0.4 - j.axial / (area * j.fc), 0)
        step("V_sv", vsv, FORCE, "Left to bars", "V_jv [1 - (0.6 + P / (A_g f'c))] ≥ 0")
        outermost = max(max(bars.x) for bars in j.column.bars)
        provided = sum(
            len(both_sides(bars.z)) * bars.area * get.yield_stress(case, bars.steel)
            for bars in j.column.bars
            for x in both_sides(bars.x)
            if abs(x) < outermost
        )
        sheet.check("Vertical shear on intermediate bars", vsv, provided, FORCE, "section 2.3")
    else:
        sheet.needs("column.bars", "the check of vertical shear")
    if not case.design.seismic or case.design.beam_hinges is False:
        sheet.outside("The method is for beams that hinge at the column under seismic load (2.3).")
    sheet.note(_NO_FACTOR)
    j.conclude(vn, vn, "concrete and ties" if at_most(vch + vsh, cap) else "stress limit")


def atc_3(case: JointCase, sheet: Sheet) -> None:
    j = ConcreteJoint(case, sheet)
    d = j.effective_depth()
    confined = get.beams(case) == 2 and j.masked(depth_too=True) and at_most(0.75 * j.bc, j.bb)
    factor = sheet.given("c", 16 if confined else 12, "", "16 if confined on four sides, else 12")
    vn = factor * get.root_psi(j.fc) * j.bc * d
    sheet.step("V_n", vn, FORCE, "Joint strength", "c √f'c b_c d in psi", "section 2.3")
    sheet.step("φV_n", 0.85 * vn, FORCE, "Design strength", "0.85 V_n")
    _check_column_ties_continue(j)
    j.conclude(vn, 0.85 * vn, "stress limit")


def _check_column_ties_continue(j: ConcreteJoint) -> None:
    """ATC-3 needs no ties for shear, but carries the column's confinement through the joint."""
    ties, outside = j.case.joint.ties, j.column.ties
    j.sheet.check(
        "Layers of ties", 1, len(j.tie_layout().heights) if ties else 0, "", "section 2.3"
    )
    if ties and outside:
        share = legs_along(ties, j.column) * ties.area / j.tie_layout().spacing
        if not at_most(legs_along(outside, j.column) * outside.area / outside.spacing, share):
            j.sheet.outside(
                "The joint has lighter ties than the column, whose least confinement must "
                "continue through it (2.3)."
            )
    elif ties:
        j.sheet.needs("column.ties", "the check that the column's confinement continues")
    _flag_untied_depth(j, "2.3")


def _flag_untied_depth(j: ConcreteJoint, where: str) -> None:
    if not (ties := j.case.joint.ties):
        j.sheet.outside(f"The joint has no ties, and the code takes it to have them ({where}).")
    elif len((layout := j.tie_layout()).heights) == 1 or not at_most(layout.gap, ties.spacing):
        j.sheet.outside(
            f"The ties leave {j.sheet.text(layout.gap, LENGTH)} of the joint's depth bare, and the "
            f"code takes them to continue through it ({where})."
        )


def aci_318(case: JointCase, sheet: Sheet) -> None:
    j, step = ConcreteJoint(case, sheet), sheet.step
    # A continuing column, a continuing beam and lateral beams each lift it a class.
    continues = not case.joint.is_at_top or at_most(j.hc, case.joint.column_stub or 0)
    rank = continues + (get.beams(case) == 2) + j.masked(depth_too=False)
    if case.joint.is_at_top:
        words = "continuous: it stands its own" if continues else "ended: it stands less than its"
        sheet.note(f"The column counts as {words} depth above the beam (15.2.6).")
    width, formula = min(j.bc, j.bb + j.hc), "min(b_c, b_b + h_c) h_c"
    if offset := max(abs(beam.offset or 0) for beam in j.beams.values()):
        sheet.given("e", offset, LENGTH, "Beam's offset")
        width, formula = min(width, j.bc - 2 * offset), "min(b_c - 2 e, b_b + h_c) h_c"
        sheet.note(_OFF_CENTRE)
    area = step("A_j", width * j.hc, AREA, "Joint area", formula)
    if case.design.seismic:
        factor, root, unit = (8.0, 12.0, 15.0, 20.0)[rank], get.root_psi(j.fc), "psi"
        phi, table = 0.85, "Table 18.8.4.3"
    else:
        factor, root, unit = (1.0, 1.3, 1.7, 2.0)[rank], math.sqrt(j.fc * _MPA) / _MPA, "MPa"
        phi, table = 0.75, "Table 15.4.2.3"
    step("c", factor, "", "Coefficient", "by continuity and confinement", table)
    vn = step("V_n", factor * root * area, FORCE, "Joint strength", f"c √f'c A_j in {unit}", table)
    step("φV_n", phi * vn, FORCE, "Design strength", f"{phi} V_n")
    sheet.note(
        "This rests on a secondary source, and leaves out the rules for ties and anchorage. "
        "Check it against the standard before design."
    )
    if j.masked(depth_too=False):
        sheet.note("The lateral beams confine only if each extends its own depth from the joint.")
    if case.design.seismic or not j.masked(depth_too=False):
        _flag_untied_depth(j, "not checked against the standard")
    j.conclude(vn, phi * vn, "stress limit")


def en_1998(case: JointCase, sheet: Sheet) -> None:
    """The limit on the strut's diagonal compression, clause 5.5.3.3."""
    j, step, clause = ConcreteJoint(case, sheet), sheet.step, "5.5.3.3"
    formula = "between the outer column bars"
    hjc = step("h_jc", 2 * j.effective_depth() - j.hc, LENGTH, "Joint depth", formula, clause)
    narrow, wide = sorted((j.bc, j.bb))
    formula = "min(the wider of b_c and b_b, the narrower + h_c / 2)"
    bj = step("b_j", min(wide, narrow + j.hc / 2), LENGTH, "Joint width", formula, clause)
    eta = 0.6 * (1 - j.fc * _MPA / 250)
    step("η", eta, "", "Effectiveness", "0.6 (1 - f'c / 250) in MPa", clause)
    share = sheet.given("k_e", 1.0 if get.beams(case) == 2 else 0.8, "", "0.8 if exterior")

    def strength(mark: str, f: float, meaning: str, divisor: str) -> float:
        step(f"f_{mark}", f, STRESS, "Concrete strength", f"f'c{divisor}")
        nu = step(f"ν_{mark}", j.axial / (j.bc * j.hc * f), "", "Axial load", f"P / (A_g f_{mark})")
        v = share * eta * f * math.sqrt(1 - nu / eta) * bj * hjc if max(nu, 0) < eta else 0.0
        formula = f"k_e η f_{mark} √(1 - ν_{mark} / η) b_j h_jc; 0 if ν_{mark} ≥ η"
        return step(f"V_{mark}", v, FORCE, meaning, formula, clause)

    nominal = strength("n", j.fc, "Joint strength", "")
    design = strength("d", j.fc / 1.5, "Design strength", " / 1.5")
    if not design:
        sheet.outside(f"The axial load leaves the strut no design strength ({clause}).")
    if j.axial < 0:
        sheet.outside("The column is in tension, for which this limit was not checked.")
    sheet.note(_SECOND_HAND)
    _flag_untied_depth(j, clause)
    j.conclude(nominal, design, "stress limit")


def aij(case: JointCase, sheet: Sheet) -> None:
    j, step, interior = ConcreteJoint(case, sheet), sheet.step, get.beams(case) == 2
    kappa = {"interior": 1.0, "exterior": 0.7, "roof": 0.7, "knee": 0.4}[case.joint.position]
    sheet.given("κ", kappa, "", "1 for a cross, 0.7 for a T, 0.4 for a knee")
    phi = sheet.given("φ", 1.0 if j.lateral else 0.85, "", "1 with both lateral beams, else 0.85")
    fj = step(
        "F_j", 0.8 * (j.fc * _MPA) ** 0.7 / _MPA, STRESS, "Shear stress", "0.8 f'c^0.7 in MPa"
    )
    bj = min(j.bc, *(_aij_width(j, beam) for beam in j.beams.values()))
    formula = "b_b + min(b_c - b_b, h_c) / 2 ≤ b_c"
    if any(beam.offset for beam in j.beams.values()):
        formula = "b_b + Σ min(b_i / 2, h_c / 4), with b_i the column's width to each side"
        sheet.note(_OFF_CENTRE)
    step("b_j", bj, LENGTH, "Joint width", formula)
    dj = j.hc if interior else j.hc - j.column.cover
    step("D_j", dj, LENGTH, "Joint depth", "h_c; if exterior, to the hooks, taken at the far cover")
    vn = step("V_n", kappa * phi * fj * bj * dj, FORCE, "Joint strength", "κ φ F_j b_j D_j")
    sheet.note(f"{_SECOND_HAND} {_NO_FACTOR}")
    j.conclude(vn, vn, "stress limit")


def _aij_width(j: ConcreteJoint, beam: ReinforcedBeam) -> float:
    beside = ((j.bc - beam.width) / 2 + way * (beam.offset or 0) for way in (1, -1))
    return beam.width + sum(min(width / 2, j.hc / 4) for width in beside)
