"""How far the default mesh is from a finer one, and from the limit, for every family.

python -m benchmarks.convergence [FOLDER [NAME ...]]. A folder keeps the runs, to go on from later.
"""

import sys
import tempfile
from contextlib import closing
from importlib.resources import files
from pathlib import Path

import numpy as np

import jointfe
from jointfe.cli.new import FAMILIES
from jointfe.studies.batch.cluster import Machines
from jointfe.studies.batch.engine import Batch
from jointfe.studies.converge import extrapolate

REFINEMENTS = (2 / 3, 1, 1.5)
STARTERS = [family for family in FAMILIES if family != "own-mesh"]
# Other proportions. The mesh's rules were tuned on the first and the last, and not on the rest.
_DEEP_BEAM = {"beam.section": "W24x76", "beam.length": 100}
OTHERS = {
    "thin oblong tube": (
        "tube-through",
        _DEEP_BEAM | {"column.depth": 16, "column.width": 22, "column.wall": 0.3125},
    ),
    "thick small tube, no studs": (
        "tube-direct",
        {"column.depth": 14, "column.width": 12, "column.wall": 0.625, "column.studs": []}
        | {"beam.section": "W14x30"},
    ),
    "exterior round tube": (
        "round-tube",
        {"column.diameter": 16, "column.wall": 0.375, "joint.position": "exterior"},
    ),
    "deep beam, no plates": (
        "reinforced-column",
        _DEEP_BEAM
        | {"column.depth": 26, "joint.face_plates": None, "materials.concrete.strength": 4},
    ),
    "encased, heavy beam": (
        "encased-column",
        {"beam.section": "W21x83", "column.width": 24, "column.shape.section": "W10x49"},
    ),
    "unstiffened steel column": (
        "steel-column",
        {"column.section": "W12x40", "beam.section": "W18x50", "joint.doublers.count": 2}
        | {"joint.continuity_plates": None, "joint.position": "exterior", "loading.axial_load": 50},
    ),
    "exterior reinforced": (
        "reinforced-joint",
        {"joint.position": "exterior", "beam.depth": 26, "beam.top_bars.size": "#11"}
        | {"materials.concrete.strength": 3.5},
    ),
}
_TO_PEAK = {"loading.stop_after_drop": 0.03}
_STIFFNESSES = ("initial_stiffness", "secant_stiffness")


def starter(family: str) -> jointfe.JointCase:
    case = jointfe.load_case(str(files("jointfe.case.files") / "starters" / f"{family}.toml"))
    assert isinstance(case, jointfe.JointCase)
    return case


def solve_all(cases: list[tuple[str, jointfe.JointCase]], folder: Path) -> list:
    """Each named case's results, or None if it did not run."""
    batch = Batch(cases, folder, keep_fields=False)
    with closing(batch.solve(Machines(None, None, None))) as changes:
        for _ in changes:
            pass
    return [outcome.results() for outcome in batch.outcomes]


def main(folder: Path, names: list[str]) -> None:
    joints = {family: starter(family) for family in STARTERS}
    joints |= {name: starter(family).changed(keys) for name, (family, keys) in OTHERS.items()}
    joints = {name: joints[name] for name in names or joints}
    planned = [(name, refine) for refine in REFINEMENTS[::-1] for name in joints]
    # A slab in tension sheds some load as it cracks, long before the peak.
    joints = {
        n: c if c.loading.pattern == "balanced" else c.changed(_TO_PEAK) for n, c in joints.items()
    }
    cases = [(f"{n} x {r:.2f}", joints[n].changed({"mesh.refine": r})) for n, r in planned]
    runs = dict(zip(planned, solve_all(cases, folder), strict=True))
    print("Joint; unknowns; three peak loads; the default's strength over the finest mesh's and")
    print("over the limit; its initial and secant stiffness over the finest mesh's")
    for name in joints:
        found = [runs[name, refine] for refine in REFINEMENTS]
        if any(results is None or results.status != "completed" for results in found):
            print(f"{name:28} did not complete on every mesh")
            continue
        _, default, fine = (results.measures for results in found)
        peaks = tuple(results.measures["peak_load"] for results in found)
        limit = extrapolate(peaks, 1 / np.array(REFINEMENTS))
        print(
            f"{name:28}{found[1].summary['dofs']:7,}",
            *(f"{peak:7.2f}" for peak in peaks),
            f"{peaks[1] / peaks[2] - 1:+6.1%}",
            f"{peaks[1] / limit - 1:+6.1%}" if limit else "  none",
            *(f"{default[key] / fine[key] - 1:+6.1%}" for key in _STIFFNESSES),
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch), sys.argv[2:])
