"""The limits, signs and preconditions of each source: no bad joint passes."""

import pytest
from pytest import approx
from worked import example, failed, result, specimens

from jointfe import check

DESIGN, DETAILED = DEIERLEIN = "deierlein-design", "deierlein-detailed"


def outside(outcome):
    return " ".join(outcome.out_of_range)


# Leon

SEATED = {
    "materials.a36": {"model": "steel", "modulus": 29000, "yield_stress": 36},
    "beam": {"section": "W24x62", "depth": 23.6, "length": 80, "steel": "a572"},
    "joint.position": "exterior",
    "joint.slab_bars": {"size": "#4", "count": 8, "height": 4.5, "steel": "bars"},
    "joint.web_angles": {"length": 12, "thickness": 0.3125, "steel": "a36"},
    "joint.seat_angle": {"width": 8, "thickness": 0.5, "steel": "a36"},
    "design": None,
    "loading.drift": None,
    "loading.beam_shear": 40,
}
HOGGING = 0.245 * (4 * 1.6 * 60 + 4.8 * 36) * 28.1  # eq. 23.4
SAGGING = 2181  # eq. 23.2 at 10 mrad


@pytest.mark.parametrize(
    ("changes", "capacity", "demand", "status"),
    [
        ({}, HOGGING, 3200, "passes"),
        ({"loading.beam_shear": -40}, SAGGING, 3200, "fails"),
        ({"loading.beam_shear": -20}, SAGGING, 1600, "passes"),
        ({"loading.path": [1, -1]}, SAGGING, 3200, "fails"),
        ({"loading.path": [1, -0.25]}, HOGGING, 3200, "passes"),
        ({"loading.path": [1.5]}, HOGGING, 4800, "fails"),
        ({"joint.position": "interior"}, SAGGING, 3200, "fails"),
        ({"loading.beam_shear": -1, "joint.seat_angle": None}, 0, 80, "fails"),
    ],
)
def test_each_sign_of_moment_meets_its_own_strength(changes, capacity, demand, status):
    outcome = check(example("leon-23.4").changed(SEATED).changed(changes))["leon"]
    assert (outcome.capacity, outcome.demand) == approx((capacity, demand), rel=1e-3)
    assert outcome.status == status


@pytest.mark.parametrize("position", ["interior", "exterior"])
def test_a_connection_far_stronger_than_its_beam(position):
    bars = {"joint.slab_bars.size": "#8", "joint.slab_bars.count": 12, "joint.position": position}
    outcome = result("leon-23.1", "leon", bars | {"design": None, "loading.beam_shear": 90})
    assert outcome.values["m"] == approx(12 * 0.79 * 60 * 14.8 / (66.5 * 36), rel=1e-3)
    assert "23.4 needs a seat angle" in outside(outcome)
    assert {"Beam's moment", "Slab bar area"} <= failed(outcome)


def test_a_weak_connections_web_angles_carry_the_bars_force():
    def names(thickness):
        angles = {"length": 3, "thickness": thickness, "steel": "a36"}
        return failed(result("leon-23.1", "leon", {"joint.web_angles": angles}))

    assert names(0.125) - names(0.25) == {"Force on the web angles"}  # 26.4 kip on 24.3


def test_example_23_4_meets_its_own_rule_for_the_seat():
    assert not any("angle" in name for name in failed(result("leon-23.4", "leon")))
    thin = result("leon-23.4", "leon", {"joint.seat_angle.thickness": 0.4375})
    assert "Seat angle's area" in failed(thin)


# Deierlein

ONE_STUD = {"joint.flange_studs": {"diameter": 0.5, "length": 4, "x": [0], "z": [0]}}


@pytest.mark.parametrize("model", DEIERLEIN)
def test_one_stud_adds_no_more_than_it_carries(model):
    plain = {"joint.steel_column": None, "loading.beam_shear": 155}
    bare, studded = (result("deierlein-1", model, plain | more) for more in ({}, ONE_STUD))
    stud = 0.8 * 60 * 0.196
    assert 0 <= studded.capacity - bare.capacity <= stud * 28.66 / 200  # P_b d / (2 α_1), 4.16a
    assert studded.capacity == approx(190, rel=0.02)
    assert {"Strength in beam shear", "Force on the attachments"} <= failed(studded)


