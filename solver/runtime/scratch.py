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

OWNED_NAME = re.compile(r"bellroute-(\d{1,9})-(\d{1,12})-\w+")
"""A folder's name has the id of its process, and the second at which that started."""
OLD_UPLOAD_NAME = re.compile(r"bellroute-[a-z0-9_]{8}")
"""Release 0.2.0 kept an uploaded street map in a file like this."""
OLD_UPLOAD_SECONDS = 3600


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Make a temporary folder that only this user can read, and delete it afterward."""
    remove_leftovers()
    prefix = f"bellroute-{os.getpid()}-{round(psutil.Process().create_time())}-"
    with tempfile.TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def remove_leftovers() -> None:
    """Delete what this user's ended processes of Bellroute have left in the temporary folder."""
    for path in Path(tempfile.gettempdir()).glob("bellroute-*"):
        with suppress(OSError):
            if not _is_own(path):
                continue
            if owner := OWNED_NAME.fullmatch(path.name):
                if _has_ended(int(owner[1]), int(owner[2])):
                    shutil.rmtree(path)
            elif OLD_UPLOAD_NAME.fullmatch(path.name) and path.is_file():
                if time.time() - path.stat().st_mtime > OLD_UPLOAD_SECONDS:
                    path.unlink()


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
