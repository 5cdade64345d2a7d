"""Gives each kind of part its frames."""

import numpy as np
from scipy import sparse

from jointfe.arrays import Floats, Ints
from jointfe.solver.elements.bar import Bars
from jointfe.solver.elements.part import Part
from jointfe.solver.elements.shell import Shells, stress_free_corners
from jointfe.solver.turning.bars import BarFrames
from jointfe.solver.turning.bodies import Bodies
from jointfe.solver.turning.corotation import Corotation
from jointfe.solver.turning.pairs import PairFrames
from jointfe.solver.turning.shells import ShellFrames, TriangleFrames
from jointfe.solver.turning.solids import SolidFrames


def frames_for(part: Part, cells: Ints, points: Floats, bodies: Bodies | None) -> Corotation | None:
    """For those `cells` that are solved. Without `bodies`, only shells that ask to do turn."""
    if isinstance(part, Shells) and (bodies or part.large_deflection):
        corners = stress_free_corners(part, points)[: len(cells)]
        return (ShellFrames if cells.shape[1] == 4 else TriangleFrames)(corners)
    if not bodies:
        return None
    if part.shape.dimension == 3:
        return SolidFrames(points[cells])
    if isinstance(part, Bars):
        return BarFrames(cells, points, part.steady_force)
    return _pair_frames(cells, bodies)


def _pair_frames(cells: Ints, bodies: Bodies) -> Corotation | None:
    """None where a node slides along one of the model's axes, as a bar in a joint may.

    Its ties would fight a frame that turned. Such a slip is measured a cosine short.
    """
    tied = bodies.tied[bodies.numbers[cells, :3]]
    if (tied.any(axis=2) & ~tied.all(axis=2) & ~bodies.in_body[cells]).any():
        return None
    # A shell's own node says best how a face has turned. Else the nodes that lead either end do.
    ends = [bodies.leaders(nodes, np.s_[3:]) for nodes in cells.T]
    on_shell = bodies.active[cells, 3] | ~bodies.active[cells, 3].any(axis=1, keepdims=True)
    turning = sum(
        sparse.diags_array(1.0 * own) @ end for own, end in zip(on_shell.T, ends, strict=True)
    )
    moving = bodies.leaders(cells[:, 0], np.s_[:3])
    frames, _ = bodies.turns(turning, moving)
    return PairFrames(bodies.places[cells[:, 1]] - bodies.places[cells[:, 0]], frames)
