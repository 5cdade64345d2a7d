"""The analysis of one case, saved step by step so that it can be resumed."""

import logging
import math
import platform
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict
from importlib import metadata
from itertools import product
from pathlib import Path
from typing import Any

from jointfe.analysis.signals import uninterrupted
from jointfe.case.joint import JointCase
from jointfe.case.own_mesh import MeshCase
from jointfe.compiled import check_not_forked
from jointfe.errors import InputError
from jointfe.evidence.weigh import evidence
from jointfe.mesh.build import build_model, case_warnings
from jointfe.post.measures.connections import connection_warnings
from jointfe.post.measures.joint_recorder import recorder_for
from jointfe.post.measures.peaks import relative_displacement
from jointfe.post.store.checkpoint import CHECKPOINT, START_AGAIN, Checkpoints, read_checkpoint
from jointfe.post.store.folders import describe, differences
from jointfe.post.store.results import INTERRUPTED, Results
from jointfe.post.store.writer import ResultWriter
from jointfe.releases.checkpoints import as_begun, upgrade
from jointfe.releases.rules import Rules, rules_for
from jointfe.solver.elements.shell import Shells
from jointfe.solver.stepping.analysis import Analysis, AnalysisStoppedError, Step, load_levels
from jointfe.solver.stepping.newton import Settings
from jointfe.state import State, StateError
from jointfe.version import VERSION

_LARGE_DISPLACEMENT = 0.05  # of the model's size
_EVERY_LEVEL = "Every requested load level was reached."
_GO_ON = "To go on, give the same command with --resume."
_UNFINISHED = f"{INTERRUPTED}, or is still going. {_GO_ON}"
_MISSED = (
    "The concrete's strengths lagged by more than solver.error_bound in steps {}, so the load "
    "there may be too high. The error column of history.csv says by about how much."
)
_UNSTABLE = (
    "The equilibrium of steps {} is unstable, so a real structure would buckle sooner, and "
    "carry less. To follow that, give shells a large_deflection.imperfection, or a larger one. "
    "Give other members a bow, or a small sideways load. If concrete had crushed or worn away by "
    "then, the cause may be its rubble and the bars in it, which no imperfection changes."
)
_log = logging.getLogger(__name__)


