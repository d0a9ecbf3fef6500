"""A file, and a table of text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from solver.io import limits
from solver.io.escaping import from_cell
from solver.model.errors import InputError

TITLE_ROWS = 50
"""How many rows may come before the headings."""

SHEET = ", sheet "

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes
    is_unpacked: bool = False
    """Whether it came out of an archive."""

    def __post_init__(self) -> None:
        if len(self.data) > limits.FILE_BYTES and not self.is_unpacked:
            raise InputError(
                f"{self.name}: it is over the limit of {limits.FILE_BYTES // 10**6} MB a file."
            )

    @classmethod
    def load(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                return cls(path.name, file.read(limits.FILE_BYTES + 1))
        except PermissionError:
            raise InputError(
                f"{path}: it cannot be read (Permission denied). If it is open in Excel, close it."
            ) from None
        except OSError as error:
            raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None


@dataclass
class Table:
    name: str
    rows: list[Row]
    """The rows that are not empty, each with the number that a spreadsheet would show."""
    decimal_comma: bool = False
    """Whether the format suggests that a comma in a number is its decimal mark."""
    doubts: list[str] = field(default_factory=list)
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
    """By row number and column, how many columns a merged cell covers."""

    @property
    def title(self) -> str:
        """The name of its sheet or layer, or else that of its file without the suffix."""
        file, _, sheet = self.name.rpartition(SHEET)
        return sheet.strip('"') if file else PurePath(self.name).stem

    @property
    def file(self) -> str:
        return self.name.partition(SHEET)[0]

    @classmethod
    def of(cls, name: str, lines: Iterable[Sequence[str]], first_number: int = 1) -> "Table":
        rows = []
        for number, line in enumerate(lines, first_number):
            cells = list(map(str.strip, line))
            if "\u00a0" in (whole := "".join(cells)) or "'" in whole:
                cells = [from_cell(cell.replace("\u00a0", " ")) for cell in cells]
            if whole:
                rows.append((number, cells))
            if len(rows) > limits.ROWS + TITLE_ROWS:
                raise too_many_rows(name)
        return cls(name, rows)


def table_name(file: str, sheet: str) -> str:
    return f'{file}{SHEET}"{sheet}"'


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name}: it is over the limit of {limits.ROWS:,} rows.")
