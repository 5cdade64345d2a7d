"""The named node and element sets of a joint."""

import numpy as np

from jointfe.mesh.geometry import Geometry
from jointfe.mesh.layout import Layout
from jointfe.solver.model import Model, Shells


def name_sets(model: Model, layout: Layout, geometry: Geometry) -> None:
    x, y, _ = model.points.T
    places = {"column_bottom": y + geometry.column_end, "column_top": y - geometry.column_end}
    places |= {f"{side}_tip": x - sign * geometry.tip for side, sign in geometry.sides.items()}
    for name, distance in places.items():
        model.node_sets[name] = np.flatnonzero(np.abs(distance) < geometry.tolerance)

    steel = [name for name, part in model.parts.items() if isinstance(part, Shells)]
    core = model.parts["core"].cells
    shared = np.intersect1d(core, np.vstack([model.parts[name].cells for name in steel]))
    model.node_sets["studs"] = shared[np.abs(y[shared]) < geometry.column_end - geometry.tolerance]

    for group, names in (layout.groups | {"steel": steel}).items():
        model.element_sets[group] = {
            name: np.arange(len(model.parts[name].cells)) for name in names
        }
    # With the nodes at the flanges' own level, on both faces: that is where the flanges bear.
    _, height, offset = np.abs(model.points[core]).transpose(2, 0, 1) - geometry.tolerance
    enclosed = (height <= geometry.flange) & (offset <= geometry.flange_edge)
    model.node_sets["between_flanges"] = np.unique(core[enclosed])
    inner = enclosed.all(axis=1)
    model.element_sets["inner_concrete"] = {"core": np.flatnonzero(inner)}
    model.element_sets["outer_concrete"] = {"core": np.flatnonzero(~inner)}
