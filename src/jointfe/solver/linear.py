"""Sparse direct solvers behind one interface: rslab, or scipy's SuperLU where rslab is missing."""

import logging
from typing import Any, Protocol

import numba
from scipy import sparse

from jointfe.arrays import Floats

_log = logging.getLogger(__name__)


class SingularMatrixError(ArithmeticError):
    """The stiffness matrix could not be factorised."""


class LinearSolver(Protocol):
    """Factorises matrices of one pattern. A symmetric one comes as its lower triangle."""

    name: str

    def factorise(self, matrix: sparse.csc_array) -> None: ...

    def solve(self, right_side: Floats) -> Floats: ...


class RslabSolver:
    name = "rslab"

    def __init__(self, symmetric: bool) -> None:
        import rslab

        self._analyse = rslab.analyze
        self._path = "ldlt" if symmetric else "lu"
        self._symbolic: Any = None
        self._factor: Any = None

    def factorise(self, matrix: sparse.csc_array) -> None:
        if self._symbolic is None:
            self._symbolic = self._analyse(
                matrix, path=self._path, ordering="metis", threads=numba.get_num_threads()
            )
        self._factor = None  # free the old factor first
        try:
            self._factor = self._symbolic.factor(matrix.data)
        except RuntimeError as error:
            raise SingularMatrixError(str(error)) from error

    def solve(self, right_side: Floats) -> Floats:
        return self._factor.solve(right_side)


class ScipySolver:
    name = "scipy"

    def __init__(self, symmetric: bool) -> None:
        self._symmetric = symmetric
        self._factor: Any = None

    def factorise(self, matrix: sparse.csc_array) -> None:
        from scipy.sparse.linalg import splu

        if self._symmetric:
            matrix = sparse.csc_array(matrix + sparse.tril(matrix, -1).T)
        self._factor = None
        try:
            self._factor = splu(
                matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise SingularMatrixError(str(error)) from error

    def solve(self, right_side: Floats) -> Floats:
        return self._factor.solve(right_side)


def linear_solver(name: str, symmetric: bool) -> LinearSolver:
    """`name` is "auto" for the fastest solver installed, or "scipy"."""
    if name != "scipy":
        try:
            return RslabSolver(symmetric)
        except ImportError:
            _log.warning("rslab is not installed: using scipy's much slower sparse solver")
    return ScipySolver(symmetric)
