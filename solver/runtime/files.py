"""Write files completely or not at all, and so that only their owner can read them.

Every file is private, since even a table of stops may show where a child lives. Windows has no such
modes: there, a file can be read by whoever may read its folder.
"""

import os
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import count, takewhile
from pathlib import Path
from typing import BinaryIO

from solver.model.errors import InputError

PRIVATE_FILE_MODE = 0o600
PRIVATE_FOLDER_MODE = 0o700


class FileInUseError(InputError):
    """Another program holds a file, as Excel does on Windows, so it cannot be replaced."""


def make_private_folder(folder: Path) -> None:
    """Make a folder and any missing ones above it, for their owner only, or raise `OSError`.

    A folder that is already there stays as it is, since it may be a home or a shared folder.
    """
    missing_parents = takewhile(lambda parent: not parent.exists(), folder.parents)
    for path in reversed([folder, *missing_parents]):
        path.mkdir(mode=PRIVATE_FOLDER_MODE, exist_ok=True)


def create_private_file(file: Path) -> BinaryIO:
    """Open a new file for writing, which is private from its first byte, or raise `OSError`."""
    return open(file, "xb", opener=partial(os.open, mode=PRIVATE_FILE_MODE))


def touch_private_file(file: Path) -> None:
    """Make an empty private file, or close an existing one to others. It may raise `OSError`."""
    make_private_folder(file.parent)
    file.touch(mode=PRIVATE_FILE_MODE)
    # Only its owner may change a file's mode, and some disks keep none.
    with suppress(OSError):
        file.chmod(PRIVATE_FILE_MODE)


def write_private_file(file: Path, data: bytes) -> None:
    """Write one file for its owner only, completely or not at all, or raise `InputError`."""
    _replace_files(file.parent, {file.name: data})


def write_files(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Write these files to a folder and delete those named in `remove`, all together or not at all.

    If another program has one of them open, the new files go to a new subfolder instead, and an
    `InputError` says where.
    """
    try:
        _replace_files(folder, files, remove)
    except FileInUseError as error:
        candidates = (folder / f"new-{number}" for number in count(1))
        fallback_folder = next(path for path in candidates if not path.exists())
        _replace_files(fallback_folder, files)
        raise InputError(
            f"{error} Nothing is lost: the new files were saved in {fallback_folder} instead. "
            f"Close the open file, then move the new files into {folder}."
        ) from None


def _replace_files(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Write `files` over any old ones in a folder, and delete those named in `remove`.

    All are first written under temporary names, so that a full disk spoils none of the old ones.
    Raise `FileInUseError` if an old one is open, and `InputError` for any other failure.
    """
    temporary_paths = {name: folder / f".{name}.{secrets.token_hex(4)}" for name in files}
    try:
        make_private_folder(folder)
        try:
            for name, data in files.items():
                _write_to_disk(temporary_paths[name], data)
            old_paths = [folder / name for name in (*files, *remove) if (folder / name).exists()]
            for path in old_paths:
                # This finds an open file before anything changes: Windows refuses even this move.
                _move(path, path)
            for name, path in temporary_paths.items():
                _move(path, folder / name)
            for name in remove:
                (folder / name).unlink(missing_ok=True)
        finally:
            for path in temporary_paths.values():
                path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"The folder {folder} cannot be written to ({error.strerror}). Check that you have "
            "permission to save there and that the disk is not full."
        ) from None


def _write_to_disk(path: Path, data: bytes) -> None:
    """Write a new private file, and wait until the disk has it."""
    with create_private_file(path) as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _move(source: Path, target: Path) -> None:
    """Move a file over another. Raise `FileInUseError` if the system refuses permission."""
    try:
        source.replace(target)
    except PermissionError:
        raise FileInUseError(
            f"{target} cannot be replaced. Is it open in Excel or another program?"
        ) from None
