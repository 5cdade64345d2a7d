"""Times the 36 x 12 x 12 yielding cantilever beside CalculiX, OpenSeesPy and FElupe."""

import json
import tempfile
from pathlib import Path

import numpy as np

import jointfe
from benchmarks import cases
from benchmarks.agreement import load_difference
from benchmarks.peers import calculix
from benchmarks.peers.exchange import peer_command
from benchmarks.timing import THREADS, Timed, describe, jointfe_command, timed
from jointfe.arrays import Floats
from jointfe.mesh.build import build_model

_REPEATS = 5  # of our own short run, after one that compiles


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        path = cases.cantilever(folder, (36, 12, 12))
        case, command = jointfe.load_case(path), jointfe_command("run", path, "-o", "ours")
        runs = [timed(command, folder) for _ in range(1 + _REPEATS)][1:]
        ours, results = (
            sorted(runs, key=lambda run: run.seconds)[_REPEATS // 2],
            jointfe.load_results(folder / "ours"),
        )
        print(
            f"{results.summary['dofs']:,} unknowns, 10 steps, whole processes on {THREADS} threads"
        )
        print(f"jointfe     {ours.seconds:6.2f} s {ours.megabytes:5.0f} MB  (median of {_REPEATS})")
        print(f"  {describe(results.summary, runs[-1].seconds)}", flush=True)

        def show(peer: str, run: Timed, iterations: int, history: Floats) -> None:
            difference = load_difference(results.history["load"].tolist(), history)
            print(
                f"{peer:11} {run.seconds:6.2f} s {run.megabytes:5.0f} MB  "
                f"{run.seconds / ours.seconds:4.1f} x ours, {iterations} iterations and "
                f"factorisations, loads differ by {difference:+.2%}",
                flush=True,
            )

        model, deck = build_model(case), calculix.write_deck(case, folder)
        run = timed(calculix.command(deck), folder)
        history = calculix.read_history(deck, model, case.loading.path)
        show("CalculiX", run, run.output.count("Factoring the system"), history)
        for peer, script in (("OpenSeesPy", "opensees"), ("FElupe", "felupe_bar")):
            command = peer_command(script, model, case.loading.steps, folder)
            run = timed(command, folder)
            answer = json.loads(Path(command[-1]).read_text())
            show(peer, run, answer["iterations"], np.array(answer["history"]))


if __name__ == "__main__":
    main()
