"""The strengths that a trial state calls for: all that softens, and all that confinement adds."""

import numpy as np
from numba import prange

from jointfe.arrays import Floats, Ints
from jointfe.compiled import inlined, kernel, serial
from jointfe.materials.concrete.band import length_along, sum_along
from jointfe.materials.concrete.interlock import set_interlock
from jointfe.materials.concrete.state import (
    ANCHOR,
    CLOSING,
    COHESION,
    CONFINEMENT,
    CRACK,
    CRUSH,
    DAMAGE,
    DUCTILITY,
    ELASTIC_LIMIT,
    FRICTION,
    GROUND,
    HARDENING,
    HELD,
    LOOSENED,
    LOOSENESS,
    NO_CRACK,
    OFFSET,
    PEAK_STRAIN,
    PLASTIC,
    PRESSURE,
    RUBBLE,
    SHORTENING,
    TENSION,
    TENSION_LOSS,
    WEAR,
    WIDEST,
    WIDTH,
    Constants,
)
from jointfe.materials.dealing import dealt
from jointfe.materials.tensors import (
    ZERO,
    Tensor,
    Vector,
    direction,
    dyad,
    equivalent,
    hooke,
    plus,
    principal_axes,
    read,
    sheared,
    work,
    write,
)

_CURVATURE = 9.9  # of the compressive meridian, for ft = 0.1 fc (Menetrey and Willam 1995)
_DUCTILITY = 17.5  # the peak strain's growth with confinement (Lam and Teng 2003)
_FADE = 20.0  # a closing crack's stiffness fades over 1/_FADE of its width, at each end
_SOFTENED = 1 - 1e-6  # of the tensile strength: a smaller loss is round-off too
_RELIEF = 0.4  # the confinement that is taken to be lost for each unit of strength gained
_LEAST_COHESION = 1e-3  # of the strength
_MOST_CONFINEMENT = 10.0  # of the strength
_LEAST_PLASTIC = 0.1  # of the unconfined peak strain: the least plastic strain at the peak
_MOST_OFFSET = 0.9  # of the elastic range: the most that OFFSET may take from it
_LEAST_STEEL = 0.005  # a ratio of bars that can carry the cracking load: about ft / fy
_ANY_STEEL = 1e-7
# Bars start to hold a crack, and hold it fully, at these squared sines of their angle to it.
_GLANCING, _CROSSING = 0.15, 0.3
_CRUSH = CRUSH - CRACK  # its column in `around`


@kernel
def set_strengths(
    law: Constants,
    edges: Floats,
    places: Floats,
    neighbours: Ints,
    around: Floats,
    steel: Floats,
    strain: Floats,
    committed: Floats,
    trial: Floats,
    before: Floats,
    held: Floats,
) -> None:
    """`around` holds the columns CRACK to CRUSH of the trial state, for the whole lattice.

    `before` is the state that was held for that trial.
    """
    for index in prange(len(strain)):
        p = dealt(index, len(strain))
        for i in range(HELD):
            held[p, i] = before[p, i]
        total = read(strain, p, 0)
        elastic = plus(plus(total, -1.0, read(trial, p, PLASTIC)), -1.0, read(trial, p, CRACK))
        compliance = 1 + trial[p, DAMAGE] + before[p, LOOSENESS]
        stress = hooke(law.modulus / compliance, law.poisson, elastic)
        axes = principal_axes(stress)
        strut, pressure = direction(axes, 2), max(-axes[2], 0.0)

        widths, widest, lateral, normal, width = _open_cracks(
            law, edges, places, neighbours, around, steel, p, total, read(committed, p, WIDEST)
        )
        crack, unworn = read(trial, p, CRACK), 1 - committed[p, GROUND]
        cracked = _left_by_cracks(law, lateral, -work(dyad(strut), total))
        uncrushed = _left_by_crushing(law, edges, places, neighbours, around, p, strut)
        # Wear and crushing take the same cohesion. Neither takes what confinement adds.
        intact = min(uncrushed + (1 - uncrushed) * RUBBLE / cracked, unworn)
        uncracked = _tensile_strength(law, uncrushed * unworn, pressure)
        tension, closing = _across_cracks(law, edges, p, uncracked, widths, widest)
        flowing = trial[p, HARDENING] + trial[p, CRUSH] > (
            committed[p, HARDENING] + committed[p, CRUSH]
        )
        confinement = _confinement(law, -axes[0], before[p, CONFINEMENT], intact, flowing)
        whole = _left_by_parting(law, steel, p, normal, width)
        cohesion = _cohesion(law, confinement, intact, cracked, whole)

        set_interlock(law, crack, normal, width, uncracked, unworn, before, held, p)
        for i in (WEAR, GROUND, LOOSENED):
            held[p, i] = committed[p, i]
        loose = committed[p, LOOSENED]
        held[p, WIDTH], held[p, PRESSURE], held[p, LOOSENESS] = width, pressure, loose
        write(held, p, WIDEST, widest)
        write(held, p, TENSION, tension)
        write(held, p, ANCHOR, total)
        write(held, p, CLOSING, closing)
        held[p, CONFINEMENT], held[p, COHESION] = confinement, cohesion
        held[p, PEAK_STRAIN], held[p, DUCTILITY] = _curve_strains(law, confinement, cracked, loose)
        held[p, SHORTENING] = _shortening(stress, pressure)
        held[p, OFFSET] = _offset(stress, tension, cohesion)


