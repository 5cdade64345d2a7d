"""Reads a table of joints: a row for each, and a column for each case key."""

import copy
import logging
import re
from difflib import get_close_matches
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from jointfe.case.files import load_case
from jointfe.case.joint import JointCase, forget_derived
from jointfe.case.rows import read_rows
from jointfe.errors import InputError

_log = logging.getLogger(__name__)
_OWN = ("name", "case", "measured")
_MATERIALS = ("steel", "web_steel", "concrete")
_TEXT = ("name", "case", "title", "units", "type", "model", "section", "size", "detail", "position")
_STEP = re.compile(r"(?P<name>[^][]+)(?:\[(?P<number>[1-9]\d?)\])?")


class JointRow(NamedTuple):
    """`measured` is as written, since its dimension is the model's. `extras` are other columns."""

    name: str
    where: str
    case: JointCase
    measured: Any
    extras: dict[str, str]


def load_joint(path: str | PathLike[str]) -> JointCase:
    """A case file that describes a joint, as the design models need."""
    case = load_case(path)
    if not isinstance(case, JointCase):
        raise InputError(f"{path}: column: is missing. The design models need a column and a beam.")
    return case


def read_joints(path: Path) -> list[JointRow]:
    @cache
    def base(name: str) -> dict[str, Any]:
        return load_joint(path.parent / name.replace("\\", "/")).to_dict()

    rows = read_rows(path, _is_key, _is_text)
    _check_extras(path, {heading for row in rows for heading in row.cells if not _is_key(heading)})
    joints = []
    for line, cells in rows:
        where = f"{path}: row {line}"
        given = {_spelt(heading): value for heading, value in cells.items() if _is_key(heading)}
        extras = {heading: value for heading, value in cells.items() if not _is_key(heading)}
        name, start, measured = (given.pop(key, None) for key in _OWN)
        if start is None and "units" not in given:
            raise InputError(
                f"{where}: has neither a case file nor units. Give one of them or, if the row is "
                "no joint, remove it."
            )
        try:
            keys = copy.deepcopy(base(start)) if start else {}
        except InputError as error:
            raise InputError(f"{where}: case: {error}") from None
        if start and given.get("units", keys["units"]).lower() != keys["units"].lower():
            raise InputError(
                f"{where}: units: differs from {start}'s, whose numbers would change meaning. "
                "Give units in the headings instead, as in column.depth (mm)."
            )
        # A standard size goes first, so that a dimension in the same row overrides it.
        for key in sorted(given, key=lambda key: not key.endswith((".section", ".size"))):
            _set(keys, key, given[key], where)
        _match_materials(
            keys, {material.lower(): material for material in keys.get("materials", {})}
        )
        case = JointCase.from_dict(keys, where)
        joints.append(JointRow(name or f"row {line}", where, case, measured, extras))
    return joints


def _check_extras(path: Path, headings: set[str]) -> None:
    """A column that was meant as a key must not be passed over in silence."""
    for heading in sorted(headings):
        table, _, key = _spelt(heading).partition("_")
        close = get_close_matches(heading.lower(), [*_OWN, "units"], n=1, cutoff=0.85)
        if key and table in ("column", "beam", "joint", "loading", "design", "materials"):
            close = [f"{table}.{key}"]
        if close:
            raise InputError(f'{path}: {heading}: unknown heading. Did you mean "{close[0]}"?')
    if headings:
        _log.warning("%s: not case keys, so only copied: %s", path, ", ".join(sorted(headings)))


def _spelt(heading: str) -> str:
    """A heading as its key: "Beam.Flange width" is beam.flange_width."""
    return re.sub(r"[\s-]+", "_", re.sub(r"\s*\.\s*", ".", heading.lower()))


def _is_key(heading: str) -> bool:
    key = _spelt(heading)
    if key in (*_OWN, "format", "title", "units"):
        return True
    # Any dotted heading counts, so that a misspelt table is refused and not carried as a note.
    return bool(re.fullmatch(r"[a-z]{3,}(?:\.[^.]+)+", key))


def _is_text(heading: str) -> bool:
    last = _spelt(heading).rpartition(".")[2]
    return not _is_key(heading) or last in _TEXT or last in _MATERIALS


def _set(keys: dict[str, Any], dotted: str, value: Any, where: str) -> None:
    *parents, last = dotted.split(".")
    removing = isinstance(value, str) and value.lower() == "none"
    table: Any = keys
    for step in parents:
        found = _STEP.fullmatch(step)
        name = found["name"] if found else step
        name = next((known for known in table if _spelt(known) == name), name)
        if removing and name not in table:
            return
        table = table.setdefault(name, [] if found and found["number"] else {})
        if found and found["number"] and isinstance(table, list):
            table += [{} for _ in range(int(found["number"]) - len(table))]
            table = table[int(found["number"]) - 1]
        if not isinstance(table, dict):
            remedy = (
                f"Number its tables, as in {name}[1]." if isinstance(table, list) else "Check it."
            )
            raise InputError(f"{where}: {dotted}: {step} is not a table. {remedy}")
    if removing:
        table.pop(last, None)
    else:
        forget_derived(table, last)
        table[last] = value.lower() if last == "model" else value


def _match_materials(table: Any, names: dict[str, str]) -> None:
    """Headings lose their letter case, so a material's name is matched without it."""
    if isinstance(table, list):
        for item in table:
            _match_materials(item, names)
    elif isinstance(table, dict):
        for key, value in table.items():
            if key in _MATERIALS and isinstance(value, str):
                table[key] = names.get(value.lower()) or names.get(_spelt(value), value)
            else:
                _match_materials(value, names)
