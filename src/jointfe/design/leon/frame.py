"""An unbraced frame's drift and sway collapse (23.6)."""

from itertools import pairwise

from jointfe.case.basics.units import FORCE, INERTIA, LENGTH, MOMENT
from jointfe.case.design import Frame
from jointfe.case.parts.members import SteelColumn
from jointfe.design import properties as get
from jointfe.design.leon.floor import FloorBeam

# Table 23.3: S_p by the number of storeys, for storeys 12, 14 and 16 ft high.
_SWAY_RATIOS = {4: (8.0, 7.2, 5.4), 6: (5.9, 4.5, 3.9), 8: (3.6, 2.8, 2.0)}


def check_frame(beam: FloorBeam, frame: Frame) -> None:
    beam.sheet.part("Frame drift")
    if not beam.joint.sway_moments:
        beam.sheet.needs("joint.seat_angle", "a frame that sways, whose moments reverse")
        return
    _collapse(beam, frame, _drift(beam, frame), sum(beam.joint.sway_moments))


def sway_ratio(storeys: float, height: float) -> float:
    """Table 23.3, interpolated, and held at its edges. `height` is in inches."""
    rows = [
        (n, _along(height, list(zip((144, 168, 192), row, strict=True))))
        for n, row in _SWAY_RATIOS.items()
    ]
    return _along(storeys, rows)


def _along(x: float, points: list[tuple[int, float]]) -> float:
    for (x0, y0), (x1, y1) in pairwise(points):
        if x <= x1:
            return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
    return points[-1][1]


def _drift(beam: FloorBeam, frame: Frame) -> float:
    """Returns a storey's drift under a unit shear."""
    sheet, column, given, step = beam.sheet, beam.case.column, beam.sheet.given, beam.sheet.step
    assert isinstance(column, SteelColumn)
    height = given("H", column.height, LENGTH, "Storey height")
    ic = given("I_c", get.inertia(column), INERTIA, "Column's inertia")
    # With pinned outer connections, the outer columns lean and each outer girder counts as half.
    restrained = frame.bays if frame.exterior_connections else frame.bays - 1
    columns = frame.columns or restrained + frame.exterior_connections
    given("n_c", columns, "", "Columns that resist sway")
    girders = given("n_g", frame.girders or restrained, "", "Girders that do")
    connections = given("n_k", frame.connections or 2 * restrained, "", "Connections that do")
    kc = columns * 12 * get.modulus(beam.case, column.steel) * ic / height
    kg, kk = girders * 12 * beam.rigidity / beam.span, connections * beam.joint.stiffness
    step("ΣK_c", kc, MOMENT, "Columns", "12 n_c E_s I_c / H", "23.11")
    step("ΣK_g", kg, MOMENT, "Girders", "12 n_g E_s I_eq / L", "23.11")
    step("ΣK_conn", kk, MOMENT, "Connections", "n_k K_ser", "23.11")
    flexibility = 1 / kc + 1 / kg + 1 / kk
    for name, k in (("columns", kc), ("girders", kg), ("connections", kk)):
        step(f"share,{name}", 100 / (k * flexibility), "%", "Share of drift", "(1/ΣK) / Σ(1/ΣK)")
    per_shear, formula = height**2 * flexibility, "H² (1/ΣK_c + 1/ΣK_g + 1/ΣK_conn)"
    wind = given("V_w", frame.wind_shear or sum(frame.lateral_loads), FORCE, "Wind storey shear")
    step("Δ_w", wind * per_shear, LENGTH, "Wind drift", f"V_w {formula}", "23.11")
    sheet.check("Wind drift", wind * per_shear, height / 400, LENGTH, "23.11")
    if frame.seismic_shear:
        drift = 5.5 * per_shear * given("V_e", frame.seismic_shear, FORCE, "Seismic storey shear")
        step("Δ_e", drift, LENGTH, "Seismic drift", "5.5 Δ_w V_e / V_w", "step 11")
        sheet.check("Seismic drift", drift, 0.015 * height, LENGTH, "step 11")
    elif beam.case.design.seismic:
        sheet.needs("design.frame.seismic_shear", "the seismic drift")
    effective = beam.inertia / (1 + 6 / beam.alpha)
    step("I_eff", effective, INERTIA, "For G factors", "I_eq / (1 + 6 / α)", "23.15")
    return per_shear


def _collapse(beam: FloorBeam, frame: Frame, per_shear: float, pair: float) -> None:
    case, sheet, column, step = beam.case, beam.sheet, beam.case.column, beam.sheet.step
    assert isinstance(column, SteelColumn)
    sheet.part("Sway collapse")
    bays = sheet.given("N", frame.bays, "", "Bays")
    storeys = sheet.given("S", len(frame.lateral_loads), "", "Storeys")
    fy = get.yield_stress(case, column.steel)
    plastic = 0.9 * get.plastic_modulus(column) * fy
    step("M_p,col", plastic, MOMENT, "Column's strength", "0.9 Z F_y")
    step("ΣM_conn", pair, MOMENT, "A pair of connections", "M-(10) + M+(10)")
    step("V_sway", pair / beam.span, FORCE, "Beam shear from sway", "ΣM_conn / L", "step 8")
    pairs = bays - 1 + frame.exterior_connections
    resisting = (bays + 1) * plastic + pairs * storeys * pair
    formula = f"(N + 1) M_p,col + {'N' if frame.exterior_connections else '(N - 1)'} S ΣM_conn"
    step("ΣM_p", resisting, MOMENT, "All hinges", formula, "23.12")
    shears = [sum(frame.lateral_loads[level:]) for level in range(len(frame.lateral_loads))]
    tipping = step("ΣV_i H_i", sum(shears) * column.height, MOMENT, "Lateral loads", "Σ V_i i H")
    first = step("λ_p", resisting / tipping, "", "First order", "ΣM_p / ΣV_i H_i", "23.12")
    if frame.gravity_loads:
        if not frame.sway_ratio:
            sheet.within("The number of storeys", storeys, 4, 8, "", "Table 23.3")
            sheet.within("The storey height", column.height, 144, 192, LENGTH, "Table 23.3")
        sp = frame.sway_ratio or sway_ratio(storeys, column.height)
        step("S_p", sp, "", "Sway at collapse over sway in service", "by S and H", "Table 23.3")
        sway = sum(sum(frame.gravity_loads[i:]) * v * per_shear for i, v in enumerate(shears))
        step("ΣPδ", sway, MOMENT, "Gravity on the drift", "Σ load above × drift by eq. 23.11")
        second = first / (1 + sp * first**2 * sway / resisting)
        step("λ_k", second, "", "Second order", "λ_p / (1 + S_p λ_p² ΣPδ / ΣM_p)", "23.13")
        sheet.check("Load factor at sway collapse", 1, second, "", "23.13")
    else:
        sheet.needs("design.frame.gravity_loads", "the second-order collapse load")
    if case.loading.axial_load is None:
        sheet.needs("loading.axial_load", "the strong-column check")
        return
    used = abs(case.loading.axial_load) / (get.area(column) * fy)
    step("P/P_max", used, "", "Column's axial load", "P / (A F_y)")
    columns = 2 * plastic * (1 - used)
    step("ΣM_col", columns, MOMENT, "Both columns", "2 M_p,col (1 - P/P_max)", "23.14")
    sheet.check("Strong column, weak connection", 1.25 * pair, columns, MOMENT, "23.14")
