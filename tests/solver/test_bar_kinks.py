"""The stiffness in bending that embedded bars have in second order."""

import numpy as np
import pytest
from models import numerical_slope
from random_joints import starter
from scipy.spatial.transform import Rotation

from jointfe.mesh.build import build_model
from jointfe.solver.turning.bars import BarFrames

STEADY = 7.0


class Chain:
    """A bar through points, whose elements carry a given tension."""

    def __init__(self, points, tension):
        self.points = np.array(points, dtype=float)
        self.cells = np.column_stack([np.arange(len(points) - 1), np.arange(1, len(points))])
        self.frames = BarFrames(self.cells, self.points, STEADY)
        spans = np.diff(self.points, axis=0)
        axes = spans / np.linalg.norm(spans, axis=1, keepdims=True)
        self.local = tension * np.hstack([-axes, axes])

    def forces(self, moved):
        self.frames.deformation(self._by_element(moved), None)
        return self._by_node(self.frames.forces(self.local.copy()))

    def force_change(self, change):
        own = self._by_element(change)
        self.frames.deformation_change(own, None)
        return self._by_node(self.frames.force_change(own, 0 * own))

    def _by_element(self, moved):
        return moved.reshape(-1, 3)[self.cells].reshape(-1, 6)

    def _by_node(self, forces):
        total = np.zeros_like(self.points)
        np.add.at(total, self.cells, forces.reshape(-1, 2, 3))
        return total.ravel()


def along_x(places):
    return np.outer(places, [1, 0, 0])


@pytest.mark.parametrize(("pressed", "sign"), [(0.99, 1), (1.01, -1)])
def test_an_element_askew_in_a_crack_is_stable_up_to_the_steady_force(pressed, sign):
    chain, slid = Chain(along_x(3 * np.arange(6)), -pressed * STEADY), np.zeros((6, 3))
    slid[3:, 1] = 1e-4
    assert np.sign(chain.forces(slid.ravel()) @ slid.ravel()) == sign


def test_a_bent_bar_that_turns_as_one_has_no_forces():
    chain = Chain([*along_x([0, 1, 1.1, 3]), [3, 1, 0], [3, 2.5, 0]], 0.0)
    moved = Rotation.from_rotvec([0.9, -1.1, 0.65]).apply(chain.points) - chain.points
    assert chain.forces(moved.ravel()) == pytest.approx(0, abs=1e-11)


def test_the_hinges_forces_balance_and_their_tangent_is_their_derivative():
    chain = Chain(along_x([0, 1, 1.4, 3, 4]), -5.0)
    moved, change = 0.1 * np.random.default_rng(0).normal(size=(2, 15))
    expected = numerical_slope(chain.forces, moved, 1e-6) @ change
    forces = chain.forces(moved).reshape(-1, 3)
    assert chain.force_change(change) == pytest.approx(expected, abs=1e-6)
    moments = np.cross(chain.points + moved.reshape(-1, 3), forces)
    assert moments.sum(axis=0) == pytest.approx(0, abs=1e-11)


def test_a_joints_bars_are_steady_up_to_their_yield():
    case = starter("reinforced-joint")
    parts = build_model(case, to_solve=False).parts.values()
    bars = [part for part in parts if part.family == "bars"]
    assert bars
    assert [bar.steady_force for bar in bars] == [bar.area * bar.law.yield_stress for bar in bars]


@pytest.mark.parametrize(("strain", "is_soft"), [(0.01, False), (-0.001, True)])
def test_only_a_shortened_bar_counts_towards_buckling(strain, is_soft):
    chain = Chain(along_x(3 * np.arange(5)), -STEADY)
    chain.forces(strain * chain.points.ravel())
    matrices = np.zeros((4, 6, 6))
    chain.frames.stiffness(matrices)
    expected = -STEADY / (3 * (1 + strain)) if is_soft else 0
    assert matrices[1, 1, 1] == pytest.approx(expected)
