"""Paths for libraries in C++, which on Windows cannot open one with letters outside ASCII."""

import ctypes
import sys
from pathlib import Path

from solver.model.errors import InputError

NEEDS_ASCII = sys.platform == "win32"


def native_path(path: Path) -> str:
    """The path, or on Windows its short form. Only its last parts may be yet to be made."""
    path = path.absolute()
    if not NEEDS_ASCII or str(path).isascii():
        return str(path)
    made = next(own for own in (path, *path.parents) if own.exists())
    short = str(Path(_short_name(made), path.relative_to(made)))
    if not short.isascii():
        raise InputError(
            f"{path}: on Windows, streets need a path in plain English letters. If this is your "
            "extract, move it; otherwise set BELLROUTE_CACHE and TMP to such a folder."
        )
    return short


def _short_name(path: Path) -> str:
    """Its 8.3 name, if the disk keeps those, and otherwise the path as it is."""
    buffer = ctypes.create_unicode_buffer(32_768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
    return buffer.value or str(path)
