"""Joints whose peak, stiffness or mode could be misread. N, mm and MPa."""

from types import SimpleNamespace

import numpy as np
import pytest
from failing_joints import failing_in
from random_joints import default_starter

import jointfe
from benchmarks.convergence import starter
from jointfe.materials.steel import SteelLaw
from jointfe.post.measures.failure.cautions import material_cautions
from jointfe.post.measures.failure.events import Events
from jointfe.post.measures.failure.mode import failure_mode
from jointfe.roles import Role
from jointfe.solver.elements.bar import Bars


def steel(yield_stress, **keys):
    return {"model": "steel", "yield_stress": yield_stress} | keys


def run(case, folder):
    return jointfe.run(case, folder, report=False)


def tube(materials, column, beam, joint, loading, refine):
    tables = {"column": column | {"steel": "tube", "concrete": "core"}, "joint": joint}
    tables |= {"beam": beam | {"steel": "beam"}, "loading": loading, "mesh": {"refine": refine}}
    return jointfe.JointCase.from_dict({"units": "N-mm", "materials": materials} | tables)


def test_friction_that_reverses_does_not_stop_a_run(tmp_path):
    """One lightly pressed gap at a flange's tip would slide each way by turns."""
    case = tube(
        {"tube": steel(355, tensile_strength=490), "beam": steel(690, tensile_strength=790)}
        | {"core": {"model": "concrete", "strength": 30}},
        {"depth": 300, "width": 300, "wall": 6, "height": 1200},
        {"section": "H-300x200x10x25", "length": 1350, "web_steel": "tube"},
        {"detail": "through"},
        {"drift": 0.01, "steps": 2, "second_order": False},
        0.6,
    )
    results = run(case.changed({"solver.tolerance": 1e-4}), tmp_path)
    assert (results.status, results.summary["solver"]["cutbacks"]) == ("completed", 0)


def test_flange_tips_that_yield_on_a_folding_wall_are_no_hinge(tmp_path):
    case = tube(
        {"tube": steel(275), "beam": steel(275), "core": {"model": "concrete", "strength": 50}},
        {"section": "CHS 456x16", "height": 3400},
        {"section": "IPE 300", "length": 1500},
        {"detail": "direct", "position": "roof"},
        {"drift": -0.04, "steps": 5, "second_order": False},
        0.5,
    )
    measures = run(case, tmp_path).measures
    assert measures["strength_ratio"] < 1
    assert abs(measures["rotation"]) > 0.02  # most of the drift
    assert measures["failure_mode"] == "wall yielding"


def test_a_stretching_wall_has_a_mode_and_a_caution_but_no_peak(tmp_path):
    results = run(failing_in("wall yielding"), tmp_path)
    assert np.all(np.diff(results.history["load"]) > 0)
    assert "load_at_2pct" in str(results.verdict)


def test_the_axial_loads_work_is_the_columns(tmp_path):
    changes = {
        "loading.axial_load": 1.4e6,
        "loading.drift": 0.015,
    }  # 0.85 of the tube's squash load
    results = run(failing_in("column hinge").changed(changes), tmp_path)
    assert results.summary["failure"]["work_shares"]["column hinge"] > 0.8


def test_a_props_reaction_to_gravity_is_no_peak(tmp_path):
    changes = {"joint.position": "exterior", "loading.gravity_load": 4e5, "loading.drift": 0.01}
    results = run(failing_in("beam hinge").changed(changes | {"beam.steel": "strong"}), tmp_path)
    loads = results.history["load"]
    assert abs(loads[0]) > abs(loads[-1])
    assert results.measures["peak_drift"] == pytest.approx(0.01)
    assert results.measures["joint_shear"] == results.history["joint_shear"][-1]


def test_a_laboratorys_joint_shear_is_by_lever_arms(tmp_path):
    case = failing_in("beam hinge").changed({"loading.drift": 0.002, "loading.steps": 1})
    found = run(case, tmp_path).history
    expected = found["load"] * (2 * 1200 / (300 - 12) - 2 * (1200 + 150) / 2000)
    assert found["nominal_joint_shear"] == pytest.approx(expected, rel=1e-3)


