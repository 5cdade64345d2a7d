"""The steel panel's formulas, against values worked from them. Kips and inches."""

import pytest
from worked import example, failed

from jointfe import JointCase, check

PLATE = {"thickness": 0.5, "steel": "a36"}
BEAM = {"depth": 25, "flange_width": 10, "flange_thickness": 1, "web_thickness": 0.5}
BEAM |= {"length": 120, "steel": "steel"}
COLUMN = {"depth": 16, "flange_width": 15, "flange_thickness": 1.5, "web_thickness": 1}
JOINT = JointCase.from_dict(
    {
        "units": "kip-in",
        "materials": {
            "steel": {"model": "steel", "yield_stress": 50},
            "a36": {"model": "steel", "yield_stress": 36},
        },
        "column": COLUMN | {"type": "steel", "height": 160, "steel": "steel"},  # A = 58
        "beam": BEAM,
        "joint": {"continuity_plates": PLATE},
        "loading": {"beam_shear": 40},
    }
)
MODELS = ["aisc-360", "aisc-360-inelastic", "krawinkler", "en-1993"]


def checked(changes=None):
    return check(JOINT.changed(changes or {}))


@pytest.mark.parametrize(
    ("changes", "capacities"),
    [
        # 0.6 × 50 × 16; times 1 + 101.25 / 400; 0.55 for 0.6; 0.9 × 50 × 14.5 / √3
        ({}, [480, 601.5, 551.375, 376.72]),
        ({"loading.axial_load": 1740}, [0.8 * 480, 601.5, 551.375, 376.72]),
        ({"loading.axial_load": -2320}, [0.6 * 480, 0.94 * 601.5, 551.375, 376.72]),
        # A_vc gains 0.858 + 3
        ({"column.root_radius": 1}, [480, 601.5, 551.375, 476.97]),
        # Σ F_y t = 86, and EN 1993 adds 13 × 0.72 to A_vc
        ({"joint.doublers": PLATE}, [825.6, 947.1, 852.58, 619.90]),
        # It never adds more than one web, nor plates that stand off
        ({"joint.doublers": PLATE | {"thickness": 1}}, [1171.2, 1292.7, 1164.19, 714.47]),
        ({"joint.doublers": PLATE | {"z": 4}}, [825.6, 947.1, 852.58, 376.72]),
        ({"column.web_steel": "a36"}, [345.6, 467.1, 396.99, 271.24]),
    ],
)
def test_capacities(changes, capacities):
    results = checked(changes)
    assert list(results) == MODELS
    assert [r.capacity for r in results.values()] == pytest.approx(capacities, rel=1e-4)
    factors = [r.design_capacity / r.capacity for r in results.values()]
    assert factors == pytest.approx([0.9, 0.9, 1, 1])


def test_krawinklers_curve():
    (curve,) = checked()["krawinkler"].curves
    at_yield = 0.55 * 50 / (0.95 * 29000 / 2.6)
    assert curve.x == pytest.approx([0, at_yield, 4 * at_yield])
    assert curve.y == pytest.approx([0, 440, 551.375])


def test_millimetres_give_the_same():
    case = JOINT.changed({"joint.doublers": PLATE, "loading.axial_load": 1740})
    metric = check(case._rescaled("kip-in", "N-mm"))
    for name, result in check(case).items():
        assert metric[name].capacity == pytest.approx(4448.2216 * result.capacity)


@pytest.mark.parametrize(
    ("changes", "demand"),
    [
        ({}, 40 * (2 * 120 / 24 - 256 / 160)),
        ({"left_beam": BEAM | {"depth": 13, "length": 72}}, 40 * (5 + 6 - 208 / 160)),
        ({"loading.gravity_load": 30}, 40 * 8.4),  # the two beams' moments cancel
        ({"joint.position": "exterior", "loading.gravity_load": 30}, 168 + 30 * (2.5 - 68 / 160)),
        ({"loading.beam_shear": None}, 50 * 306.125 * 8.4 / 120),  # Z = 240 + 66.125
    ],
)
def test_the_demand(changes, demand):
    assert [r.demand for r in checked(changes).values()] == pytest.approx([demand] * 4)


def test_an_unstiffened_column_is_checked_under_the_flange():
    result = checked({"joint.continuity_plates": None, "column.flange_thickness": 0.8})["aisc-360"]
    local = {c.equation: (c.demand, c.limit) for c in result.checks if c.equation}
    assert local["J10-1"] == pytest.approx((200, 0.9 * 6.25 * 50 * 0.64))
    assert local["J10-2"] == pytest.approx((200, 50 * (5 * 0.8 + 1)))
    assert local["J10-4"] == pytest.approx((200, 0.6 * 1.26204 * 1077.03), rel=1e-4)
    assert failed(result) == {"Flange local bending"}


def test_a_knee_needs_its_top_closed_and_has_no_flange_hinges_above():
    def rated(changes):
        return [name for name, r in checked(changes).items() if r.capacity]

    assert rated({"joint.position": "knee"}) == ["aisc-360", "en-1993"]
    assert rated({"joint.position": "knee", "joint.continuity_plates": None}) == []
    assert rated({"beam.offset": 1}) == []


def test_leons_model_is_for_his_connection_alone():
    assert list(check(example("leon-23.4"))) == ["leon"]
    assert "leon" not in checked()
