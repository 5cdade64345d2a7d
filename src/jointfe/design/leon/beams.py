"""A beam between rotational springs. A spring is given as α = K L / EI.

`loads` is the number of equal, evenly spaced point loads, or 0 for a uniform load. Results are for
a unit span, EI and load per length, so that each point load is 1 / (loads + 1).
"""

import math

from jointfe.design.roots import find_root


def simple_moment(loads: int) -> float:
    return max(_static(x) for x in _places(loads)) if loads else 1 / 8


def fixed_end_moment(loads: int) -> float:
    return (1 - 1 / (loads + 1) ** 2) / 12 if loads else 1 / 12


def end_moments(loads: int, near: float, far: float) -> tuple[float, float]:
    """The hogging moments at both ends, by slope-deflection."""
    scale = fixed_end_moment(loads) / ((near + 4) * (far + 4) - 4)
    return near * (far + 6) * scale, far * (near + 6) * scale


def deflection(loads: int, x: float, near: float = 0.0, far: float = 0.0) -> float:
    """At `x` from the near end, under the load and these hogging end moments."""
    if loads:
        sides = ((min(x, place), 1 - max(x, place)) for place in _places(loads))
        sag = sum(a * b * (1 - a**2 - b**2) / 6 for a, b in sides) / (loads + 1)
    else:
        sag = x * (1 - 2 * x**2 + x**3) / 24
    return sag - x * (1 - x) * (near * (2 - x) + far * (1 + x)) / 6


def fixed_deflection(loads: int) -> float:
    return deflection(loads, 0.5, fixed_end_moment(loads), fixed_end_moment(loads))


def deflection_coefficient(loads: int, near: float, far: float) -> float:
    """C_θ of eq. 23.9, which Table 23.2 lists for a uniform load."""
    moments = end_moments(loads, near, far)

    def slope(x: float) -> float:
        return deflection(loads, x + 1e-5, *moments) - deflection(loads, x - 1e-5, *moments)

    largest = deflection(loads, find_root(slope, 0.3, 0.7), *moments)
    return (largest - fixed_deflection(loads)) / (fixed_end_moment(loads) / (near + 2) / 4)


def collapse_load(loads: int, near: float, far: float, span: float) -> float:
    """w L² at collapse, for these plastic moments at the ends and in the span (eq. 23.6)."""
    if not loads:
        return 2 * (math.sqrt(span + near) + math.sqrt(span + far)) ** 2
    return min((span + near * (1 - x) + far * x) / _static(x) for x in _places(loads))


def span_moment(loads: int, load: float, near: float, far: float) -> float:
    """The largest sagging moment under w L² = `load` and these end moments."""
    places = _places(loads) or [min(max(0.5 + (near - far) / load, 0), 1)]
    return max(max(load * _static(x) - near * (1 - x) - far * x for x in places), 0)


def frequency_factor(near: float, far: float) -> float:
    """K_n of eq. 23.10: π when pinned, and 4.73 when fixed."""

    def determinant(k: float) -> float:
        sin, cos, sinh, cosh = math.sin(k), math.cos(k), math.sinh(k), math.cosh(k)
        mixed = k * (near + far) * (sin * cosh - cos * sinh)
        return 2 * k**2 * sin * sinh + mixed + near * far * (1 - cos * cosh)

    return find_root(determinant, 3, 4.8)


def _places(loads: int) -> list[float]:
    return [number / (loads + 1) for number in range(1, loads + 1)]


def _static(x: float) -> float:
    """The simple-span moment; under a point load it equals the uniform load's."""
    return x * (1 - x) / 2
