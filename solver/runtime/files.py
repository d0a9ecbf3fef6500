"""Write files whole or not at all."""

import os
import secrets
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

from solver.model.errors import InputError


class FileInUseError(InputError):
    """Another program holds a file, as Excel does on Windows, so it cannot be replaced."""


def write_files(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Replace all of these files or none. If one is in use, they go to a new folder inside."""
    try:
        _replace(folder, files, remove)
    except FileInUseError as error:
        spare = next(own for n in count(1) if not (own := folder / f"new-{n}").exists())
        _replace(spare, files)
        raise InputError(
            f"{error} Nothing is lost: what was to be written is in {spare}. Close that file, and "
            "move the new ones up."
        ) from None


def write_to_cache(file: Path, data: bytes) -> None:
    """A file that another process is reading was made from the same input, and will do."""
    try:
        _replace(file.parent, {file.name: data})
    except FileInUseError:
        return


def _replace(folder: Path, files: Mapping[str, bytes], remove: Sequence[str] = ()) -> None:
    """Write every file beside its place first, so that a full disk spoils none of the old ones."""
    drafts = {name: folder / f".{name}.{secrets.token_hex(4)}" for name in files}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, data in files.items():
                with drafts[name].open("wb") as file:
                    file.write(data)
                    file.flush()
                    os.fsync(file.fileno())
            old = [folder / name for name in (*files, *remove) if (folder / name).exists()]
            for path in old:  # Windows refuses even this for a file that is in use
                _move(path, path)
            for name, draft in drafts.items():
                _move(draft, folder / name)
            for name in remove:
                (folder / name).unlink(missing_ok=True)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: it cannot be written to ({error.strerror}).") from None


def _move(source: Path, target: Path) -> None:
    try:
        source.replace(target)
    except PermissionError:
        raise FileInUseError(
            f"{target} cannot be replaced. Is it open in Excel or another program?"
        ) from None
