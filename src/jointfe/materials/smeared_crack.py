"""Brittle concrete with up to three orthogonal fixed cracks: the law of ANSYS's SOLID65.

With its cracks given, the law is continuous: a crack opens and closes under the normal strain.
Everything that makes the stress jump (a new crack, crushing, the change of shear transfer between
an open and a closed crack) happens in `switch`, which the solver calls only near equilibrium.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numba import prange

from jointfe.arrays import Flags, Floats, Ints
from jointfe.compiled import kernel, serial
from jointfe.materials.dealing import dealt
from jointfe.materials.law import Law
from jointfe.materials.voigt import FIRST, SECOND, TENSOR
from jointfe.materials.willam_warnke import FailureSurface

# The state's columns.
_AXES = 0  # nine: the crack axes, as rows; the first _CRACKS of them are crack normals
_CRACKS = 9
_CRUSHED = 10
_OPENING = 11  # three: each crack's strain
_WIDEST = 14  # three: the largest strain that each crack has had
_OPEN = 17  # three: 1 where the open-crack shear transfer applies
_FLIPS = 20  # three: how often that flag has changed in this step
_SIZE = 23

# A hairline crack may open under one shear coefficient and close under the other, so that neither
# is consistent. After this many changes it keeps its coefficient until the next step.
_MAX_FLIPS = 2
_RELAXED = 6.0  # tension has relaxed to zero at this multiple of the cracking strain
_LEAST_STIFFNESS = 1e-6  # keeps the tangent regular; the stress does not include it


@dataclass(frozen=True)
class SmearedCrackLaw(Law):
    strength: float
    tensile_strength: float
    open_shear_transfer: float
    closed_shear_transfer: float
    tension_relaxation: float = 0.0  # the share of the tensile strength that a new crack keeps
    crushing: bool = True

    has_plane_stress: ClassVar[bool] = False
    onset: ClassVar[str] = "crack"

    def state_size(self, components: int) -> int:
        return _SIZE

    def update(
        self, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats
    ) -> None:
        cracking_strain = self.tensile_strength / self.modulus
        kept = self.tension_relaxation
        # The relaxation line in crack strain: its start, its end and its downward slope.
        start, end = max(1 - kept, 1e-6) * cracking_strain, _RELAXED * cracking_strain
        relaxation = (start, end, kept * self.tensile_strength / (end - start))
        transfer = (float(self.open_shear_transfer), float(self.closed_shear_transfer))
        _respond(self.elasticity(6), transfer, relaxation, strain, old, new, stress, tangent)

    def switch(self, stress: Floats, new: Floats, old: Floats) -> int:
        return len(np.union1d(self._flip_shear_transfer(new, old), self._fail(stress, old)))

    def start_step(self, state: Floats) -> None:
        state[:, _FLIPS:] = 0

    def usage(self, stress: Floats) -> float:
        principal = np.linalg.eigvalsh(stress[:, TENSOR])
        if self.crushing:
            return float(self._surface.usage(principal).max())
        return float(principal.max() / self.tensile_strength)

    def is_inelastic(self, state: Floats) -> Flags:
        return (state[:, _CRACKS] > 0) | (state[:, _CRUSHED] > 0)

    def fields(self, state: Floats) -> dict[str, Floats]:
        count = len(state)
        opening = state[:, :, _OPENING:_WIDEST].reshape(count, -1)
        formed = (np.arange(3) < state[:, :, _CRACKS, None]).reshape(count, -1)
        widest = np.where(formed, opening, -1).argmax(axis=1)
        return {
            "cracks": state[:, :, _CRACKS].max(axis=1),
            "crack_strain": opening.max(axis=1),
            "crack_normal": state[:, :, :_CRACKS].reshape(count, -1, 3)[np.arange(count), widest],
            "crushed": state[:, :, _CRUSHED].mean(axis=1),
        }

    @cached_property
    def _surface(self) -> FailureSurface:
        return FailureSurface(self.strength, self.tensile_strength)

    def _flip_shear_transfer(self, new: Floats, old: Floats) -> Ints:
        """Give each crack the shear transfer of its present state; return the points changed."""
        if self.open_shear_transfer == self.closed_shear_transfer:
            return np.zeros(0, dtype=int)
        cracked = np.flatnonzero((old[:, _CRACKS] > 0) & (old[:, _CRUSHED] == 0))
        is_open = new[cracked, _OPENING:_WIDEST] > 0
        flips = (is_open != (old[cracked, _OPEN:_FLIPS] > 0)) & (old[cracked, _FLIPS:] < _MAX_FLIPS)
        rows, cracks = np.nonzero(flips)
        old[cracked[rows], _OPEN + cracks] = is_open[flips]
        old[cracked[rows], _FLIPS + cracks] += 1
        return cracked[rows]

    def _fail(self, stress: Floats, state: Floats) -> Ints:
        """Crack or crush the points outside the failure surface, and return them."""
        near = _near_failure(stress, float(self.strength), float(self.tensile_strength))
        axes, normal = _weakest_axes(stress[near], state[near])
        cracks = state[near, _CRACKS].astype(int)
        # A crack's own relaxing tension does not count towards further failure.
        normal = np.where(np.arange(3) < cracks[:, None], np.minimum(normal, 0), normal)
        tension = normal.max(axis=1) / self.tensile_strength
        fails = (self._surface.usage(normal) if self.crushing else tension) > 1

        pulled = fails & (tension > 1e-6)
        state[near[fails & ~pulled], _CRUSHED] = 1
        state[near[pulled], :_CRACKS] = axes[pulled].reshape(-1, 9)
        state[near[pulled], _OPEN + cracks[pulled]] = 1
        state[near[pulled], _CRACKS] += 1
        return near[fails]


@serial
def _near_failure(stress: Floats, strength: float, tensile_strength: float) -> Ints:
    """The points past a simple bound well inside the surface. The rest need no closer look."""
    near, count = np.empty(len(stress), dtype=np.int64), 0
    for p in range(len(stress)):
        mean, squared = (stress[p, 0] + stress[p, 1] + stress[p, 2]) / 3, 0.0
        for i in range(3):
            squared += (stress[p, i] - mean) ** 2 + 2 * stress[p, i + 3] ** 2
        reach = np.sqrt(2 / 3 * squared)  # no principal stress is further than this from the mean
        if max(mean + reach, 0) / tensile_strength + 2 * max(reach - mean, 0) / strength > 1:
            near[count] = p
            count += 1
    return near[:count]


@serial
def _weakest_axes(stress: Floats, state: Floats) -> tuple[Floats, Floats]:
    """The crack axes, with those still free turned to principal stress; and the stress on each."""
    axes, normal = np.empty((len(stress), 3, 3)), np.empty((len(stress), 3))
    for p in range(len(stress)):
        _principal_axes(stress[p], state[p], axes[p], normal[p])
    return axes, normal


@serial
def _principal_axes(stress: Floats, state: Floats, axes: Floats, normal: Floats) -> None:
    cracks = int(state[_CRACKS])
    for i in range(3):
        for j in range(3):
            axes[i, j] = state[_AXES + 3 * i + j] if cracks else 1.0 * (i == j)
    for i in range(3):
        normal[i] = _traction(stress, axes, i, i)
    # Jacobi rotations among the free axes, each leaving the larger stress first.
    for _ in range(12):
        turned = False
        for i in range(cracks, 2):
            for j in range(i + 1, 3):
                shear, difference = _traction(stress, axes, i, j), normal[i] - normal[j]
                if difference >= 0 and abs(shear) <= 1e-10 * (abs(normal[i]) + abs(normal[j])):
                    continue
                turned = True
                angle = 0.5 * np.arctan2(2 * shear, difference)
                c, s = np.cos(angle), np.sin(angle)
                for k in range(3):
                    first, second = axes[i, k], axes[j, k]
                    axes[i, k], axes[j, k] = c * first + s * second, c * second - s * first
                centre, radius = (normal[i] + normal[j]) / 2, np.hypot(difference / 2, shear)
                normal[i], normal[j] = centre + radius, centre - radius
        if not turned:
            break


@serial
def _traction(stress: Floats, axes: Floats, i: int, j: int) -> float:
    total = 0.0
    for a in range(3):
        for b in range(3):
            total += axes[i, a] * stress[TENSOR[a, b]] * axes[j, b]
    return total


@kernel
def _respond(
    elasticity: Floats,
    transfer: tuple[float, float],
    relaxation: tuple[float, float, float],
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        for i in range(_SIZE):
            new[p, i] = old[p, i]
        crushed = old[p, _CRUSHED] > 0
        if old[p, _CRACKS] > 0 and not crushed:
            _respond_cracked(
                elasticity, transfer, relaxation, strain[p], new[p], stress[p], tangent[p]
            )
            continue
        for i in range(6):
            total = 0.0
            for j in range(6):
                total += elasticity[i, j] * strain[p, j]
                tangent[p, i, j] = elasticity[i, j] * (_LEAST_STIFFNESS if crushed else 1.0)
            stress[p, i] = 0.0 if crushed else total


@serial
def _respond_cracked(
    elasticity: Floats,
    transfer: tuple[float, float],
    relaxation: tuple[float, float, float],
    strain: Floats,
    state: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    cracks = int(state[_CRACKS])
    work = np.zeros((15, 6))
    rotation, stiffness, local, slopes, column = work[:6], work[6:12], work[12], work[13], work[14]
    for row in range(6):
        i, j = FIRST[row], SECOND[row]
        for col in range(6):
            a, b = FIRST[col], SECOND[col]
            both = state[3 * i + a] * state[3 * j + b] + state[3 * i + b] * state[3 * j + a]
            rotation[row, col] = both / 2 if row < 3 else both
            stiffness[row, col] = elasticity[row, col]
            local[row] += rotation[row, col] * strain[col]
        if row >= 3 and i < cracks:
            is_open = state[_OPEN + i] > 0 or state[_OPEN + j] > 0
            stiffness[row, row] *= transfer[0] if is_open else transfer[1]

    # The cracks interact only through Poisson's ratio, so Gauss-Seidel settles them quickly.
    for i in range(cracks):
        state[_OPENING + i] = 0.0
    for _ in range(200):
        change, size = 0.0, 0.0
        for i in range(cracks):
            shut = elasticity[i, i] * state[_OPENING + i]  # the stress were this crack held shut
            for j in range(3):
                shut += elasticity[i, j] * (local[j] - state[_OPENING + j])
            opening, slopes[i] = _open(shut, elasticity[i, i], state[_WIDEST + i], relaxation)
            change += abs(opening - state[_OPENING + i])
            size += opening
            state[_OPENING + i] = opening
        if cracks == 1 or change <= 1e-13 * size:
            break
    for i in range(cracks):
        local[i] -= state[_OPENING + i]
        state[_WIDEST + i] = max(state[_WIDEST + i], state[_OPENING + i])

    for i in range(6):
        stress[i] = 0.0
    for k in range(6):
        total = 0.0
        for j in range(6):
            total += stiffness[k, j] * local[j]
        for i in range(6):
            stress[i] += rotation[k, i] * total

    # Each open crack is a spring in series with the concrete. A relaxing crack's negative slope is
    # left out: with it Newton's method cycles wherever the crack is locally unstable.
    for k in range(cracks):
        if state[_OPENING + k] > 0:
            spring = max(slopes[k], _LEAST_STIFFNESS * elasticity[0, 0])
            for i in range(3):
                column[i] = stiffness[i, k]
            for i in range(3):
                for j in range(3):
                    stiffness[i, j] -= column[i] * column[j] / (column[k] + spring)
    for j in range(6):
        for k in range(6):
            column[k] = 0.0
            for m in range(6):
                column[k] += stiffness[k, m] * rotation[m, j]
        for i in range(6):
            total = 0.0
            for k in range(6):
                total += rotation[k, i] * column[k]
            tangent[i, j] = total


@serial
def _open(
    shut: float, stiffness: float, widest: float, relaxation: tuple[float, float, float]
) -> tuple[float, float]:
    """One crack's strain, and the slope of its stress against that strain."""
    start, end, softening = relaxation
    if shut <= 0:
        return 0.0, 0.0
    widest = max(widest, start)
    secant = softening * max(end - widest, 0.0) / widest
    if shut <= (stiffness + secant) * widest:
        return shut / (stiffness + secant), secant
    if shut < stiffness * end:
        return (shut - softening * end) / (stiffness - softening), -softening
    return shut / stiffness, 0.0