@inlined
def _left_by_crushing(
    law: Constants,
    edges: Floats,
    places: Floats,
    neighbours: Ints,
    around: Floats,
    p: int,
    strut: Vector,
) -> float:
    """A Gaussian curve of the shortening since the peak, from 1 to 0."""
    if around[p, _CRUSH] <= 0:
        return 1.0
    last, length = (0.0, 0.0, 0.0, 0.0, 0.0, 1.0), law.crush_length
    crushed = sum_along(
        edges, places, neighbours, around, _CRUSH - 5, last, p, strut, length, length
    )
    return np.exp(-np.pi * (crushed * law.strength / (2 * law.crushing_energy)) ** 2)


@inlined
def _tensile_strength(law: Constants, intact: float, pressure: float) -> float:
    """Compression across it lowers it (Kupfer and Gerstle 1973), and so does crushing."""
    return law.tensile_strength * intact * (1 - TENSION_LOSS * min(pressure / law.strength, 1.0))


@inlined
def _open_cracks(
    law: Constants,
    edges: Floats,
    places: Floats,
    neighbours: Ints,
    around: Floats,
    steel: Floats,
    p: int,
    strain: Tensor,
    before: Tensor,
) -> tuple[Tensor, Tensor, float, Vector, float]:
    """The widths, the widest so far, the largest strain across one, the first's normal and width.

    A width is the crack band's (Bazant and Oh 1983), summed along a line.
    """
    widths, widest, lateral, spacing = ZERO, before, 0.0, law.crack_spacing
    cracks, first = principal_axes(sheared(read(around, p, 0), 0.5)), 0.0
    for a in range(3):
        if cracks[a] <= NO_CRACK:
            break
        normal = direction(cracks, a)
        across = dyad(normal)
        opening = sum_along(
            edges, places, neighbours, around, 0, across, p, normal, spacing / 2, spacing
        )
        opening /= _cracks_in_element(law, edges, steel, p, normal)
        first = opening if a == 0 else first
        widths = plus(widths, opening, across)
        widest = plus(widest, max(opening - work(across, sheared(before, 2.0)), 0.0), across)
        # Dilation alone is no crack.
        lateral = max(lateral, min(work(across, strain), 2 * cracks[a]))
    return widths, widest, lateral, direction(cracks, 0), first


@inlined
def _cracks_in_element(
    law: Constants, edges: Floats, steel: Floats, p: int, normal: Vector
) -> float:
    """Bars that can carry the cracking load keep the cracks' spacing, however long the element."""
    more = length_along(edges, p, normal) / law.crack_spacing - 1
    if more <= 0:
        return 1.0
    return 1 + more * min(work(dyad(normal), read(steel, p, 0)) / _LEAST_STEEL, 1.0)


@inlined
def _across_cracks(
    law: Constants, edges: Floats, p: int, uncracked: float, widths: Tensor, widest: Tensor
) -> tuple[Tensor, Tensor]:
    """TENSION and CLOSING, in the axes of the widest cracks so far.

    Strength falls along Hordijk's curve. A crack unloads along a line, nearly to zero once wide.
    """
    tension, closing, cracks = ZERO, ZERO, principal_axes(widest)
    for a in range(3):
        normal, most = direction(cracks, a), max(cracks[a], 0.0)
        across = dyad(normal)
        kept = hordijk(most * law.tensile_strength / law.fracture_energy)
        closed = most - work(across, sheared(widths, 2.0))
        if closed > 0 and kept < _SOFTENED:
            lost = kept * (1 - kept) / most
            kept -= lost * closed
            # Holding so stiff a line level would make the passes swing. The ends fade.
            fade = min(max(_FADE * min(closed, most - closed) / most, 0.0), 1.0)
            band = max(length_along(edges, p, normal), law.crack_spacing)
            closing = plus(closing, np.sqrt(fade * uncracked * lost * band), across)
        tension = plus(tension, uncracked * kept, across)
    return tension, closing


