"""Where what is worked out from streets is kept. All of it can be made again."""

import hashlib
import os
import shutil
from pathlib import Path

import platformdirs

from solver.model.errors import InputError

CACHE_VARIABLE = "BELLROUTE_CACHE"
LAYOUT = 2
"""Raise this when the same streets would now give other times or another cut."""


def folder_for(name: str) -> Path:
    """The cache's folder for this name. It is private, since its paths lead to stops."""
    root = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("bellroute", False)
    folder = Path(root, f"streets-{LAYOUT}", key_of(name))
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: streets need this folder ({error.strerror}). Set {CACHE_VARIABLE} to "
            "another."
        ) from None
    return folder


def routes_name(streets_digest: str, district_key: str) -> str:
    """The name of a district's folder of routes. No two in a workspace share one."""
    return streets_digest + district_key


def forget(name: str) -> None:
    """Delete the cache's folder for this name."""
    shutil.rmtree(folder_for(name), ignore_errors=True)


def key_of(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
