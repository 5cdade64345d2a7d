"""Where a joint's mid-surfaces lie. The origin is where the beam's and the column's axes cross."""

from dataclasses import dataclass
from typing import Self

from jointfe.case.joint import Joint
from jointfe.case.members import FilledTube, SteelBeam


@dataclass(frozen=True)
class Geometry:
    """Distances from the origin. The core reaches the walls' mid-surfaces."""

    beam_wall: float  # x
    tip: float  # x
    flange: float  # y
    column_end: float  # y
    flange_edge: float  # z
    side_wall: float  # z
    sides: dict[str, int]  # the name and the sign of x of each beam

    @classmethod
    def of(cls, column: FilledTube, beam: SteelBeam, joint: Joint) -> Self:
        return cls(
            beam_wall=(column.depth - column.wall) / 2,
            tip=column.depth / 2 + beam.length,
            flange=(beam.depth - beam.flange_thickness) / 2,
            column_end=column.height / 2,
            flange_edge=beam.flange_width / 2,
            side_wall=(column.width - column.wall) / 2,
            sides={"right": 1, "left": -1} if joint.position == "interior" else {"right": 1},
        )

    @property
    def tolerance(self) -> float:
        """Coordinates this close are the same but for round-off."""
        return 1e-9 * max(self.tip, self.column_end)

    @property
    def snap(self) -> float:
        """A stud or grid line this close to a plane moves onto it, to avoid a sliver."""
        return 0.01 * min(self.beam_wall, self.side_wall)
