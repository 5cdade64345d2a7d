"""The two-node bolt, which carries tension along its line and shear across it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.materials.points import MaterialPoints
from jointfe.materials.voigt import FIRST, SECOND
from jointfe.solver.elements.block import Block, MaterialBlock
from jointfe.solver.elements.part import MaterialPart, held_every_way


@dataclass(frozen=True)
class Bolts(MaterialPart):
    """Bolts of a `BoltLaw`. Their shear has no arm: tie both nodes to the plane of slip."""

    across: Floats  # each one's first direction of slip

    cell_type: ClassVar[str] = "line"
    deck_type: ClassVar[str] = ""

    def block(self, points: Floats, nodal_stiffness: Callable[[], Floats]) -> Block:
        return BoltBlock(self, points)

    def held_directions(self, points: Floats) -> tuple[Ints, Floats]:
        return held_every_way(self.cells)


class BoltBlock(MaterialBlock):
    internal = 0

    def __init__(self, part: Bolts, points: Floats) -> None:
        self.cells, self.count = part.cells, len(part.cells)
        span = points[part.cells[:, 1]] - points[part.cells[:, 0]]
        self._length = np.linalg.norm(span, axis=1, keepdims=True)
        along = span / self._length
        axes = np.stack([along, part.across, np.cross(along, part.across)], axis=1)
        self._operator = np.concatenate([-axes, axes], axis=2)
        self._tensor = (along[:, FIRST] * along[:, SECOND])[:, None].repeat(2, axis=1)
        self._motion: Floats = np.zeros((self.count, 3))
        self.points = MaterialPoints(part.law, self.count, 3)
        self.points.update(self._motion)
        # A slack bolt may be all that holds a plate, and would leave the matrix singular.
        self._least = 1e-6 * self.points.tangent.copy()

    def forces(self, unknowns: Floats) -> Floats:
        self._motion = np.einsum("eij,ej->ei", self._operator, unknowns)
        self.points.update(self._motion)
        return np.einsum("eij,ei->ej", self._operator, self.points.stress)

    def force_change(self, change: Floats) -> Floats:
        motion = np.einsum("eij,ej->ei", self._operator, change)
        return np.einsum("eij,ei->ej", self._operator, self.points.stress_change(motion))

    def stiffness(self, out: Floats) -> None:
        tangent = self.points.tangent + self._least
        out[:] = self._operator.transpose(0, 2, 1) @ tangent @ self._operator

    def corner_fields(self) -> dict[str, Floats]:
        return {"stress": self.cell_fields()["axial_stress"][:, None, None] * self._tensor}

    def corner_strains(self) -> dict[str, Floats]:
        strain = self._motion[:, :1] / self._length
        return {"strain": strain[:, None] * self._tensor * [1, 1, 1, 2, 2, 2]}
