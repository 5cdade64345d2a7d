"""Cuts one conforming grid along every plane that the parts declare."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.mesh.joint.layout import Box, Layout, Span


@dataclass(frozen=True)
class Axis:
    """The planes across one axis, and how each segment between them is divided."""

    planes: Floats
    counts: list[int]
    nodes: Floats

    @classmethod
    def of(cls, planes: Floats, inside: Sequence[Floats]) -> Self:
        """`inside` holds the nodes within each segment."""
        nodes = np.sort(np.concatenate([planes, *inside]))
        return cls(planes, [len(places) + 1 for places in inside], nodes)

    def nearest(self, place: float) -> int:
        return int(np.abs(self.planes - place).argmin())

    def elements(self, span: Span) -> int:
        return sum(self.counts[self.nearest(span[0]) : self.nearest(span[1])])

    def size_at(self, place: float) -> float:
        """Of the element whose middle is nearest."""
        middles = (self.nodes[1:] + self.nodes[:-1]) / 2
        return float(np.diff(self.nodes)[np.abs(middles - place).argmin()])


@dataclass(frozen=True)
class Grid:
    axes: tuple[Axis, ...]

    def indices(self, box: Box) -> Ints:
        """The first and last plane of a box along each axis, shaped (3, 2)."""
        pairs = zip(self.axes, box.spans, strict=True)
        return np.array([[axis.nearest(place) for place in span] for axis, span in pairs])

    def snapped(self, box: Box) -> Box:
        pairs = zip(self.axes, self.indices(box), strict=True)
        return Box(*((axis.planes[first], axis.planes[last]) for axis, (first, last) in pairs))

    def elements(self, box: Box) -> int:
        pairs = zip(self.axes, box.spans, strict=True)
        return math.prod(max(axis.elements(span), 1) for axis, span in pairs)


def cutting_planes(
    layout: Layout,
    axis: int,
    snap: float,
    needed: Iterable[float] = (),
    wanted: Iterable[float] = (),
) -> Floats:
    """Those that the layout needs, and those it only wants if not within `snap` of another."""
    exact = [body.box for body in layout.bodies] + [p.box for p in layout.plates if p.exact]
    loose = layout.bonded + [plate.box for plate in layout.plates if not plate.exact]
    needed = [*needed, *(place for box in exact for place in box.spans[axis])]
    needed += [place for along, place in layout.planes if along == axis]
    wanted = [*wanted, *(place for box in loose for place in box.spans[axis])]
    wanted += [place for along, place in layout.hints if along == axis]

    planes: list[float] = []
    for place in sorted(set(needed), key=abs):  # planes that differ by round-off are one
        if all(abs(place - other) > 1e-10 * abs(place) for other in planes):
            planes.append(place)
    planes.sort()
    low, high = planes[0], planes[-1]
    for place in sorted(set(wanted), key=abs):  # outwards, so that both sides fare alike
        if low < place < high and np.abs(np.array(planes) - place).min() > snap:
            planes.append(place)
    return np.sort(np.array(planes, dtype=float))