class Job:
    """Making a job meshes its case, and writes nothing. Hold the folder while it solves."""

    def __init__(self, case: JointCase | MeshCase, folder: Path) -> None:
        check_not_forked()
        self._started = time.perf_counter()
        self._case, self._input, self._folder = case, case.to_dict(), folder
        self._set_up(case, rules_for(case))

    def _set_up(self, case: JointCase | MeshCase, rules: Rules) -> None:
        self._model, self._rules = build_model(case, rules=rules), rules
        self._recorder = recorder_for(case, self._model)
        meshed = time.perf_counter()
        self._analysis = Analysis(
            self._model,
            Settings(**case.solver.model_dump(), seeks_buckling=bool(case.large_deflection)),
        )
        self._analysis.clock.seconds["mesh"] = meshed - self._started
        self._history: list[dict[str, float]] = []
        self._extremes: dict[tuple[float, str], float] = {}  # of the history, each way
        self._checkpoints = Checkpoints(self._folder)
        self._versions = _versions()
        self._warnings = case_warnings(case, self._model)
        self._watch_displacement = not self._model.second_order and not all(
            isinstance(part, Shells) and part.large_deflection
            for part in self._model.parts.values()
        )

    def resume(self, earlier: Results) -> None:
        path = self._folder / CHECKPOINT
        if not path.exists():
            _log.warning("There is no checkpoint in %s, so the run starts again.", self._folder)
            return
        state = read_checkpoint(path)
        try:
            if (begun := as_begun(self._case, state)) != (self._case, self._rules):
                self._set_up(*begun)
            older = upgrade(state, self._analysis.system)
            current = self._warnings
            self._analysis.restore(state["analysis"])
            self._recorder.restore(state["recorder"])
            self._history, self._warnings = state["history"], state["warnings"]
            self._warnings += [warning for warning in current if warning not in self._warnings]
            self._watch_displacement = state["watch_displacement"]
            for task, spent in state["seconds"].items():
                self._analysis.clock.seconds[task] += spent
            changes = differences(state["input"], self._case)
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            why = error if isinstance(error, StateError) else "it is damaged"
            raise InputError(f"{path}: cannot go on from this: {why}. {START_AGAIN}") from None
        steps = len(self._history)
        for warning in older:
            self._warnings.append(warning)
            _log.warning(warning)
        self._warnings += [
            f"The settings changed after step {steps}: {describe(change)}."
            for change in changes
            if change[0].startswith("solver.")
        ]
        again = earlier.summary["steps"] - steps
        _log.info("Resuming after step %d%s", steps, f" ({again} to solve again)" * (again > 0))

    def solve(self) -> None:
        elements = sum(len(part.cells) for part in self._model.parts.values())
        unknowns, units = self._analysis.system.equations, self._case.units
        _log.info("Solving %d elements and %d unknowns, in %s", elements, unknowns, units)
        try:
            with uninterrupted():
                opening = self._summary("stopped", _UNFINISHED)
                self._writer = ResultWriter(self._folder, self._model, opening, self._history)
                self._history = self._writer.history
            self._follow()
        except BaseException as error:
            # The summary already says that the run was interrupted.
            with suppress(OSError), uninterrupted():
                self._checkpoints.flush()
            if isinstance(error, KeyboardInterrupt | SystemExit):
                _log.warning("Interrupted. %s %s", self._saved(), _GO_ON)
            elif isinstance(error, OSError):
                room = "" if isinstance(error, PermissionError) else " Make room on the disk."
                _log.warning("A write failed. %s%s %s", self._saved(), room, _GO_ON)
            raise

    def _follow(self) -> None:
        goal = "The path was followed to its end." if self._case.arc_length else _EVERY_LEVEL
        try:
            for step in self._steps():
                with uninterrupted(), self._analysis.clock.timing("output"):
                    self._record(step)
                    self._summarise("stopped", _UNFINISHED)
                    if breakage := self._recorder.breakage:
                        goal = "A bolt or a bar broke, which ends the run."
                        self._warnings.append(breakage)
                        _log.warning(breakage)
                        break
                    if self._has_dropped():
                        goal = "The load fell past its peak by loading.stop_after_drop."
                        break
                    self._checkpoints.offer(self._state())
        except AnalysisStoppedError as stop:
            self._stop(f"{stop} {self._advice()}")
        except MemoryError:
            self._stop(
                f"{INTERRUPTED}: the machine ran out of memory. Use a coarser mesh, or --resume "
                "with more memory."
            )
        else:
            self._warn_of_path()
            with uninterrupted():
                self._summarise("completed", goal)
                self._checkpoints.drop()

    def _has_dropped(self) -> bool:
        if (drop := self._case.loading.stop_after_drop) is None:
            return False
        last = self._history[-1]
        for row in self._history[-1:] if self._extremes else self._history:
            for key in product((1.0, -1.0), ("displacement", "load")):
                self._extremes[key] = max(self._extremes.get(key, -math.inf), key[0] * row[key[1]])
        way = math.copysign(1, last["displacement"])
        furthest, peak = self._extremes[way, "displacement"], self._extremes[way, "load"]
        # The axial load's stage, and a reversal, are no drop.
        onward = last["load_factor"] != 0 and way * last["displacement"] == furthest
        # Nor is what a path in plan takes from one direction as it moves along the other.
        onward &= len(self._history) < 2 or not math.isclose(
            self._history[-2]["displacement"], last["displacement"]
        )
        # Nor is the dip as a joint first cracks, from which its bars take up the load.
        if isinstance(self._case, JointCase) and self._recorder.has_only_cracked:
            return False
        return onward and peak > 0 and way * last["load"] < (1 - drop) * peak

    def _state(self) -> State:
        return {
            "input": self._input,
            "rules": asdict(self._rules),
            "analysis": self._analysis.state(),
            "recorder": self._recorder.state(),
            "history": list(self._history),
            "warnings": list(self._warnings),
            "watch_displacement": self._watch_displacement,
            "seconds": self._seconds(),
        }

    def _steps(self) -> Iterator[Step]:
        loading, arc = self._case.loading, self._case.arc_length
        levels = load_levels(loading.path, loading.leg_steps)
        if arc:
            return self._analysis.trace(levels[0], levels[-1], arc.max_steps, arc.drop)
        # The first step gives the initial stiffness, and its length would vary with the mesh.
        bends_early = self._model.softens or "bolts" in self._model.element_sets
        return self._analysis.run(levels, probe=self._rules.probe and bends_early)

    def _warn_of_path(self) -> None:
        for steps, what in (
            (self._analysis.path.missed, _MISSED),
            (self._analysis.path.unstable, _UNSTABLE),
        ):
            if steps:
                listed = ", ".join(map(str, steps[:20])) + ", ..." * (len(steps) > 20)
                self._warnings.append(what.format(listed))
                _log.warning(self._warnings[-1])

    def _record(self, step: Step) -> None:
        readings = self._recorder.record(step)
        self._writer.add_step(step, readings)
        _log.info(
            f"{step.progress:5.0%}  step {step.number}: load {readings['load']:.6g}, "
            f"displacement {readings['displacement']:.4g}, "
            f"{step.iterations} iterations, {time.perf_counter() - self._started:.1f} s"
        )
        for warning in connection_warnings(self._model, step, self._warnings):
            self._warnings.append(warning)
            _log.warning(warning)
        if (
            self._watch_displacement
            and relative_displacement(self._model, step) > _LARGE_DISPLACEMENT
        ):
            self._watch_displacement = False
            self._warnings.append(
                f"From step {step.number}, displacements exceed {_LARGE_DISPLACEMENT:.0%} of the "
                "model's size. The analysis assumes small ones, so do not rely on those steps."
            )
            _log.warning(self._warnings[-1])

    def _advice(self) -> str:
        advice = "This is a solver stop, which need not be a structural failure."
        if self._analysis.system.dofs.loads(-1).any():
            key = (
                "loading.tip_displacement"
                if isinstance(self._case, JointCase)
                else "a displacement"
            )
            advice += f" If the load is near its peak, give {key} instead of a force"
            advice += ", or add an [arc_length] table."
        return advice

    def _stop(self, reason: str) -> None:
        self._warn_of_path()
        self._summarise("stopped", reason)
        self._checkpoints.flush()
        _log.warning("Stopped: %s %s", reason, self._saved())

    def _saved(self) -> str:
        return f"{len(self._history)} converged steps are saved."

    def _seconds(self) -> dict[str, float]:
        """With those before the run was resumed."""
        seconds = dict(self._analysis.clock.seconds)
        seconds["total"] = seconds.pop("total", 0) + time.perf_counter() - self._started
        return seconds

    def _summarise(self, status: str, reason: str) -> None:
        self._writer.write_summary(self._summary(status, reason))

    def _summary(self, status: str, reason: str) -> dict[str, Any]:
        return {
            "status": status,
            "reason": reason,
            "warnings": self._warnings,
            "units": self._case.units,
            "dofs": self._analysis.system.equations,
            "steps": len(self._history),
            "measures": self._recorder.measures,
            "failure": self._recorder.failure,
            "evidence": evidence(self._case, self._recorder.measures),
            "input": self._input,
            "solver": self._analysis.effort,
            "timings": {task: round(spent, 3) for task, spent in self._seconds().items()},
            "versions": self._versions,
        }


def _versions() -> dict[str, Any]:
    versions = {"jointfe": VERSION, "python": platform.python_version()}
    for name in ("gmsh", "meshio", "numba", "numpy", "pymetis", "rslab", "scipy"):
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
