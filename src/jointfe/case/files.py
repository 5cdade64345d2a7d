"""Reads case files, however an editor saved them."""

import codecs
import re
import tomllib
from os import PathLike
from pathlib import Path

from jointfe.case.joint import JointCase
from jointfe.errors import InputError

_MAX_BYTES = 10_000_000
_MARKS = (  # UTF-32 first, since its mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def load_case(path: str | PathLike[str]) -> JointCase:
    """Read and check a TOML case file."""
    text = read_text(Path(path))
    try:
        keys = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}.{_hint(text, error)}") from None
    return JointCase.from_dict(keys, str(path))


def read_text(path: Path) -> str:
    """A text file's contents, with plain spaces and newlines."""
    try:
        with path.open("rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a readable file.") from None
    if len(raw) > _MAX_BYTES:
        raise InputError(f"{path}: the file is over {_MAX_BYTES // 10**6} MB. Is it the right one?")
    for encoding in _likely_encodings(raw):
        try:
            text = raw.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.lstrip("\N{BYTE ORDER MARK}").rstrip("\x1a\0")
        if "\0" not in text:
            return re.sub(r"\r+\n|\r", "\n", re.sub("[\xa0\u202f]", " ", text))
    raise InputError(f"{path}: this is not a text file. Save it as plain text in UTF-8.")


def _likely_encodings(raw: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return [encoding]
    if 0 in raw[:2]:  # UTF-16 with no mark
        return ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    return ["utf-8", "cp1252"]


def _hint(text: str, error: Exception) -> str:
    """The offending line, and the remedy if the slip is a common one."""
    where = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(where[1]) - 1 if where else -1].strip()[:200]
    value = line.partition("=")[2].partition("#")[0].strip()
    if re.search("[\u2018\u2019\u201c\u201d]", line):
        remedy = 'Use straight quotes: "like this".'
    elif re.fullmatch(r"-?\d+,[\d,.]+", value):
        remedy = "Write numbers with a decimal point and no commas."
    elif re.fullmatch(r"[\w ./-]+", value) and "overwrite" not in str(error):
        remedy = f'Put text, or a number with a unit, in quotes: "{value}".'
    else:
        remedy = "Correct that line."
    return f"\n    {line}\n{remedy}"