@inlined
def _confinement(
    law: Constants, least_pressure: float, before: float, intact: float, flowing: bool
) -> float:
    """More strength means less dilation, and so less confinement: one Newton step on that."""
    confinement = min(max(least_pressure, 0.0), _MOST_CONFINEMENT * law.strength)
    if not flowing:
        return confinement
    slope = _CURVATURE / (2 * np.sqrt(intact**2 + _CURVATURE * before / law.strength))
    return before + (confinement - before) / (1 + _RELIEF * slope)


@inlined
def _left_by_cracks(law: Constants, lateral: float, squeeze: float) -> float:
    """Open cracks weaken the concrete between them (after Vecchio and Collins 1986)."""
    share = 1 / (0.8 + 0.34 * lateral / max(squeeze, 0.002))
    return min(max(share, law.least_cracked), 1.0)


@inlined
def _left_by_parting(law: Constants, steel: Floats, p: int, normal: Vector, width: float) -> float:
    """A wide crack that no bar crosses is a gap, along which no strut can run."""
    crossed = 0.0
    for k in range(3):
        crossed += normal[k] ** 2 * (steel[p, k] > _ANY_STEEL)
    bare = min(max((_CROSSING - crossed) / (_CROSSING - _GLANCING), 0.0), 1.0)
    return 1 / (1 + bare * (width / law.parting_width) ** 6)


@inlined
def _cohesion(
    law: Constants, confinement: float, intact: float, cracked: float, whole: float
) -> float:
    """The cone's size that meets the compressive meridian (Menetrey and Willam 1995)."""
    root = np.sqrt(intact**2 + _CURVATURE * confinement / law.strength)
    cohesion = (1 - FRICTION) * cracked * law.strength * root - 3 * FRICTION * confinement
    return max(whole * cohesion, _LEAST_COHESION * law.strength)


@inlined
def _curve_strains(
    law: Constants, confinement: float, cracked: float, loose: float
) -> tuple[float, float]:
    """PEAK_STRAIN and DUCTILITY. Confinement stretches the curve (Lam and Teng 2003).

    Wear stretches all of it as much as its elastic part.
    """
    ratio = confinement / law.strength
    peak = cracked * law.strength * np.sqrt(1 + _CURVATURE * ratio)
    elastic = (peak + (1 - 2 * law.poisson) * confinement) / law.modulus
    stretch = 1 + _DUCTILITY * ratio
    plastic = max(law.peak_strain * stretch - elastic, _LEAST_PLASTIC * law.peak_strain)
    # Cracks leave the crushing energy as it is.
    return plastic * (1 + loose), stretch * (1 + loose) / cracked


@inlined
def _shortening(stress: Tensor, pressure: float) -> float:
    """By the flow rule, from a half in equal biaxial compression to 1 in uniaxial."""
    q, mean = equivalent(stress), (stress[0] + stress[1] + stress[2]) / 3
    shortening = 1.5 * (mean + pressure) / q if pressure > 0 and q > 0 else 1.0
    return min(max(shortening, 0.5), 1.0) - FRICTION


@inlined
def _offset(stress: Tensor, tension: Tensor, cohesion: float) -> float:
    """The cone acts on the stress less TENSION, and this makes up for that."""
    offset = equivalent(plus(stress, -1.0, tension)) - equivalent(stress)
    offset -= FRICTION * (tension[0] + tension[1] + tension[2])
    return max(offset, -_MOST_OFFSET * ELASTIC_LIMIT * cohesion)


@serial
def hordijk(width: float) -> float:
    """The share of the tensile strength that a crack keeps, by its width over Gf/ft."""
    x = width / 5.136
    if not 0 < x < 1:
        return 1.0 if x <= 0 else 0.0
    return max((1 + 27 * x**3) * np.exp(-6.93 * x) - 28 * x * np.exp(-6.93), 0.0)
