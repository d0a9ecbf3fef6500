"""Write files whole or not at all."""

import os
import secrets
from collections.abc import Mapping
from pathlib import Path

from solver.model.errors import InputError


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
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
            for name, draft in drafts.items():
                draft.replace(folder / name)
        finally:
            for draft in drafts.values():
                draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: it cannot be written to ({error.strerror}).") from None
