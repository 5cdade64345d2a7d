"""The eight-node brick, with nine incompatible modes so that it does not lock in bending."""

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import kernel
from jointfe.materials.law import MaterialPoints
from jointfe.solver.elements.block import MaterialBlock
from jointfe.solver.elements.shapes import CUBE, GAUSS, gradients, shape_values
from jointfe.solver.model import Solids

_FUNCTIONS = 11  # eight nodes and three modes
_SIZE = 3 * _FUNCTIONS
_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


class SolidBlock(MaterialBlock):
    internal = 9

    def __init__(self, part: Solids, points: Floats) -> None:
        self.cells, self.count = part.cells, len(part.cells)
        self._gradients, self._weights = gradients(CUBE, points[part.cells])
        length = np.cbrt(self._weights.sum(axis=1))
        self.points = MaterialPoints(part.law, np.repeat(length, 8), 6)
        self._strain = np.empty((8 * self.count, 6))

    def forces(self, unknowns: Floats) -> Floats:
        _strains(self._gradients, unknowns, self._strain)
        self.points.update(self._strain)
        return self._integrate(self.points.stress)

    def force_change(self, change: Floats) -> Floats:
        _strains(self._gradients, change, self._strain)
        return self._integrate(self.points.stress_change(self._strain))

    def stiffness(self, out: Floats) -> None:
        _stiffness(self._gradients, self._weights, self.points.tangent, out)

    def corner_fields(self) -> dict[str, Floats]:
        stress = self.points.stress.reshape(self.count, 8, 6)
        return {"stress": self._to_corners(stress, shape_values(CUBE, GAUSS * CUBE))}

    def _integrate(self, stress: Floats) -> Floats:
        forces = np.empty((self.count, _SIZE))
        _forces(self._gradients, self._weights, stress, forces)
        return forces


@kernel
def _strains(gradients: Floats, unknowns: Floats, strain: Floats) -> None:
    for e in prange(len(gradients)):
        for g in range(8):
            xx = yy = zz = xy = yz = xz = 0.0
            for a in range(_FUNCTIONS):
                dx, dy, dz = gradients[e, g, a, 0], gradients[e, g, a, 1], gradients[e, g, a, 2]
                u, v, w = unknowns[e, 3 * a], unknowns[e, 3 * a + 1], unknowns[e, 3 * a + 2]
                xx += dx * u
                yy += dy * v
                zz += dz * w
                xy += dy * u + dx * v
                yz += dz * v + dy * w
                xz += dz * u + dx * w
            row = strain[8 * e + g]
            row[0], row[1], row[2], row[3], row[4], row[5] = xx, yy, zz, xy, yz, xz


@kernel
def _forces(gradients: Floats, weights: Floats, stress: Floats, forces: Floats) -> None:
    for e in prange(len(gradients)):
        for a in range(_FUNCTIONS):
            fx = fy = fz = 0.0
            for g in range(8):
                s, weight = stress[8 * e + g], weights[e, g]
                dx, dy, dz = gradients[e, g, a, 0], gradients[e, g, a, 1], gradients[e, g, a, 2]
                fx += weight * (dx * s[0] + dy * s[3] + dz * s[5])
                fy += weight * (dx * s[3] + dy * s[1] + dz * s[4])
                fz += weight * (dx * s[5] + dy * s[4] + dz * s[2])
            forces[e, 3 * a], forces[e, 3 * a + 1], forces[e, 3 * a + 2] = fx, fy, fz


@kernel
def _stiffness(gradients: Floats, weights: Floats, tangent: Floats, out: Floats) -> None:
    for e in prange(len(gradients)):
        stressed = np.empty((6, _SIZE))  # the weighted stress from a unit value of each unknown
        matrix = out[e]
        for row in range(_SIZE):
            for col in range(_SIZE):
                matrix[row, col] = 0.0
        for g in range(8):
            slope, moduli = gradients[e, g], tangent[8 * e + g]
            for i in range(3):
                x, y, z = _TENSOR[i, 0], _TENSOR[i, 1], _TENSOR[i, 2]
                for k in range(6):
                    for a in range(_FUNCTIONS):
                        stressed[k, 3 * a + i] = weights[e, g] * (
                            moduli[k, x] * slope[a, 0]
                            + moduli[k, y] * slope[a, 1]
                            + moduli[k, z] * slope[a, 2]
                        )
            for i in range(3):
                sx, sy, sz = (
                    stressed[_TENSOR[i, 0]],
                    stressed[_TENSOR[i, 1]],
                    stressed[_TENSOR[i, 2]],
                )
                for a in range(_FUNCTIONS):
                    dx, dy, dz = slope[a, 0], slope[a, 1], slope[a, 2]
                    line = matrix[3 * a + i]
                    for col in range(len(line)):
                        line[col] += dx * sx[col] + dy * sy[col] + dz * sz[col]
