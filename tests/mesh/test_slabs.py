"""Slabs, against stress blocks; and what is said of them."""

import re

import pytest
from floors import coarse

import jointfe
from benchmarks import slabs
from jointfe import InputError
from jointfe.mesh.build import build_model


@pytest.mark.parametrize("name", ["sagging, partial", "hogging, full"])
def test_a_composite_beam_reaches_its_plastic_moment(name):
    """benchmarks/slabs.py has all four, on the default mesh."""
    sags, spacing = slabs.CONNECTIONS[name]
    case = slabs.composite_beam(sags, spacing, refine=0.6)
    plastic, degree = slabs.plastic_moment(case, sags, slabs.SUPPORTS)
    assert (degree < 1) == name.endswith("partial")
    found = slabs.largest_moment(case, sags, slabs.SUPPORTS, steps=4)
    assert found == pytest.approx(plastic, rel=0.05)


def test_a_slab_makes_the_sagging_side_the_stiffer(tmp_path):
    case = coarse("welded-slab", {"loading.drift": 0.004})
    found = jointfe.run(case, tmp_path / "run", report=False).measures
    assert found["left_moment"] > 1.1 * found["right_moment"] > 0
    for name in ("moment", "rotation"):
        assert found[f"left_{name}"] + found[f"right_{name}"] == pytest.approx(2 * found[name])
    assert jointfe.export(case, tmp_path / "deck.inp")


def test_leons_bars_alone_bring_a_slab_whose_sizes_are_told():
    case = jointfe.load_case(slabs.LEON.with_name("leon-23.3.toml"))
    model = build_model(case.changed({"loading.drift": 0.02, "mesh.refine": 0.5}))
    assert {"slab", "slab_bars", "slab_cross_bars", "seat_bolts", "web_bolts"} <= model.parts.keys()
    told = " ".join(model.warnings)
    assert all(f"{key} = " in told for key in ("thickness", "studs.spacing", "column_bolts.gauge"))


def test_a_design_model_that_knows_no_slab_declines():
    welded, bolted = (coarse(name) for name in ("welded-slab", "composite-connection"))
    assert all(result.capacity is None for result in jointfe.check(welded).values())
    without = bolted.changed({"joint.slab": None, "joint.slab_bars.concrete": "concrete"})
    assert jointfe.check(bolted)["leon"].capacity == jointfe.check(without)["leon"].capacity > 0


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("slab.width", 16, "joint.slab.width: must pass round the column"),
        ("slab.thickness", 100, "joint.slab.thickness: is 100"),
        ("slab.overhang", 10, "joint.slab.overhang: is only for a joint with one beam"),
        ("slab.studs", None, "joint.slab.studs: is missing"),
        ("slab.studs.length", 5, "joint.slab.studs.length: is more than"),
        ("slab.studs.per_row", 3, "joint.slab.studs.gauge: puts studs off the flange"),
        ("slab_bars.height", 4, "joint.slab_bars.height: is 4, outside the slab"),
        ("slab_bars.spread", 60, "joint.slab_bars.spread: is 60"),
        ("slab_bars.count", 5, "joint.slab_bars.count: must be even"),
        ("slab", None, "joint.slab: is missing"),
        ("setback", 1, "joint.setback: is only for a beam on bolted angles"),
    ],
)
def test_slabs_that_cannot_be_built_are_named(key, value, message):
    with pytest.raises(InputError, match=re.escape(message)):
        build_model(coarse("welded-slab", {f"joint.{key}": value}))
