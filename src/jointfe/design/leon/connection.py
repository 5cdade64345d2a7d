"""The connection's moment-rotation curves (23.4), and its detailing limits."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from jointfe.case.basics.units import AREA, FORCE, LENGTH, MOMENT, STIFFNESS, STRESS
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import SteelBeam, SteelColumn
from jointfe.design import properties as get
from jointfe.design.sheet import CannotComputeError, Sheet, at_most

_AXES = ("Rotation", "mrad"), ("Moment", MOMENT)


class Connection(NamedTuple):
    """`sway_moments` are the negative and positive moments at 10 mrad, where a seat gives both."""

    strength: float
    stiffness: float
    sway_moments: tuple[float, float] | None
    arm: float
    bar_yield: float


@dataclass(frozen=True)
class _Curve:
    """Eqs. 23.1 and 23.2, with rotations in milliradians up to `last`."""

    c1: float
    c2: float
    slope: float
    last: float

    def __call__(self, theta: float) -> float:
        return self.c1 * (1 - math.exp(-self.c2 * theta)) + self.slope * theta

    def corners(self) -> list[float]:
        """Where the tangent is 80% of the first, where the exponential is 0.1, and the end."""
        decay = max(0.8 - 0.2 * self.slope / (self.c1 * self.c2), 0.1)
        return [min(-math.log(e) / self.c2, self.last) for e in (decay, 0.1)] + [self.last]


def rate_connection(case: JointCase, sheet: Sheet) -> Connection:
    beam, bars, given = case.beam, case.joint.slab_bars, sheet.given
    assert isinstance(beam, SteelBeam)
    if not bars:
        raise CannotComputeError("joint.slab_bars", "is needed for the connection to be composite.")
    if case.joint.slab and not case.joint.is_bolted:
        raise CannotComputeError(
            "joint.web_angles", "is needed: the model is not for welded beams."
        )
    d = given("d", beam.depth, LENGTH, "Beam depth")
    y3 = given("Y3", bars.height, LENGTH, "Slab bars above the beam")
    arb = given("A_rb", bars.count * bars.area, AREA, "Slab bars")
    fyr = given("F_yrb", get.yield_stress(case, bars.steel), STRESS, "Their yield stress")
    _check_slab(case, sheet, fyr)
    if case.joint.seat_angle:
        connection = _seated(case, sheet, d, y3, arb, fyr)
        _check_seated(case, sheet, arb, fyr)
        return connection

    step, source = sheet.step, "example 23.1"
    es = given("E", get.modulus(case, bars.steel), STRESS, "Their modulus")
    sheet.part("Connection with no seat angle")
    t = step("T", arb * fyr, FORCE, "Bars at yield", "A_rb F_yrb", source)
    if web := case.joint.web_angles:
        yielding = 0.9 * _web_area(case, sheet) * get.yield_stress(case, web.steel)
        sheet.check("Force on the web angles", t, yielding, FORCE, source)
    else:
        sheet.needs("joint.web_angles", "the check that they carry the bars' force")
    e = step("e", 2 * d / 3 + y3, LENGTH, "Their arm", "2 d / 3 + Y3", source)
    strength = step("M_u,conn", t * e, MOMENT, "Strength", "T e", source)
    spring = step("K_bars", es * arb / d, STIFFNESS, "Bars as a spring", "E A_rb / d", source)
    theta = step("θ_y", t / (spring * e), "rad", "Yield rotation", "T / (K_bars e)", source)
    step("K_ser", strength / theta, MOMENT, "Stiffness per radian", "M_u,conn / θ_y", source)
    points = [(0, 0), (1000 * theta, strength), (max(20, 1000 * theta), strength)]
    sheet.curve("Negative moment, bilinear", *_AXES, points)
    return Connection(strength, strength / theta, None, e, fyr)


def _web_area(case: JointCase, sheet: Sheet) -> float:
    beam, web = case.beam, case.joint.web_angles
    assert isinstance(beam, SteelBeam) and web
    length = sheet.fitted("The web angles' length", web.length, beam.web_depth, "the web's depth")
    return sheet.given("A_wL,gross", 2 * length * web.thickness, AREA, "Web angles")


def _seated(
    case: JointCase, sheet: Sheet, d: float, y3: float, arb: float, fyr: float
) -> Connection:
    seat, web, given, step = case.joint.seat_angle, case.joint.web_angles, sheet.given, sheet.step
    assert seat and isinstance(case.column, SteelColumn)
    if not web:
        raise CannotComputeError("joint.web_angles", "is needed beside a seat angle.")
    fyl = min(get.yield_stress(case, angle.steel) for angle in (seat, web))
    given("F_yL", fyl, STRESS, "Angles' yield stress")
    sheet.within("The angles' yield stress", fyl, 0, 50.1, STRESS, "23.4, item 2")
    room = case.column.flange_width
    width = sheet.fitted("The seat angle's width", seat.width, room, "the column's flange")
    asl = given("A_sL,gross", width * seat.thickness, AREA, "Seat angle's leg")
    awl = _web_area(case, sheet)
    sheet.part("Moment-rotation curves")
    most = 2.0 if at_most(fyl, 36.5) else 1.5  # A36, also when given as 250 MPa
    formulas = "A_sL,gross", "A_wL,gross"
    if case.design.limit_angle_areas:
        asl = min(asl, 1.5 * arb)
        awl = min(awl, most * asl)
        formulas = "A_sL,gross ≤ 1.5 A_rb", f"A_wL,gross ≤ {most} A_sL"
    sheet.within("A_sL / A_rb", asl / arb, 0, 1.5, "", "23.4, item 1")
    sheet.within("A_wL / A_sL", awl / asl, 0, most, "", "23.4, item 2")
    step("A_sL", asl, AREA, "Seat area that counts", formulas[0], "23.4, item 1")
    step("A_wL", awl, AREA, "Web area that counts", formulas[1], "23.4, item 2")
    arm = step("z", d + y3, LENGTH, "Arm", "d + Y3")

    c1 = 0.18 * (4 * arb * fyr + 0.857 * asl * fyl) * arm
    step("C1-", c1, MOMENT, "Negative moment", "0.18 (4 A_rb F_yrb + 0.857 A_sL F_yL) z", "23.1")
    c3 = 0.007 * (asl + awl) * arm * fyl
    step("C3-", c3, MOMENT, "Per mrad", "0.007 (A_sL + A_wL) z F_yL", "23.1")
    hogging = _Curve(c1, step("C2-", 0.775, "1/mrad", "Decay", "0.775", "23.1"), c3, 20)
    c1 = 0.24 * (0.48 * awl + asl) * arm * fyl
    step("C1+", c1, MOMENT, "Positive moment", "0.24 (0.48 A_wL + A_sL) z F_yL", "23.2")
    c3 = (0.01 * (awl + asl) + 0.0065 * awl) * arm * fyl
    step(
        "C3+", c3, MOMENT, "Per mrad, with C4", "[0.01 (A_wL + A_sL) + 0.0065 A_wL] z F_yL", "23.2"
    )
    c2 = step("C2+", 0.021 * (d + y3 / 2), "1/mrad", "Decay", "0.021 (d + Y3 / 2)", "23.2")
    sagging = _Curve(c1, c2, c3, 10)
    for sign, name, curve, number in (
        ("-", "Negative", hogging, "23.1"),
        ("+", "Positive", sagging, "23.2"),
    ):
        for theta in sorted({10, curve.last}):
            formula = f"C1 [1 - exp(-C2 θ)] + C3 θ, at {theta} mrad"
            step(f"M{sign}({theta})", curve(theta), MOMENT, f"{name} moment", formula, number)
        rotations = [curve.last * (point / 20) ** 2 for point in range(21)]
        for form, places in (("", rotations), (", trilinear", [0, *curve.corners()])):
            sheet.curve(f"{name} moment{form}", *_AXES, [(x, curve(x)) for x in places])
    stiffness = hogging(2) / 0.002
    step("K_ser", stiffness, MOMENT, "Secant stiffness per radian", "M-(2) / 0.002", "23.1")
    step("K_20", hogging(20) / 0.02, MOMENT, "The same at 20 mrad", "M-(20) / 0.02", "23.1")

    sheet.part("Bilinear form")
    base = (4 * arb * fyr + awl * fyl) * arm
    step("B", base, MOMENT, "Common term", "(4 A_rb F_yrb + A_wL F_yL) z")
    first = step("K_conn", 85 * base, MOMENT, "Stiffness per radian", "85 B", "23.3")
    strength = step("M_u,conn", 0.245 * base, MOMENT, "Strength", "0.245 B", "23.4")
    step("K_ult", 12.2 * base, MOMENT, "Secant stiffness at the strength", "12.2 B", "23.5")
    points = [(0, 0), (1000 * strength / first, strength), (20, strength)]
    sheet.curve("Negative moment, bilinear", *_AXES, points)
    return Connection(strength, stiffness, (hogging(10), sagging(10)), arm, fyr)


def _check_slab(case: JointCase, sheet: Sheet, fyr: float) -> None:
    """The limits on materials and bar size, which keep any of these connections ductile."""
    beam, bars, item = case.beam, case.joint.slab_bars, "23.4, item 5"
    assert isinstance(beam, SteelBeam) and bars
    sheet.within(
        "The beam's yield stress", get.yield_stress(case, beam.steel), 0, 50.1, STRESS, item
    )
    sheet.within("The bars' yield stress", fyr, 0, 61, STRESS, item)  # 345 and 420 MPa count
    if concrete := case.joint.slab.concrete if case.joint.slab else bars.concrete:
        sheet.within("The slab's strength", get.strength(case, concrete), 0, 5.1, STRESS, item)
    else:
        sheet.needs("joint.slab_bars.concrete", "the limit on the slab's strength")
    sheet.check("Slab bar area", bars.area, 0.44, AREA, "23.4, item 8")
    if bars.spread:
        assert isinstance(case.column, SteelColumn)
        widest = 7 * case.column.flange_width
        sheet.check("Spread of slab bars", bars.spread, widest, LENGTH, "23.4, item 6")
    else:
        sheet.needs("joint.slab_bars.spread", "the limit of seven column flange widths")


def _check_seated(case: JointCase, sheet: Sheet, arb: float, fyr: float) -> None:
    column, bars, seat = case.column, case.joint.slab_bars, case.joint.seat_angle
    assert isinstance(column, SteelColumn) and bars and seat
    step, check, source = sheet.step, sheet.check, "example 23.3"
    sheet.part("Detailing")
    sheet.note(
        "The curves also need full shear connection, slip-critical bolts, transverse bars and "
        "anchored slab bars (23.4, items 3, 4, 7 and 9). These are not checked."
    )
    check("Number of slab bars", 6, bars.count, "", "23.4, item 6")
    force = step("V_bolts", 1.25 * arb * fyr, FORCE, "On the seat", "1.25 A_rb F_yrb", source)
    fy = get.yield_stress(case, seat.steel)
    area = min(seat.width, column.flange_width) * seat.thickness
    yielding = step("φC_n", 0.9 * area * fy, FORCE, "Seat yields", "0.9 A_sL,gross F_y", source)
    needed, formula = 1.33 * arb * fyr / fy, "1.33 A_rb F_yrb / F_y"
    step("A_sL,req", needed, AREA, "Seat for a sway frame", formula, "step 5")
    if case.design.frame:  # example 23.3's rule is for braced frames, and example 23.4 fails it
        check("Seat angle's area", needed, area, AREA, "step 5")
    else:
        check("Force on the seat angle", force, yielding, FORCE, source)
    if not (bolts := seat.bolts):
        sheet.needs("joint.seat_angle.bolts", "the checks of bolt shear and bearing")
        return
    if bolts.strength:
        needed = force / bolts.strength
        count = step("N_bolts", needed, "", "Bolts needed", "V_bolts / φr_n", source)
        check("Seat bolts", count, bolts.count, "", source)
    else:
        sheet.needs("joint.seat_angle.bolts.strength", "the check of bolt shear")
    if not seat.tensile_strength:
        sheet.needs("joint.seat_angle.tensile_strength", "the check of bolt bearing")
        return
    bearing = 0.75 * 2.4 * bolts.diameter * seat.thickness * seat.tensile_strength
    step("φR_n", bearing, FORCE, "Bearing at one bolt", "0.75 × 2.4 d_bolt t F_u", source)
    check("Bearing at one bolt", force / bolts.count, bearing, FORCE, source)
