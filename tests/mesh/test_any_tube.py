"""Properties of any tube's mesh, and one elastic step of each connection."""

import math
from contextlib import suppress

import numpy as np
import pytest
from random_joints import default_starter
from random_tubes import KINDS, OUTLINES, random_tube
from test_any_joint_mesh import check_step, volume

from jointfe import InputError
from jointfe.mesh.joint.build import build_joint
from jointfe.mesh.joint.geometry import Geometry
from jointfe.mesh.joint.shaping.tube_plan import TubePlan
from jointfe.solver.mechanisms import find_mechanism


def plan_areas(case):
    """Within the wall's mid-surface, the length of that, and a diaphragm's area."""
    column, plates = case.column, case.joint.diaphragms
    a, b = column.depth - column.wall, column.width - column.wall
    radius = a / 2 if column.diameter else max((column.corner_radius or 0) - column.wall / 2, 0)
    inside = a * b - (4 - math.pi) * radius**2
    outline = 2 * (a + b) - (8 - 2 * math.pi) * radius
    if not plates:
        return inside, outline, 0
    area = 0 if plates.kind == "external" else inside - math.pi * (plates.hole or 0) ** 2 / 4
    if out := plates.projection:
        rim = (column.depth + 2 * out) * (column.width + 2 * out)
        area += rim * (math.pi / 4 if column.diameter else 1) - inside
    return inside, outline, area


def check_tube(case, tolerance):
    """Facets cut the arcs, by up to `tolerance`."""
    model, geometry, joint = build_joint(case), Geometry.of(case), case.joint
    (inside, outline, diaphragm), height = plan_areas(case), np.ptp(geometry.upright)
    expected = {".*_walls?": outline * case.column.wall * height, "flanges": 0}
    expected["core"] = inside * height * bool(case.column.concrete)
    if plates := joint.diaphragms:
        expected["diaphragms"] = len(geometry.flange_levels) * diaphragm * plates.thickness
    for _, _, beam in case.beams:
        span = beam.length - (getattr(plates, "projection", None) or -case.column.wall / 2)
        expected["flanges"] += 2 * beam.flange_width * beam.flange_thickness * span
        if bolts := joint.anchors:
            length = bolts.length + case.column.wall / 2
            expected["anchors"] = joint.beam_count * 6 * bolts.area * length
        if embedded := joint.embedded_plates:
            section = embedded.thickness * (2 * beam.flange_width + (embedded.web_height or 0))
            within = section * (embedded.length - case.column.wall / 2)
            expected["embedded_plates"] = expected.get("embedded_plates", 0) + within
    found = {name: volume(model, name) for name in expected}
    assert found == pytest.approx(expected, rel=tolerance)
    if gaps := model.parts.get("gaps"):
        assert np.allclose(*model.points[gaps.cells.T], rtol=0, atol=1e-9)
        assert np.linalg.norm(gaps.normals, axis=1) == pytest.approx(1)
        assert min(gaps.area.min(), gaps.stiffness.min()) > 0
    assert find_mechanism(model) is None
    return model


@pytest.mark.parametrize("outline", OUTLINES)
@pytest.mark.parametrize("kind", KINDS)
def test_any_tube_meshes_soundly_or_is_refused(kind, outline):
    meshed = 0
    for seed, spread in enumerate([1.2, 1.3, 2.5]):
        with suppress(InputError):
            case = random_tube(kind, outline, seed, spread)
            has_arcs = outline != "square" or kind in ("internal", "through")
            check_tube(case.changed({"mesh.size": 5}), 0.05 if has_arcs else 0.01)
            meshed += 1
    assert meshed >= 2


@pytest.mark.parametrize(("kind", "outline"), list(zip(KINDS, 2 * OUTLINES, strict=True)))
def test_half_and_whole_agree_and_the_shears_add_up(kind, outline):
    check_step(random_tube(kind, outline, 0, 1.2).changed({"beam.offset": None}))


@pytest.mark.parametrize("outline", OUTLINES)
def test_no_plan_folds_over_and_each_edge_lies_on_its_curve(outline):
    checked = 0
    for seed in range(60):
        try:
            case = random_tube("through", outline, seed, 3)
        except InputError:
            continue
        plan = TubePlan.of(case, Geometry.of(case))
        lines = []
        for hole, wall in zip(plan.opening, plan.wall, strict=True):
            half = np.interp(np.arange(25) / 8, range(4), [0, hole, wall, wall + plan.ring])
            lines.append(np.append(-half[:0:-1], half))
        x, z = np.meshgrid(*lines, indexing="ij")
        grid = plan.moved(np.column_stack([x.ravel(), 0 * x.ravel(), z.ravel()])).reshape(49, 49, 3)
        corners = [grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]]
        for n, corner in enumerate(corners):
            assert np.cross(corners[n - 3] - corner, corners[n - 1] - corner)[..., 1].min() > 0
        rings = np.maximum.outer(*[np.abs(np.arange(-24, 25))] * 2)
        radii = np.linalg.norm(grid, axis=2)
        assert 2 * radii[rings == 8] == pytest.approx(case.joint.diaphragms.hole)
        if diameter := case.column.diameter:
            assert 2 * radii[rings == 16] == pytest.approx(diameter - case.column.wall)
            rim = diameter / 2 + case.joint.diaphragms.projection
            assert radii[rings == 24] == pytest.approx(rim)
        checked += 1
    assert checked >= 15


@pytest.mark.parametrize(
    "family", ["tube-diaphragm", "round-diaphragm", "tube-anchored", "tube-embedded"]
)
def test_each_starters_default_mesh_is_sound_and_has_both_symmetries(family):
    model = check_tube(default_starter(family), 0.015)
    assert model.mirrored is not None and model.half_turn
