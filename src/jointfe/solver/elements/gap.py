"""The node-to-node gap: open, stuck or sliding with Coulomb friction.

Its answer is that of a penalty spring. Newton's method cycles on a stiff spring, though, because
a minute motion takes it from open to crushed, or from sliding one way to sliding the other. So
the three gap forces are internal unknowns, and the status is judged on force plus a moderate
stiffness times displacement (Alart and Curnier 1991).
"""

import numpy as np
from numba import prange

from jointfe.arrays import Floats, Ints
from jointfe.compiled import kernel
from jointfe.solver.elements.block import Block
from jointfe.solver.model import Gaps

OPEN, SLIDING, STUCK = range(3)


class GapBlock(Block):
    internal = 3

    def __init__(self, part: Gaps, surrounding_stiffness: Floats) -> None:
        self._part = part
        self.symmetric = part.friction == 0
        self._axes = _local_axes(part.normals)
        self._stiffness = np.asarray(part.stiffness, dtype=float)
        self._augment = np.minimum(surrounding_stiffness, self._stiffness)
        count = len(part.cells)
        self._slip = np.zeros((count, 3))  # committed; its normal component stays zero
        self._motion = np.zeros((count, 3))
        self._force = np.zeros((count, 3))
        self._slope = np.zeros((count, 3, 3))
        self._status = np.zeros(count, dtype=np.int64)

    def forces(self, unknowns: Floats) -> Floats:
        self._motion = np.einsum("eij,ej->ei", self._axes, unknowns[:, 3:6] - unknowns[:, :3])
        self._force = unknowns[:, 6:]
        misfit = self._motion - self._slip - self._force / self._stiffness[:, None]
        allowed = self._force + self._augment[:, None] * misfit
        _project(float(self._part.friction), allowed, self._slope, self._status)
        pull = np.einsum("eij,ei->ej", self._axes, self._force)
        return np.hstack([-pull, pull, allowed - self._force])

    def stiffness(self, out: Floats) -> None:
        augment = self._augment[:, None, None]
        to_global = self._axes.transpose(0, 2, 1)
        by_motion = augment * self._slope @ self._axes
        out[:, :6, :6] = 0
        out[:, :3, 6:], out[:, 3:6, 6:] = -to_global, to_global
        out[:, 6:, :3], out[:, 6:, 3:6] = -by_motion, by_motion
        out[:, 6:, 6:] = self._slope * (1 - augment / self._stiffness[:, None, None]) - np.eye(3)

    def commit(self) -> None:
        self._slip[:, 1:] = (self._motion - self._force / self._stiffness[:, None])[:, 1:]

    def revert(self) -> None:
        """The slip changes only in `commit`, so there is nothing to forget."""

    def cell_fields(self) -> dict[str, Floats]:
        return {
            "gap_opening": np.maximum(self._motion[:, 0], 0),
            "gap_slip": np.linalg.norm(self._slip, axis=1),
            "gap_status": self._status.astype(float),
            "contact_pressure": np.maximum(-self._force[:, 0], 0) / self._part.area,
        }


def _local_axes(normals: Floats) -> Floats:
    """Each gap's normal and two tangents, as rows."""
    normal = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    tangent = np.cross(normal, np.eye(3)[np.abs(normal).argmin(axis=1)])
    tangent /= np.linalg.norm(tangent, axis=1, keepdims=True)
    return np.stack([normal, tangent, np.cross(normal, tangent)], axis=1)


@kernel
def _project(friction: float, force: Floats, slope: Floats, status: Ints) -> None:
    """Bring each trial force (tension positive) into the Coulomb cone, and give the derivative."""
    for e in prange(len(force)):
        for i in range(3):
            for j in range(3):
                slope[e, i, j] = 0.0
        if force[e, 0] > 0:
            status[e] = OPEN
            force[e, 0] = force[e, 1] = force[e, 2] = 0.0
            continue
        slope[e, 0, 0] = 1.0
        limit, shear = -friction * force[e, 0], np.hypot(force[e, 1], force[e, 2])
        if friction > 0 and shear <= limit:
            status[e] = STUCK
            slope[e, 1, 1] = slope[e, 2, 2] = 1.0
            continue
        status[e] = SLIDING
        if shear > 0:
            direction = (0.0, force[e, 1] / shear, force[e, 2] / shear)
            for i in range(1, 3):
                force[e, i] = limit * direction[i]
                slope[e, i, 0] = -friction * direction[i]
                for j in range(1, 3):
                    slope[e, i, j] = limit / shear * ((i == j) - direction[i] * direction[j])
