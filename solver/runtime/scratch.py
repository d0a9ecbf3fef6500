"""Temporary folders, which say whose they are so that a killed process leaves none for long."""

import os
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from solver.model.errors import InputError
from solver.runtime.files import write_private_file

OWNED_NAME = re.compile(r"bellroute-(\d{1,9})-(\d{1,12})-\w+")
"""A folder's name has the id of its process, and the second at which that started."""
OLD_UPLOAD_NAME = re.compile(r"bellroute-[a-z0-9_]{8}")
"""Release 0.2.0 kept an uploaded street map in a file like this."""
OLD_UPLOAD_SECONDS = 3600


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder that only this user can read, and delete it afterward."""
    remove_leftovers()
    with tempfile.TemporaryDirectory(prefix=_prefix(), ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def hand_over(data: bytes) -> Path:
    """Write a temporary file for another process, which is to `take_over` the file."""
    file = Path(tempfile.mkdtemp(prefix=_prefix()), "upload")
    try:
        write_private_file(file, data)
    except InputError:
        file.parent.rmdir()
        raise
    return file


@contextmanager
def take_over(file: Path) -> Iterator[Path]:
    """Make a file from `hand_over` this process's own. Yield its new path, and delete it after."""
    with scratch_folder() as folder:
        with suppress(FileNotFoundError):  # whoever reads it reports that
            shutil.move(file, folder / file.name)
            if OWNED_NAME.fullmatch(file.parent.name):
                file.parent.rmdir()
        yield folder / file.name


def _prefix() -> str:
    return f"bellroute-{os.getpid()}-{round(psutil.Process().create_time())}-"


def remove_leftovers() -> None:
    """Delete what this user's ended processes of Bellroute have left in the temporary folder."""
    for path in Path(tempfile.gettempdir()).glob("bellroute-*"):
        with suppress(OSError):
            if not _is_own(path):
                continue
            if owner := OWNED_NAME.fullmatch(path.name):
                if _has_ended(int(owner[1]), int(owner[2])):
                    shutil.rmtree(path)
            elif _is_old_upload(path):
                path.unlink()


def _is_old_upload(path: Path) -> bool:
    is_upload = bool(OLD_UPLOAD_NAME.fullmatch(path.name)) and path.is_file()
    return is_upload and time.time() - path.stat().st_mtime > OLD_UPLOAD_SECONDS


def _is_own(path: Path) -> bool:
    """Tell whether a path is this user's. On Windows, each user has a temporary folder."""
    return not hasattr(os, "getuid") or path.lstat().st_uid == os.getuid()


def _has_ended(process_id: int, began: int) -> bool:
    """Tell whether a process has ended. A later one with its id is another program's.

    A start time moves when the clock is set, so alone it proves nothing about a process of ours.
    """
    try:
        process = psutil.Process(process_id)
        if process.status() == psutil.STATUS_ZOMBIE:
            return True
        is_later = abs(process.create_time() - began) > 2
        return bool(is_later and process.exe() != psutil.Process().exe())
    except psutil.Error:  # It is gone, or it is another user's.
        return True
