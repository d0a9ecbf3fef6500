"""A file, and a table of text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from solver.io import limits
from solver.io.escaping import from_cell
from solver.model.errors import InputError

TITLE_ROWS = 50
"""How many rows may come before the headings."""

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes

    def __post_init__(self) -> None:
        if len(self.data) > limits.FILE_BYTES:
            raise InputError(
                f"{self.name}: it is over the limit of {limits.FILE_BYTES // 10**6} MB a file."
            )

    @classmethod
    def load(cls, path: Path) -> "Source":
        try:
            with path.open("rb") as file:
                return cls(path.name, file.read(limits.FILE_BYTES + 1))
        except OSError as error:
            raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None


@dataclass
class Table:
    name: str
    rows: list[Row]
    """The rows that are not empty, each with the number that a spreadsheet would show."""
    decimal_comma: bool = False
    """Whether the format suggests that a comma in a number is its decimal mark."""
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, name: str, lines: Iterable[Sequence[str]], first_number: int = 1) -> "Table":
        rows = []
        for number, line in enumerate(lines, first_number):
            cells = [from_cell(cell.replace("\u00a0", " ").strip()) for cell in line]
            if any(cells):
                rows.append((number, cells))
            if len(rows) > limits.ROWS + TITLE_ROWS:
                raise too_many_rows(name)
        return cls(name, rows)


def too_many_rows(name: str) -> InputError:
    return InputError(f"{name}: it is over the limit of {limits.ROWS:,} rows.")
