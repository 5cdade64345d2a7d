"""How measures are named and printed."""

from jointfe.case.units import SYSTEMS

_MEASURES = {
    "load": ("Beam shear", "force"),
    "displacement": ("Tip deflection", "length"),
    "peak_load": ("Largest beam shear", "force"),
    "tube_sy_max": ("Wall, vertical stress, max", "stress"),
    "tube_sy_min": ("Wall, vertical stress, min", "stress"),
    "tube_sz_max": ("Wall, horizontal stress, max", "stress"),
    "tube_sz_min": ("Wall, horizontal stress, min", "stress"),
    "tube_displacement": ("Wall displacement", "length"),
    "inner_concrete_max": ("Concrete between flanges, max", "stress"),
    "inner_concrete_min": ("Concrete between flanges, min", "stress"),
    "outer_concrete_max": ("Concrete outside flanges, max", "stress"),
    "outer_concrete_min": ("Concrete outside flanges, min", "stress"),
    "tube_von_mises": ("Tube, von Mises stress, max", "stress"),
    "gap_opening": ("Largest gap opening", "length"),
    "cracked_share": ("Share of core elements cracked", ""),
    "crushed_share": ("Share of core elements crushed", ""),
}


def measure_label(name: str, units: str) -> str:
    label, unit = _MEASURES[name]
    return f"{label} ({getattr(SYSTEMS[units], unit)})" if unit else label


def format_figure(value: float | None, digits: int = 3) -> str:
    """A number to so many significant digits, without an exponent in the usual range."""
    if value is None:
        return "-"
    if value and 1e-4 <= abs(value) < 1e9:
        rounded = f"{value:.{digits - 1}e}"
        return f"{float(rounded):.{max(digits - 1 - int(rounded.partition('e')[2]), 0)}f}"
    return f"{value + 0.0:.{digits}g}"