@pytest.mark.parametrize("model", DEIERLEIN)
def test_web_stiffeners_support_the_flange(model):
    stiffeners = {"joint.web_stiffeners": {"thickness": 1, "steel": "a36", "x": 5}}
    bare = {"joint.face_plates": None}
    assert "Beam flange thickness" in failed(result("deierlein-1", model, bare))
    outcome = result("deierlein-1", model, bare | stiffeners)
    assert not failed(outcome)
    assert any("5.5.4" in note for note in outcome.notes)


@pytest.mark.parametrize("model", DEIERLEIN)
def test_ties_for_the_full_field_are_optional(model):
    changes = {"joint.face_plates.extension": 7.2, "joint.face_plates.thickness": 1.25}
    changes |= {"joint.outer_ties.legs": 8, "joint.steel_column": None, "loading.beam_shear": 100}
    outcome = result("deierlein-1", model, changes)
    assert outcome.values["A_sh/s_h,field"] > 0.16
    assert outcome.status == "passes"
    assert any("5.20" in note for note in outcome.notes)


def test_a_seismic_column_must_be_stronger_than_the_beams():
    def names(size):
        bars = {f"column.bars[{group}].size": size for group in (1, 2)}
        return failed(result("deierlein-1", DESIGN, bars | {"design.seismic": True}))

    assert "Strong column, weak beam" in names("#8") - names("#14")


def test_bars_that_carry_axial_load_may_be_larger():
    case = specimens("deierlein")["3"]
    assert "Column bar diameter" in failed(check(case)[DESIGN])
    assert "Column bar diameter" not in failed(
        check(case.changed({"loading.axial_load": 900}))[DESIGN]
    )


# Ties


def test_one_hoop_is_not_seven():
    case = example("zhang-jirsa-2")
    seven, one = check(case), check(case.changed({"joint.ties.layers": 1}))
    for model in ("zhang-jirsa-design", "aci-352-76"):
        assert (seven[model].status, one[model].status) == ("passes", "fails")
    assert one["aci-352-76"].values["v_s"] == approx(0.4 * 60 / (24 * 21.6))
    assert all("bare" in outside(one[model]) for model in ("atc-3", "aci-318"))
    assert "Layers of ties" in failed(check(case.changed({"joint.ties": None}))["atc-3"])


@pytest.mark.parametrize(
    ("name", "model", "symbol", "expected", "rule"),
    [
        ("deierlein-1", DESIGN, "V'_s", 0.9 * 0.8 * 60 * 40 / 25.44, "Least tie area per length"),
        ("chou-uang-1", "chou-uang", "s", 572.5, "Tie area along the beam"),
    ],
)
def test_one_hoop_beside_a_steel_beam(name, model, symbol, expected, rule):
    heavy = {"joint.ties.legs": 4}
    assert rule not in failed(result(name, model, heavy))
    outcome = result(name, model, heavy | {"joint.ties.layers": 1})
    assert outcome.values[symbol] == approx(expected, rel=1e-3)
    assert rule in failed(outcome)


def test_hoops_beyond_the_beams_bars_do_not_count():
    outcome = result("zhang-jirsa-1", "new-zealand", {"joint.ties.layers": 9})
    assert outcome.capacity == approx(7 * 0.4 * 60)


def test_a_lone_beam_hinges_the_way_that_it_is_loaded():
    def yielding(shear):
        changes = {"design.beam_hinges": None, "loading.beam_shear": shear}
        return result("zhang-jirsa-2", "zhang-jirsa", changes).values["V_j,y"]

    for shear, bars, depth in ((10, 5, 24.1), (-10, 3, 25.5)):
        force = bars * 1.27 * 60
        assert yielding(shear) == approx(force * (1 - (depth - force / (1.7 * 4 * 21)) / 144))


def test_ties_that_let_the_beams_hinge_do_not_weaken_the_joint():
    changes = {"design.beam_hinges": None, "joint.ties.layers": 7, "joint.ties.spacing": 2}
    case = example("meinheit-jirsa-specimen").changed(changes)
    light, heavy = (check(case.changed({"joint.ties.legs": n}))["zhang-jirsa"] for n in (1, 4))
    assert ("hinged" in light.mode, "hinged" in heavy.mode) == (False, True)
    assert light.capacity < heavy.capacity == approx(heavy.values["V_j,y"])
    assert "Strut, once the beams hinge" in failed(heavy)


