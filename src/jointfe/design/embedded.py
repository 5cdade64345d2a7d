"""A steel section embedded as a bracket: eqs. 2.1 to 2.7 in Azizinamini and Prakash (1992)."""

import math

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import AREA, FORCE, LENGTH, MOMENT, STRESS
from jointfe.case.joint import JointCase
from jointfe.case.parts.members import FilledTube, ReinforcedColumn, SteelBeam
from jointfe.design import properties as get
from jointfe.design.sheet import CannotComputeError, Sheet


def pci(case: JointCase, sheet: Sheet) -> None:
    fc, b, le, a = _given(case, sheet, case.design.bearing_width, ("rods",))
    step = sheet.step
    sheet.part("Strength")
    e = step("e", a + le / 2, LENGTH, "Eccentricity", "a + l_e / 2")
    vc = 0.85 * fc * b * le / (1 + 3.6 * e / le)
    step("V_c", vc, FORCE, "Concrete", "0.85 f'c b l_e / (1 + 3.6 e / l_e)", "2.1, 2.6")
    vr = 0.0
    if rods := case.joint.rods:
        # Rods above and below the beam both act at each end of the embedment.
        area = sheet.given("A_s", 2 * rods.area * len(both_sides(rods.z)), AREA, "Rods at one end")
        fy = sheet.given("f_y", get.yield_stress(case, rods.steel), STRESS, "Rod yield stress")
        centre = (case.column.depth - le) / 2
        s = step("s", 2 * (rods.x - centre), LENGTH, "Rod spacing", "2 × nearer rod's offset")
        step("ω", area * fy / (b * le * fc), "", "Rod index", "A_s f_y / (b l_e f'c)", "2.3")
        if 4.8 * s > le and rods.x <= le - case.column.depth / 2:
            vr = 2 * area * fy / (1 + (6 * e / le) / (4.8 * s / le - 1))
        else:
            sheet.note("The rods are not counted: they must lie near both ends of the embedment.")
        formula = "2 A_s f_y / [1 + (6 e / l_e) / (4.8 s / l_e - 1)]"
        step("V_r", vr, FORCE, "Rods", formula, "2.2, 2.7")
    vn = step("V_n", vc + vr, FORCE, "Nominal strength", "V_c + V_r" if rods else "V_c")
    _conclude(case, sheet, vn, le)


def mattock_gaafar(case: JointCase, sheet: Sheet) -> None:
    fc, b, le, a = _given(case, sheet, None)
    assert isinstance(case.column, FilledTube | ReinforcedColumn)
    t = sheet.given("t", case.column.width, LENGTH, "Column width")
    sheet.within("t / b", t / b, 0, 15, "", "2.4")
    sheet.part("Strength")
    vn = 21 * math.sqrt(t / b) * get.root_psi(fc) * b * le / (0.88 + a / le)
    formula = "21 √(t / b) √f'c b l_e / (0.88 + a / l_e), with f'c in psi"
    sheet.step("V_n", vn, FORCE, "Nominal strength", formula, "2.4")
    moment = vn * (a + le / 7)
    sheet.step("M_max", moment, MOMENT, "Largest moment in the steel", "V_n (a + l_e / 7)", "2.5")
    _conclude(case, sheet, vn, le)


def _given(
    case: JointCase, sheet: Sheet, width: float | None, counted: tuple[str, ...] = ()
) -> tuple[float, float, float, float]:
    column, beam = case.column, case.beam
    assert isinstance(column, FilledTube | ReinforcedColumn) and isinstance(beam, SteelBeam)
    assert column.concrete, "an empty tube is declined before this"
    room = column.width
    if isinstance(column, FilledTube):
        sheet.outside("The column is a filled tube. The equations are for reinforced columns.")
        room -= 2 * column.wall
    sheet.note("The source gives no resistance factor, so none is applied.")
    if unused := [f"joint.{name}" for name in case.joint.attachments if name not in counted]:
        sheet.note(f"The model does not count {', '.join(unused)}.")
    b = sheet.fitted("The bearing width", width or beam.flange_width, room, "the concrete's width")
    return (
        sheet.given("f'c", get.strength(case, column.concrete), STRESS, "Concrete strength"),
        sheet.given("b", b, LENGTH, "Bearing width"),
        sheet.given("l_e", case.joint.embedment or column.depth, LENGTH, "Embedment"),
        sheet.given("a", beam.length, LENGTH, "Shear span, from the column's face"),
    )


def _conclude(case: JointCase, sheet: Sheet, vn: float, le: float) -> None:
    """The equations rate the concrete, so the section must carry the load to it."""
    beam, demand = case.beam, get.beam_shear(case)
    assert isinstance(beam, SteelBeam)
    if demand:
        try:
            plastic = get.plastic_moment(case, beam)
        except CannotComputeError as error:
            sheet.outside(f"The section's own strength is unknown, as {error}")
        else:
            moment = demand * (beam.length + le / 7)
            sheet.check("Moment in the steel section", moment, plastic, MOMENT, "2.5")
    sheet.conclude(vn, vn, demand, vn, "concrete bearing")
