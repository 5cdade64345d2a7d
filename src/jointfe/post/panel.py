"""How a filled-tube joint deforms, and how it carries its shear and its column's moment."""

import numpy as np

from jointfe.arrays import Floats, Ints
from jointfe.mesh.geometry import Geometry
from jointfe.mesh.layout import X, Y, Z
from jointfe.post.sections import Section
from jointfe.solver.model import Model
from jointfe.solver.stepping import Step

CARRIERS = ("web", "inner_concrete", "outer_concrete", "tube")
MECHANISM = (
    "strut_force",
    "strut_angle",
    "strut_width",
    "bearing_depth",
    "bearing_width",
    "tube_width",
)


class Panel:
    """Forces and widths are those of the whole joint, also where the model is half of it."""

    def __init__(self, model: Model, geometry: Geometry) -> None:
        self._model = model
        self._geometry = geometry
        self._halves = 1 if model.mirrored is None else 2
        near, walls = geometry.tolerance, list(model.element_sets["tube"])

        web, core = (Section.across(model, name, Y, 0) for name in ("web", "core"))
        inner = np.abs(core.centres[:, Z]) < geometry.flange_edge
        self._core = core
        self._carriers = {
            "web": [web.where(np.abs(web.centres[:, X]) < geometry.beam_wall)],
            "inner_concrete": [core.where(inner)],
            "outer_concrete": [core.where(~inner)],
            "tube": [Section.across(model, name, Y, 0) for name in walls],
        }
        upright = Section.across(model, "core", X, 0)
        self._upright = upright.where(np.abs(upright.centres[:, Y]) < geometry.flange)
        self._above = {n: Section.across(model, n, Y, geometry.flange) for n in ("core", *walls)}

        # Each beam's nodes on the wall, and the side walls' nodes level with each flange.
        beam = np.unique(np.vstack([model.parts[name].cells for name in ("web", "flanges")]))
        side = np.unique(model.parts["side_walls"].cells)
        x, y, _ = model.points.T
        self._faces = {
            sign: beam[np.abs(x[beam] - sign * geometry.beam_wall) < near]
            for sign in geometry.sides.values()
        }
        self._levels = [side[np.abs(y[side] - sign * geometry.flange) < near] for sign in (1, -1)]

    def rotation(self, step: Step) -> float:
        """The joint's distortion: how far the beam ends turn, clockwise, against the column."""
        beams = np.mean([self._slope(step, nodes, X, Y) for nodes in self._faces.values()])
        return float(beams + np.mean([self._slope(step, nodes, Y, X) for nodes in self._levels]))

    def shears(self, step: Step, load: float) -> dict[str, float]:
        """The horizontal shear at mid-height in each carrier, and the total that statics asks."""
        shears = {
            f"{name}_shear": self._halves * sum(s.forces(step)[:, X].sum() for s in sections)
            for name, sections in self._carriers.items()
        }
        # What the upper halves of the beams pull and push at the walls, less the column's shear.
        pull = 0.0
        for name in ("web", "flanges"):
            corners = self._model.points[self._model.parts[name].cells]
            outside = np.abs(corners[..., X].mean(axis=1, keepdims=True)) > self._geometry.beam_wall
            on_wall = np.isin(self._model.parts[name].cells, np.hstack(list(self._faces.values())))
            upper = outside & on_wall & (corners[..., Y] > self._geometry.tolerance)
            pull -= self._halves * step.element_forces[name][upper, X].sum()
        geometry = self._geometry
        column_shear = len(geometry.sides) * load * geometry.tip / (2 * geometry.column_end)
        return {
            name: float(v) for name, v in ({"joint_shear": pull - column_shear} | shears).items()
        }

    def mechanism(self, step: Step, start: Step | None) -> dict[str, float | None]:
        """The strut, the bearing block and the tube's tension, less what `start` already had.

        An effective width is a force over its greatest intensity.
        """

        def force(section: Section, axis: int) -> Floats:
            return (section.forces(step) - (section.forces(start) if start else 0))[:, axis]

        across = force(self._core, X)
        sense = np.sign(across.sum())
        horizontal, vertical = abs(across.sum()), sense * force(self._upright, Y).sum()
        block = self._above["core"]
        bearing = np.maximum(-force(block, Y), 0)
        tension = {n: np.maximum(force(s, Y), 0) for n, s in self._above.items() if n != "core"}
        per_width = max(
            (tension[name] / self._above[name].sizes[:, Z]).max()
            for name in ("right_wall", "left_wall")
        )
        values = dict.fromkeys(MECHANISM)
        if horizontal:
            values["strut_force"] = self._halves * np.hypot(horizontal, vertical)
            values["strut_angle"] = np.degrees(np.arctan2(vertical, horizontal))
            values["strut_width"] = self._width(self._core, sense * across)
        if bearing.any():
            # The triangle from the column's face that has the same centroid.
            centroid = bearing @ block.centres[:, X] / bearing.sum()
            values["bearing_depth"] = 3 * (self._geometry.beam_wall - abs(centroid))
            values["bearing_width"] = self._width(block, bearing)
        if per_width:
            values["tube_width"] = self._halves * sum(map(np.sum, tension.values())) / per_width
        return {name: None if value is None else float(value) for name, value in values.items()}

    def _width(self, section: Section, forces: Floats) -> float:
        places = np.rint(section.centres[:, Z] / (1e3 * self._geometry.tolerance))
        strip = np.unique(places, return_inverse=True)[1]
        return self._halves * forces.sum() / np.bincount(strip, forces / section.sizes[:, Z]).max()

    def _slope(self, step: Step, nodes: Ints, moving: int, along: int) -> float:
        """The straight line through a row's displacements, each weighted by its length of row."""
        places, row = np.unique(self._model.points[nodes, along], return_inverse=True)
        copies = np.where(self._model.points[nodes, Z] == 0, 1, self._halves)
        moved = np.bincount(row, copies * step.displacement[nodes, moving]) / np.bincount(
            row, copies
        )
        lengths = np.convolve(np.diff(places), [0.5, 0.5])
        return float(np.polyfit(places, moved, 1, w=np.sqrt(lengths))[0])
