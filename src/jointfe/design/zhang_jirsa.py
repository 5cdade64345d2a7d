"""Zhang and Jirsa (1982): a reinforced-concrete joint as one diagonal strut."""

import math
from collections.abc import Sequence

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import FORCE, LENGTH, MOMENT, STRESS
from jointfe.case.joint import JointCase
from jointfe.design import properties as get
from jointfe.design import statics
from jointfe.design.concrete_joint import ConcreteJoint
from jointfe.design.roots import find_root
from jointfe.design.sheet import CannotComputeError, Sheet, at_most

# Table 6.2, by (seismic, beams hinge): β for low and for high axial load.
_BETA = {
    (False, True): (0.45, 0.75),
    (False, False): (0.65, 0.95),
    (True, True): (0.35, 0.55),
    (True, False): (0.50, 0.70),
}


def monotonic(case: JointCase, sheet: Sheet) -> None:
    joint = ConcreteJoint(case, sheet)
    qm, mode = _strut(joint)
    sheet.note("This form predicts test strength and has no resistance factor.")
    if case.design.seismic:
        sheet.note("It is for one loading. Under reversals, go by the cyclic and design forms.")
    joint.conclude(qm, qm, mode)


def cyclic(case: JointCase, sheet: Sheet) -> None:
    if case.design.drift is None:
        raise CannotComputeError("design.drift", "is needed for the loss of strength by cycling.")
    joint, step = ConcreteJoint(case, sheet), sheet.step
    qm, mode = _strut(joint)
    r = sheet.given("R", case.design.drift, "", "Beam tip deflection over half span")
    sheet.within("R", r, 0, 0.05, "", "5.2: beyond it, expect failure")
    eta = step("η", 1 - 4 * r, "", "Mean reduction", "1 - 4 R", "5.1")
    low = step("η_d", 0.83 - 4 * r, "", "Lower bound, for design", "0.83 - 4 R", "5.2")
    step("Q_c", eta * qm, FORCE, "Cyclic strength", "η Q_m", "5.3, 5.4")
    joint.conclude(eta * qm, low * qm, mode)


def design_form(case: JointCase, sheet: Sheet) -> None:
    j, step, seismic = ConcreteJoint(case, sheet), sheet.step, case.design.seismic
    k, width, gamma = _common_factors(j)
    sheet.within("h_b / h_c", j.hb / j.hc, 2 / 3, 3 / 2, "", "6.5")
    moment = j.column_shear * get.column_arm(case)
    step("M", moment, MOMENT, "Column moment", "V_col (H - h_b) / 2")
    if j.axial:
        step("M/Ph_c", moment / (j.axial * j.hc), "", "Eccentricity ratio", "M / (P h_c)")
    hinges = case.design.beam_hinges is not False
    beta = _BETA[seismic, hinges][not at_most(0.3 * j.axial * j.hc, moment)]
    step("β", beta, "", "Coefficient", "by loading, hinging and M / P h_c", "Table 6.2")
    shape = beta / math.sqrt(1 + 4 * (j.hb / j.hc) ** 2)
    step("λ", shape, "", "Strut geometry", "β / √[1 + 4 (h_b / h_c)²]", "6.5")
    vu = step("v_u", gamma * shape * k * j.fc, STRESS, "Shear strength", "γ λ K f'c", "6.4")
    phi = step("φ", 1.0 if seismic else 0.85, "", "Factor", "1 if seismic, else 0.85", "Table 6.2")
    step("v", j.demand / (phi * width * j.hc), STRESS, "Shear stress", "V_j / (φ b h_c)", "6.4")
    q = step("Q", vu * width * j.hc, FORCE, "Joint strength", "v_u b h_c", "6.4")
    if seismic or get.beams(case) == 1 or not j.masked(depth_too=False):
        ratio = _tie_ratio(j)
        sheet.check("Least tie ratio", 0.01, ratio, "", "section 6.5")
        if case.joint.ties:
            step("s_max", _tie_spacing(j) * ratio / 0.01, LENGTH, "Spacing for 1%", "s ρ_s / 0.01")
            sheet.check("Tie spacing", j.tie_layout().gap, 4 if seismic else 6, LENGTH, "Table 6.2")
    j.conclude(q, phi * q, _mode(hinges))


