"""The corotational frames of gaps, links and bolts, which have two nodes and little length."""

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import inlined, kernel
from jointfe.solver.turning.best_fit import whole_turn
from jointfe.solver.turning.corotation import Corotation
from jointfe.solver.turning.solids import turn_matrix
from jointfe.solver.turning.triples import (
    add,
    compose,
    cross,
    dot,
    get_axes,
    get_row,
    read,
    resolve,
    scale,
    set_row,
    write,
)
from jointfe.solver.turning.turns import Turns

# A pair's state is a table of vectors in the model's axes.
_APART, _FORCE, _SPIN, _SHIFT = range(4)  # the last two are along the last change


class PairFrames(Corotation):
    """Each turns with the body that its nodes are on, which takes the moment of their offset."""

    def __init__(self, spans: Floats, turns: Turns) -> None:
        self._spans, self._frames, self._back = spans, turns, turns.sources.T.tocsr()
        self._turns, self._spins = turns.at(np.zeros((len(turns), turns.width)))
        self._state = np.zeros((len(spans), 4, 3))
        self._taken = np.zeros((2, len(turns), turns.width))  # by the sources; and its change

    def deformation(self, unknowns: Floats, whole: Floats) -> Floats:
        self._turns, self._spins = self._frames.at(self._frames.read(whole))
        _deformation(self._spans, self._turns, self._state, unknowns)
        return unknowns

    def forces(self, local: Floats) -> Floats:
        _forces(self._turns, self._spins, self._state, False, local, self._taken[0])
        return local

    def deformation_change(self, change: Floats, whole: Floats) -> Floats:
        _deformation_change(self._turns, self._spins, self._frames.read(whole), self._state, change)
        return change

    def force_change(self, change: Floats, local: Floats) -> Floats:
        _forces(self._turns, self._spins, self._state, True, local, self._taken[1])
        return local

    def stiffness(self, local: Floats) -> None:
        _stiffness(self._turns, local)

    def other_forces(self, change: bool) -> Floats:
        return self._back @ self._taken[int(change)].ravel()


@kernel
def _deformation(spans: Floats, turns: Floats, state: Floats, unknowns: Floats) -> None:
    for e in prange(len(state)):
        _deform(spans, turns, state, unknowns, e)


@kernel
def _deformation_change(
    turns: Floats, spins: Floats, sources: Floats, state: Floats, change: Floats
) -> None:
    for e in prange(len(state)):
        _deform_change(turns, spins, sources, state, change, e)


@kernel
def _forces(
    turns: Floats, spins: Floats, state: Floats, is_change: bool, forces: Floats, taken: Floats
) -> None:
    for e in prange(len(state)):
        _resist(turns, spins, state, is_change, forces, taken, e)


@kernel
def _stiffness(turns: Floats, matrices: Floats) -> None:
    for e in prange(len(turns)):
        _stiffen(turns, matrices, e)


@inlined
def _deform(spans: Floats, turns: Floats, state: Floats, unknowns: Floats, e: int) -> None:
    moved = add(read(unknowns, e, 3), read(unknowns, e, 0), -1.0)
    apart = add(read(spans, e, 0), moved, 1.0)
    set_row(state, e, _APART, apart)
    write(unknowns, e, 0, (0.0, 0.0, 0.0))
    write(unknowns, e, 3, add(moved, resolve(get_axes(turns, e, 0), apart), 1.0))


@inlined
def _deform_change(
    turns: Floats, spins: Floats, sources: Floats, state: Floats, change: Floats, e: int
) -> None:
    shift, spin = add(read(change, e, 3), read(change, e, 0), -1.0), (0.0, 0.0, 0.0)
    for source in range(sources.shape[1]):
        spin = add(spin, get_row(spins, e, source), sources[e, source])
    set_row(state, e, _SPIN, spin)
    set_row(state, e, _SHIFT, shift)
    shift = add(shift, cross(spin, get_row(state, e, _APART)), -1.0)
    write(change, e, 0, (0.0, 0.0, 0.0))
    write(change, e, 3, resolve(whole_turn(get_axes(turns, e, 0)), shift))


@inlined
def _resist(
    turns: Floats,
    spins: Floats,
    state: Floats,
    is_change: bool,
    forces: Floats,
    taken: Floats,
    e: int,
) -> None:
    """The change leaves out that of the spins, which acts on the small moment alone."""
    force, moment = compose(whole_turn(get_axes(turns, e, 0)), read(forces, e, 3)), (0.0, 0.0, 0.0)
    if is_change:
        steady = get_row(state, e, _FORCE)
        force = add(force, cross(get_row(state, e, _SPIN), steady), 1.0)
        moment = cross(steady, get_row(state, e, _SHIFT))
    else:
        set_row(state, e, _FORCE, force)
    moment = add(moment, cross(force, get_row(state, e, _APART)), 1.0)
    for source in range(taken.shape[1]):
        taken[e, source] = dot(get_row(spins, e, source), moment)
    write(forces, e, 0, scale(force, -1.0))
    write(forces, e, 3, force)


@inlined
def _stiffen(turns: Floats, matrices: Floats, e: int) -> None:
    turn_matrix(whole_turn(get_axes(turns, e, 0)), matrices, e, 2)
