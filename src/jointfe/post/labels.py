"""How measures are named and printed."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from jointfe.case.units import MOMENT, SYSTEMS

_MEASURES = {
    "load": ("Load", "force"),
    "displacement": ("Displacement", "length"),
    "peak_load": ("Largest load", "force"),
    "max_displacement": ("Largest displacement", "length"),
    "max_von_mises": ("Largest von Mises stress", "stress"),
    "max_plastic_strain": ("Largest plastic strain", ""),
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
_OF_A_JOINT = {
    "load": ("Beam shear", "force"),
    "displacement": ("Tip deflection", "length"),
    "peak_load": ("Largest beam shear", "force"),
}
_OF_A_MOMENT = {
    "load": ("Moment", "moment"),
    "displacement": ("Rotation", "angle"),
    "peak_load": ("Largest moment", "moment"),
}


def measure_label(name: str, case: Mapping[str, Any]) -> str:
    """A measure's name and unit in the results of a case, given as its resolved input."""
    if "joint" in case:
        special = _OF_A_JOINT
    else:
        last = case["loads"][-1]
        given = {
            key[0] for key, size in last.get("force", last.get("displacement", {})).items() if size
        }
        special = _OF_A_MOMENT if given == {"r"} else {}
    label, unit = (_MEASURES | special)[name]
    system = SYSTEMS[case["units"]]
    names = asdict(system) | {"moment": system.label(MOMENT), "angle": "rad"}
    return f"{label} ({names[unit]})" if unit else label


def format_figure(value: float | None, digits: int = 3) -> str:
    """A number to so many significant digits, without an exponent in the usual range."""
    if value is None:
        return "-"
    if value and 1e-4 <= abs(value) < 1e9:
        rounded = f"{value:.{digits - 1}e}"
        return f"{float(rounded):.{max(digits - 1 - int(rounded.partition('e')[2]), 0)}f}"
    return f"{value + 0.0:.{digits}g}"
