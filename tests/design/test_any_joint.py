"""Properties that hold for any joint."""

import json
import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from worked import EXAMPLES, example, specimens

from jointfe import InputError, JointCase
from jointfe.analysis.check import check
from jointfe.design.roots import find_root

CASES = [example(path.stem) for path in sorted(EXAMPLES.glob("*.toml"))]
CASES += [specimens("deierlein")[name] for name in ("7", "8", "11", "12", "14", "16")]
CASES += [
    example("chou-uang-2").changed({"design.steel_shears": {"web": 6e5, "jacket": 2e5}}),
    example("leon-23.4").changed({"design.frame.gravity_loads": [500, 500, 200]}),
]
# Written out here, apart from the product's own record of each key's dimension.
IN, KIP = 25.4, 4448.2216152605
FACTORS = {
    key: factor
    for factor, keys in {
        1: "poisson friction drift column_shear_ratio tube_stress_ratio bearing_friction "
        "expected_yield_ratio far_end_ratio girders path tolerance error_bound",
        IN: "depth width height wall cover length flange_width flange_thickness web_thickness x z "
        "inset spacing thickness split_height extension diameter coupler_diameter leg span start "
        "cut seating aggregate_size beam_leg column_leg gauge",
        IN**2: "area",
        IN**3: "plastic_modulus section_modulus",
        IN**4: "inertia positive_inertia",
        KIP: "beam_shear axial_load web jacket beam_web lateral_loads gravity_loads wind_shear "
        "seismic_shear bolts.strength",
        KIP * IN: "moment_strength",
        KIP / IN: "gap_stiffness dead_load live_load construction_load",
        KIP / IN**2: "modulus yield_stress tangent_modulus strength tensile_strength",
    }.items()
    for key in keys.split()
}
UNITS = {"in": IN, "in2": IN**2, "in3": IN**3, "in4": IN**4, "1/in": 1 / IN, "kip": KIP}
UNITS |= {"kip-in": KIP * IN, "kip/in": KIP / IN, "ksi": KIP / IN**2}


def mapped(value, change, key="", parent=""):
    if isinstance(value, dict):
        return {name: mapped(item, change, name, key) for name, item in value.items()}
    if isinstance(value, list):
        return [mapped(item, change, key, parent) for item in value]
    if isinstance(value, float):
        return change(value, FACTORS.get(f"{parent}.{key}") or FACTORS[key])
    return value


def shaken(case, random, spread):
    def shake(value, factor):
        keep = factor == 1 or random.random() < 0.6
        return value if keep else value * spread ** random.uniform(-1, 1)

    try:
        return JointCase.from_dict(mapped(case.to_dict(), shake))
    except InputError:
        assume(False)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.title)
@settings(max_examples=6)
@given(random=st.randoms(use_true_random=True))
def test_both_unit_systems_give_the_same_answer(case, random):
    case = shaken(case, random, 1.15)
    power, other = (1, "N-mm") if case.units == "kip-in" else (-1, "kip-in")
    keys = mapped(case.to_dict(), lambda value, factor: value * factor**power)
    pair = check(case), check(JointCase.from_dict(keys | {"units": other}))
    customary, metric = pair[::power]
    assert list(customary) == list(metric) != []
    for one, two in zip(customary.values(), metric.values(), strict=True):
        assert two.capacity == pytest.approx(one.capacity * UNITS[one.unit], rel=1e-7)
        assert two.beam_shear == pytest.approx(one.beam_shear * KIP, rel=1e-7)
        scaled = [step.value * UNITS.get(step.unit, 1) for step in one.steps]
        assert [step.value for step in two.steps] == pytest.approx(scaled, rel=1e-6, abs=1e-9)
        assert [c.passed for c in one.checks] == [c.passed for c in two.checks]
        assert (one.mode, len(one.out_of_range)) == (two.mode, len(two.out_of_range))


@settings(max_examples=400)
@given(st.sampled_from(CASES), st.randoms(use_true_random=True), st.sampled_from([1.5, 3, 30]))
def test_any_valid_joint_gives_a_finite_capacity_or_names_a_key(case, random, spread):
    for outcome in check(shaken(case, random, spread)).values():
        json.dumps(outcome.to_dict(), allow_nan=False)
        assert len(outcome.values) == len(outcome.steps)
        if outcome.capacity is None:
            assert "." in outcome.missing[-1].partition(":")[0]
        else:
            assert 0 <= outcome.design_capacity <= outcome.capacity * (1 + 1e-12)


def test_the_root_finder():
    assert find_root(math.cos, 0, 3) == pytest.approx(math.pi / 2, rel=1e-12)
    assert find_root(lambda x: max(x - 1, 100 * (x - 1)), -50, 2) == pytest.approx(1, rel=1e-12)
    with pytest.raises(ArithmeticError):
        find_root(math.exp, 0, 1)
