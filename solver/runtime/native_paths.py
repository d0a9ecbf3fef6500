"""Paths for C++ libraries, which on Windows cannot open a path with letters outside ASCII."""

import ctypes
import sys
from pathlib import Path

from solver.model.errors import InputError

NEEDS_ASCII = sys.platform == "win32"


def native_path(path: Path) -> str:
    """Return the absolute path in a form that a C++ library can open.

    On Windows, a path with letters outside ASCII is given in its short form. The last parts of the
    path need not exist yet. Raise `InputError` if the result still has such letters.
    """
    path = path.absolute()
    if not NEEDS_ASCII or str(path).isascii():
        return str(path)
    existing_part = next(candidate for candidate in (path, *path.parents) if candidate.exists())
    short_path = str(Path(_short_name(existing_part), path.relative_to(existing_part)))
    if not short_path.isascii():
        raise InputError(
            f"Bellroute cannot use {path}. On Windows, street maps need a path in plain English "
            "letters, with no accents. If this is your street map file, move it to a folder with "
            "such a path. Otherwise, set the environment variables BELLROUTE_CACHE and TMP to one."
        )
    return short_path


def _short_name(path: Path) -> str:
    """Return a path's Windows 8.3 short name, or the path itself if the disk keeps none."""
    buffer = ctypes.create_unicode_buffer(32_768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
    return buffer.value or str(path)
