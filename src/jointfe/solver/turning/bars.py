"""The corotational frames of bars, and the stiffness in bending that keeps them from kinking."""

import math

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.compiled import serial
from jointfe.solver.turning.corotation import Corotation
from jointfe.solver.turning.triples import add, dot, get_row, read, scale, set_row, write

# A bar's state is a table of vectors in the model's axes: its first and its present direction; the
# latter's last change; the pull of its hinges on that direction; and its first and present length,
# with its tension less that pull along it.
_FIRST, _ALONG, _SWING, _BENT, _SIZES = range(5)
_ENDS = np.array([[1.0, -1], [-1, 1]])
_STRAIGHT = 1 - 1e-6  # the cosine between two elements that are in line


class BarFrames(Corotation):
    """Each follows its bar's chord.

    Two elements in line are joined by a spring of N L / 2 for each radian between them. With that,
    one of length L can just carry a compression N while it lies askew across an open crack.
    """

    def __init__(self, cells: Ints, points: Floats, steady_force: float = 0.0) -> None:
        spans = points[cells[:, 1]] - points[cells[:, 0]]
        lengths = np.linalg.norm(spans, axis=1)
        self._state = np.zeros((len(spans), 5, 3))
        self._state[:, _FIRST] = self._state[:, _ALONG] = axes = spans / lengths[:, None]
        self._state[:, _SIZES, :2] = lengths[:, None]
        in_line = (cells[:-1, 1] == cells[1:, 0]) & ((axes[:-1] * axes[1:]).sum(axis=1) > _STRAIGHT)
        self._hinges = in_line * steady_force * (lengths[:-1] + lengths[1:]) / 4
        # The compression under which each element's hinges keep it from zigzagging.
        self._held = 2 * (np.append(self._hinges, 0) + np.append(0, self._hinges)) / lengths
        self._is_sliver = lengths < lengths.mean() / 2

    def deformation(self, unknowns: Floats, whole: Floats) -> Floats:
        _stretch(self._state, False, unknowns)
        return unknowns

    def forces(self, local: Floats) -> Floats:
        _pull(self._state, self._hinges, False, local, local)
        return local

    def deformation_change(self, change: Floats, whole: Floats) -> Floats:
        stretch = change.copy()
        _stretch(self._state, True, stretch)
        return stretch

    def force_change(self, change: Floats, local: Floats) -> Floats:
        _pull(self._state, self._hinges, True, change, local)
        return local

    def stiffness(self, local: Floats) -> None:
        """Without the hinges, which would join nodes two elements apart and fill the factor.

        They cancel the compression of a sliver, and of an element that an open crack has stretched,
        which would else pass for a mode of buckling. Others keep theirs, so that a slender member
        is still seen to buckle.
        """
        chord, (rest, length, tension) = self._state[:, _ALONG], self._state[:, _SIZES].T
        held = self._held * (self._is_sliver | (length > rest))
        tension = np.maximum(tension, np.minimum(tension + held, 0))
        across = (tension / length)[:, None, None]
        along = np.einsum("eii->e", local[:, :3, :3])[:, None, None] - across
        block = along * chord[:, :, None] * chord[:, None] + across * np.eye(3)
        local[:] = (_ENDS[:, None, :, None] * block[:, None, :, None]).reshape(-1, 6, 6)


@serial
def _stretch(state: Floats, is_change: bool, motions: Floats) -> None:
    for e in range(len(state)):
        moved = add(read(motions, e, 3), read(motions, e, 0), -1.0)
        first, rest = get_row(state, e, _FIRST), state[e, _SIZES, 0]
        if is_change:
            along = get_row(state, e, _ALONG)
            stretch = dot(moved, along)
            set_row(state, e, _SWING, scale(add(moved, along, -stretch), 1 / state[e, _SIZES, 1]))
        else:
            now = add(moved, first, rest)
            state[e, _SIZES, 1] = length = math.sqrt(dot(now, now))
            set_row(state, e, _ALONG, scale(now, 1 / length))
            stretch = dot(moved, add(now, first, rest)) / (length + rest)  # which cannot cancel
        write(motions, e, 0, (0.0, 0.0, 0.0))
        write(motions, e, 3, scale(first, stretch))


@serial
def _pull(state: Floats, hinges: Floats, is_change: bool, change: Floats, forces: Floats) -> None:
    """A hinge stores k |a - b|^2 / 2 between the directions a and b, whatever the bar's turn."""
    row = _SWING if is_change else _ALONG
    for e in range(len(state)):
        own, bent = get_row(state, e, row), (0.0, 0.0, 0.0)
        along, length = get_row(state, e, _ALONG), state[e, _SIZES, 1]
        if e:
            bent = add(bent, add(own, get_row(state, e - 1, row), -1.0), hinges[e - 1] / length)
        if e < len(hinges):
            bent = add(bent, add(own, get_row(state, e + 1, row), -1.0), hinges[e] / length)
        tension = dot(read(forces, e, 3), get_row(state, e, _FIRST))
        if is_change:
            steady = get_row(state, e, _BENT)
            stretch = dot(add(read(change, e, 3), read(change, e, 0), -1.0), along)
            bent = add(bent, steady, -stretch / length)
            tension -= dot(bent, along) + dot(steady, own)
            bent = add(bent, own, state[e, _SIZES, 2])
        else:
            set_row(state, e, _BENT, bent)
            state[e, _SIZES, 2] = tension = tension - dot(bent, along)
        pull = add(bent, along, tension)
        write(forces, e, 0, scale(pull, -1.0))
        write(forces, e, 3, pull)
