"""What bars and the concrete round them know of each other, beyond their forces."""

from collections.abc import Mapping

import numpy as np

from jointfe.arrays import Floats
from jointfe.materials.law import Lattice
from jointfe.materials.voigt import FIRST, SECOND, TENSOR_SIGNS
from jointfe.solver.elements.bar import BarBlock, Bars
from jointfe.solver.elements.block import Block, MaterialBlock
from jointfe.solver.elements.bond import BondBlock
from jointfe.solver.model import Model

_REACH = 7.5  # diameters: how far a bar controls the cracks (CEB-FIP Model Code 1978)
_FAR, _TRACE = 4, 1e-6  # up to so many reaches off, a bar counts as this ratio
_AROUND = 8  # points of the concrete, whose mean stress presses on a bar


class Reinforcement:
    """Tells softening concrete where the bars are, and bonds what they lie between."""

    def __init__(self, model: Model, blocks: Mapping[str, Block]) -> None:
        solids = [block for block in blocks.values() if isinstance(block, MaterialBlock)]
        self._bars = [block for block in solids if isinstance(block, BarBlock)]
        self._concrete = [(b.points, b.points.lattice) for b in solids if b.points.lattice]
        for points, lattice in self._concrete:
            points.steel = _steel_ratios(model, lattice, len(points.steel))
        self._nodes = len(model.points)
        self._bonds = [b for b in blocks.values() if isinstance(b, BondBlock) and self._concrete]
        if self._bonds:
            from scipy.spatial import KDTree

            tree = KDTree(np.vstack([lattice.places for _, lattice in self._concrete]))
            count = min(_AROUND, tree.n)
            self._around = [
                tree.query(model.points[bond.cells[:, 1]], range(1, count + 1))[1]
                for bond in self._bonds
            ]

    def inform_bonds(self) -> None:
        """Give them their bars' strain and the concrete's stress, as of a converged step."""
        if not self._bonds:
            return
        strain, meeting = np.zeros((2, self._nodes))
        for bars in self._bars:
            for end in bars.cells.T:
                np.add.at(strain, end, bars.stretch[:, 0])
                np.add.at(meeting, end, 1)
        stress = np.vstack(
            [lattice.everywhere(points.stress, TENSOR_SIGNS) for points, lattice in self._concrete]
        )
        for bond, around in zip(self._bonds, self._around, strict=True):
            nodes = bond.cells[:, 1]
            bond.feel(strain[nodes] / meeting[nodes], stress[around].mean(axis=1))


def _steel_ratios(model: Model, lattice: Lattice, count: int) -> Floats:
    """The ratio of bars along each direction at the first `count` points, as a strain-like tensor.

    A bar counts for the points within its reach, or its own element's, spread over that circle.
    Further off it leaves a trace, since it still holds their cracks together, as hoops do a core's.
    """
    from scipy.spatial import KDTree

    ratios, places = np.zeros((count, 6)), lattice.places[:count]
    edges = lattice.edges[:count]
    for bars in model.parts.values():
        if not isinstance(bars, Bars):
            continue
        start, end = model.points[bars.cells.T]
        span = end - start
        lengths = np.linalg.norm(span, axis=1)
        axes = span / lengths[:, None]
        # Each direction on its own, so that a tie does not hide the bar behind it.
        main = np.abs(axes).argmax(axis=1)
        for chosen in (np.flatnonzero(main == k) for k in np.unique(main)):
            near = chosen[KDTree(start[chosen] + span[chosen] / 2).query(places)[1]]
            axis, offset = axes[near], places - start[near]
            along = np.clip((offset * axis).sum(axis=1), 0, lengths[near])
            apart = np.linalg.norm(offset - along[:, None] * axis, axis=1)
            across = np.linalg.norm(np.cross(edges, axis[:, None]), axis=2).max(axis=1)
            reach = np.maximum(_REACH * np.sqrt(4 * bars.area / np.pi), across)
            ratio = np.where(apart <= reach, bars.area / (np.pi * reach**2), _TRACE)
            ratio[apart > _FAR * reach] = 0
            ratios += ratio[:, None] * axis[:, FIRST] * axis[:, SECOND] * [1, 1, 1, 2, 2, 2]
    return ratios