# Widths, and other ranges


def test_a_tube_has_no_more_wall_than_its_width():
    outcome = result("azizinamini-6.5", "azizinamini-prakash", {"beam.flange_width": 20})
    assert outcome.values["A_1"] == approx(24 * 0.5)
    assert outcome.values["V_u"] == approx(0.85 * 20 * 0.1 * 23 * 24)
    assert "more than the tube's width" in outside(outcome)


def test_a_bracket_bears_on_no_more_than_the_column():
    assert (
        result("embedded-bracket", "pci-embedded", {"design.bearing_width": 40}).values["b"] == 16
    )


@pytest.mark.parametrize("model", ["pci-embedded", "mattock-gaafar"])
def test_a_bracket_must_carry_its_own_moment(model):
    outcome = result("embedded-bracket", model, {"beam.flange_thickness": 0.25})
    assert failed(outcome) == {"Moment in the steel section"}  # 503 kip-in on 411


@pytest.mark.parametrize(
    ("name", "model", "changes", "text"),
    [
        ("azizinamini-6.5", "azizinamini-prakash", {"design.tube_stress_ratio": 0.9}, "ξ is"),
        ("azizinamini-6.5", "azizinamini-prakash", {"loading.axial_load": -50}, "tension"),
        ("zhang-jirsa-2", "zhang-jirsa", {"beam.width": 30}, "wide beams"),
        ("zhang-jirsa-2", "zhang-jirsa", {"joint.lateral_beams.width": 30}, "W_L / h_c"),
        ("zhang-jirsa-2", "zhang-jirsa", {"loading.axial_load": 2200}, "squash load"),
        (
            "zhang-jirsa-2",
            "zhang-jirsa-design",
            {"design.beam_hinges": False, "loading.beam_shear": 70},
            "bars yield",
        ),
        ("chou-uang-1", "chou-uang", {"joint.doublers.z": 200}, "not counted"),
        ("chou-uang-1", "chou-uang", {"beam.flange_width": 300}, "wider than the steel column"),
        ("chou-uang-2", "chou-uang", {"joint.continuity_plates.thickness": 3}, "thinner"),
        ("deierlein-1", DETAILED, {"loading.axial_load": -100}, "tension"),
        ("leon-23.3", "leon", {"joint.seat_angle.width": 30}, "the column's flange"),
        ("leon-23.3", "leon", {"joint.web_angles.length": 30}, "the web's depth"),
        ("leon-23.3", "leon", {"joint.slab_bars.count": 8}, "the beam must not hinge"),
        ("leon-23.1", "leon", {"materials.bars.yield_stress": 75}, "bars' yield stress"),
    ],
)
def test_out_of_range(name, model, changes, text):
    assert text not in outside(result(name, model))
    assert text in outside(result(name, model, changes))


# The column


def test_the_columns_strength_by_hand():
    values = result("zhang-jirsa-2", "aci-318").values
    assert values["P_0"] == approx(0.85 * 4 * (576 - 8 * 1.56) + 8 * 1.56 * 60)
    # Two layers of two bars: with the neutral axis near the upper, the lower is all that pulls.
    bars = {"column.bars[1].x": [9.5], "loading.axial_load": None}
    values = result("zhang-jirsa-2", "aci-318", bars).values
    force = 2 * 1.56 * 60
    assert values["M_n,col"] == approx(force * (21.5 - force / (1.7 * 4 * 24)), rel=0.02)


def test_a_crushed_column_fails_every_model():
    results = check(example("zhang-jirsa-2").changed({"loading.axial_load": 3000}))
    assert len(results) == 9
    assert all("Column's axial load" in failed(outcome) for outcome in results.values())


def test_a_column_too_weak_in_bending_fails():
    light = {"column.bars[1].size": "#4", "loading.axial_load": None}
    assert failed(result("zhang-jirsa-2", "aci-318", light)) == {"Column moment"}
