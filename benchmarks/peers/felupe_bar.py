"""Solves saved bricks in FElupe with PARDISO: python felupe_bar.py MODEL.json ANSWER.json

It imports nothing of jointfe, so that its time is FElupe's own.
"""

import json
import sys
from pathlib import Path
from typing import Any

import felupe
import numpy as np
from pypardiso import PyPardisoSolver
from scipy import sparse


class Pardiso:
    """Symmetric positive definite, with the analysis done once: PARDISO's fastest use here."""

    def __init__(self) -> None:
        self._solver = PyPardisoSolver(mtype=2)
        self._pattern = b""
        self.count = 0

    def __call__(self, matrix: sparse.csr_matrix, right_side: np.ndarray) -> np.ndarray:
        upper = sparse.triu(matrix, format="csr")
        upper.sort_indices()
        self._solver.set_phase(23 if upper.indices.tobytes() == self._pattern else 13)
        self._pattern = upper.indices.tobytes()
        self.count += 1
        return self._solver._call_pardiso(upper, np.asfortranarray(right_side.ravel()))


def solve(model: dict[str, Any]) -> dict[str, Any]:
    (part,) = model["parts"]
    modulus, poisson, yield_stress, slope = part["law"].values()
    mesh = felupe.Mesh(np.array(model["points"]), np.array(part["cells"]), "hexahedron")
    field = felupe.FieldContainer([felupe.Field(felupe.RegionHexahedron(mesh), dim=3)])
    law = felupe.LinearElasticPlasticIsotropicHardening(
        E=modulus, nu=poisson, sy=yield_stress, K=modulus * slope / (modulus - slope)
    )
    solid, solver, history = felupe.SolidBody(law, field), Pardiso(), []
    nodes, components, values = np.transpose(model["supports"])
    held = (3 * nodes + components).astype(int)
    free = np.setdiff1d(range(mesh.points.size), held)
    nodes, components, moving, holding = np.transpose(model["gauge"])
    gauge = (3 * nodes + components).astype(int)
    for factor in np.arange(1, model["steps"] + 1) / model["steps"]:
        found = felupe.newtonraphson(
            items=[solid],
            dof1=free,
            dof0=held,
            ext0=factor * values,
            solver=solver,
            tol=1e-4,
            verbose=0,
        )
        moved = field[0].values.ravel()[gauge] @ moving
        history.append([factor, float(found.fun.ravel()[gauge] @ holding), float(moved)])
    return {"history": history, "iterations": solver.count}


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(solve(json.loads(Path(sys.argv[1]).read_text()))))
