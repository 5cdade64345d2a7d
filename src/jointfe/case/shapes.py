"""Rolled W shapes by name."""

import csv
from functools import cache
from importlib.resources import files

from jointfe.case.problems import suggest
from jointfe.case.units import LENGTH, Measured, from_kip_in

DIMENSIONS = ("depth", "flange_width", "flange_thickness", "web_thickness")


def w_shape(name: str) -> dict[str, Measured]:
    """The depth, flange width, flange thickness and web thickness of, say, "W30x99"."""
    tidy = "".join(name.split()).upper().replace("X", "x").replace("\N{MULTIPLICATION SIGN}", "x")
    if tidy not in _table():
        raise ValueError(f'"{name}" is not an AISC W shape. {suggest(tidy, _table(), listed=4)}')
    return {key: from_kip_in(float(inches), LENGTH) for key, inches in _table()[tidy].items()}


@cache
def _table() -> dict[str, dict[str, str]]:
    lines = (files("jointfe.case") / "w_shapes.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return {row.pop("name"): row for row in rows}
