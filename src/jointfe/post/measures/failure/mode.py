"""Whether a joint reached a limit, and in which mode."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from jointfe.arrays import Floats
from jointfe.roles import ANCHORAGE, BEAM, BUCKLING, COLUMN, CONNECTION, MODES, WALL

# A member that gives out first shows only that the joint is at least so strong.
OF_A_MEMBER = MODES[BEAM], MODES[COLUMN], MODES[BUCKLING]
# A yielded wall stretches and so stiffens again. Only its deformation limits it.
STRETCHING = MODES[WALL], MODES[ANCHORAGE]

NEAR_PEAK = 0.9  # of the largest load: the work counts from the step that first reached this
FALL = 0.02  # of the largest load; less may be the ripple of cracks that open one by one
_LAST_STRETCH = 0.2  # of the furthest deflection
_FLAT = 0.5  # the slope over that stretch, as a share of the secant, at a limit
_STRAINED = 0.02  # a plastic strain that no slip of bolts comes with
_DISTORTED, _BENT = 0.02, 0.7  # past this distortion, in rad, a steeper slope is a limit too


def first_loading(displacement: Floats, load: Floats) -> tuple[Floats, Floats]:
    """From the origin through each step that went further than before, the way of the peak."""
    way = np.sign(load[np.abs(load).argmax()])
    u, f = np.append(0, way * displacement), np.append(0, way * load)
    further = np.append(True, u[1:] > 1.0001 * np.maximum.accumulate(u)[:-1])
    return u[further], f[further]


def fall_from_peak(displacement: Floats, load: Floats) -> float:
    """The share of its largest load that the curve had lost where it went furthest."""
    _, f = first_loading(displacement, load)
    return float(1 - f[-1] / f.max()) if f.max() > 0 else 0.0


def last_slope(displacement: Floats, load: Floats) -> float:
    """The slope of the curve's last stretch, over its secant."""
    u, f = first_loading(displacement, load)
    gain = f[-1] - np.interp((1 - _LAST_STRETCH) * u[-1], u, f)
    return float(gain / (_LAST_STRETCH * f[-1])) if f[-1] > 0 else 1.0


def last_secant(displacement: Floats, load: Floats) -> float:
    """Over the largest."""
    u, f = first_loading(displacement, load)
    return float(f[-1] / u[-1] / (f[1:] / u[1:]).max()) if f[-1] > 0 < u[-1] else 1.0


def is_damaged(events: Sequence[Mapping[str, Any]]) -> bool:
    """Whether anything more has happened than cracking."""
    return any(found["event"] != "cracked" for found in events)


def failure_mode(
    displacement: Floats,
    load: Floats,
    distortion: float,
    shares: Mapping[str, float],
    events: Sequence[Mapping[str, Any]],
    strain: float = 0.0,
) -> str | None:
    """The mode with the most work, if the load fell, or levelled with more than cracks to blame.

    `strain` is the steel's largest plastic one, over a gauge length.
    """
    fell = fall_from_peak(displacement, load) > FALL
    spent = last_slope(displacement, load) < (_BENT if distortion >= _DISTORTED else _FLAT)
    mode = next(iter(shares), None)
    if mode == MODES[CONNECTION]:  # bolts that slip level the curve too, until they bear
        spent &= distortion >= _DISTORTED or strain >= _STRAINED
    if mode in STRETCHING and distortion >= _DISTORTED:
        spent |= last_secant(displacement, load) < _BENT
    if not mode or not (fell or (is_damaged(events) and spent)):
        return None
    # A buckle governs if it came before the strength, or took some away, even for a time.
    _, envelope = first_loading(displacement, load)
    dipped = (np.maximum.accumulate(envelope) - envelope).max() > FALL * envelope.max()
    limit = np.inf if dipped else NEAR_PEAK * np.abs(load).max()
    buckles = (found for found in events if found["event"] == "buckled" and found["mode"] == mode)
    if mode != MODES[WALL] and any(abs(found["load"]) < limit for found in buckles):
        return MODES[BUCKLING]
    return mode
