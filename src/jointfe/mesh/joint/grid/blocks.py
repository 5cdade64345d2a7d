"""Meshes boxes on a grid with gmsh, as transfinite blocks that share their nodes."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.mesh.gmsh_context import gmsh_model
from jointfe.mesh.joint.grid.axes import Grid
from jointfe.mesh.joint.layout import Box

Index = tuple[int, ...]
_ELEMENTS = {2: (3, 4), 3: (5, 8)}  # by dimension: gmsh's element type, and its number of nodes


def mesh_boxes(grid: Grid, boxes: Sequence[Box]) -> tuple[Floats, list[Ints]]:
    """The nodes, and each box's bricks or, if it is flat, quadrilaterals facing along its axis."""
    with gmsh_model() as gmsh:
        blocks = _Blocks(gmsh.model.geo, grid)
        entities = [
            [(len(axes), blocks.entity(corner, axes)) for corner, axes in _cells(grid, box)]
            for box in boxes
        ]
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.generate(3)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        cells = [np.vstack([_elements(gmsh, *entity) for entity in box]) for box in entities]

    # gmsh works in node numbers along each axis, so that the grid may be graded in any way.
    indices = np.rint(coordinates.reshape(-1, 3)).astype(int).T
    points = np.column_stack([axis.nodes[i] for axis, i in zip(grid.axes, indices, strict=True)])
    numbers = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    numbers[tags] = np.arange(len(tags))
    return points, [numbers[block] for block in cells]


def _elements(gmsh: Any, dimension: int, tag: int) -> Ints:
    kind, nodes = _ELEMENTS[dimension]
    return gmsh.model.mesh.getElementsByType(kind, tag)[1].reshape(-1, nodes)


def _cells(grid: Grid, box: Box) -> Iterator[tuple[Index, Index]]:
    """Each grid cell of a box, as its lowest corner and the axes along which it extends."""
    planes = grid.indices(box).tolist()
    axes = tuple(axis for axis, (first, last) in enumerate(planes) if last > first)
    for corner in product(*(range(first, max(last, first + 1)) for first, last in planes)):
        yield corner, axes


def _next(corner: Index, axis: int) -> Index:
    return tuple(index + (a == axis) for a, index in enumerate(corner))


class _Blocks:
    """Makes each point, line, face and block of the grid once, when it is first needed."""

    def __init__(self, geo: Any, grid: Grid) -> None:
        self._geo = geo
        self._grid = grid
        self._tags: dict[tuple[Index, Index], int] = {}

    def entity(self, corner: Index, axes: Index) -> int:
        if (corner, axes) not in self._tags:
            make = (self._point, self._line, self._face, self._block)[len(axes)]
            self._tags[corner, axes] = make(corner, axes)
        return self._tags[corner, axes]

    def _point(self, corner: Index, axes: Index) -> int:
        pairs = zip(self._grid.axes, corner, strict=True)
        return self._geo.addPoint(*(sum(axis.counts[:index]) for axis, index in pairs))

    def _line(self, corner: Index, axes: Index) -> int:
        axis, segment = self._grid.axes[axes[0]], corner[axes[0]]
        tag = self._geo.addLine(self.entity(corner, ()), self.entity(_next(corner, axes[0]), ()))
        self._geo.mesh.setTransfiniteCurve(tag, axis.counts[segment] + 1)
        return tag

    def _face(self, corner: Index, axes: Index) -> int:
        a, b = (2, 0) if axes == (0, 2) else axes  # in cyclic order, so the normal is positive
        edges = [
            self.entity(corner, (a,)),
            self.entity(_next(corner, a), (b,)),
            -self.entity(_next(corner, b), (a,)),
            -self.entity(corner, (b,)),
        ]
        tag = self._geo.addPlaneSurface([self._geo.addCurveLoop(edges)])
        self._geo.mesh.setTransfiniteSurface(tag)
        self._geo.mesh.setRecombine(2, tag)
        return tag

    def _block(self, corner: Index, axes: Index) -> int:
        faces = [
            self.entity(start, axes[:axis] + axes[axis + 1 :])
            for axis in axes
            for start in (corner, _next(corner, axis))
        ]
        tag = self._geo.addVolume([self._geo.addSurfaceLoop(faces)])
        self._geo.mesh.setTransfiniteVolume(tag)
        return tag
