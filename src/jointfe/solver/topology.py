"""Which elements share which faces."""

import numpy as np

from jointfe.arrays import Ints

# A brick's faces, each anticlockwise from outside, in Abaqus's order S1 to S6.
FACES = np.array(
    [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
)
EDGES = np.array([[0, 1], [1, 2], [2, 3], [3, 0]])  # of a quadrilateral


def label_cells(cells: Ints) -> Ints:
    """Number the rows from 0, alike where they hold the same nodes in any order."""
    rows = np.sort(cells)
    order = np.lexsort(rows.T)
    labels = np.zeros(len(rows), dtype=np.int64)
    labels[order[1:]] = np.cumsum(np.diff(rows[order], axis=0).any(axis=1))
    return labels


def four_corners(cells: Ints) -> Ints:
    """Faces, edges or points as quadrilaterals, with the last node repeated."""
    return cells[:, np.minimum(np.arange(4), cells.shape[1] - 1)]


def label_faces(faces: Ints) -> Ints:
    """As `label_cells`, whichever node of a row is repeated."""
    rows = np.sort(faces)
    rows[:, 1:][np.diff(rows) == 0] = -1
    return label_cells(rows)


def distinct(cells: Ints) -> Ints:
    """The first of each group of rows that hold the same nodes, as row numbers in order."""
    return np.sort(np.unique(label_cells(cells), return_index=True)[1])
