"""Excel and OpenDocument workbooks."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from solver.io import limits
from solver.io.tables.table import TITLE_ROWS, Source, Table
from solver.model.errors import InputError

ZIP_MARK, OLE_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
PATIENCE_SECONDS = 60


def is_workbook(source: Source) -> bool:
    return source.data.startswith((ZIP_MARK, OLE_MARK))


def read_workbook(source: Source) -> list[Table]:
    """The parser runs in a process of its own, since a damaged file can make it abort or spin."""
    if source.data.startswith(ZIP_MARK):
        _check_unpacked_size(source)
    command = [
        sys.executable,
        "-P",
        str(Path(__file__).with_name("cells.py")),
        str(limits.ROWS + TITLE_ROWS),
    ]
    try:
        parsed = subprocess.run(
            command, input=source.data, capture_output=True, timeout=PATIENCE_SECONDS, check=True
        )
    except subprocess.SubprocessError:
        raise _unreadable(source) from None
    sheets = json.loads(parsed.stdout)
    return [
        Table.of(
            source.name if len(sheets) == 1 else f'{source.name}, sheet "{name}"', rows, first_row
        )
        for name, first_row, rows in sheets
    ]


def _check_unpacked_size(source: Source) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            honest = size > limits.UNPACKED_BYTES or archive.testzip() is None
    except Exception:  # zipfile and its decompressors raise a dozen kinds for a damaged archive
        honest = False
    if not honest:
        raise _unreadable(source)
    if size > limits.UNPACKED_BYTES:
        raise InputError(
            f"{source.name}: unpacked, it is over the limit of {limits.UNPACKED_BYTES // 10**6} MB."
        )


def _unreadable(source: Source) -> InputError:
    return InputError(
        f"{source.name}: it cannot be read as a workbook. It may be another kind of file, damaged, "
        "locked with a password, or have a stray cell far from its table. Try saving it as CSV."
    )
