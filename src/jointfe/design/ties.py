"""The ties that are really in a joint, which `joint.ties.layers` can make fewer than fit."""

import math
from typing import NamedTuple

from jointfe.case.bars import JointTies, Ties
from jointfe.case.parts.members import ConcreteColumn


class TieLayout(NamedTuple):
    """`spacing` spreads the layers over the whole depth, and `gap` is the tallest untied part."""

    heights: list[float]
    spacing: float
    gap: float


def lay_out(ties: JointTies, clear_depth: float) -> TieLayout:
    """The layers between the flanges, or between a concrete beam's bars."""
    heights = ties.model_copy(update={"layers": None}).heights(clear_depth)
    if ties.layers and ties.layers < len(heights):
        heights = ties.heights(clear_depth)
    gap = max(clear_depth / 2 - heights[-1], ties.spacing if len(heights) > 1 else 0)
    return TieLayout(heights, max(ties.spacing, clear_depth / len(heights)), gap)


def legs_along(ties: Ties, column: ConcreteColumn) -> float:
    """In the frame's plane. A crack cuts two of a diamond's legs, which count by their cosine."""
    depth, width = (side - 2 * column.cover for side in (column.depth, column.width))
    return ties.legs + bool(ties.diamond) * 2 * depth / math.hypot(depth, width)
