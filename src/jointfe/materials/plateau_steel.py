"""Von Mises steel with a yield plateau and combined hardening: in 3D, plane stress and 1D.

Two Armstrong-Frederick back stresses move the yield surface. Its radius is the coupon's curve less
what those back stresses add in a coupon, so it shrinks along the plateau and grows afterwards. A
coupon then follows its curve exactly, and no other path hardens less steeply. Plastic strain that
has been undone adds to the radius, so that cycles harden the steel beyond its coupon.

One return map serves all three stress states. It works in modes: combinations of the stresses whose
length is the von Mises stress, and in which the elastic matrix is diagonal. The state is the
plastic strain and the two back stresses in those modes, the change of the radius, and the
accumulated plastic strain.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import Self

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import kernel, serial
from jointfe.materials.dealing import dealt
from jointfe.materials.steel import SteelLaw

_ON_SURFACE = 1 + 1e-9  # as in the bilinear law, so that a reversal starts by unloading
_PLATEAU_RISE = 0.01  # of all the hardening; a level plateau would leave the strain undetermined
# The fast back stress rounds the loops. Its limit is a share of the yield stress.
_FAST_LIMIT, _FAST_RATE = 0.35, 250.0
# The slow one takes this share of the hardening, up to the fast one's limit.
_SLOW_SHARE = 0.5
# A fit to the cyclic constants of Hartloper, de Castro e Sousa and Lignos: see docs/materials.md.
_CYCLIC_RATE = 20.0

_ROOT3 = np.sqrt(3)
_SOLID_MODES = np.zeros((5, 6))
_SOLID_MODES[:2, :3] = (0.5, 0.5, -1), (_ROOT3 / 2, -_ROOT3 / 2, 0)
_SOLID_MODES[2:, 3:] = _ROOT3 * np.eye(3)
_MODES = {6: _SOLID_MODES, 3: _SOLID_MODES[:3, [0, 1, 3]].copy(), 1: np.ones((1, 1))}

# The yield stress, the plateau's plastic strain and slope, and the size and rate of the hardening.
Curve = tuple[float, float, float, float, float]
# The limits of the fast and the slow back stress, and then their rates.
_Backs = tuple[float, float, float, float]


@dataclass(frozen=True)
class PlateauSteelLaw(SteelLaw):
    """`tangent_modulus` is the slope at `hardening_strain`, where the plateau ends."""

    tensile_strength: float
    hardening_strain: float
    cyclic_hardening: float = field(default=0.0, kw_only=True)  # of the coupon's hardening

    @property
    def curve(self) -> Curve:
        gain = float(self.tensile_strength - self.yield_stress)
        rise = _PLATEAU_RISE * gain
        plateau = self.hardening_strain - (self.yield_stress + rise) / self.modulus
        if plateau <= 0:
            return float(self.yield_stress), 0.0, 0.0, gain, self.hardening / gain
        gain -= rise
        return float(self.yield_stress), plateau, rise / plateau, gain, self.hardening / gain

    @property
    def table(self) -> Floats:
        """Plastic strains, and their stresses, to follow in place of the `curve`."""
        return np.zeros((2, 0))

    @property
    def back_stresses(self) -> _Backs:
        fast = _FAST_LIMIT * self.yield_stress
        slow = min(_SLOW_SHARE * (self.tensile_strength - self.yield_stress), fast)
        return float(fast), float(slow), _FAST_RATE, float(self.curve[4])

    def coupon_stress(self, plastic_strain: float) -> float:
        return _coupon(self.curve, float(plastic_strain))[0]

    def state_size(self, components: int) -> int:
        return 3 * len(_MODES[components]) + 2

    def update(
        self, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats
    ) -> None:
        _return_map(*_constants(self, strain.shape[1]), strain, old, new, stress, tangent)


@dataclass(frozen=True)
class TabulatedSteelLaw(PlateauSteelLaw):
    """Straight between the points, and level beyond the last. Make one with `of`."""

    plastic_strains: tuple[float, ...]
    stresses: tuple[float, ...]

    @classmethod
    def of(
        cls,
        modulus: float,
        poisson: float,
        strains: tuple[float, ...],
        stresses: tuple[float, ...],
        cyclic_hardening: float = 0.0,
    ) -> Self:
        given = modulus, poisson, stresses[0], 0.0, stresses[-1], 0.0, strains, stresses
        return cls(*given, cyclic_hardening=cyclic_hardening)

    @property
    def curve(self) -> Curve:
        """The exponential that makes the same 63% of its gain sets the slow back stress's rate."""
        gain = float(self.tensile_strength - self.yield_stress)
        most = self.yield_stress + (1 - np.exp(-1)) * gain
        reach = float(np.interp(most, self.stresses, self.plastic_strains)) if gain else 1.0
        return float(self.yield_stress), 0.0, 0.0, gain, 1 / reach

    @property
    def table(self) -> Floats:
        return np.array([self.plastic_strains, self.stresses], dtype=float)

    def coupon_stress(self, plastic_strain: float) -> float:
        return float(np.interp(plastic_strain, self.plastic_strains, self.stresses))


@cache
def _constants(
    law: PlateauSteelLaw, components: int
) -> tuple[Floats, Floats, Floats, tuple[float, ...], Curve, Floats, _Backs, float]:
    elasticity, modes = law.elasticity(components), _MODES[components]
    relief = modes @ elasticity  # the stress that a unit of each mode's plastic strain takes away
    # A tuple's length is known to the compiler, which then unrolls the loops over the modes.
    stiff = tuple(np.diag(relief @ modes.T).tolist())
    cyclic = float(law.cyclic_hardening * (law.tensile_strength - law.yield_stress))
    return elasticity, modes, relief, stiff, law.curve, law.table, law.back_stresses, cyclic


