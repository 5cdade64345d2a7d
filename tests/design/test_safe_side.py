"""Taking steel away never helps, and no joint outlives its column."""

import random

import pytest
from test_any_joint import CASES, mapped
from worked import example, failed, specimens

from jointfe import InputError, JointCase
from jointfe.case.bars import both_sides
from jointfe.design.models import run_models

PARTS = {
    "joint.flange_studs": {"diameter": 0.5, "length": 2.5, "x": [0, 4, 8], "z": [0, 3]},
    "joint.web_stiffeners": {"thickness": 0.5, "steel": "plate", "x": 3},
    "joint.face_plates": {"thickness": 0.5, "steel": "plate", "width": 4, "extension": 1.0},
    "joint.steel_column": {"section": "W5x19", "steel": "shape"},
}
TIED = [case for case in CASES if set(case.joint.attachments) - {"rods"}]
TIED += [specimens("deierlein")["3"].changed({key: part}) for key, part in PARTS.items()]
TIED += [
    specimens("deierlein")["3"].changed(dict(list(PARTS.items())[start : start + 2]))
    for start in range(3)
]
TIED += [example("zhang-jirsa-2").changed({"design.beam_hinges": None, "joint.ties.legs": 6})]


def varied(case, seed):
    """A valid joint near the case."""
    draw = random.Random(seed)
    while True:
        keys = mapped(
            case.to_dict(), lambda v, unit: v if unit == 1 else v * draw.uniform(0.85, 1.15)
        )
        try:
            return JointCase.from_dict(keys)
        except InputError:
            continue


def removals(case):
    joint, beam = case.joint, case.beam
    yield from ({f"joint.{name}": None} for name in joint.attachments if name != "rods")
    if joint.ties:
        clear = (
            getattr(beam, "web_depth", 0)
            or beam.depth - beam.top_bars.inset - beam.bottom_bars.inset
        )
        if (layers := len(joint.ties.heights(clear))) > 1:
            yield {"joint.ties.layers": layers - 1}
    if joint.outer_ties:
        yield {"joint.outer_ties.layers": joint.outer_ties.layers - 1}
    if joint.face_plates and joint.face_plates.extension:
        yield {"joint.face_plates.extension": None}
    if joint.doublers:
        yield {"joint.doublers.count": 1}
    for axis in "xz" if joint.flange_studs else "":
        for row in range(len(getattr(joint.flange_studs, axis))):
            yield {f"joint.flange_studs.{axis}[{row + 1}]": None}


@pytest.mark.parametrize("seed", range(len(TIED)))
def test_removing_a_hoop_stud_or_plate_never_raises_a_capacity(seed):
    case = varied(TIED[seed], seed)
    whole = run_models(case)
    for change in removals(case):
        for name, less in run_models(case.changed(change)).items():
            for figure in ("capacity", "design_capacity") * (name in whole):  # else it is welded
                most = getattr(whole[name], figure) or 0
                assert (getattr(less, figure) or 0) <= most * (1 + 1e-8), (name, change)


def upper_bounds(case):
    """Of the column's squash load and its tension: all its concrete at f'c, and steel at yield."""
    column, materials = case.column, case.materials
    shape = column if column.type == "steel" else getattr(column, "shape", None)
    steel = sum(
        bars.area
        * len(both_sides(bars.x))
        * len(both_sides(bars.z))
        * materials[bars.steel].yield_stress
        for bars in getattr(column, "bars", ())
    )
    if shape:
        area = 2 * shape.flange_width * shape.flange_thickness + shape.depth * shape.web_thickness
        steel += area * materials[shape.steel].yield_stress
    if column.type == "filled-tube":
        steel += (
            2 * (column.depth + column.width) * column.wall * materials[column.steel].yield_stress
        )
    if column.type == "steel":
        return steel, steel
    return steel + column.depth * column.width * materials[column.concrete].strength, steel


@pytest.mark.parametrize("seed", range(len(CASES)))
def test_a_load_past_the_columns_strength_never_passes(seed):
    case = varied(CASES[seed], seed)
    squash, tension = upper_bounds(case)
    loads = [{"loading.axial_load": 1.01 * squash}, {"loading.axial_load": -1.01 * tension - 1}]
    loads = [load | {"loading.beam_shear": 1e-3} for load in loads]
    if tension:  # no section resists more than all its steel at an arm of its whole depth
        arm = (case.column.height - case.beam.depth) / 2
        shear = 1.01 * tension * case.column.depth / arm
        ratio = case.design.column_shear_ratio or (
            (1 + (case.joint.position == "interior"))
            * (case.beam.length + case.column.depth / 2)
            / case.column.height
        )
        loads.append({"loading.axial_load": 0, "loading.beam_shear": shear / ratio})
    for load in loads:
        for outcome in run_models(case.changed(load | {"loading.drift": None})).values():
            if outcome.capacity is not None:
                assert failed(outcome) & {"Column's axial load", "Column moment"}
