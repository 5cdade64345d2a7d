"""The column's own strength, which every source takes for granted."""

from collections.abc import Iterator
from typing import NamedTuple

from jointfe.case.bars import both_sides
from jointfe.case.basics.units import FORCE, MOMENT
from jointfe.case.joint import JointCase
from jointfe.case.materials import AnySteel
from jointfe.case.parts.members import EncasedColumn, FilledTube, SteelColumn
from jointfe.design import fibres, statics
from jointfe.design import properties as get
from jointfe.design.sheet import CannotComputeError, Sheet

_PEAK_STRAIN = 0.002
# Zhang and Jirsa (4.4) warn that little shear strength is left near the squash load, but give no
# figure. This one is ours.
_HIGHEST_LOAD = 0.75


class ColumnStrength(NamedTuple):
    """Nominal. `moment` is at the axial load, and is None for a concrete column with no steel."""

    squash: float
    tension: float
    moment: float | None


def column_strength(case: JointCase, axial: float) -> ColumnStrength:
    column = case.column
    if isinstance(column, FilledTube) and (column.corner_radius or not column.concrete):
        key = "column.corner_radius" if column.concrete else "column.concrete"
        raise CannotComputeError(key, "only a filled tube with square corners is covered.")
    if isinstance(column, SteelColumn):
        squash = get.yield_load(case, column)
        left = max(1 - abs(axial) / squash, 0)  # Leon's eq. 23.14
        return ColumnStrength(squash, squash, get.plastic_moment(case, column) * left)
    assert column.concrete
    # A joint of weaker concrete carries the column's load too.
    concretes = column.concrete, case.joint.concrete or column.concrete
    stress = 0.85 * min(get.strength(case, name) for name in concretes)
    concrete = fibres.concrete_law(stress, 2 * stress / _PEAK_STRAIN)
    steel = list(_steel(case))
    parts = [*fibres.strips("", (0, column.depth / 2), column.width, concrete, 20), *steel]
    parts += [fibre._replace(area=-fibre.area, law=concrete) for fibre in steel]
    section = fibres.Section(parts, column.depth, axial)
    squash, tension = (sign * sum(section.forces(sign, 0)) for sign in (1, -1))
    if not steel:
        return ColumnStrength(squash, 0.0, None)
    return ColumnStrength(squash, tension, section.ultimate_moment())


def _steel(case: JointCase) -> Iterator[fibres.Fibre]:
    def law(name: str) -> fibres.Law:
        steel = get.steel(case, name)
        return fibres.steel_law(steel.modulus, steel.yield_stress, 0)

    def plates(
        name: str, depth: float, flange: tuple[float, float], web: float
    ) -> list[fibres.Fibre]:
        inner = depth / 2 - flange[1]
        return [
            *fibres.strips("", (inner, depth / 2), flange[0], law(name), 1),
            *fibres.strips("", (0, inner), web, law(name), 8),
        ]

    column = case.column
    assert not isinstance(column, SteelColumn)
    if isinstance(column, FilledTube):
        yield from plates(column.steel, column.depth, (column.width, column.wall), 2 * column.wall)
        return
    if isinstance(column, EncasedColumn):
        shape = column.shape
        flange = shape.flange_width, shape.flange_thickness
        yield from plates(shape.steel, shape.depth, flange, shape.web_thickness)
    for bars in column.bars:
        if isinstance(case.materials[bars.steel], AnySteel):
            for x in both_sides(bars.x):
                yield fibres.Fibre("", x, bars.area * len(both_sides(bars.z)), law(bars.steel))


def column_moment(case: JointCase, beam_shear: float) -> float:
    """At the beam's face."""
    shear = statics.column_shear(case)
    swayed = shear.per_beam_shear * beam_shear + shear.adverse(case)
    return max(swayed, abs(shear.gravity)) * get.column_arm(case)


def check_column(case: JointCase, sheets: list[Sheet]) -> None:
    """Add the column's checks to each model's sheet, at that model's demand."""
    axial = case.loading.axial_load or 0.0
    loaded = [sheet for sheet in sheets if axial or column_moment(case, sheet.beam_demand)]
    if not loaded:
        return
    try:
        strength = column_strength(case, axial)
    except CannotComputeError as error:
        for sheet in loaded:
            sheet.outside(f"The column's own strength is unknown, as {error}")
        return
    for sheet in loaded:
        sheet.part("The column's own strength")
        if axial:
            _check_axial_load(sheet, axial, strength)
        moment = column_moment(case, sheet.beam_demand)
        if moment and strength.moment is not None:
            formula = "column shear × (H - beam depth) / 2"
            sheet.step("M_u,col", moment, MOMENT, "Column moment at the demand", formula)
            formula = "by strain compatibility; for bare steel, Z F_y (1 - P / A F_y)"
            sheet.step("M_n,col", strength.moment, MOMENT, "Its strength at this load", formula)
            sheet.check("Column moment", moment, strength.moment, MOMENT, "")
        elif strength.moment is None and not any("column.bars" in m for m in sheet.result.missing):
            sheet.needs("column.bars", "the column's own strength, with their yield stress")


def _check_axial_load(sheet: Sheet, axial: float, strength: ColumnStrength) -> None:
    if axial < 0:
        sheet.step("T_0", strength.tension, FORCE, "Strength in tension", "Σ A_steel F_y")
        sheet.check("Column's axial load", -axial, strength.tension, FORCE, "")
        return
    formula = "0.85 f'c A_concrete + Σ A_steel F_y"
    sheet.step("P_0", strength.squash, FORCE, "Squash load", formula)
    sheet.check("Column's axial load", axial, strength.squash, FORCE, "")
    share = axial / strength.squash
    sheet.within("The axial load over the squash load", share, 0, _HIGHEST_LOAD, "", "our limit")
