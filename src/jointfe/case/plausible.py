"""Finds values that are valid, but so unusual that they are probably in the wrong units."""

from collections.abc import Iterator

from jointfe.case.base import Case
from jointfe.case.basics.units import AREA, FORCE, LENGTH, STRESS, SYSTEMS, Dimension, conversion
from jointfe.case.joint import JointCase
from jointfe.case.materials import AnySteel, Elastic, OwnLaw, Tabulated
from jointfe.case.parts.members import SteelBeam

# Each range, in N and mm, holds small models and large structures, but not a common value that is
# out by 1,000.
_Range = tuple[Dimension, float, float]
_ELASTIC = {"modulus": (STRESS, 500.0, 3e6)}
_STEEL = {"modulus": (STRESS, 5e4, 5e5), "yield_stress": (STRESS, 100.0, 3e3)}
_CONCRETE = {
    "modulus": (STRESS, 3e3, 1.5e5),
    "strength": (STRESS, 5.0, 300.0),
    "aggregate_size": (LENGTH, 2.0, 150.0),
    "section_size": (LENGTH, 20.0, 1e4),
}
_SIZES: dict[str, _Range] = {
    **dict.fromkeys(("depth", "width", "flange_width"), (LENGTH, 20.0, 1e4)),
    **dict.fromkeys(("wall", "thickness", "flange_thickness", "web_thickness"), (LENGTH, 0.5, 500)),
    **dict.fromkeys(("cover", "inset"), (LENGTH, 1.0, 500.0)),
    "height": (LENGTH, 20.0, 5e4),
    "length": (LENGTH, 15.0, 4e4),
    "spacing": (LENGTH, 5.0, 2e3),
    "diameter": (LENGTH, 2.0, 1e4),
    "area": (AREA, 3.0, 2e4),
    "tensile_strength": (STRESS, 100.0, 3e3),
    "bond_strength": (STRESS, 0.01, 5.0),
}
_EXTENT = (LENGTH, 10.0, 5e5)
_YIELD, _CRUSHING = 350.0, 30.0  # MPa: usual strengths, to judge the size of a load

_Finding = tuple[str, float, _Range]


def implausible(case: Case) -> list[str]:
    """A warning for each such value."""
    found = list(_materials(case))
    if isinstance(case, JointCase):
        found += [*_sizes(case), *_loads(case)]
    texts = [
        text for key, value, usual in found for text in _judge(case, f"{key} is", value, usual)
    ]
    for name, steel in case.materials.items():
        if isinstance(steel, Tabulated) and steel.curve.levelled > 0.02 * max(steel.stresses):
            texts.append(
                f"materials.{name}: the curve falls, by up to {steel.curve.levelled:.3g} "
                f"{SYSTEMS[case.units].stress}. An upper yield point is cut down to the plateau, "
                "and the largest stress is held, so nothing necks or breaks."
            )
    return texts


def implausible_extent(case: Case, extent: float) -> list[str]:
    """A mesh file has no units, and is often in metres when its case is not."""
    return _judge(case, "mesh.file spans", extent, _EXTENT)


def _judge(case: Case, subject: str, value: float, usual: _Range) -> list[str]:
    dimension, scale = usual[0], conversion(usual[0], "N-mm", case.units)
    low, high, unit = usual[1] * scale, usual[2] * scale, SYSTEMS[case.units].label(dimension)
    if not value or low <= abs(value) <= high:
        return []
    return [
        f"{subject} {value:g} {unit}, outside the plausible {_rounded(low)} to {_rounded(high)} "
        f"{unit}. Check its units."
    ]


def _rounded(value: float) -> str:
    return f"{float(f'{value:.2g}'):,.12g}"


def _materials(case: Case) -> Iterator[_Finding]:
    for name, material in case.materials.items():
        ranges = _STEEL if isinstance(material, AnySteel) else _CONCRETE
        for key, usual in (_ELASTIC if isinstance(material, Elastic | OwnLaw) else ranges).items():
            yield f"materials.{name}.{key}", getattr(material, key, None) or 0.0, usual


def _sizes(case: JointCase) -> Iterator[_Finding]:
    for key, table in case._member_tables():
        for name, value in table:
            if name in _SIZES and isinstance(value, float):
                yield f"{key}.{name}", value, _SIZES[name]


def _loads(case: JointCase) -> Iterator[_Finding]:
    """Loads are set against the members' rough strengths, at the history's largest factor."""
    beam, column, loading = case.beam, case.column, case.loading
    mm, factor = conversion(LENGTH, case.units, "N-mm"), max(map(abs, loading.path)) or 1.0
    if isinstance(beam, SteelBeam):
        chord = beam.flange_width * beam.flange_thickness
    else:
        chord = beam.top_bars.count * beam.top_bars.area
    shear = _YIELD * chord * mm**2 * min(beam.depth / beam.length, 1) / factor
    yield "loading.beam_shear", loading.beam_shear or 0.0, (FORCE, shear / 300, 20 * shear)
    gravity = FORCE, factor * shear / 300, 20 * factor * shear
    yield "loading.gravity_load", loading.gravity_load or 0.0, gravity
    squash = _CRUSHING * column.depth * column.width * mm**2
    yield "loading.axial_load", loading.axial_load or 0.0, (FORCE, squash / 500, 20 * squash)
    span = beam.length * mm / factor
    yield "loading.tip_displacement", loading.tip_displacement or 0.0, (LENGTH, span / 1e4, span)