def compression_depth(
    depth: float,
    width: float,
    layers: Sequence[tuple[float, float, float]],
    axial: float = 0.0,
    moment: float = 1.0,
) -> float:
    """The compression zone of a cracked elastic rectangle, in place of figures 4.3 and 4.4.

    A layer of bars is its distance from the compressed face, its area and its modular ratio.
    """

    def imbalance(c: float) -> float:
        force = width * c**2 / 2
        couple = force * (depth / 2 - c / 3)
        for place, area, ratio in layers:
            bars = (ratio - (place < c)) * area * (c - place)  # compressed bars displace concrete
            force, couple = force + bars, couple + bars * (depth / 2 - place)
        return moment * force - axial * couple

    return depth if imbalance(depth) <= 0 else find_root(imbalance, 0, depth)


def _strut(j: ConcreteJoint) -> tuple[float, str]:
    case, step = j.case, j.sheet.step
    k, width, gamma = _common_factors(j)
    zeta = min(max(0.95 + 4.5 * _tie_ratio(j), 1), 1.2)
    step("ζ", zeta, "", "Effect of ties", "0.95 + 4.5 ρ_s, from 1 to 1.2", "4.8")
    if not j.column.bars:
        raise CannotComputeError("column.bars", "is needed for the column's compression zone.")
    ec = j.sheet.given("E_c", get.modulus(case, j.column.concrete), STRESS, "Concrete modulus")
    layers = [
        (j.hc / 2 - x, bars.area * len(both_sides(bars.z)), get.modulus(case, bars.steel) / ec)
        for bars in j.column.bars
        for x in both_sides(bars.x)
    ]
    per_shear = j.ratio * get.column_arm(case) / j.per_beam_shear
    crushing = k * gamma * j.fc * width

    def strut(q: float, ab: float) -> tuple[float, float, float]:
        """Eqs. 4.4 and 4.13 with ζ = 1; with ab = 0 they are 4.6 and 4.14."""
        ac = compression_depth(j.hc, j.bc, layers, j.axial, per_shear * q)
        alpha = math.atan2(j.hb - 2 * ab / 3, j.hc - 2 * ac / 3)
        return crushing * math.hypot(ac, ab) * math.cos(alpha), ac, alpha

    def strength(ab: float, zeta: float) -> float:
        most = zeta * crushing * math.hypot(j.hc, ab)
        return find_root(lambda q: zeta * strut(q, ab)[0] - q, 1e-9 * most, most)

    ab, hinges, reached = _beam_zone(j), case.design.beam_hinges, 0.0
    if hinges is None:
        yielding = step("V_j,y", j.hinging(1.0)[0], FORCE, "Beams yield", "ΣA_s f_y - V_col", "2.1")
        whole = step("Q_0", strength(ab, zeta), FORCE, "With no hinges", "as below", "4.13")
        hinges = yielding < whole
        if hinges and zeta > 1 and strength(ab, 1) <= yielding:
            reached = yielding  # or else the ties that let the beams hinge would weaken the joint
    ab = 0.0 if hinges else ab
    qm = strength(ab, zeta)
    _, ac, alpha = strut(qm, ab)
    step("M", per_shear * qm, MOMENT, "Column moment at Q_m", "r (Q_m / k) (H - h_b) / 2")
    step("a_c", ac, LENGTH, "Column's compression zone", "cracked section under P and M")
    formula = "0, as the beams hinge" if hinges else "cracked section, mean of both directions"
    step("a_b", ab, LENGTH, "Beam's compression zone", formula)
    numbers = ("4.6", "4.14") if hinges else ("4.4", "4.13")
    formula = "atan[(h_b - 2 a_b / 3) / (h_c - 2 a_c / 3)]"
    step("α", math.degrees(alpha), "deg", "Strut angle", formula, numbers[0])
    step("Q_m", qm, FORCE, "Monotonic strength", "K ζ γ f'c b √(a_c² + a_b²) cos α", numbers[1])
    if reached > qm:
        j.sheet.note("The joint carries V_j,y until the beams hinge, and only Q_m from then on.")
        if at_most(reached, j.demand):
            j.sheet.check("Strut, once the beams hinge", j.demand, qm, FORCE, "section 6.1")
    return max(qm, reached), _mode(hinges)


