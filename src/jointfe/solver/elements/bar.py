"""The two-node bar, which carries only axial force."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.compiled import serial
from jointfe.errors import InputError
from jointfe.materials.points import MaterialPoints
from jointfe.materials.voigt import FIRST, SECOND
from jointfe.solver.elements.block import Block, MaterialBlock
from jointfe.solver.elements.part import MaterialPart


@dataclass(frozen=True)
class Bars(MaterialPart):
    """Two-node bars."""

    area: float
    steady_force: float = 0.0  # the compression that it carries without kinking, in second order

    cell_type: ClassVar[str] = "line"
    deck_type: ClassVar[str] = "T3D2"

    def block(self, points: Floats, nodal_stiffness: Callable[[], Floats]) -> Block:
        return BarBlock(self, points)

    def held_directions(self, points: Floats) -> tuple[Ints, Floats]:
        return self.cells, np.subtract(*points[self.cells.T])

    def deck_section(self) -> tuple[str, tuple[float, ...]]:
        return "SOLID SECTION", (self.area,)


class BarBlock(MaterialBlock):
    internal = 0

    def __init__(self, part: Bars, points: Floats) -> None:
        if not part.law.has_plane_stress:
            raise InputError("a bar needs an elastic or a steel material.")
        self.cells, self.count = part.cells, len(part.cells)
        span = points[part.cells[:, 1]] - points[part.cells[:, 0]]
        length = np.linalg.norm(span, axis=1)
        self._direction = span / length[:, None]
        self._operator = np.hstack([-self._direction, self._direction]) / length[:, None]
        self._volume = part.area * length[:, None]
        self.points = MaterialPoints(part.law, self.count, 1)
        self.stretch: Floats = np.zeros((self.count, 1))

    def forces(self, unknowns: Floats) -> Floats:
        self.stretch = self._strain(unknowns)
        self.points.update(self.stretch)
        return self._volume * self.points.stress * self._operator

    def force_change(self, change: Floats) -> Floats:
        return _force_change(self._volume, self.points.tangent, self._operator, change)

    def stiffness(self, out: Floats) -> None:
        # A yielded bar that does not harden would leave the matrix singular.
        tangent = np.maximum(self.points.tangent, 1e-6 * self.points.law.modulus)
        out[:] = (self._volume * self._operator)[:, :, None] * tangent * self._operator[:, None]

    def cell_fields(self) -> dict[str, Floats]:
        return super().cell_fields() | {"axial_stress": self.points.stress[:, 0].copy()}

    def corner_fields(self) -> dict[str, Floats]:
        return {"stress": self._at_ends(self.points.stress)}

    def corner_strains(self) -> dict[str, Floats]:
        return {"strain": self._at_ends(self.stretch) * [1, 1, 1, 2, 2, 2]}

    def _at_ends(self, axial: Floats) -> Floats:
        along = self._direction[:, FIRST] * self._direction[:, SECOND]
        return np.repeat((axial * along)[:, None], 2, axis=1)

    def _strain(self, unknowns: Floats) -> Floats:
        return np.einsum("ei,ei->e", self._operator, unknowns)[:, None]


@serial
def _force_change(volume: Floats, tangent: Floats, operator: Floats, change: Floats) -> Floats:
    forces = np.empty_like(change)
    for e in range(len(change)):
        strain = 0.0
        for i in range(6):
            strain += operator[e, i] * change[e, i]
        for i in range(6):
            forces[e, i] = volume[e, 0] * tangent[e, 0, 0] * strain * operator[e, i]
    return forces
