"""Turns each converged step into a row of the history, and the run so far into its measures."""

from dataclasses import asdict, replace
from statistics import fmean
from typing import Any

import numpy as np

from jointfe.arrays import Floats
from jointfe.case.joint import JointCase
from jointfe.case.materials import AnySteel
from jointfe.case.own_mesh import MeshCase
from jointfe.case.parts.members import SteelBeam
from jointfe.design import properties
from jointfe.design.leon.model import stiffness_class, strength_class
from jointfe.mesh.joint.geometry import Geometry
from jointfe.post.measures.backbone import Backbone
from jointfe.post.measures.beam_actions import BeamActions
from jointfe.post.measures.bolts import bolt_measures, broken_bolts
from jointfe.post.measures.distortion import distortion_of
from jointfe.post.measures.failure.events import Cracking, Events
from jointfe.post.measures.failure.mode import CONNECTION, MODES, failure_mode
from jointfe.post.measures.failure.work import Work
from jointfe.post.measures.failure.zones import named_places
from jointfe.post.measures.instruments import Instruments
from jointfe.post.measures.loops import Loops
from jointfe.post.measures.panel import CARRIERS, Panel
from jointfe.post.measures.peaks import general_measures, joint_measures, load_and_displacement
from jointfe.solver.model import Model
from jointfe.solver.stepping.analysis import Step
from jointfe.state import State

Measures = dict[str, float | str | None]  # None where the run did not get that far
_SERVICE_ROTATION = 0.002  # at which Leon (1999) takes a connection's stiffness


def recorder_for(case: JointCase | MeshCase, model: Model) -> "Recorder":
    return JointRecorder(case, model) if isinstance(case, JointCase) else Recorder(case, model)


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
        self._first_seen = 1  # later, after a checkpoint that has no events
        self.measures: Measures = {}
        self.breakage = ""  # why no later step would mean anything

    @property
    def failure(self) -> dict[str, Any]:
        """What the summary says of the run's damage, besides its measures."""
        return {"from_step": self._first_seen, "events": self._events.found}

    def record(self, step: Step) -> dict[str, float]:
        """Update `measures`, and return the step's readings for the history."""
        readings = load_and_displacement(self._model, step)
        self._peak = max(self._peak, readings["load"], key=abs)
        self._note_onsets(step, readings["load"])
        self._readings.append(readings)
        self._events.note(step, readings)
        self.breakage = broken_bolts(step)
        own_readings, own_measures = self._own(step, **readings)
        instruments = bolt_measures(step) | self._instruments.read(step)
        self.measures = {**readings, "peak_load": self._peak, **self._onsets, **own_measures}
        self.measures |= Loops.of_steps(self._readings).measures | instruments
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
        self._cracking = Cracking(**state.get("cracking", {}))
        self._events.found = list(state.get("events", ()))
        self._first_seen = state.get("first_seen", len(self._readings) + 1)

    def _own(
        self, step: Step, load: float, displacement: float
    ) -> tuple[dict[str, float], Measures]:
        return {}, dict(general_measures(self._model, step))

    def _note_onsets(self, step: Step, load: float) -> None:
        self._usage = [*self._usage[-2:], (load, step.usage)]
        start, earlier = self._usage[-2]
        preloading = not step.factor and abs(load) >= abs(self._peak)
        for event, usage in step.usage.items():
            name = f"first_{event}_load"
            if usage < 1 or self._onsets[name] is not None:
                continue
            share = self._cracking.onset(step, preloading) if event == "crack" else 1.0
            if share is None:
                continue
            if preloading:
                self._onsets[name] = 0.0
            elif earlier.get(event, 0.0) >= 1:
                self._onsets[name] = start + share * (load - start)
            else:
                self._onsets[name] = self._reaches_one(event, start, load)

    def _reaches_one(self, event: str, start: float, end: float) -> float:
        """The load within the step where the line through two known usages reaches 1."""
        known = [(at, u.get(event, 0.0)) for at, u in self._usage if u.get(event, 0.0) < np.inf]
        if len(known) > 1 and known[-1][1] > known[-2][1]:
            (first, low), (last, high) = known[-2:]
            if (last - first) * (end - start) > 0:
                return sorted((start, last + (1 - high) / (high - low) * (last - first), end))[1]
        return end


