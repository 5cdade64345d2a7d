"""Structural bolts' nominal strengths and threads. All are from memory, and unchecked."""

import math

import numpy as np

# The yield stress and the tensile strength, in MPa: ASTM F3125's, and EN 1993-1-8 Table 3.1's.
BOLT_GRADES = {
    "A325": (634.3, 827.4),
    "A490": (896.3, 1034.2),
    "4.6": (240.0, 400.0),
    "5.6": (300.0, 500.0),
    "8.8": (640.0, 800.0),
    "10.9": (900.0, 1000.0),
}
_METRIC = (6, 12, 16, 20, 22, 24, 27, 30, 36, 64), (1, 1.75, 2, 2.5, 2.5, 3, 3, 3.5, 4, 6)
_UNIFIED = (0.25, 0.5, 0.625, 0.75, 0.875, 1, 1.125, 1.25, 1.5), (20, 13, 11, 10, 9, 8, 7, 7, 6)


def threaded_share(millimetres: float, grade: str) -> float:
    """A coarse thread's tensile stress area over the shank's."""
    if grade.startswith("A"):
        depth = 0.9743 * 25.4 / np.interp(millimetres / 25.4, *_UNIFIED)
    else:
        depth = 0.9382 * np.interp(millimetres, *_METRIC)
    return math.pow(1 - min(depth / millimetres, 0.2), 2)