def test_a_bolted_joints_first_steps_double_however_few_are_asked(tmp_path):
    changes = {"loading.drift": 0.003, "loading.steps": 1, "joint.position": "exterior"}
    case = default_starter("bolted-angles").changed(changes | {"mesh.refine": 0.5})
    factors = run(case, tmp_path).history["load_factor"]
    factors = factors[factors > 0.1]
    assert factors[0] <= 1 / 8
    assert (factors[1:] <= 2 * factors[:-1]).all()


@pytest.mark.parametrize(("distortion", "mode"), [(0.004, None), (0.03, "connection")])
def test_bolts_that_slip_have_not_given_out(distortion, mode):
    curve, events = (np.arange(1.0, 6), np.array([1, 2, 3, 3.1, 3.15])), [{"event": "yielded"}]
    assert failure_mode(*curve, distortion, {"connection": 1.0}, events) == mode


@pytest.mark.parametrize(
    ("model", "measures", "words"),
    [
        ("steel", {"max_plastic_strain": 0.3}, "fracture"),
        ("concrete", {"first_crack_load": 0.0, "dissipated_energy": 1.0}, "decay under cycles"),
        ("willam-warnke", {"first_crack_load": 1.0, "failure_mode": "joint shear"}, "the mesh"),
    ],
)
def test_a_law_that_is_past_its_limits_says_so(model, measures, words):
    summary = {"input": {"materials": {"m": {"model": model}}}, "measures": measures}
    (caution,) = material_cautions(summary)
    assert words in caution
    assert not list(material_cautions(summary | {"measures": {"max_plastic_strain": 0.1}}))


@pytest.mark.parametrize(
    ("changes", "cautioned"),
    [
        ({"loading.drift": 0.02}, False),
        ({"loading.drift": -0.02}, True),
        ({"loading.drift": 0.02, "loading.path": [1, -1]}, True),
        ({"loading.drift": 0.02, "loading.amplitudes": [1]}, True),
        ({"loading.drift": -0.02, "joint.position": "exterior"}, False),
    ],
)
def test_a_reinforced_knee_that_opens_draws_a_caution(changes, cautioned):
    case = starter("knee-joint").changed(changes)
    said = material_cautions({"input": case.to_dict(), "measures": {"first_crack_load": 1.0}})
    assert any("knee" in caution for caution in said) == cautioned


@pytest.mark.parametrize(
    ("turn", "stress", "kinked"), [(0.5, -1, True), (0.1, -1, False), (0.5, 1, False)]
)
def test_a_compressed_bar_that_turns_far_draws_a_caution(turn, stress, kinked):
    bar = Bars(np.array([[0, 1]]), SteelLaw(2e5, 0.3, 400.0, 0.0), 50.0)
    points, moved = np.array([[0.0, 0, 0], [10, 0, 0]]), np.zeros((2, 6))
    moved[1, 1] = 10 * turn
    role = Role("bars")
    model = SimpleNamespace(
        points=points, parts={"bars": bar}, second_order=True, softens=True, role=lambda _: role
    )
    fields = {"bars": {"axial_stress": np.array([stress])}}
    events = Events(model, "N-mm")
    events.note(SimpleNamespace(number=7, displacement=moved, cell_fields=fields), {})
    summary = {"input": {"materials": {}}, "measures": {"first_crack_load": 1.0}}
    said = list(material_cautions(summary | {"failure": {"events": events.found}}))
    assert ["kinked in compression at step 7" in words for words in said] == [True] * kinked


def test_the_dip_at_a_joints_first_cracks_does_not_end_its_run(tmp_path):
    loading = {"loading.drift": 0.002, "loading.steps": 8, "loading.stop_after_drop": 0.01}
    case = starter("knee-joint").changed(loading | {"mesh.refine": 0.5, "beam.top_bars.count": 2})
    results = jointfe.run(case, tmp_path, report=False)
    load = results.history["load"]
    assert (load / np.maximum.accumulate(load)).min() < 0.99, "it dips"
    assert results.history["load_factor"][-1] == 1
    assert results.measures["failure_mode"] is None
