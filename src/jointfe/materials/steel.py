"""Von Mises (J2) plasticity with linear kinematic hardening: in 3D, plane stress and 1D.

Return maps and consistent tangents follow Simo and Hughes, Computational Inelasticity (1998),
sections 1.4, 3.3 and 3.4. The state is the plastic strain, then the accumulated plastic strain.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numba import prange

from jointfe.arrays import Flags, Floats
from jointfe.compiled import kernel
from jointfe.materials.dealing import dealt
from jointfe.materials.law import Law

# A committed point lies on the yield surface to round-off. The margin makes it elastic, so that
# the first iteration after a load reversal unloads.
_ON_SURFACE = 1 + 1e-9


@dataclass(frozen=True)
class SteelLaw(Law):
    yield_stress: float
    tangent_modulus: float

    is_symmetric: ClassVar[bool] = True
    onset: ClassVar[str] = "yield"

    @property
    def hardening(self) -> float:
        """The slope of stress against plastic strain."""
        return self.modulus * self.tangent_modulus / (self.modulus - self.tangent_modulus)

    def state_size(self, components: int) -> int:
        return components + 1

    def update(
        self, strain: Floats, old: Floats, new: Floats, stress: Floats, tangent: Floats
    ) -> None:
        components = strain.shape[1]
        return_map = {6: _return_3d, 3: _return_plane_stress, 1: _return_uniaxial}[components]
        elasticity = self.elasticity(components)
        return_map(
            elasticity, float(self.yield_stress), self.hardening, strain, old, new, stress, tangent
        )

    def usage(self, stress: Floats) -> float:
        normal, shear = np.split(stress, [{6: 3, 3: 2, 1: 1}[stress.shape[1]]], axis=1)
        squared = 1.5 * (normal**2).sum(axis=1) - normal.sum(axis=1) ** 2 / 2
        return float(np.sqrt((squared + 3 * (shear**2).sum(axis=1)).max()) / self.yield_stress)

    def is_inelastic(self, state: Floats) -> Flags:
        return state[:, -1] > 0

    def fields(self, state: Floats) -> dict[str, Floats]:
        return {"plastic_strain": state[:, :, -1].max(axis=1)}


def _return_uniaxial(
    elasticity: Floats,
    yield_stress: float,
    hardening: float,
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    modulus = elasticity[0, 0]
    relative = modulus * (strain[:, 0] - old[:, 0]) - hardening * old[:, 0]
    yields = np.abs(relative) > yield_stress * _ON_SURFACE
    flow = yields * (np.abs(relative) - yield_stress) / (modulus + hardening)
    new[:] = old + np.column_stack([np.sign(relative) * flow, flow])
    stress[:] = modulus * (strain - new[:, :1])
    tangent[:, 0, 0] = np.where(yields, modulus * hardening / (modulus + hardening), modulus)


@kernel
def _return_3d(
    elasticity: Floats,
    yield_stress: float,
    hardening: float,
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    shear = elasticity[5, 5]
    radius = np.sqrt(2 / 3) * yield_stress
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        for i in range(7):
            new[p, i] = old[p, i]
        for i in range(6):
            total = 0.0
            for j in range(6):
                total += elasticity[i, j] * (strain[p, j] - old[p, j])
                tangent[p, i, j] = elasticity[i, j]
            stress[p, i] = total

        # The deviator less the back stress, which is 2/3 H times the plastic strain tensor.
        mean = (stress[p, 0] + stress[p, 1] + stress[p, 2]) / 3
        back = hardening / 3
        relative = (
            stress[p, 0] - mean - 2 * back * old[p, 0],
            stress[p, 1] - mean - 2 * back * old[p, 1],
            stress[p, 2] - mean - 2 * back * old[p, 2],
            stress[p, 3] - back * old[p, 3],
            stress[p, 4] - back * old[p, 4],
            stress[p, 5] - back * old[p, 5],
        )
        squared = 0.0
        for i in range(3):
            squared += relative[i] ** 2 + 2 * relative[i + 3] ** 2
        norm = np.sqrt(squared)
        if norm <= radius * _ON_SURFACE:
            continue

        flow = (norm - radius) / (2 * shear + 2 * back)
        shrink = 2 * shear * flow / norm
        radial = (shear / (shear + back) - shrink) / squared
        new[p, 6] += np.sqrt(2 / 3) * flow
        for i in range(6):
            stress[p, i] -= shrink * relative[i]
            new[p, i] += (1 if i < 3 else 2) * flow * relative[i] / norm
            tangent[p, i, i] -= (2 if i < 3 else 1) * shear * shrink
            for j in range(6):
                tangent[p, i, j] -= 2 * shear * radial * relative[i] * relative[j]
                if i < 3 and j < 3:
                    tangent[p, i, j] += 2 * shear * shrink / 3


@kernel
def _return_plane_stress(
    elasticity: Floats,
    yield_stress: float,
    hardening: float,
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    # In the basis (xx + yy)/sqrt2, (xx - yy)/sqrt2, xy both the elastic matrix and the yield
    # function's quadratic form are diagonal.
    half = np.sqrt(0.5)
    basis = np.array(((half, half, 0.0), (half, -half, 0.0), (0.0, 0.0, 1.0)))
    form = (1 / 3, 1.0, 2.0)
    stiff = (elasticity[0, 0] + elasticity[0, 1], 2 * elasticity[2, 2], elasticity[2, 2])
    back = 2 / 3 * hardening
    rate = (stiff[0] * form[0] + back, stiff[1] * form[1] + back, stiff[2] * form[2] + back)
    radius = np.sqrt(2 / 3) * yield_stress
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        for i in range(4):
            new[p, i] = old[p, i]
        for i in range(3):
            total = 0.0
            for j in range(3):
                total += elasticity[i, j] * (strain[p, j] - old[p, j])
                tangent[p, i, j] = elasticity[i, j]
            stress[p, i] = total
        trial = (
            half * (stress[p, 0] + stress[p, 1] - back / form[0] * (old[p, 0] + old[p, 1])),
            half * (stress[p, 0] - stress[p, 1] - back / form[1] * (old[p, 0] - old[p, 1])),
            stress[p, 2] - back / form[2] * old[p, 2],
        )

        # Newton on 1/norm, which is nearly linear in the multiplier however large the step.
        flow = 0.0
        for _ in range(50):
            squared, slope = 0.0, 0.0
            for k in range(3):
                term = form[k] * (trial[k] / (1 + rate[k] * flow)) ** 2
                squared += term
                slope += term * rate[k] / (1 + rate[k] * flow)
            ratio = np.sqrt(squared) / radius
            if ratio <= (_ON_SURFACE if flow == 0 else 1 + 1e-13):
                break
            flow += (ratio - 1) * squared / slope
        if flow == 0:
            continue

        new[p, 3] += np.sqrt(2 / 3) * flow * radius
        scale = (1 / (1 + rate[0] * flow), 1 / (1 + rate[1] * flow), 1 / (1 + rate[2] * flow))
        nx, ny, nxy = 0.0, 0.0, 0.0
        for k in range(3):
            direction = form[k] * trial[k] * scale[k]
            normal = stiff[k] * direction * scale[k]
            nx += basis[k, 0] * normal
            ny += basis[k, 1] * normal
            nxy += basis[k, 2] * normal
            loss = stiff[k] ** 2 * form[k] * flow * scale[k]
            for i in range(3):
                new[p, i] += basis[k, i] * flow * direction
                stress[p, i] -= basis[k, i] * stiff[k] * flow * direction
                for j in range(3):
                    tangent[p, i, j] -= basis[k, i] * basis[k, j] * loss
        normals = (nx, ny, nxy)
        for i in range(3):
            for j in range(3):
                tangent[p, i, j] -= normals[i] * normals[j] / slope