@serial
def _coupon(curve: Curve, plastic_strain: float) -> tuple[float, float]:
    """The monotonic stress, and its slope against plastic strain."""
    yield_stress, plateau, slope, gain, rate = curve
    if plastic_strain < plateau:
        return yield_stress + slope * plastic_strain, slope
    left = gain * np.exp(-rate * (plastic_strain - plateau))
    return yield_stress + slope * plateau + gain - left, rate * left


@serial
def _tabulated(table: Floats, plastic_strain: float) -> tuple[float, float]:
    after = max(int(np.searchsorted(table[0], plastic_strain, side="right")), 1)
    if after == table.shape[1]:
        return table[1, after - 1], 0.0
    slope = (table[1, after] - table[1, after - 1]) / (table[0, after] - table[0, after - 1])
    return table[1, after] - slope * (table[0, after] - plastic_strain), slope


@kernel
def _return_map(
    elasticity: Floats,
    modes: Floats,
    relief: Floats,
    stiff: tuple[float, ...],
    curve: Curve,
    table: Floats,
    limits: _Backs,
    cyclic: float,
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        m = len(stiff)
        size = 6 if m == 5 else m
        trial, normal, turn, span = np.empty(5), np.empty(5), np.empty(5), np.empty(5)
        for i in range(3 * m + 2):
            new[p, i] = old[p, i]
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += elasticity[i, j] * strain[p, j]
                tangent[p, i, j] = elasticity[i, j]
            for k in range(m):
                total -= relief[k, i] * old[p, k]
            stress[p, i] = total
        squared, high = 0.0, 0.0
        for k in range(m):
            total = 0.0
            for i in range(size):
                total += modes[k, i] * stress[p, i]
            trial[k] = total
            squared += (total - old[p, m + k] - old[p, 2 * m + k]) ** 2
            high += (abs(total) + limits[0] + limits[1]) / stiff[k]
        # As of the step's start. It has caught up by the time that a cycle turns.
        gained, undone = 0.0, old[p, 3 * m + 1]
        if undone > 0:
            left = 0.0
            for k in range(m):
                left += old[p, k] ** 2
            gained = cyclic * (1 - np.exp(-_CYCLIC_RATE * max(undone - np.sqrt(left), 0.0)))
        if squared <= ((curve[0] + old[p, 3 * m] + gained) * _ON_SURFACE) ** 2:
            continue

        # The back stresses are integrated exactly along the final normal, so that a proportional
        # step of any size is exact. `fast` and `slow` are their values in a coupon.
        before, fast_rate, rate = old[p, 3 * m + 1], limits[2], limits[3]
        fast = limits[0] * (1 - np.exp(-fast_rate * before))
        slow = limits[1] * (1 - np.exp(-rate * before))
        flow, low, fast_kept, slow_kept = 0.0, 0.0, 1.0, 1.0
        reach, slope = 0.0, 0.0
        for _ in range(100):
            # Newton on 1/|normal|, which is nearly linear in the flow, kept within a bracket.
            if table.shape[1]:
                reach, hardening = _tabulated(table, before + flow)
            else:
                reach, hardening = _coupon(curve, before + flow)
            reach += gained - fast * fast_kept - slow * slow_kept
            fast_fade, slow_fade = fast_rate * fast_kept, rate * slow_kept
            hardening += fast * fast_fade + slow * slow_fade
            squared, slope = 0.0, 0.0
            for k in range(m):
                first, second = old[p, m + k], old[p, 2 * m + k]
                span[k] = 1 / (reach + stiff[k] * flow)
                normal[k] = (trial[k] - first * fast_kept - second * slow_kept) * span[k]
                fade = first * fast_fade + second * slow_fade
                turn[k] = (normal[k] * (hardening + stiff[k]) - fade) * span[k]  # -d normal/d flow
                squared += normal[k] ** 2
                slope += normal[k] * turn[k]
            excess = np.sqrt(squared) - 1
            if not abs(excess) > 1e-13:
                break
            if excess > 0:
                low = flow
            else:
                high = flow
            flow += excess * squared / slope
            if not low < flow < high:
                flow = (low + high) / 2
            fast_kept, slow_kept = np.exp(-fast_rate * flow), np.exp(-rate * flow)

        fast_gain, slow_gain = limits[0] * (1 - fast_kept), limits[1] * (1 - slow_kept)
        new[p, 3 * m] = reach - gained - fast_gain - slow_gain - curve[0]
        new[p, 3 * m + 1] = before + flow
        for k in range(m):
            new[p, k] += flow * normal[k]
            new[p, m + k] = fast_kept * old[p, m + k] + fast_gain * normal[k]
            new[p, 2 * m + k] = slow_kept * old[p, 2 * m + k] + slow_gain * normal[k]
        for j in range(size):
            flow_change = 0.0  # for a unit of this strain
            for k in range(m):
                stress[p, j] -= relief[k, j] * flow * normal[k]
                flow_change += relief[k, j] * normal[k] * span[k]
            flow_change /= slope
            for k in range(m):
                plastic = flow * span[k] * relief[k, j] + (normal[k] - flow * turn[k]) * flow_change
                for i in range(size):
                    tangent[p, i, j] -= relief[k, i] * plastic
