"""3D nonlinear finite elements for steel-concrete beam-column joints.

The names in `__all__` are the public API. Everything else may change between releases.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jointfe.case.analysis import GridLines, Loading, Meshing, Solver
    from jointfe.case.files import load_case
    from jointfe.case.joint import Joint, JointCase
    from jointfe.case.materials import BilinearKinematic, Elastic, ShearTransfer, WillamWarnke
    from jointfe.case.members import Bonded, FilledTube, SteelBeam, Studs
    from jointfe.case.own_mesh import MeshCase
    from jointfe.errors import InputError, SetupError
    from jointfe.post.pictures import plot
    from jointfe.post.results import Results, load_results
    from jointfe.studies.prepare import export, write_mesh
    from jointfe.studies.reproduce import reproduce
    from jointfe.studies.run import run

# Idle OpenMP threads otherwise spin, and take the cores from the sparse solver and from other
# runs. This must be set before gmsh or numba loads the library.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

__version__ = "0.1.0"
__all__ = [
    "BilinearKinematic",
    "Bonded",
    "Elastic",
    "FilledTube",
    "GridLines",
    "InputError",
    "Joint",
    "JointCase",
    "Loading",
    "MeshCase",
    "Meshing",
    "Results",
    "SetupError",
    "ShearTransfer",
    "Solver",
    "SteelBeam",
    "Studs",
    "WillamWarnke",
    "export",
    "load_case",
    "load_results",
    "plot",
    "reproduce",
    "run",
    "write_mesh",
]

# Searched in order, lightest first, so that a name loads no more than it needs.
_MODULES = (
    "errors",
    "case.analysis",
    "case.materials",
    "case.members",
    "case.joint",
    "case.files",
    "post.results",
    "post.pictures",
    "studies.run",
    "studies.prepare",
    "studies.reproduce",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for path in _MODULES:
            module = import_module(f"jointfe.{path}")
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"module 'jointfe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
