"""The stress at given strengths: a convex problem, solved in principal axes.

Cracks keep the stress less the tensile-strength tensor negative semidefinite. That shifted stress
also stays within a Drucker-Prager cone, which hardens up to its peak and flows along its normal.
"""

from numba import prange

from jointfe.arrays import Floats
from jointfe.compiled import inlined, kernel
from jointfe.materials.concrete.cone import (
    Cone,
    cone_size,
    principal_moduli,
    return_to_cone,
)
from jointfe.materials.concrete.interlock import interlock_stress
from jointfe.materials.concrete.state import (
    ANCHOR,
    CLOSING,
    COHESION,
    CRACK,
    CRUSH,
    DAMAGE,
    DUCTILITY,
    FRICTION,
    GROUND,
    HARDENING,
    HELD,
    LOOSENESS,
    OFFSET,
    PEAK_STRAIN,
    PLASTIC,
    SHORTENING,
    SPRING,
    TENSION,
    Constants,
)
from jointfe.materials.dealing import dealt
from jointfe.materials.tensors import (
    ZERO,
    Axes,
    Tensor,
    Vector,
    add_product,
    direction,
    dyad,
    equivalent,
    hooke,
    plus,
    principal_axes,
    read,
    shear_dyad,
    sheared,
    work,
    write,
)

# Of the inelastic shortening, the share that comes back on unloading. This follows Karsan and
# Jirsa's (1969) permanent strains from the peak to well beyond it.
_RECOVERED = 0.5
_MOST_DAMAGE = 4.0
_UNLOADED = 0.5  # of the cone's size


@kernel
def update_stress(
    law: Constants,
    strain: Floats,
    old: Floats,
    new: Floats,
    stress: Floats,
    tangent: Floats,
) -> None:
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        for i in range(HELD):
            new[p, i] = old[p, i]
        modulus, poisson = law.modulus / (1 + old[p, DAMAGE] + old[p, LOOSENESS]), law.poisson
        total, tension = read(strain, p, 0), read(old, p, TENSION)
        since = plus(total, -1.0, read(old, p, ANCHOR))
        trial = hooke(modulus, poisson, plus(total, -1.0, read(old, p, PLASTIC)))
        shifted = plus(trial, -1.0, tension)
        rate = old[p, SHORTENING] / old[p, PEAK_STRAIN]
        cone = old[p, COHESION], old[p, OFFSET], old[p, HARDENING], rate
        elastic = _is_elastic(shifted, cone)

        _set_elastic(tangent, p, law.damping * law.modulus + elastic * modulus, poisson)
        answer = plus(tension, law.damping, hooke(law.modulus, poisson, since))
        answer = plus(answer, 1.0, interlock_stress(old, since, tangent, p))
        answer = plus(answer, 1.0, _closing_cracks(old, since, tangent, p))
        if elastic:
            write(new, p, CRACK, ZERO)
        else:
            debris = law.debris * old[p, GROUND]
            shifted, flow, pressure = _crack_and_yield(
                modulus, poisson, shifted, cone, debris, new, tangent, p
            )
            if flow > 0:
                _harden(law, old, new, p, flow * old[p, SHORTENING], pressure)
                _lose_stiffness(law, old, new, p, total, pressure)
        write(stress, p, 0, plus(answer, 1.0, shifted))


@inlined
def _is_elastic(shifted: Tensor, cone: Cone) -> bool:
    """Negative definite by Sylvester's criterion, and within the cone."""
    xx, yy, zz, xy, yz, xz = shifted
    minor = xx * yy - xy**2
    volume = minor * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2
    if not (xx < 0 and minor > 0 and volume < 0):
        return False
    return equivalent(shifted) + FRICTION * (xx + yy + zz) <= cone_size(cone, 0.0)[0]


@inlined
def _set_elastic(tangent: Floats, p: int, modulus: float, poisson: float) -> None:
    shear = modulus / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - 2 * poisson)
    for i in range(6):
        for j in range(6):
            tangent[p, i, j] = lame if i < 3 and j < 3 else 0.0
        tangent[p, i, i] += 2 * shear if i < 3 else shear


@inlined
def _closing_cracks(old: Floats, since: Tensor, tangent: Floats, p: int) -> Tensor:
    """The stress from the line along which cracks unload. Adds its slope to the tangent."""
    root = read(old, p, CLOSING)
    if root[0] + root[1] + root[2] <= 0:
        return ZERO
    x, y, z = (root[0], root[3], root[5]), (root[3], root[1], root[4]), (root[5], root[4], root[2])
    stress = ZERO
    for i, (u, v) in enumerate(((x, x), (y, y), (z, z), (x, y), (y, z), (x, z))):
        slope = plus(ZERO, 0.5, shear_dyad(u, v))
        stress = plus(stress, since[i], slope)
        for j in range(6):
            tangent[p, i, j] += slope[j]
    return stress


