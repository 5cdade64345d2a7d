"""What a design model returns. Every number is in the case's units."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Step:
    """One line of a calculation. `source_value` is in the formula's own units."""

    part: str
    symbol: str
    meaning: str
    formula: str
    equation: str
    value: float
    unit: str
    source_value: float
    source_unit: str


@dataclass(frozen=True)
class Check:
    """A requirement that `demand` does not exceed `limit`."""

    name: str
    equation: str
    demand: float
    limit: float
    unit: str
    passed: bool


@dataclass(frozen=True)
class Curve:
    """A relation that a model predicts, such as moment against rotation."""

    name: str
    x_label: str
    y_label: str
    x: tuple[float, ...]
    y: tuple[float, ...]


@dataclass
class DesignResult:
    """One design model's result for one joint.

    `capacity` is nominal, and `design_capacity` includes the source's resistance factors. They and
    `demand` measure `quantity`, in `unit`. `beam_shear` is the load on each beam at `capacity`,
    and `gravity_demand` the part of `quantity` that a gravity load adds to that load's.
    """

    model: str
    title: str
    source: str
    quantity: str
    unit: str
    capacity: float | None = None
    design_capacity: float | None = None
    demand: float | None = None
    beam_shear: float | None = None
    mode: str = ""
    missing: list[str] = field(default_factory=list)
    out_of_range: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    gravity_demand: float = 0.0

    @property
    def status(self) -> str:
        """Either "incomplete" (no capacity), "fails" (a check does), "no demand" or "passes"."""
        if self.capacity is None:
            return "incomplete"
        if not all(check.passed for check in self.checks):
            return "fails"
        return "no demand" if self.demand is None else "passes"

    @property
    def failed_checks(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    @property
    def values(self) -> dict[str, float]:
        """The value of each step, by its symbol."""
        return {step.symbol: step.value for step in self.steps}

    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `jointfe check --json` prints them."""
        return {"model": self.model, "status": self.status} | asdict(self)
