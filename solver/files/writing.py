"""Write files whole or not at all, and keep users' text from becoming a formula."""

import csv
import io
import os
import re
import secrets
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from solver.model.errors import InputError

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(text: str) -> str:
    """With a space for each character that XML cannot hold, even escaped."""
    return _NOT_XML.sub(" ", text)


def to_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. `from_cell` takes it off."""
    return "'" + text if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8, with the mark that Excel needs only where some character needs it."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [to_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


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
