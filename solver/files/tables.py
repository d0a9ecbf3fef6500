"""From a file's bytes to rows of text."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path

from solver.model.errors import InputError


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes

    @classmethod
    def load(cls, path: Path) -> "Source":
        try:
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"{path}: it cannot be read ({error.strerror}).") from None


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[tuple[int, list[str]]]
    """The rows that are not empty, each with its number in the file."""


def read_tables(source: Source) -> list[Table]:
    try:
        text = source.data.decode("utf-8-sig")
        delimiter = "\t" if "\t" in text.partition("\n")[0] else ","
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except (UnicodeDecodeError, csv.Error):
        raise InputError(f"{source.name}: it is not a table of UTF-8 text.") from None
    rows = [(number, [cell.strip() for cell in line]) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if any(row[1])]
    if not rows:
        raise InputError(f"{source.name}: it is empty.")
    return [Table(source.name, rows)]
