"""What follows from how concrete is cast: its seating, its size, and which bars slip in it."""

import math
from importlib.resources import files

import numpy as np
import pytest

import jointfe
from jointfe.mesh.build import build_model
from jointfe.studies.validation.series import read_series

MEMBERS = {name: one.case for name, one in read_series("members").specimens.items()}


def starter(family, **changes):
    case = jointfe.load_case(str(files("jointfe.case.files") / "starters" / f"{family}.toml"))
    return case.changed(
        {"mesh.refine": 0.5} | {k.replace("__", "."): v for k, v in changes.items()}
    )


def gives(case):
    """Under the cylinder strength: at the level faces, and at the upright ones."""
    gaps = build_model(case).parts["gaps"]
    give = case.materials[case.column.concrete].strength * gaps.area / gaps.stiffness
    level = np.abs(gaps.normals[:, 1]) > 0.5
    return np.median(give[level]), np.median(give[~level])


def test_voids_are_under_level_plates_and_a_tube_hardly_shrinks():
    column = starter("reinforced-column")
    assert gives(column) == pytest.approx((0.03, 7e-4 * column.column.depth), abs=1e-5)
    level, upright = gives(starter("tube-through"))
    assert level == pytest.approx(0.03, abs=1e-5)
    assert 0 < upright < 0.003
    assert gives(starter("tube-through", joint__seating=0)) == pytest.approx((0, 0), abs=1e-5)
    tight = starter("reinforced-column", joint__seating=0, joint__shrinkage=1e-3)
    assert gives(tight) == pytest.approx((0, 1e-3 * column.column.depth), abs=1e-5)


def test_steel_in_concrete_is_bonded_but_a_tube_is_not():
    def bond(family, **changes):
        return build_model(starter(family, **changes)).parts["gaps"].bond

    assert bond("encased-column") == pytest.approx(0.3 / 6.895, rel=1e-3)
    assert bond("tube-through") == bond("reinforced-column", joint__friction=0) == 0
    assert bond("tube-through", joint__bond_strength="100 psi") == pytest.approx(0.1)


def sakino(diameter):
    return 1.67 * diameter**-0.112


@pytest.mark.parametrize(
    ("name", "diameter"), [("CC4-D-4-1", 444), ("CR4-D-4-1", 314 * math.sqrt(4 / math.pi))]
)
def test_a_quarter_of_a_stub_has_the_whole_sections_size(name, diameter):
    model = build_model(MEMBERS[name])
    assert model.parts["core"].law.strength == pytest.approx(41.1 * sakino(diameter), rel=2e-3)
    assert any("fills a tube" in warning for warning in model.warnings)
    chosen = build_model(MEMBERS[name].changed({"materials.concrete.section_size": 80}))
    assert chosen.parts["core"].law.strength == 41.1
    assert not any("fills a tube" in warning for warning in chosen.warnings)


def test_only_concrete_in_a_tube_has_a_size():
    plates = {"materials.plate": {"model": "steel", "yield_stress": 300}}
    assert build_model(MEMBERS["OA1"].changed(plates)).parts["beam"].law.strength == 22.6
    for family, filled in (("round-tube", True), ("reinforced-column", False)):
        case = starter(family)
        share = sakino(25.4 * case.column.depth) if filled else 1
        cylinder = case.materials[case.column.concrete].strength
        assert build_model(case).parts["core"].law.strength == pytest.approx(share * cylinder)


def test_a_wall_on_concrete_gets_its_imperfection_and_a_slender_one_a_warning():
    offsets = build_model(MEMBERS["CR4-D-4-1"]).parts["wall"].imperfection
    assert np.linalg.norm(offsets, axis=1).max() == pytest.approx(0.65)
    for wall, warned in ((0.2, True), (0.6, False)):
        warnings = build_model(starter("tube-through", column__wall=wall)).warnings
        assert any("buckle away" in warning for warning in warnings) == warned


def test_main_bars_slip_unless_told_otherwise_or_on_a_given_mesh():
    def slipping(**changes):
        parts = build_model(starter("reinforced-joint", **changes)).parts
        return {name.partition("_")[0] for name in parts if "_bond" in name}

    assert slipping() == {"top", "bottom", "column"}
    assert slipping(beam__top_bars__bond="perfect") == {"bottom", "column"}
    assert slipping(mesh__size=10, mesh__refine=1) == set()
