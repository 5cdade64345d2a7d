"""Elements' tangents with their internal unknowns eliminated, eight elements at a time.

A product with these costs a fifth of one through the material points, and leaves the iteration
only the nodes to solve for. They are in single precision, as only the residual must be exact.
"""

from collections.abc import Callable

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import inlined, kernel_in_order
from jointfe.solver.lanes import LANES, filled, in_lanes, load, signed, store

NODAL = 24  # of a brick and of a shell


class Condensed:
    """Each matrix is the rows of its lower triangle. An internal unknown's row ends as its shares
    in the earlier ones' residuals, and the inverse of its pivot."""

    def __init__(self, steady: Floats, components: int, form: Callable[[Floats, Floats], None]):
        """`form` fills its second argument with the first plus the points' tangents, and calls
        `eliminate`. That first is `steady`, the part of the matrices which never changes."""
        count, size, _ = steady.shape
        self._steady, self._form = in_lanes(steady[:, *np.tril_indices(size)]), form
        self._matrices, self._components = np.empty_like(self._steady), components
        self._left = np.zeros((len(self._steady), size, LANES), dtype=np.float32)
        self._count, self._internal = count, size - NODAL

    def refresh(self) -> None:
        """At the trial state."""
        self._form(self._steady, self._matrices)

    def force_change(self, change: Floats) -> Floats:
        forces = np.empty_like(change)
        _multiply(self._matrices, self._components, change, forces)
        return forces

    def stiffness(self, out: Floats) -> None:
        _unpack(self._matrices, out)

    def shares(self, residual: Floats) -> Floats:
        """What the nodes resist if the internal unknowns alone remove their own residual."""
        forces = np.empty((self._count, NODAL))
        _pass_on(self._matrices, residual, self._left, forces)
        return forces

    def recovered(self, change: Floats) -> Floats:
        """The internal change that removes that residual, if the nodes move too."""
        internal = np.empty((self._count, self._internal))
        _recover(self._matrices, self._components, self._left, change, internal)
        return internal


@inlined
def row_start(row: int) -> int:
    return LANES * (row * (row + 1) // 2)


@inlined
def eliminate(matrices: Floats, batch: int, size: int) -> None:
    start = batch * row_start(size)
    for last in range(size - 1, NODAL - 1, -1):
        pivots = start + row_start(last)
        inverse = filled(1) / load(matrices, pivots + LANES * last)
        store(matrices, pivots + LANES * last, inverse)
        for i in range(last - 1, -1, -1):
            share, row = inverse * load(matrices, pivots + LANES * i), start + row_start(i)
            for j in range(0, LANES * i + 1, LANES):
                store(
                    matrices, row + j, load(matrices, row + j) - share * load(matrices, pivots + j)
                )
            store(matrices, pivots + LANES * i, share)


@inlined
def _motions(change: Floats, components: int, batch: int, out: Floats) -> None:
    """Less the first node's translation, which round-off would otherwise turn into forces."""
    for lane in range(LANES):
        e = np.uint64(min(LANES * batch + lane, len(change) - 1))
        for i in range(NODAL):
            out[i, lane] = change[e, i]
        for node in range(0, NODAL, components):
            for k in range(3):
                out[np.uint64(node + k), lane] = change[e, np.uint64(node + k)] - change[e, k]


@inlined
def _out_of_lanes(values: Floats, first: int, batch: int, out: Floats) -> None:
    for lane in range(min(LANES, len(out) - LANES * batch)):
        for i in range(out.shape[1]):
            out[np.uint64(LANES * batch + lane), i] = values[np.uint64(first + i), lane]


@kernel_in_order
def _multiply(matrices: Floats, components: int, change: Floats, forces: Floats) -> None:
    for index in prange(len(matrices)):
        batch = signed(index)
        given, total = np.empty((NODAL, LANES), np.float32), np.empty((NODAL, LANES), np.float32)
        _motions(change, components, batch, given)
        _times(matrices, batch * matrices.shape[1] * LANES, given, total)
        _out_of_lanes(total, 0, batch, forces)


@inlined
def _times(matrices: Floats, start: int, given: Floats, total: Floats) -> None:
    """Two rows at a time. Each entry serves for its mirror image too."""
    for i in range(0, NODAL, 2):
        one, two, at = start + row_start(i), start + row_start(i + 1), LANES * i
        u, v, between = load(given, at), load(given, at + LANES), load(matrices, two + at)
        first = load(matrices, one + at) * u + between * v
        second = load(matrices, two + at + LANES) * v + between * u
        for j in range(0, at, LANES):
            a, b, w = load(matrices, one + j), load(matrices, two + j), load(given, j)
            first += a * w
            second += b * w
            store(total, j, load(total, j) + a * u + b * v)
        store(total, at, first)
        store(total, at + LANES, second)


@kernel_in_order
def _pass_on(matrices: Floats, residual: Floats, left: Floats, forces: Floats) -> None:
    for index in prange(len(matrices)):
        own = np.empty((left.shape[1], LANES), np.float32)
        _take_shares(matrices, residual, signed(index), own, left)
        _out_of_lanes(own, 0, signed(index), forces)


@inlined
def _take_shares(matrices: Floats, residual: Floats, batch: int, own: Floats, left: Floats) -> None:
    size = len(own)
    for j in range(0, LANES * size, LANES):
        store(own, j, filled(0))
    for lane in range(min(LANES, len(residual) - LANES * batch)):
        for i in range(size - NODAL):
            own[NODAL + i, lane] = -residual[LANES * batch + lane, i]
    for last in range(size - 1, NODAL - 1, -1):
        value, row = load(own, LANES * last), batch * row_start(size) + row_start(last)
        store(left, LANES * (batch * size + last), value)
        for j in range(0, LANES * last, LANES):
            store(own, j, load(own, j) - value * load(matrices, row + j))


@kernel_in_order
def _recover(matrices: Floats, components: int, left: Floats, change: Floats, out: Floats) -> None:
    for index in prange(len(matrices)):
        known = np.empty((left.shape[1], LANES), np.float32)
        _motions(change, components, signed(index), known)
        _follow(matrices, left, signed(index), known)
        _out_of_lanes(known, NODAL, signed(index), out)


@inlined
def _follow(matrices: Floats, left: Floats, batch: int, known: Floats) -> None:
    size = len(known)
    for i in range(NODAL, size):
        row = batch * row_start(size) + row_start(i)
        total = load(left, LANES * (batch * size + i)) * load(matrices, row + LANES * i)
        for j in range(0, LANES * i, LANES):
            total += load(known, j) * load(matrices, row + j)
        store(known, LANES * i, filled(0) - total)


@kernel_in_order
def _unpack(matrices: Floats, out: Floats) -> None:
    for e in prange(len(out)):
        batch, lane, k = e // np.uint64(LANES), e % np.uint64(LANES), np.uint64(0)
        for i in range(NODAL):
            for j in range(i + 1):
                out[e, i, j] = out[e, j, i] = matrices[batch, k, lane]
                k += np.uint64(1)
