"""Cycles reinforced joints near their shear strength, beside Zhang and Jirsa's regression.

python -m benchmarks.cycled_joints [FOLDER] [NAME ...]. At a drift R their tests kept 1 - 4 R of the
strength in the mean, and at least 0.83 - 4 R. The joints were tested, but the history is ours.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.convergence import solve_all
from jointfe.arrays import Floats
from jointfe.studies.validation.series import read_series

HISTORY = {
    "loading.drift": 0.01,
    "loading.amplitudes": [1, 2, 3, 4],
    "loading.cycles": [2, 2, 2, 1],
    "loading.steps": 6,
    "loading.stop_after_drop": None,
}
# With these bars its beams yield at about 0.85 of the joint's strength. The law was fitted to it.
_LIGHTER = {
    "beam.top_bars": {"size": "#9", "count": 3, "inset": 2, "steel": "top"},
    "beam.bottom_bars": {"size": "#7", "count": 3, "inset": 2, "steel": "bottom"},
}
_OTHERS = "Hanson-Conner-II", "Ishibashi-1", "Ogura-1", "Ohwada-JO-2", "Uzumeri-SP7"
_FINER = "Ishibashi-1", "Ogura-1"  # are also run on a finer mesh


def _kept(factor: Floats, load: Floats, drift: float) -> float:
    """The load on first reaching a drift, over the largest."""
    return float(load[np.isclose(factor, drift)][0] / load.max())


def main(folder: Path, names: list[str]) -> None:
    fitted = read_series("meinheit-jirsa").specimens["II"].case.changed(_LIGHTER)
    tested = read_series("zhang-jirsa").specimens
    joints = {"Meinheit-Jirsa II, lighter": fitted} | {name: tested[name].case for name in _OTHERS}
    joints = {name: joints[name] for name in names or joints}
    joints |= {
        f"{n}, finer": joints[n].changed({"mesh.refine": 1.5}) for n in _FINER if n in joints
    }
    cases = [(name, case.changed(HISTORY)) for name, case in joints.items()]
    solved = solve_all(cases, folder)
    print("The load at 2%, 3% and 4% drift over the peak, as the mean of both ways")
    for name, results in zip(joints, solved, strict=True):
        if not results:
            print(f"{name:28} did not run")
            continue
        factor, load = results.history["load_factor"], results.history["load"]
        kept = [
            np.mean([_kept(way * factor, way * load, drift) for way in (1, -1)])
            for drift in (2, 3, 4)
            if np.isclose(factor, -drift).any()
        ]
        print(
            f"{name:28}",
            *(f"{share:5.2f}" for share in kept),
            f" damping {results.measures['mean_damping']:.2f}, {results.measures['failure_mode']},",
            results.status,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch), sys.argv[2:])