def _beam_zone(j: ConcreteJoint) -> float:
    ec = get.modulus(j.case, j.beam.concrete)
    top, bottom = (
        [
            (bars.inset, bars.count * bars.area, get.modulus(j.case, bars.steel) / ec)
            for bars in statics.face_bars(j.beam, face)
        ]
        for face in ("top", "bottom")
    )
    depths = [
        compression_depth(j.hb, j.bb, [*near, *((j.hb - at, a, n) for at, a, n in far)])
        for near, far in ((top, bottom), (bottom, top))
    ]
    return sum(depths) / 2


def _common_factors(j: ConcreteJoint) -> tuple[float, float, float]:
    """K, the strut's width and γ."""
    step = j.sheet.step
    if j.axial < 0:
        raise CannotComputeError("loading.axial_load", "is a tension, which the strut model lacks.")
    if at_most(12, j.fc):
        key = f"materials.{j.concrete}.strength"
        raise CannotComputeError(key, "is 12 ksi or more, where eq. 4.7 leaves no strut.")
    if not at_most(j.fc, 6.1):  # the strongest of Meinheit and Jirsa's joints
        j.sheet.outside(
            f"f'c is {j.sheet.text(j.fc, STRESS)}. Above {j.sheet.text(6, STRESS)}, eq. 4.7 makes "
            "the joint weaker as the concrete gets stronger."
        )
    k = step("K", 1.2 - 0.1 * j.fc, "", "Strut coefficient", "1.2 - 0.1 f'c", "4.7")
    width = j.bc if at_most(0.75 * j.bc, j.bb) else (j.bb + j.bc) / 2
    step("b", width, LENGTH, "Strut width", "b_c, or (b_b + b_c) / 2 if b_b < 0.75 b_c", "4.5")
    if j.case.design.beam_hinges is False and get.beam_shear(j.case):
        _flag_hinging(j)
    j.sheet.within("b_b / b_c", j.bb / j.bc, 0, 1, "", "4.5: wide beams were little tested")
    share = 0.0
    if j.lateral and at_most(j.bb, j.bc):  # beside a wide beam, 4.5 allows no confinement
        j.sheet.within("W_L / h_c", j.lateral.width / j.hc, 0, 1, "", "4.7")
        share = min(j.lateral.width / j.hc, 1)
    formula = "0.85 + 0.3 W_L / h_c, from 1 to 1.15; 1 without beams on both sides"
    return k, width, step("γ", max(0.85 + 0.3 * share, 1), "", "Lateral beams", formula, "4.12")


def _flag_hinging(j: ConcreteJoint) -> None:
    try:
        yielding = j.hinging(1.0)[0]
    except CannotComputeError:  # the bars are too many to yield
        return
    if not at_most(j.demand, yielding):
        j.sheet.outside(
            "design.beam_hinges is false, but the beams' bars yield at a joint shear of "
            f"{j.sheet.text(yielding, FORCE)}, below the demand (4.8)."
        )


def _tie_spacing(j: ConcreteJoint) -> float:
    """As in most of appendix A, hoops within one spacing of the beam's bars fill the joint."""
    ties, layout = j.case.joint.ties, j.tie_layout()
    assert ties
    filled = len(layout.heights) > 1 and at_most(layout.gap, ties.spacing)
    return ties.spacing if filled else layout.spacing


def _tie_ratio(j: ConcreteJoint) -> float:
    if not (ties := j.case.joint.ties):
        return j.sheet.given("ρ_s", 0.0, "", "Tie ratio: the joint has none")
    b = j.sheet.given("b*", j.bc - 2 * j.column.cover, LENGTH, "Core width")
    h = j.sheet.given("h*", j.hc - 2 * j.column.cover, LENGTH, "Core depth")
    across, spacing = ties.cross_legs or ties.legs, _tie_spacing(j)
    length, words = across * b + ties.legs * h, f"{across} b* + {ties.legs} h*"
    if ties.diamond:
        length, words = length + 2 * math.hypot(b, h), f"{words} + 2 √(b*² + h*²)"
    ratio = length * ties.area / (spacing * b * h)
    formula = f"({words}) × {ties.area:.3g} / ({spacing:.3g} b* h*)"
    j.sheet.within("ρ_s", ratio, 0, 0.06, "", "4.6")
    return j.sheet.step("ρ_s", ratio, "", "Tie ratio by volume", formula, "4.9")


def _mode(hinges: bool) -> str:
    return "strut crushing, beams hinged" if hinges else "strut crushing"
