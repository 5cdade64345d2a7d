"""What cycles do to cracked concrete. All its constants are fits: see docs/concrete.md.

A crack's faces have slid, and so no longer fit when it closes. They grind if a strut presses
along them meanwhile, and that loosens the concrete. If a sustained load keeps them pressed while
they slide back, it also tires. A crack of pure bending has no strut, and takes no harm.
"""

import numpy as np

from jointfe.arrays import Floats
from jointfe.compiled import inlined
from jointfe.materials.concrete.state import (
    CLOSED,
    CRACK,
    FATIGUE,
    LOOSENESS,
    NO_CRACK,
    PRESSURE,
    RUBBLE,
    WEAR,
    WIDTH,
    Constants,
)
from jointfe.materials.tensors import Tensor, read, sheared, work

_LOOSENING, _LOOSEST = 2.7, 12.0  # its rate, and the most compliance that it adds
_HARMLESS, _TIRING = 0.15, 0.25  # of the strength: sustained pressures that tire not, and in full
_ENDURANCE = 0.07  # such closings, after which half of what can be lost has gone
# Only unloading wears. It counts in full once the strut eases by this share of what closes.
_EASED = 0.25


@inlined
def set_wear(
    law: Constants,
    crack: Tensor,
    width: float,
    pressure: float,
    committed: Floats,
    held: Floats,
    p: int,
) -> None:
    """Add this step's closing. It tells from the next step on, when the concrete reloads."""
    was, pressed = committed[p, WIDTH], committed[p, PRESSURE]
    closing, grinding = 0.0, min(np.sqrt(pressure * pressed) / law.strength, 1.0)
    share = _share_closed(read(committed, p, CRACK), crack)
    if share > 0 and pressure < pressed:
        now = was * (1 - share)
        closing = was / (was + law.grinding_width) - now / (now + law.grinding_width)
        closing *= min((1 - pressure / pressed) / (_EASED * share), 1.0)
    closed, tired = committed[p, CLOSED] + closing, 0.0
    if pressure > pressed:  # so `pressed` was the least of this reversal
        tiring = (pressed / law.strength - _HARMLESS) / (_TIRING - _HARMLESS)
        closed, tired = 0.0, closed * min(max(tiring, 0.0), 1.0)
    held[p, WIDTH], held[p, PRESSURE], held[p, CLOSED] = width, pressure, closed
    held[p, WEAR] = committed[p, WEAR] + closing * grinding + tired
    held[p, FATIGUE] = committed[p, FATIGUE] + tired
    held[p, LOOSENESS] = min((1 + _LOOSENING * committed[p, WEAR]) ** 3 - 1, _LOOSEST)


@inlined
def freshness(committed: Floats, p: int) -> float:
    """From 1 for concrete that cycles have not tired, towards 0."""
    return 1 / (1 + (committed[p, FATIGUE] / _ENDURANCE) ** 2)


@inlined
def left_by_cycles(share: float, fresh: float) -> float:
    """What remains of a share of the compressive strength."""
    return RUBBLE + (share - RUBBLE) * fresh


@inlined
def _share_closed(earlier: Tensor, crack: Tensor) -> float:
    """How much of an earlier crack strain has closed. One that opens as it turns has not."""
    weights = sheared(earlier, 0.5)
    whole = work(weights, earlier)
    return max(1 - work(weights, crack) / whole, 0.0) if whole > NO_CRACK**2 else 0.0
