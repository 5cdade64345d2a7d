"""A case of either kind in, a Model out."""

from jointfe.case.joint import JointCase
from jointfe.case.own_mesh import MeshCase
from jointfe.mesh.joint import build_joint
from jointfe.mesh.own.build import build_own_mesh, check_restraint
from jointfe.solver.model import Model


def build_model(case: JointCase | MeshCase, to_solve: bool = True) -> Model:
    """A model that is only to be looked at may still be unrestrained."""
    if isinstance(case, JointCase):
        return build_joint(case)
    model = build_own_mesh(case)
    if to_solve:
        check_restraint(model, case)
    return model
