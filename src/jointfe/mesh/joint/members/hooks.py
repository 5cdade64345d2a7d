"""A bar's standard hook."""

import numpy as np

from jointfe.arrays import Floats

TAIL = 12  # bar diameters (ACI 318)
_BEND = 3.5  # and in the radius of its axis, for the least bend of six inside; from memory
_CHORDS = 8


def hook(corner: Floats, tail: Floats, back: Floats, diameter: float, rounded: bool) -> Floats:
    """From the tail's end round the corner. `tail` and `back` lead from it, at right angles.

    At a sharp corner, the bar's whole force would crush one point of a fine mesh.
    """
    if not rounded:
        return np.array([corner + tail, corner])
    lengths = np.linalg.norm([tail, back], axis=1)
    radius = min(_BEND * diameter, 0.9 * lengths.min())
    angles = np.linspace(0, np.pi / 2, _CHORDS + 1)[:, None]
    bend = (1 - np.sin(angles)) * tail / lengths[0] + (1 - np.cos(angles)) * back / lengths[1]
    return np.vstack([corner + tail, corner + radius * bend])
