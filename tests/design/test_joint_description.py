import re

import pytest
from models import small_joint
from worked import EXAMPLES, example, result

from jointfe import InputError, JointCase
from jointfe.mesh.joint.build import build_joint

RODS = {"size": "#4", "steel": "steel", "x": 2, "z": [1]}
STUDS = {"diameter": 0.5, "length": 4, "x": [0], "z": [9]}


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("deierlein-1", {"column.type": "reinforce"}, 'column.type: "reinforce" is not available'),
        ("deierlein-1", {"column.covr": 2}, 'column.covr: unknown key. Did you mean "cover"?'),
        ("deierlein-1", {"column.width": 30}, "column.bars[1].z: 17 is outside the concrete"),
        ("deierlein-1", {"joint.ties.size": "#12"}, 'joint.ties.size: "#12" is not a US bar size'),
        ("deierlein-1", {"joint.ties.steel": "concrete"}, 'joint.ties.steel: "concrete" is a conc'),
        ("deierlein-1", {"joint.ties.steel": "bar"}, 'Did you mean "bars"?'),
        ("deierlein-1", {"joint.ties.layers": 9}, "joint.ties.layers: is 9, more than fit"),
        ("deierlein-1", {"joint.flange_studs": STUDS}, "studs.z: 9 is outside the flange"),
        ("deierlein-1", {"joint.detail": "direct"}, 'joint.detail: cannot be "direct"'),
        ("deierlein-1", {"joint.embedment": 9}, "joint.embedment: is only for an exterior"),
        ("deierlein-1", {"joint.jacket": {"thickness": 1, "steel": "a36"}}, "jacket: does not go"),
        ("azizinamini-6.5", {"joint.detail": None}, "joint.detail: is missing"),
        ("chou-uang-1", {"column.shape.depth": 600}, "column.shape.depth: is 600, more than"),
        ("zhang-jirsa-1", {"beam.top_bars.count": None}, "beam.top_bars.count: is missing"),
        ("leon-23.4", {"design.frame.gravity_loads": [1]}, "gravity_loads: needs one value"),
        ("leon-23.4", {"design.floor.inertia": "9 in3"}, "is not a second moment of area"),
    ],
)
def test_bad_descriptions(name, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        example(name).changed(changes)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_the_resolved_input_rebuilds_each_example(path):
    keys = example(path.stem).to_dict()
    assert JointCase.from_dict(keys).to_dict() == keys


def test_a_new_size_replaces_what_went_with_the_old():
    case = example("chou-uang-1").changed({"joint.ties.size": "No. 5", "beam.section": "W21x44"})
    assert case.joint.ties.area == pytest.approx(0.31 * 25.4**2)
    assert (case.beam.depth, case.beam.plastic_modulus) == (pytest.approx(20.7 * 25.4), None)


@pytest.mark.parametrize(
    ("key", "written", "value"),
    [
        ("moment_strength", "100 kN-m", 885.0746),
        ("moment_strength", "10 kip-ft", 120),
        ("inertia", "1 ft^4", 12**4),
        ("dead_load", "1.2 klf", 0.1),
    ],
)
def test_compound_units(key, written, value):
    floor = example("leon-23.1").changed({f"design.floor.{key}": written}).design.floor
    assert getattr(floor, key) == pytest.approx(value)


def test_a_material_that_lacks_a_value_is_named():
    elastic = {"materials.a36": {"model": "elastic", "modulus": 29000}}
    missing = result("deierlein-1", "deierlein-design", elastic).missing
    assert missing[0].startswith("materials.a36.yield_stress")


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"loading": None}, "loading.beam_shear"),
        ({"joint.rods": RODS, "joint.detail": "direct"}, "joint.rods"),
    ],
)
def test_finite_elements_refuse_what_they_would_leave_out(changes, key):
    case = small_joint(changes)
    with pytest.raises(InputError, match=f"{key}: "):
        build_joint(case)


def test_finite_elements_give_a_hybrid_web_its_own_steel():
    web = {"materials.web": {"model": "elastic", "modulus": 123}, "beam.web_steel": "web"}
    parts = build_joint(small_joint(web)).parts
    assert parts["web"].law.modulus == 123 != parts["flanges"].law.modulus


def test_models_of_rectangular_tubes_do_not_rate_a_round_one():
    changes = {"column.diameter": 24, "joint.position": "exterior"}
    for model in ("azizinamini-prakash", "pci-embedded", "mattock-gaafar"):
        found = result("azizinamini-6.5", model, changes)
        assert found.capacity is None
        assert found.missing[0].startswith("column.diameter: the model does not apply")