class JointRecorder(Recorder):
    def __init__(self, case: JointCase, model: Model) -> None:
        super().__init__(case, model)
        self._case = case
        self._geometry = Geometry.of(case)
        self._actions = BeamActions(case, model, self._geometry)
        self._distortion = distortion_of(model, self._geometry)
        self._sides = {
            beam.side: distortion_of(model, replace(self._geometry, beams=(beam,)))
            for beam in self._geometry.beams
        }
        self._panel = Panel(model, self._geometry)
        self._peak_shear = 0.0
        self._curve: list[tuple[float, float, float]] = []
        self._preloaded: dict[str, Floats] | None = None  # the elements' forces
        self._at_peak: Measures = {}
        self._work = Work(case, model, self._geometry)
        self._shares: dict[str, float] = {}
        places = named_places(case, model, self._geometry, self._work.modes)
        self._events = Events(model, case.units, places)

    @property
    def failure(self) -> dict[str, Any]:
        return super().failure | {"work_shares": self._shares}

    def state(self) -> State:
        return super().state() | {
            "peak_shear": self._peak_shear,
            "curve": list(self._curve),
            "preloaded": self._preloaded,
            "at_peak": self._at_peak,
            "work": self._work.state(),
            "shares": self._shares,
        }

    def restore(self, state: State) -> None:
        super().restore(state)
        self._peak_shear, self._at_peak = state["peak_shear"], state["at_peak"]
        self._curve = [tuple(point) for point in state["curve"]]
        self._preloaded, self._shares = state["preloaded"], state.get("shares", {})
        if "work" in state:
            self._work.restore(state["work"])

    def _own(
        self, step: Step, load: float, displacement: float
    ) -> tuple[dict[str, float], Measures]:
        moment, rotation = self._actions.moment(step, load), self._distortion.rotation(step)
        shears = self._panel.shears(step, self._actions.shear_above(step, load))
        self._curve.append((step.factor, moment, rotation))
        if not any(factor for factor, _, _ in self._curve):
            self._preloaded = step.element_forces
        elif load == self._peak and load:
            self._at_peak = self._mechanism(step, shears)
        drift = displacement / self._geometry.tip
        turning = {"drift": drift, "moment": moment, "rotation": rotation}
        turning |= self._actions.by_side(step, load)
        peaks = {}
        for side, own in self._sides.items():
            if (name := f"{side}_moment") in turning:
                turning[f"{side}_rotation"] = own.rotation(step)
                earlier = float(self.measures.get(f"peak_{name}") or 0)
                peaks[f"peak_{name}"] = max(earlier, turning[name], key=abs)
        measures = {**joint_measures(self._model, step), **turning, **peaks}
        self._peak_shear = max(self._peak_shear, shears["joint_shear"], key=abs)
        measures["peak_joint_shear"] = self._peak_shear
        readings = turning | self._distortion.components(step) | shears
        return readings, measures | self._rating() | self._at_peak | self._limit(step, moment)

    def _limit(self, step: Step, moment: float) -> Measures:
        broke = MODES[CONNECTION] if self.breakage else None
        # The tip load that makes the same moment, since gravity works on the sways too.
        like = moment / (self._geometry.tip - self._case.column.depth / 2)
        self._work.add(step, like, self._distortion.sways(step))
        tips, loads = (np.array([r[n] for r in self._readings]) for n in ("displacement", "load"))
        if not any(factor for factor, _, _ in self._curve):
            return {"peak_drift": None, "failure_mode": broke}
        peak_drift = float(tips[np.abs(loads).argmax()] / self._geometry.tip)
        if self._case.loading.gravity_load:  # the curve starts where that left it
            start = max([factor != 0 for factor, _, _ in self._curve].index(True) - 1, 0)
            tips, loads = (np.append(0 * v[:start], v[start:] - v[start]) for v in (tips, loads))
        self._shares = self._work.shares(loads)
        turned = max(abs(rotation) for _, _, rotation in self._curve)
        mode = broke or failure_mode(tips, loads, turned, self._shares, self._events.found)
        return {
            "peak_drift": peak_drift,
            "failure_mode": mode,
        }

    def _mechanism(self, step: Step, shears: dict[str, float]) -> Measures:
        total = shears["joint_shear"]
        measures: Measures = {"joint_shear": total}
        carriers = [name for name in CARRIERS if f"{name}_shear" in shears]
        measures |= {f"{name}_share": shears[f"{name}_shear"] / total for name in carriers}
        start = replace(step, element_forces=self._preloaded) if self._preloaded else None
        mechanism = self._panel.mechanism(step, start)
        measures |= mechanism
        for name in ("strut_width", "bearing_width", "tube_width"):
            width = mechanism[name]
            measures[f"{name}_ratio"] = width and width / (2 * self._geometry.flange_edge)
        return measures

    def _rating(self) -> Measures:
        case, names = self._case, ("load_factor", "moment", "rotation")
        beams = [beam for _, _, beam in case.beams]
        length = fmean(beam.length for beam in beams)
        curve = dict(zip(names, np.transpose(self._curve), strict=True))
        tips = np.array([reading["displacement"] for reading in self._readings])
        backbone = Backbone.of(curve | {"displacement": tips})
        secant = backbone.secant(_SERVICE_ROTATION)
        rating: Measures = {
            "initial_stiffness": backbone.secant(backbone.rotation[:2].max()),
            "secant_stiffness": secant,
        }
        for percent in (1, 2):
            moment = backbone.moment_at(percent / 100)
            rating[f"load_at_{percent}pct"] = moment and moment / length
        # The shells have no fillets.
        shapes = [
            b.model_copy(update={"root_radius": None}) for b in beams if isinstance(b, SteelBeam)
        ]
        if not shapes:
            return rating

        # The load point is taken as the beam's point of inflection, at midspan of a sway frame.
        steels = [(case.materials[shape.steel], shape) for shape in shapes]
        rigidity = fmean((steel.modulus or 0) * properties.inertia(s) for steel, s in steels)
        ratio = secant and secant * (2 * length + case.column.depth) / rigidity
        rating["stiffness_ratio"] = ratio
        rating["stiffness_class"] = stiffness_class(ratio, braced=False) if ratio else None
        rating["strength_ratio"] = rating["strength_class"] = None
        plastic = [
            steel.yield_stress * properties.plastic_modulus(shape)
            for steel, shape in steels
            if isinstance(steel, AnySteel)
        ]
        if len(plastic) == len(shapes):
            share = float(backbone.moment.max()) / fmean(plastic)
            rating["strength_ratio"] = share
            # A run that ends early shows only that the joint is at least this strong.
            if share >= 1 or rating["load_at_2pct"] is not None:
                rating["strength_class"] = strength_class(share)
        return rating
