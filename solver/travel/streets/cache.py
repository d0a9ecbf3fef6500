"""The disk cache for all that is calculated from streets. Everything in it can be rebuilt."""

import hashlib
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

import platformdirs

from solver.model.errors import InputError
from solver.model.remembering import forget_everything
from solver.runtime.cache_files import CACHE_VARIABLE, cache_errors_explained
from solver.runtime.files import make_private_folder

CACHE_VERSION = 13
"""Raise this whenever the same street file would give other times, cuts or warnings."""


def cache_folder(name: str) -> Path:
    """Return the folder with this name in the disk cache of street data, creating it if needed.

    Only the current user can read it, because the routes in it lead to students' stops.
    """
    folder = _root() / cache_key(name)
    with cache_errors_explained(folder):
        make_private_folder(folder)
    return folder


def district_cache_name(streets_digest: str, district_key: str) -> str:
    """Return the name of a district's folder in the disk cache of street data.

    It joins the hash of its street file and its internal id, so that no two districts share one.
    """
    return streets_digest + district_key


def delete_cache_folders(names: Iterable[str]) -> None:
    """Delete these folders of the cache, or raise `InputError`.

    Earlier releases' caches go too. Nothing reads them, and they may hold the same homes.
    """
    _delete([*(_root() / cache_key(name) for name in names), *_earlier_roots()])


def delete_cache_except(names: Iterable[str]) -> None:
    """Delete the whole cache of street data but for these folders, or raise `InputError`."""
    spared = {cache_key(name) for name in names}
    _delete([*(path for path in _root().glob("*") if path.name not in spared), *_earlier_roots()])


def _root() -> Path:
    base = os.environ.get(CACHE_VARIABLE) or platformdirs.user_cache_dir("bellroute", False)
    return Path(base, f"streets-{CACHE_VERSION}")


def _earlier_roots() -> list[Path]:
    return [_root().with_name(f"streets-{version}") for version in range(1, CACHE_VERSION)]


def _delete(folders: list[Path]) -> None:
    """Delete these folders, and forget what this process has read from them."""
    folders = [folder for folder in folders if folder.is_dir()]
    if folders:
        forget_everything()
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
        try:
            if folder.is_dir():  # Other work may have added a file just then.
                shutil.rmtree(folder)
        except OSError as error:
            raise InputError(
                f"The folder {folder} holds routes to students' stops, and could not be deleted "
                f"({error.strerror}). Close any other program that is using it, and then try "
                "again or delete it yourself."
            ) from None


def cache_key(*parts: object) -> str:
    """Return a short hash of these values' `repr`, to use as a cache key or a file name."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
