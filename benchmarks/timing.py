"""Times whole processes, on two threads each."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

THREADS = 2
_VARIABLES = ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")


@dataclass(frozen=True)
class Timed:
    seconds: float
    megabytes: float  # the peak resident memory
    output: str


def timed(command: list[str], folder: Path, **environment: str) -> Timed:
    threads = {f"{name}_NUM_THREADS": str(THREADS) for name in _VARIABLES}
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=os.environ | threads | environment,
            stdout=output,
            stderr=output,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read()
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{text[-1500:]}")
    return Timed(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), text)


def jointfe_command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "jointfe", *map(str, arguments), "--no-report", "--overwrite"]


def describe(summary: dict, seconds: float | None = None) -> str:
    """A jointfe run's effort, and where its time went. `seconds` is its whole process's."""
    effort, timings = summary["solver"], dict(summary["timings"])
    if seconds:
        timings["start-up"] = seconds - timings.pop("total")
    return (
        f"{effort['iterations']} iterations, {effort['krylov_iterations']} Krylov steps, "
        f"{effort['factorisations']} factorisations; "
        + ", ".join(f"{task} {spent:.2f} s" for task, spent in timings.items())
    )
