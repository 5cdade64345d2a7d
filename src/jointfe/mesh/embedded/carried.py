"""Ties a node to places that shells carry at a distance, as on a rigid arm."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.mesh.embedded.hosts import Places
from jointfe.solver.model import RX, RY, UZ, Model, Tie


class Terms(NamedTuple):
    """A motion for each row, as a weighted sum of nodal components."""

    leaders: Ints
    components: Ints
    weights: Floats

    def times(self, factor: float | Floats) -> "Terms":
        return self._replace(weights=self.weights * np.reshape(factor, (-1, 1)))


def at_nodes(nodes: Ints) -> Places:
    return Places(np.zeros(len(nodes), dtype=int), nodes[:, None], np.ones((len(nodes), 1)))


def motion(model: Model, places: Places, component: int, spots: Floats | None = None) -> Terms:
    """Of the places themselves or, if they are on shells, of the `spots` that turn with them."""

    def terms(own: int) -> Terms:
        signs = places.z_signs if own in (UZ, RX, RY) else 1.0
        return Terms(places.nodes, np.full(places.nodes.shape, own), places.weights * signs)

    if spots is None:
        return terms(component)
    corners = model.points[places.nodes]
    corners[..., 2] *= places.z_signs
    arms = spots - np.einsum("pn,pni->pi", places.weights, corners)
    arms[np.abs(arms) < 1e-9 * np.abs(corners).max()] = 0
    j, k = (component + 1) % 3, (component + 2) % 3
    turned = terms(RX + j).times(arms[:, k]), terms(RX + k).times(-arms[:, j])
    return summed([terms(component), *turned])


def summed(motions: Sequence[Terms]) -> Terms:
    return Terms(*(np.hstack(arrays) for arrays in zip(*motions, strict=True)))


def follow(nodes: Ints, component: int, *motions: Terms) -> Tie:
    return Tie(nodes, component, *summed(motions))
