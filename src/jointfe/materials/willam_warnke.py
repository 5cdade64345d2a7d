"""The five-parameter failure surface of Willam and Warnke (1975), as ANSYS's SOLID65 uses it."""

import numpy as np

from jointfe.arrays import Floats

# The usual defaults, as multiples of f'c: the biaxial strength, an ambient pressure, and the
# biaxial and uniaxial strengths on top of that pressure.
_BIAXIAL = 1.2
_AMBIENT = np.sqrt(3)
_CONFINED_BIAXIAL = 1.45
_CONFINED_UNIAXIAL = 1.725
_SHEAR = np.sqrt(2 / 15)  # the average shear stress of a unit uniaxial or equal biaxial stress


class FailureSurface:
    """Says which principal stresses crack or crush the concrete."""

    def __init__(self, strength: float, tensile_strength: float) -> None:
        self._strength = strength
        self._tension = tension = tensile_strength / strength
        # Each meridian is a parabola of shear against mean stress; the two meet on the axis.
        self._tensile_end = -_AMBIENT - 2 * _CONFINED_BIAXIAL / 3
        self._tensile = np.polyfit(
            [tension / 3, -2 * _BIAXIAL / 3, self._tensile_end],
            _SHEAR * np.array([tension, _BIAXIAL, _CONFINED_BIAXIAL]),
            2,
        )
        self._compressive_end = -_AMBIENT - _CONFINED_UNIAXIAL / 3
        self._compressive = np.polyfit(
            [np.roots(self._tensile).real.max(), -1 / 3, self._compressive_end],
            _SHEAR * np.array([0, 1, _CONFINED_UNIAXIAL]),
            2,
        )

    def usage(self, principal: Floats) -> Floats:
        """A measure of each row of three principal stresses that reaches 1 on the surface.

        Tension and compression interact linearly, which covers all four of the surface's domains.
        """
        stress = principal / self._strength
        tension = np.maximum(stress.max(axis=1), 0) / self._tension
        s3, s2, s1 = np.sort(np.minimum(stress, 0), axis=1).T
        spread = np.sqrt((s1 - s2) ** 2 + (s2 - s3) ** 2 + (s3 - s1) ** 2)
        cosine = np.clip((2 * s1 - s2 - s3) / np.maximum(np.sqrt(2) * spread, 1e-300), 0.5, 1)
        crushing = spread / np.sqrt(15) / self._radius((s1 + s2 + s3) / 3, cosine)
        return tension + np.where(s2 < 0, crushing, -s3)

    def _radius(self, mean: Floats, cosine: Floats) -> Floats:
        """The elliptical trace between the meridians, at the angle of similarity's cosine."""
        # Past their last fitted point the parabolas would close the surface, so they stay level.
        r2 = np.polyval(self._compressive, np.maximum(mean, self._compressive_end))
        r1 = np.polyval(self._tensile, np.maximum(mean, self._tensile_end))
        r1 = np.clip(r1, 0.5001 * r2, r2)  # the range in which the trace is convex
        span = r2**2 - r1**2
        root = np.sqrt(np.maximum(4 * span * cosine**2 + 5 * r1**2 - 4 * r1 * r2, 0))
        return (2 * r2 * span * cosine + r2 * (2 * r1 - r2) * root) / (
            4 * span * cosine**2 + (r2 - 2 * r1) ** 2
        )
