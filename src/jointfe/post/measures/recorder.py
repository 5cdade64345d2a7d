"""Turns each converged step into a row of the history, and the run so far into its measures."""

from dataclasses import asdict
from typing import Any

import numpy as np

from jointfe.case.joint import JointCase
from jointfe.case.own_mesh import MeshCase
from jointfe.post.measures.bolts import bolt_measures, broken_bolts
from jointfe.post.measures.failure.events import Cracking, Events
from jointfe.post.measures.failure.mode import is_damaged
from jointfe.post.measures.instruments import Instruments
from jointfe.post.measures.peaks import general_measures, load_and_displacement
from jointfe.solver.model import Model
from jointfe.solver.stepping.analysis import Step
from jointfe.state import State

Measures = dict[str, float | str | None]  # None where the run did not get that far
_LOADED = 1e-3  # of a step's load: a smaller change in the step before gives no slope
_FAR_PAST = 1.25  # a gauge's reading, beyond which a line from the origin would come far too soon


class Recorder:
    def __init__(self, case: JointCase | MeshCase, model: Model) -> None:
        self._model = model
        self._instruments = Instruments(case, model)
        self._peak = 0.0
        self._readings: list[dict[str, float]] = []
        self._usage: list[tuple[float, dict[str, float]]] = [(0.0, {})]  # with each step's load
        self._onsets: Measures = {"first_yield_load": None, "first_crack_load": None}
        self._cracking = Cracking()
        self._events = Events(model, case.units)
        self._first_seen = 1  # the step from which events were noted
        self.measures: Measures = {}
        self.breakage = ""  # why no later step would mean anything

    @property
    def failure(self) -> dict[str, Any]:
        """What the summary says of the run's damage, besides its measures."""
        return {"from_step": self._first_seen, "events": self._events.found}

    @property
    def has_only_cracked(self) -> bool:
        """Whether nothing has yet yielded, crushed or slipped, though concrete has cracked."""
        return self._events.has("crack") and not is_damaged(self._events.found)

    def record(self, step: Step) -> dict[str, float]:
        """Update `measures`, and return the step's readings for the history."""
        readings = load_and_displacement(self._model, step)
        self._peak = max(self._peak, readings["load"], key=abs)
        self._readings.append(readings)
        self._events.note(step, readings)
        self._note_onsets(step, readings["load"])
        straining = self._events.straining
        self.breakage = broken_bolts(self._model, step) or (straining.breakage if straining else "")
        own_readings, own_measures = self._own(step, **readings)
        instruments = bolt_measures(step) | self._instruments.read(step)
        self.measures = {**readings, "peak_load": self._peak, **self._onsets, **own_measures}
        self.measures |= instruments
        return readings | own_readings | instruments

    def state(self) -> State:
        return {
            "peak": self._peak,
            "readings": list(self._readings),
            "usage": list(self._usage),
            "onsets": dict(self._onsets),
            "measures": dict(self.measures),
            "cracking": asdict(self._cracking),
            "events": list(self._events.found),
            "first_seen": self._first_seen,
        }

    def restore(self, state: State) -> None:
        self._peak, self._readings = state["peak"], list(state["readings"])
        self._usage = [(load, usage) for load, usage in state["usage"]]
        self._onsets |= state["onsets"]
        self.measures = dict(state["measures"])
        self._cracking = Cracking(state["cracking"].get("extent", 0.0))
        self._events.found = list(state["events"])
        self._first_seen = state["first_seen"]

    def _own(
        self, step: Step, load: float, displacement: float
    ) -> tuple[dict[str, float], Measures]:
        return {}, dict(general_measures(self._model, step))

    def _note_onsets(self, step: Step, load: float) -> None:
        """Each falls in the step of the first such event, so that the two tell one story."""
        gauged = self._events.usage
        self._usage = [*self._usage[-2:], (load, usages := step.usage | gauged)]
        start, earlier = self._usage[-2]
        for event, usage in usages.items():
            name = f"first_{event}_load"
            if self._onsets[name] is not None:
                continue
            share = self._cracking.onset(step) if event == "crack" else 1.0
            if share is None or not (self._events.has(event) if event in gauged else usage >= 1):
                continue
            if not step.factor and not step.progress:  # under a preload alone
                self._onsets[name] = 0.0
            elif earlier.get(event, 0.0) >= 1:
                self._onsets[name] = start + share * (load - start)
            else:
                self._onsets[name] = self._reaches_one(event, start, load)

    def _reaches_one(self, event: str, start: float, end: float) -> float:
        """The load within the step where the line through two known usages reaches 1."""
        known = [(at, u.get(event, 0.0)) for at, u in self._usage if u.get(event, 0.0) < np.inf]
        if len(known) < 2 or known[-1][1] <= known[-2][1]:
            return end
        (first, low), (last, high) = known[-2:]
        if (last - first) * (end - start) <= 0:
            return end
        slope = (high - low) / (last - first)
        if event in self._events.usage and high > 1:
            # A gauge races ahead once it is past 1, so it sets out at the slope of the step before.
            rise = first - known[0][0]
            if abs(rise) > _LOADED * abs(end):
                if 0 < (before := (low - known[0][1]) / rise) / slope < 1:
                    slope = before + (slope - before) * (1 - low) / (high - low)
            elif high > _FAR_PAST:
                return end
        return sorted((start, first + (1 - low) / slope, end))[1]
