"""Reads a text file, however an editor saved it."""

import codecs
import re
from pathlib import Path

from jointfe.errors import InputError

_MARKS = (  # UTF-32 first, since its mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def beside(file: Path, name: str) -> Path:
    """The path that `file` names, relative to itself, as typed on any system."""
    return file.parent / name.replace("\\", "/").replace("\0", "")


def read_text(path: Path, megabytes: int = 10) -> str:
    return decode(read_bytes(path, megabytes), path)


def read_bytes(path: Path, megabytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(megabytes * 10**6 + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of a readable file.") from None
    if len(raw) > megabytes * 10**6:
        raise InputError(f"{path}: the file is over {megabytes} MB. Is it the right one?")
    return raw


def decode(raw: bytes, path: Path) -> str:
    """A file's bytes as text, with plain spaces and newlines."""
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
    # Latin-1 takes any bytes, so a comment in some other code page does not bar the file.
    return ["utf-8", "cp1252", "latin-1"]
