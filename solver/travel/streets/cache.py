"""The disk cache for all that is calculated from streets. Everything in it can be rebuilt."""

import hashlib
import os
import shutil
from pathlib import Path

import platformdirs

from solver.runtime.cache_files import CACHE_VARIABLE, cache_errors_explained
from solver.runtime.files import make_private_folder

CACHE_VERSION = 13
"""Raise this whenever the same street file would give other times, cuts or warnings."""


def cache_folder(name: str) -> Path:
    """Return the folder with this name in the disk cache of street data, creating it if needed.

    Only the current user can read it, because the routes in it lead to students' stops.
    """
    root = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(root, f"streets-{CACHE_VERSION}", cache_key(name))
    with cache_errors_explained(folder):
        make_private_folder(folder)
    return folder


def district_cache_name(streets_digest: str, district_key: str) -> str:
    """Return the name of a district's folder in the disk cache of street data.

    It joins the hash of its street file and its internal id, so that no two districts share one.
    """
    return streets_digest + district_key


def delete_cache_folder(name: str) -> None:
    """Delete the folder with this name from the disk cache of street data."""
    shutil.rmtree(cache_folder(name), ignore_errors=True)


def cache_key(*parts: object) -> str:
    """Return a short hash of these values' `repr`, to use as a cache key or a file name."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
