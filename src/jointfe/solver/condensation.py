"""Static condensation of the unknowns that belong to one element alone."""

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import kernel


def condense(matrices: Floats, nodal: int) -> None:
    """Turn each [[A, B], [C, D]] into [[A - B D'C, B D'], [-D'C, D']], where D' inverts D."""
    _sweep(matrices, nodal)


def nodal_share(matrices: Floats, residual: Floats) -> Floats:
    """What the elements' internal residuals take from their nodes' residuals."""
    nodal = matrices.shape[1] - residual.shape[1]
    return np.einsum("eij,ej->ei", matrices[:, :nodal, nodal:], residual)


def recover(matrices: Floats, change: Floats, residual: Floats) -> Floats:
    """The change of the internal unknowns that goes with a change of the nodal ones."""
    return np.einsum("eij,ej->ei", matrices[:, change.shape[1] :], np.hstack([change, residual]))


@kernel
def _sweep(matrices: Floats, nodal: int) -> None:
    size = matrices.shape[1]
    for e in prange(len(matrices)):
        pivot_row = np.empty(size)
        for k in range(nodal, size):
            inverse = 1 / matrices[e, k, k]
            for j in range(size):
                pivot_row[j] = -inverse * matrices[e, k, j]
            pivot_row[k] = inverse
            for i in range(size):
                row = matrices[e, i]
                factor = row[k]
                row[k] = 0.0
                for j in range(size):
                    row[j] += factor * pivot_row[j]
            for j in range(size):
                matrices[e, k, j] = pivot_row[j]
