"""Which elements share which faces."""

import numpy as np

from jointfe.arrays import Ints

# A brick's faces, each anticlockwise from outside, in Abaqus's order S1 to S6.
FACES = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
)


def label_cells(cells: Ints) -> Ints:
    """Number the rows from 0, alike where they hold the same nodes in any order."""
    rows = np.sort(cells)
    order = np.lexsort(rows.T)
    labels = np.zeros(len(rows), dtype=np.int64)
    labels[order[1:]] = np.cumsum(np.diff(rows[order], axis=0).any(axis=1))
    return labels


def outer_faces(bricks: Ints) -> Ints:
    faces = bricks[:, FACES].reshape(-1, 4)
    labels = label_cells(faces)
    return faces[np.bincount(labels)[labels] == 1]


def distinct(cells: Ints) -> Ints:
    """The first of each group of rows that hold the same nodes, as row numbers in order."""
    return np.sort(np.unique(label_cells(cells), return_index=True)[1])
