"""Where a model writes its working. Models work in kips and inches; the sheet converts."""

from collections.abc import Sequence

from jointfe.case.basics.units import LENGTH, SYSTEMS, Dimension, conversion, shown_unit
from jointfe.design.results import Check, Curve, DesignResult, Step

# A dimension is converted. Text, such as "deg", is the same in both systems.
Unit = Dimension | str
_ROUND_OFF = 1e-9


class CannotComputeError(Exception):
    """The model can go no further with the case as it is. The message starts with the key."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(f"{key}: {reason}")


def at_most(value: float, limit: float) -> bool:
    """Whether a value is within a limit. Round-off in a unit conversion never decides it."""
    return value <= limit + _ROUND_OFF * abs(limit)


class Sheet:
    def __init__(
        self,
        model: str,
        title: str,
        source: str,
        quantity: tuple[str, Dimension],
        units: str,
        written_in: str = "kip-in",
    ) -> None:
        self._written_in = written_in  # the units of the formulas as they are printed
        self._units, self._dimension, self._part = units, quantity[1], "Given"
        self.result = DesignResult(model, title, source, quantity[0], self._label(quantity[1]))
        self.beam_demand = 0.0  # the shear on each beam at the demand, in kips

    def part(self, heading: str) -> None:
        self._part = heading

    def given(self, symbol: str, value: float, unit: Unit, meaning: str) -> float:
        return self.step(symbol, value, unit, meaning, "")

    def step(
        self, symbol: str, value: float, unit: Unit, meaning: str, formula: str, equation: str = ""
    ) -> float:
        """Record a value, and hand it back for the next step."""
        shown = self._converted(value, unit), self._label(unit)
        source = self._converted(value, unit, self._written_in), self._label(unit, self._written_in)
        self.result.steps.append(
            Step(self._part, symbol, meaning, formula, equation, *shown, *source)
        )
        return value

    def check(self, name: str, demand: float, limit: float, unit: Unit, equation: str) -> None:
        values = self._converted(demand, unit), self._converted(limit, unit)
        self.result.checks.append(
            Check(name, equation, *values, self._label(unit), at_most(demand, limit))
        )

    def within(
        self, name: str, value: float, low: float, high: float, unit: Unit, where: str
    ) -> None:
        """Say so if a value is outside the range for which the source offers its model."""
        for outside, word, limit in (
            (not at_most(low, value), "below", low),
            (not at_most(value, high), "above", high),
        ):
            if outside:
                self.outside(
                    f"{name} is {self.text(value, unit)}, {word} the model's limit of "
                    f"{self.text(limit, unit)} ({where})."
                )

    def outside(self, text: str) -> None:
        self.result.out_of_range.append(text)

    def fitted(self, name: str, size: float, room: float, place: str) -> float:
        """A width or length, cut down to the room that there is for it."""
        if not at_most(size, room):
            self.outside(
                f"{name} is {self.text(size, LENGTH)}, more than {place}. "
                f"Only {self.text(room, LENGTH)} is counted."
            )
        return min(size, room)

    def note(self, text: str) -> None:
        self.result.notes.append(text)

    def needs(self, key: str, purpose: str) -> None:
        """Part of the calculation is left out for want of a key."""
        self.result.missing.append(f"{key}: is needed for {purpose}.")

    def curve(
        self,
        name: str,
        x: tuple[str, Unit],
        y: tuple[str, Unit],
        points: Sequence[tuple[float, float]],
    ) -> None:
        labels = [f"{axis} ({self._label(unit)})" for axis, unit in (x, y)]
        xs = tuple(self._converted(point[0], x[1]) for point in points)
        ys = tuple(self._converted(point[1], y[1]) for point in points)
        self.result.curves.append(Curve(name, labels[0], labels[1], xs, ys))

    def conclude(
        self,
        capacity: float,
        design_capacity: float,
        demand: float | None,
        beam_shear: float,
        mode: str,
        gravity_demand: float = 0.0,
    ) -> None:
        result, unit = self.result, self._dimension
        result.gravity_demand = self._converted(gravity_demand, unit)
        result.capacity = self._converted(capacity, unit)
        result.design_capacity = self._converted(design_capacity, unit)
        result.beam_shear = beam_shear * SYSTEMS["kip-in"].newtons / SYSTEMS[self._units].newtons
        result.mode = mode
        if demand is None:
            self.needs("loading.beam_shear", "the demand")
            return
        if capacity:
            self.beam_demand = beam_shear * demand / capacity
        result.demand = self._converted(demand, unit)
        self.check(f"Strength in {result.quantity}", demand, design_capacity, unit, "")
        result.checks.insert(0, result.checks.pop())

    def text(self, value: float, unit: Unit) -> str:
        label, factor = shown_unit(self._label(unit))
        return f"{factor * self._converted(value, unit):.4g} {label}".strip()

    def _converted(self, value: float, unit: Unit, system: str | None = None) -> float:
        if isinstance(unit, str):
            return float(value)
        return value * conversion(unit, "kip-in", system or self._units)

    def _label(self, unit: Unit, system: str | None = None) -> str:
        return unit if isinstance(unit, str) else SYSTEMS[system or self._units].label(unit)
