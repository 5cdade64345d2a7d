import pytest
from pytest import approx
from worked import failed, picked, result

NAME, MODEL = "azizinamini-6.5", "azizinamini-prakash"


def trial(shear):
    """The report's trials keep M_b = 1660 while eq. 6.15 gives another shear."""
    return result(NAME, MODEL, {"loading.beam_shear": shear, "beam.length": 1660 / shear})


def test_the_example_at_a_of_9():
    printed = {"a": 9, "A_s": 3.04, "ε_1": 0.000434, "f_c": 1.74, "f_sc": 4.61, "f_lc": 7.55}
    printed |= {"f_st": 9.65, "f_lt": 12.6, "V_w": 129.6, "θ": 31.1, "C_c": 43, "C_st": 90.9}
    printed |= {"V_st": 77.8, "V_u": 449}
    assert picked(trial(76.72), printed) == approx(printed, rel=0.01)  # printed as 77


def test_the_first_trial():
    assert picked(trial(64.3), ["a", "A_s"]) == approx({"a": 8.5, "A_s": 1.03}, rel=0.01)


def test_the_converged_answer_needs_more_than_the_rods_provided():
    outcome = result(NAME, MODEL)
    assert picked(outcome, ["a", "A_s"]) == approx({"a": 9.077, "A_s": 3.414}, rel=1e-3)
    assert "Rod area" in failed(outcome)


def test_designing_for_the_capacity_returns_the_rods():
    capacity = result(NAME, MODEL).capacity
    again = result(NAME, MODEL, {"loading.beam_shear": capacity})
    assert again.values["A_s"] == approx(2 * 1.56)
    assert again.status == "passes"


def test_joint_shear_governs_a_long_beam_and_balances_eq_6_16():
    changes = {"beam.length": 200}
    outcome = result(NAME, MODEL, changes)
    assert outcome.mode == "joint shear"
    v = outcome.values
    bearing = 0.5 * 0.23 * 5.5 * v["a_prov"] ** 2 / (24 - v["a_prov"]) * 12.6
    bearing *= outcome.capacity / v["V_b,tube"]
    assert 2 * 200 * outcome.capacity / 14.5 == approx(129.6 + 528 + 0.5 * bearing)


def test_rods_are_asked_for_only_when_needed():
    assert result(NAME, MODEL, {"joint.rods": None}).missing[0].startswith("joint.rods")
    light = result(NAME, MODEL, {"joint.rods": None, "loading.beam_shear": 30})
    assert (light.missing, light.values["A_s"], light.status) == ([], 0, "passes")


def test_embedded_sections_by_hand():
    pci = result("embedded-bracket", "pci-embedded").values
    assert pci["V_c"] == approx(0.85 * 5 * 4 * 16 / (1 + 3.6 * 12 / 16))
    assert pci["V_r"] == approx(2 * 0.4 * 60 / (1 + 4.5 / 2.6))
    mattock = result("embedded-bracket", "mattock-gaafar").values
    assert mattock["V_n"] == approx(21 * 2 * 5000**0.5 * 64 / 1.13 / 1000)
    assert mattock["M_max"] == approx(mattock["V_n"] * (4 + 16 / 7))


@pytest.mark.parametrize("changes", [{"joint.rods.x": 1}, {"joint.embedment": 10}])
def test_rods_that_make_no_couple_do_not_count(changes):
    assert result("embedded-bracket", "pci-embedded", changes).values["V_r"] == 0
