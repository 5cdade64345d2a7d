"""Parts of different connections in one joint."""

import pytest
from random_joints import default_starter
from test_arrangements import SHALLOW, run

from jointfe import check
from jointfe.post.measures.panel import CARRIERS
from jointfe.solver.mechanisms import find_mechanism

STUDS = {"diameter": 0.75, "length": 3, "spacing": 8}
SLAB = {"joint.slab": {"thickness": 4, "width": 60, "concrete": "C30/37", "studs": STUDS}}
LIGHT = {"loading.drift": 1e-4, "loading.axial_load": None, "mesh.size": 12, "mesh.refine": 0.5}


@pytest.mark.parametrize(
    ("family", "changes"),
    [
        ("tube-diaphragm", {}),
        ("round-diaphragm", {}),
        ("tube-embedded", {}),
        ("tube-anchored", {"joint.position": "exterior"}),
        ("steel-column", {"left_beam": SHALLOW, "joint.position": "roof"}),
    ],
)
def test_a_slab_stiffens_any_connection_and_no_model_ignores_it(family, changes):
    bare = default_starter(family).changed(LIGHT | changes)
    (_, alone), (model, steps) = run(bare), run(bare.changed(SLAB))
    found = steps[-1][1]
    assert find_mechanism(model) is None
    assert 1.02 < found["load"] / alone[-1][1]["load"] < 3
    carried = sum(found.get(f"{name}_shear", 0) for name in CARRIERS)
    assert carried == pytest.approx(found["joint_shear"], rel=1e-3)
    assert all(result.capacity is None for result in check(bare.changed(SLAB)).values())
