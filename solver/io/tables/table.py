"""A file in memory, and a table of text that was read from one."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from solver.io import limits
from solver.io.escaping import from_cell
from solver.model.errors import InputError

TITLE_ROWS = 50
"""How many rows may come before the headings."""

SHEET_SEPARATOR = ", sheet "
"""In a table's name, this separates the file from the sheet or layer."""

Row = tuple[int, list[str]]
"""A row's number and its cells."""


@dataclass(frozen=True)
class Source:
    """A file's name and contents. Making one that is over the size limit raises `InputError`."""

    name: str
    data: bytes
    is_unpacked: bool = False
    """Whether it came out of an archive."""

    def __post_init__(self) -> None:
        if not self.is_unpacked:
            _refuse_large_file(self.name, len(self.data))

    @classmethod
    def load(cls, path: Path) -> "Source":
        """Read a file from disk, or raise `InputError` with the reason that it cannot be read.

        A File Geodatabase is a folder, which is read as if it were zipped.
        """
        try:
            if path.suffix.lower() == ".gdb" and path.is_dir():
                return cls(path.name, _zipped_geodatabase(path))
            _refuse_large_file(path.name, path.stat().st_size)
            with path.open("rb") as file:
                return cls(path.name, file.read(most_bytes(path.name) + 1))
        except PermissionError:
            raise InputError(
                f"{path}: it cannot be read (Permission denied). If it is open in Excel, close it."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None


def most_bytes(file_name: str) -> int:
    """Return the limit on the size of a file with this name. GIS files may cover a county."""
    is_gis = PurePath(file_name).suffix.lower() in limits.GIS_SUFFIXES
    return limits.GIS_FILE_BYTES if is_gis else limits.FILE_BYTES


def _refuse_large_file(name: str, size: int) -> None:
    """Raise `InputError` if a file's `size` in bytes is over the limit for its kind."""
    if size > most_bytes(name):
        raise InputError(
            f"{name}: it is over the limit of {most_bytes(name) // 10**6} MB a file. Remove the "
            "rows or columns that you do not need."
        )


def _zipped_geodatabase(folder: Path) -> bytes:
    """Pack the tables in a File Geodatabase's folder into a zip archive, without compression."""
    parts = sorted(folder.glob("*.gdbtabl[ex]"))
    _refuse_large_file(folder.name, sum(part.stat().st_size for part in parts))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", strict_timestamps=False) as archive:
        for part in parts:
            archive.write(part, part.name)
    return buffer.getvalue() if parts else b""


@dataclass
class Table:
    """The cells of one file, sheet or layer as text, with what was noticed in reading them."""

    name: str
    rows: list[Row]
    """The rows that are not empty, each with the number that a spreadsheet would show."""
    decimal_comma: bool = False
    """Whether the format suggests that a comma in a number is its decimal mark."""
    to_check: list[str] = field(default_factory=list)
    """A sentence on each guess in reading it that the user should check."""
    left_out: list[str] = field(default_factory=list)
    """A sentence on each part of the file that is in none of its tables."""
    grid: str = ""
    """The name of the projection that its points were in, if they were in one."""
    marked_rows: dict[str, set[int]] = field(default_factory=dict)
    """The numbers of the rows that are "hidden", and of those that are "struck out"."""
    hidden_columns: set[int] = field(default_factory=set)
    merged: set[tuple[int, int]] = field(default_factory=set)
    """The row number and column of each cell that has the text of a merged cell above it."""
    spans: dict[tuple[int, int], int] = field(default_factory=dict)
    """How many columns each merged cell covers, by its row number and column."""

    @property
    def title(self) -> str:
        """Return the name of its sheet or layer, or else of its file without the suffix."""
        file, _, sheet = self.name.rpartition(SHEET_SEPARATOR)
        return sheet.strip('"') if file else PurePath(self.name).stem

    @property
    def file(self) -> str:
        """Return the name of the file that it came from."""
        return self.name.partition(SHEET_SEPARATOR)[0]

    @classmethod
    def of(cls, name: str, lines: Iterable[Sequence[str]], first_number: int = 1) -> "Table":
        """Build a table from rows of cells (`lines`), numbering the rows from `first_number`.

        Cells are trimmed and unescaped, and empty rows are dropped. Raises `InputError` if there
        are too many rows.
        """
        rows = []
        for number, line in enumerate(lines, first_number):
            cells = list(map(str.strip, line))
            row_text = "".join(cells)
            if "\u00a0" in row_text or "'" in row_text:
                cells = [from_cell(cell.replace("\u00a0", " ")) for cell in cells]
            if row_text:
                rows.append((number, cells))
            if len(rows) > limits.ROWS + TITLE_ROWS:
                raise too_many_rows(name)
        return cls(name, rows)


def table_name(file: str, sheet: str) -> str:
    """Name a table for its file and its sheet or layer, as in `roster.xlsx, sheet "Stops"`."""
    return f'{file}{SHEET_SEPARATOR}"{sheet}"'


def too_many_rows(name: str) -> InputError:
    """Make the error for a table that has more rows than the limit."""
    return InputError(
        f"{name}: it is over the limit of {limits.ROWS:,} rows. Remove those that you do not need."
    )
