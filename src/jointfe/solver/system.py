"""A model's equations: the residual at given unknowns, and Newton corrections to it."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.errors import InputError
from jointfe.solver import condensation
from jointfe.solver.assembly import Assembler
from jointfe.solver.dofs import Dofs
from jointfe.solver.elements.block import Block
from jointfe.solver.elements.gap import GapBlock
from jointfe.solver.elements.shell import ShellBlock
from jointfe.solver.elements.solid import SolidBlock
from jointfe.solver.linear import linear_solver
from jointfe.solver.model import Gaps, Model, Part, Shells, Solids

# A gap judges its status with this share of its nodes' stiffness. It affects only how fast the
# iteration converges, and little between 0.02 and 1.
_GAP_STATUS_STIFFNESS = 0.1


@dataclass(frozen=True)
class Balance:
    """How far some unknowns are from equilibrium."""

    residual: Floats  # applied less resisting force, for every unknown
    error: float  # the norm of the part that no support takes
    force: float  # the norm of the loads and reactions


@dataclass(frozen=True)
class _Placed:
    """A block, the places of its unknowns, and its condensed matrices."""

    block: Block
    numbers: Ints
    nodal: Ints
    internal: Ints
    matrices: Floats


class System:
    """The unknowns are the nodal components, followed by every block's internal unknowns."""

    def __init__(self, model: Model, solver: str = "auto") -> None:
        self.model = model
        self.dofs = Dofs(model)
        self.seconds: Counter[str] = Counter()
        self.factorisations = 0
        self.size = self._displacements = self.dofs.count
        self._placed: dict[str, _Placed] = {}
        with self._timed("setup"):
            # Gaps come last, since they take their scale from the elements around them.
            for name, part in sorted(model.parts.items(), key=lambda p: isinstance(p[1], Gaps)):
                try:
                    self._place(name, part)
                except InputError as error:
                    raise InputError(f'part "{name}": {error}') from None
            symmetric = all(block.symmetric for block in self.blocks.values())
            nodal = [placed.nodal for placed in self._placed.values()]
            self._assembler = Assembler(nodal, self.dofs.expand, lower=symmetric)
            self.linear = linear_solver(solver, symmetric)
        self._reduce = self.dofs.expand.T.tocsr()
        # Moments join the norms as forces at a typical element's size, whatever the units.
        self._scale = np.ones(self.dofs.active.shape)
        self._scale[:, 3:] /= _typical_length(model)
        self._scale = self._scale[self.dofs.active]

    @property
    def blocks(self) -> dict[str, Block]:
        return {name: placed.block for name, placed in self._placed.items()}

    @property
    def equations(self) -> int:
        return self.dofs.expand.shape[1]

    def balance(self, unknowns: Floats, factor: float) -> Balance:
        """Set every element's trial state, and weigh its forces against the load."""
        count, load = self.dofs.count, factor * self.dofs.load
        residual = np.zeros(self.size)
        residual[:count] = load
        with self._timed("forces"):
            for placed in self._placed.values():
                forces = placed.block.forces(unknowns[placed.numbers])
                residual -= np.bincount(placed.numbers.ravel(), forces.ravel(), self.size)
        nodal = self._scale * residual[:count]
        free = np.concatenate([self._reduce @ nodal, residual[count:]])
        return Balance(residual, _norm(free), _norm(self._scale * load - nodal))

    def work(self, change: Floats, residual: Floats) -> float:
        """The work of a residual along a change, over the unknowns that are displacements."""
        n = self._displacements
        return float(np.einsum("i,i", change[:n], residual[:n]))

    def factorise(self) -> None:
        """Form and factorise the tangent at the trial state."""
        with self._timed("stiffness"):
            for placed in self._placed.values():
                placed.block.stiffness(placed.matrices)
                condensation.condense(placed.matrices, placed.nodal.shape[1])
            matrix = self._assembler.assemble([p.matrices for p in self._placed.values()])
        if self.equations:
            with self._timed("factorise"):
                self.linear.factorise(matrix)
        self.factorisations += 1

    def correction(self, residual: Floats, factor_change: float = 0.0) -> Floats:
        """The change that removes `residual` while the supports move by `factor_change`."""
        count = self.dofs.count
        with self._timed("solve"):
            change = np.zeros(self.size)
            change[:count] = factor_change * self.dofs.imposed
            right_side = residual[:count].copy()
            for placed in self._placed.values():
                taken = condensation.nodal_share(placed.matrices, residual[placed.internal])
                if factor_change:
                    n = placed.nodal.shape[1]
                    taken += np.einsum(
                        "eij,ej->ei", placed.matrices[:, :n, :n], change[placed.nodal]
                    )
                right_side -= np.bincount(placed.nodal.ravel(), taken.ravel(), count)
            if self.equations:
                change[:count] += self.dofs.expand @ self.linear.solve(self._reduce @ right_side)
            for placed in self._placed.values():
                change[placed.internal] = condensation.recover(
                    placed.matrices, change[placed.nodal], residual[placed.internal]
                )
        return change

    def switch(self) -> int:
        with self._timed("forces"):
            return sum(block.switch() for block in self.blocks.values())

    def commit(self) -> None:
        for block in self.blocks.values():
            block.commit()

    def revert(self) -> None:
        for block in self.blocks.values():
            block.revert()

    def _place(self, name: str, part: Part) -> None:
        block: Block
        match part:
            case Solids():
                block = SolidBlock(part, self.model.points)
            case Shells():
                block = ShellBlock(part, self.model.points)
            case Gaps():
                around = self._nodal_stiffness()[part.cells].min(axis=1)
                block = GapBlock(part, _GAP_STATUS_STIFFNESS * around)
        count = len(part.cells)
        nodal = self.dofs.numbers[part.cells, : part.components].reshape(count, -1)
        internal = self.size + np.arange(count * block.internal).reshape(count, -1)
        self.size += internal.size
        if not isinstance(part, Gaps):
            self._displacements = self.size
        numbers = np.hstack([nodal, internal])
        matrices = np.empty((count, numbers.shape[1], numbers.shape[1]))
        self._placed[name] = _Placed(block, numbers, nodal, internal, matrices)

    def _nodal_stiffness(self) -> Floats:
        """Each node's least elastic stiffness in translation; infinite if it has no element."""
        diagonal = np.zeros(self.size)
        for placed in self._placed.values():
            placed.block.forces(np.zeros(placed.numbers.shape))
            placed.block.stiffness(placed.matrices)
            np.add.at(diagonal, placed.numbers, np.einsum("eii->ei", placed.matrices))
        least = self.dofs.by_node(diagonal)[:, :3].min(axis=1)
        return np.where(least > 0, least, np.inf)

    @contextmanager
    def _timed(self, task: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[task] += time.perf_counter() - start


def _norm(vector: Floats) -> float:
    # Not BLAS, whose threads would compete with the kernels' for the cores.
    return float(np.sqrt(np.einsum("i,i", vector, vector)))


def _typical_length(model: Model) -> float:
    shells = [part.cells for part in model.parts.values() if isinstance(part, Shells)]
    if not shells:
        return 1.0
    corners = model.points[np.vstack(shells)]
    return float(np.median(np.linalg.norm(corners[:, 2] - corners[:, 0], axis=1)))
