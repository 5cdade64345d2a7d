"""What cycles do to cracked concrete. Its constants are fits: see docs/concrete.md.

A crack's faces no longer fit when they close or slide back, and a strut along the crack grinds
them together. As in Archard's law, the wear is that motion times the pressure. A crack of pure
bending has no strut, and one that only opens does not move back, so neither takes any harm.
"""

from typing import NamedTuple

import numpy as np
from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import inlined, kernel
from jointfe.materials.concrete.state import (
    CRACK,
    GROUND,
    LOOSENED,
    NO_CRACK,
    PRESSURE,
    WEAR,
    WIDEST,
    WIDTH,
)
from jointfe.materials.dealing import dealt
from jointfe.materials.tensors import plus, principal_axes, read, sheared, work


class WearLaw(NamedTuple):
    """As the keys of a concrete's `wear`."""

    bedding: float
    loosening: float
    limit: float
    loss: float
    debris: float
    bar_ratio: float


@kernel
def add_wear(
    law: WearLaw, strength: float, steel: Floats, committed: Floats, trial: Floats, held: Floats
) -> None:
    """Record a converged step's wear in `held`. It tells from the next step on."""
    for index in prange(len(held)):
        p = dealt(index, len(held))
        pressure = np.sqrt(committed[p, PRESSURE] * held[p, PRESSURE])
        back = _moved_back(committed, trial, held, p) if pressure > 0 else 0.0
        if back > 0:
            wear = committed[p, WEAR] + back * pressure / strength
            # Bars in two directions hold the pieces in place, so the lesser of those counts.
            cage = principal_axes(sheared(read(steel, p, 0), 0.5))[1] / law.bar_ratio
            spent = (wear / (law.limit * (1 + cage**3))) ** 2
            loose = law.loosening * (np.sqrt(1 + wear / law.bedding) - 1)
            held[p, WEAR], held[p, LOOSENED] = wear, max(loose, committed[p, LOOSENED])
            held[p, GROUND] = max(law.loss * spent / (1 + spent), committed[p, GROUND])


@inlined
def _moved_back(committed: Floats, trial: Floats, held: Floats, p: int) -> float:
    """How far the cracks closed in any direction, which a crack that slides does at 45 degrees.

    What they opened beyond their widest so far comes off, so that a single push wears little.
    """
    earlier, width = read(committed, p, CRACK), committed[p, WIDTH]
    size = np.sqrt(work(sheared(earlier, 0.5), earlier))
    if width <= 0 or size <= NO_CRACK:
        return 0.0
    closed = -principal_axes(sheared(plus(read(trial, p, CRACK), -1.0, earlier), 0.5))[2]
    widened = 0.0
    for k in range(WIDEST, WIDEST + 3):
        widened += held[p, k] - committed[p, k]
    return min(closed / size, 1.0) * width - max(widened, 0.0)
