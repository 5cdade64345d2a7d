"""Shares the points of a law evenly between threads.

Each thread takes one run of a `prange`. The points that crack or yield lie together and cost the
most, so in their own order one thread would have nearly all of them.
"""

from typing import Any

import numpy as np

from jointfe.compiled import inlined

_HAND = 256  # points that stay together, so that memory is still read in order
_PRIME = 1_000_003  # more than any count of hands, so its multiples reach each one once


@inlined
def dealt(index: int, count: int) -> Any:
    """The point for a loop's index. It is signed, as `prange`'s own is not."""
    hand, place = divmod(np.int64(index), _HAND)
    hands = count // _HAND
    return _HAND * (hand * _PRIME % hands if hand < hands else hand) + place
