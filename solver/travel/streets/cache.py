"""The disk cache for all that is calculated from streets. Everything in it can be rebuilt."""

import hashlib
import os
import shutil
from pathlib import Path

import platformdirs

from solver.model.errors import InputError

CACHE_VARIABLE = "BELLROUTE_CACHE"
"""The environment variable that moves the cache to another folder."""
CACHE_VERSION = 3
"""Raise this whenever the same street file would give other times, cuts or warnings."""


def cache_folder(name: str) -> Path:
    """Return the cache's folder for this name, creating it if necessary.

    Only the current user can read it, because the routes in it lead to students' stops.
    """
    root = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(root, f"streets-{CACHE_VERSION}", cache_key(name))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: Bellroute could not create this folder, where it keeps street data "
            f"({error.strerror}). Set the {CACHE_VARIABLE} environment variable to a folder that "
            "you can write to."
        ) from None
    return folder


def district_cache_name(streets_digest: str, district_key: str) -> str:
    """Return the name of a district's cache folder. No two districts in a workspace share one."""
    return streets_digest + district_key


def delete_cache_folder(name: str) -> None:
    """Delete the cache's folder for this name."""
    shutil.rmtree(cache_folder(name), ignore_errors=True)


def cache_key(*parts: object) -> str:
    """Return a short hash of these values' `repr`, to use as a cache key or a file name."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