@inlined
def _crack_and_yield(
    modulus: float,
    poisson: float,
    trial: Tensor,
    cone: Cone,
    debris: float,
    new: Floats,
    tangent: Floats,
    p: int,
) -> tuple[Tensor, float, float]:
    """Rotating cracks (Rankine) and flow normal to the cone (Drucker and Prager 1952), together.

    Gives the stress, the flow and the greatest pressure. `debris` is the share of the dilation
    that falls out of an open crack, and so leaves it slack.
    """
    axes = principal_axes(trial)
    spread = poisson * (axes[0] + axes[1] + axes[2])
    stretch = (
        ((1 + poisson) * axes[0] - spread) / modulus,
        ((1 + poisson) * axes[1] - spread) / modulus,
        ((1 + poisson) * axes[2] - spread) / modulus,
    )
    values, cracks, flow, ratio = return_to_cone(modulus, poisson, stretch, cone)
    (s1, s2, s3), mean = values, (values[0] + values[1] + values[2]) / 3
    inverse = ratio / flow if flow > 0 else 0.0
    normal = (
        1.5 * (s1 - mean) * inverse + FRICTION,
        1.5 * (s2 - mean) * inverse + FRICTION,
        1.5 * (s3 - mean) * inverse + FRICTION,
    )

    stress, plastic, crack = ZERO, read(new, p, PLASTIC), ZERO
    unloaded = flow == 0 and -s3 < _UNLOADED * cone_size(cone, 0.0)[0]
    for a in range(3):
        along = dyad(direction(axes, a))
        stress = plus(stress, values[a], along)
        plastic = plus(plastic, flow * normal[a], sheared(along, 2.0))
        if a < cracks:
            opening = stretch[a] + 3 * poisson * mean / modulus - flow * normal[a]
            # Dilation is fine cracks. Once their strut has gone, they can close with the wide one.
            swell = max(work(along, plastic) if unloaded else debris * flow * normal[a], 0.0)
            plastic = plus(plastic, -swell, sheared(along, 2.0))
            crack = plus(crack, max(opening, 0.0) + swell, sheared(along, 2.0))
    write(new, p, PLASTIC, plastic)
    write(new, p, CRACK, crack)

    moduli = principal_moduli(modulus, poisson, normal, ratio, cracks, cone_size(cone, flow)[1])
    closed_shear = 1 / (2 * (1 + poisson) / modulus + 3 * ratio)
    _add_normal_stiffness(tangent, p, axes, moduli)
    _add_turning_stiffness(tangent, p, axes, values, stretch, cracks, closed_shear)
    return stress, flow, -s3


@inlined
def _harden(
    law: Constants, old: Floats, new: Floats, p: int, shortening: float, pressure: float
) -> None:
    """Inelastic shortening uses up the hardening first, and what is left of it crushes.

    What the lost stiffness stores or gives back counts too, so the curve is as without that loss.
    """
    shortening = max(shortening + old[p, DAMAGE] * pressure / law.modulus - old[p, SPRING], 0.0)
    used = old[p, HARDENING] + shortening / old[p, PEAK_STRAIN]
    new[p, HARDENING] = min(used, 1.0)
    new[p, CRUSH] += max(used - 1, 0.0) * old[p, PEAK_STRAIN] / old[p, DUCTILITY]


@inlined
def _lose_stiffness(
    law: Constants, old: Floats, new: Floats, p: int, strain: Tensor, pressure: float
) -> None:
    """Turn some plastic strain into compliance, at the same stress (Meschke and others 1998)."""
    inelastic = new[p, HARDENING] * (law.peak_strain - law.strength / law.modulus) + new[p, CRUSH]
    wanted = _RECOVERED * inelastic * law.modulus / max(pressure, 0.1 * law.strength)
    damage = max(min(wanted, _MOST_DAMAGE), old[p, DAMAGE])
    plastic = read(new, p, PLASTIC)
    elastic = plus(plus(strain, -1.0, plastic), -1.0, read(new, p, CRACK))
    growth = (damage - old[p, DAMAGE]) / (1 + old[p, DAMAGE] + old[p, LOOSENESS])
    write(new, p, PLASTIC, plus(plastic, -growth, elastic))
    new[p, DAMAGE], new[p, SPRING] = damage, damage * pressure / law.modulus


@inlined
def _add_normal_stiffness(tangent: Floats, p: int, axes: Axes, moduli: tuple[float, ...]) -> None:
    dyads = dyad(direction(axes, 0)), dyad(direction(axes, 1)), dyad(direction(axes, 2))
    for a in range(3):
        row = plus(plus(ZERO, moduli[3 * a], dyads[0]), moduli[3 * a + 1], dyads[1])
        add_product(tangent, p, plus(row, moduli[3 * a + 2], dyads[2]), dyads[a])


@inlined
def _add_turning_stiffness(
    tangent: Floats, p: int, axes: Axes, stress: Vector, stretch: Vector, cracks: int, closed: float
) -> None:
    """The axes turn with the strain, which gives the shear stiffness between them."""
    for one, other in ((0, 1), (1, 2), (0, 2)):
        if other >= cracks:
            turning = closed
            if one < cracks and stretch[one] > stretch[other]:
                turning = min(-stress[other] / (2 * (stretch[one] - stretch[other])), closed)
            shear = shear_dyad(direction(axes, one), direction(axes, other))
            add_product(tangent, p, plus(ZERO, turning, shear), shear)
