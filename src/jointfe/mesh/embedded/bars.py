"""Embeds bars in a model's bricks, wherever they lie, bonded or free to slip."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jointfe.arrays import Flags, Floats, Ints
from jointfe.case.base import Case
from jointfe.materials.bond import Grip
from jointfe.materials.law import Law
from jointfe.mesh.embedded.hosts import Hosts, Places
from jointfe.mesh.embedded.rebar import Rebar
from jointfe.mesh.embedded.slip_laws import bond, weakening_bond, yield_range
from jointfe.mesh.limits import MAX_BAR_CUTS
from jointfe.mesh.parts import add_nodes, add_part
from jointfe.solver.elements.bar import Bars
from jointfe.solver.elements.bond import Bonds
from jointfe.solver.elements.link import Links
from jointfe.solver.elements.shell import Shells
from jointfe.solver.elements.solid import Solids
from jointfe.solver.model import UX, UY, UZ, Model, Support, Tie

_SLIVER = 0.05  # of the shortest edge: a shorter piece of bar joins its neighbour
_MOST_SAMPLES = 5000  # along one straight piece
_SLEEVE = 1.5  # diameters from the axis: the concrete whose crushing the bond's curve includes


def embed_bars(
    model: Model, bars: Sequence[Rebar], case: Case, spread: bool = False, sleeved: bool = False
) -> None:
    """Bars that are alike make one part, and a part's name is also a set of all who bear it.

    If `spread`, a bar acts round its perimeter. A line would cut through a fine mesh.
    If `sleeved`, a bar that slips is bonded to each concrete that it lies in, round a wider ring.
    """
    solids = Hosts(model, Solids)
    groups: dict[tuple[object, ...], list[Rebar]] = defaultdict(list)
    for bar in bars:
        groups[bar.role, bar.key, bar.area, bar.share, bar.law, bar.slips, bar.plate].append(bar)
    for group in groups.values():
        _embed(model, solids, group, case, spread, sleeved)


def _embed(
    model: Model, solids: Hosts, bars: list[Rebar], case: Case, spread: bool, sleeved: bool
) -> None:
    like = bars[0]
    if solids.shortest_edge == np.inf:
        raise case.problem(like.key, "there are no bricks to hold these bars.")
    paths = _cut_at_faces(solids, bars, case)
    points = np.vstack(paths)
    nodes = add_nodes(model, points)
    last = np.cumsum([len(path) for path in paths]) - 1
    starts = np.delete(np.arange(len(nodes)), last)
    cells = np.column_stack([nodes[starts], nodes[starts + 1]])
    area = like.share * like.area
    # Only concrete that cracks can leave a bar without the support that keeps it straight.
    steady = area * getattr(like.law, "yield_stress", 0.0) * model.softens
    add_part(model, like.role, Bars(cells, like.law, area, steady), "reinforcement")

    kinds = np.full(len(nodes), "free", dtype=object)
    kinds[np.append(0, last[:-1] + 1)], kinds[last] = np.transpose([bar.ends for bar in bars])
    spans = np.zeros_like(points)  # the length of bar that each node stands for, as a vector
    for end in (starts, starts + 1):
        spans[end] += (points[starts + 1] - points[starts]) / 2
    welded, mirrored = kinds == "welded", kinds == "mirrored"
    plated = (kinds == "anchored") & bool(like.plate)
    slipping = like.slips & ((kinds == "free") | mirrored)
    bonded = ~(welded | plated | slipping)

    diameter = math.sqrt(4 * like.area / math.pi)
    if spread:
        axes = spans / np.linalg.norm(spans, axis=1, keepdims=True)
        radius, count = (like.rings[1], 12) if like.rings else (diameter / 2, 4)
        half = bool(like.rings) and model.mirrored is not None
        places = solids.find_round(points, axes, radius, count=count, mirrored=half)
    else:
        places = solids.find(points)
    for component in (UX, UY, UZ):
        # Where a bar lies square to an axis, its slip needs no unknown along that one.
        square = spread & slipping & (spans[:, component] == 0)
        chosen = (bonded | square) & ~(mirrored & (component == UZ))
        model.ties.append(places[chosen].tie(nodes[chosen], component))
    model.supports.append(Support(nodes[mirrored], UZ))
    if welded.any():
        shells, roots = Hosts(model, Shells), points[welded]
        on_steel = shells.find(roots)
        if spread and like.rings:  # with slack for a round wall's facets
            on_steel = shells.find_round(roots, axes[welded], like.rings[0], 0.2, mirrored=half)
        if on_steel.elements.min() < 0:
            raise case.problem(like.key, "a bar's root is off the flange. Move it in.")
        model.ties += [on_steel.tie(nodes[welded], component) for component in (UX, UY, UZ)]
    if like.plate and plated.any():
        _anchor(model, solids, nodes[plated], spans[plated], like.plate)
    if not slipping.any():
        return
    nodes, spans, places = nodes[slipping], spans[slipping], places[slipping]
    laws = [solids.law(element) for element in places.elements]
    if not hasattr(laws[0], "strength"):
        key = like.key.rpartition(".")[0] if like.key.endswith(".points") else like.key
        raise case.problem(f"{key}.bond", 'is "slip", which needs a concrete round the bar.')
    laws = [law if sleeved and hasattr(law, "strength") else laws[0] for law in laws]
    for concrete in dict.fromkeys(laws):
        own = np.array([law == concrete for law in laws])
        held = places[own]
        if sleeved:
            held = _sleeve(model, like, concrete, model.points[nodes[own]], spans[own], held)
        _add_bond(model, like, concrete, nodes[own], spans[own], held, case.units)


def _sleeve(
    model: Model, bar: Rebar, concrete: Law, centres: Floats, spans: Floats, on_axis: Places
) -> Places:
    """A ring about each centre, in this concrete alone.

    On a line, the bond would crush the nearest points, whose pressure would then strengthen it.
    """
    names = [name for name, part in model.parts.items() if getattr(part, "law", None) == concrete]
    axes = spans / np.linalg.norm(spans, axis=1, keepdims=True)
    radius = _SLEEVE * math.sqrt(4 * bar.area / math.pi)
    ring = Hosts(model, Solids, names).find_round(centres, axes, radius, count=8)
    if (bare := ring.elements < 0).any():  # in a solid that is no concrete
        width = on_axis.nodes.shape[1]
        ring.weights[bare] = 0
        ring.nodes[bare] = on_axis.nodes[bare, :1]
        ring.nodes[bare, :width], ring.weights[bare, :width] = (
            on_axis.nodes[bare],
            on_axis.weights[bare],
        )
    return ring


def _add_bond(
    model: Model, bar: Rebar, concrete: Any, nodes: Ints, spans: Floats, held: Places, units: str
) -> None:
    diameter, lengths = math.sqrt(4 * bar.area / math.pi), np.linalg.norm(spans, axis=1)
    law, stress = bond(concrete.strength, diameter, units)
    around = add_nodes(model, model.points[nodes])
    model.ties += [held.tie(around, component) for component in (UX, UY, UZ)]
    links: Links = Links(
        np.column_stack([around, nodes]),
        spans / lengths[:, None],
        law,
        bar.share * stress * math.pi * diameter * lengths,
        bar.share * concrete.modulus * lengths,
        slips_along=True,
    )
    if concrete.softens:
        grip = Grip(concrete.strength, *yield_range(bar.law))
        links = Bonds(**vars(replace(links, law=weakening_bond(law))), grip=grip)
    add_part(model, bar.role.bond, links)


def _anchor(
    model: Model, solids: Hosts, nodes: Ints, spans: Floats, sides: tuple[float, float]
) -> None:
    """Each node follows the mean of five places on its plate, of those that are in the concrete."""
    along = spans / np.linalg.norm(spans, axis=1, keepdims=True)
    first = np.eye(3)[(np.abs(along) > 0.9).argmin(axis=1)]
    first = first - along * (first * along).sum(axis=1, keepdims=True)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    axes = np.stack([first, np.cross(along, first)], axis=1)
    quarters = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * sides / 4
    spots = model.points[nodes, None] + np.vstack([quarters, [0, 0]]) @ axes
    places = solids.find(spots.reshape(-1, 3))
    weights = places.weights.reshape(len(nodes), -1)
    weights /= weights.sum(axis=1, keepdims=True)
    leaders = places.nodes.reshape(len(nodes), -1)
    model.ties += [Tie(nodes, component, leaders, component, weights) for component in (UX, UY, UZ)]


def _cut_at_faces(solids: Hosts, bars: list[Rebar], case: Case) -> list[Floats]:
    """Each bar's path, with a point added wherever it passes from one brick to the next."""
    sliver = _SLIVER * solids.shortest_edge
    starts, ends = (np.vstack([bar.path[part] for bar in bars]) for part in np.s_[:-1, 1:])
    lengths = np.linalg.norm(ends - starts, axis=1)
    counts = np.minimum(np.ceil(1.5 * lengths / solids.shortest_edge), _MOST_SAMPLES).astype(int)
    if counts.sum() > MAX_BAR_CUTS:
        raise case.problem(
            bars[0].key,
            f"these bars are {counts.sum() / 1.5:,.0f} times as long as the mesh's shortest edge, "
            f"and the limit is {MAX_BAR_CUTS / 1.5:,.0f}. Use fewer bars or a coarser mesh.",
        )
    pieces = np.repeat(np.arange(len(starts)), counts + 2)
    shares = np.concatenate([np.linspace(0, 1, count + 2) for count in counts])

    def at(piece: Ints, share: Floats) -> Floats:
        return starts[piece] + share[:, None] * (ends - starts)[piece]

    hosts = solids.find(at(pieces, shares)).elements
    if (hosts < 0).any():
        x, y, z = at(pieces, shares)[hosts.argmin()]
        raise case.problem(
            bars[0].key,
            f"a bar is outside the concrete at ({x:.4g}, {y:.4g}, {z:.4g}). "
            "Move it in, and check the units.",
        )
    crosses = np.flatnonzero((np.diff(hosts) != 0) & (np.diff(pieces) == 0))
    piece, low, high = pieces[crosses], shares[crosses], shares[crosses + 1]
    if len(crosses):
        among = solids.candidates(at(piece, low), within=((high - low) * lengths[piece]).max())
        for _ in range(20):
            middle = (low + high) / 2
            same: Flags = solids.find(at(piece, middle), among=among).elements == hosts[crosses]
            low, high = np.where(same, middle, low), np.where(same, high, middle)

    paths, number = [], 0
    for bar in bars:
        path = [bar.path[0]]
        for end in bar.path[1:]:
            for point in at(piece[piece == number], low[piece == number]):
                if min(np.linalg.norm(point - other) for other in (path[-1], end)) > sliver:
                    path.append(point)
            path.append(end)
            number += 1
        paths.append(np.array(path))
    return paths
