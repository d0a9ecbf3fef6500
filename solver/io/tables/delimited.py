"""Read CSV, TSV and other delimited text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from solver.io.tables.table import TITLE_ROWS, Table
from solver.model.errors import InputError

DELIMITERS = "\t;|,"
SAMPLE_CHARACTERS = 100_000


def read_delimited(name: str, text: str) -> Table:
    """Read text as a table, with the delimiter that a "sep=" line declares or that fits it best."""
    if declaration := re.match(r'"?sep=([^\r\n" ])"?(?=[\r\n])', text):
        delimiter, body = declaration[1], text[declaration.end() :]
    else:
        sample, body = text[:SAMPLE_CHARACTERS], text
        delimiter = max(DELIMITERS, key=lambda candidate: _score_delimiter(sample, candidate))
    try:
        table = Table.of(name, _split_rows(body, delimiter))
    except csv.Error as error:
        raise InputError(
            f"{name}: it is not a table ({error}). Is a quotation mark left open?"
        ) from None
    if '"' in text:
        _refuse_open_quote(table, delimiter)
    table.decimal_comma = delimiter == ";"
    return table


def _refuse_open_quote(table: Table, delimiter: str) -> None:
    """Raise `InputError` if a cell has swallowed whole rows, as an unclosed quotation mark does."""
    for number, cells in table.rows:
        for cell in cells:
            later_lines = cell.splitlines()[1:]
            if any(line.count(delimiter) >= max(3, len(cells) - 1) for line in later_lines):
                raise InputError(
                    f"{table.name}, row {number}: a quotation mark is left open, and hides the "
                    "rows after it. Close it or remove it."
                )


def _split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    """Split CSV text into rows of cells, at this delimiter."""
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _score_delimiter(sample: str, delimiter: str) -> tuple[int, int]:
    """Score how well a delimiter splits a sample of text into a table. Higher is better.

    The first score is for a row that looks like headings, with many rows of the same width. The
    second breaks ties, and is for any rows of equal width. `csv.Sniffer` is not used, since titles
    and decimal commas mislead it; headings hold neither.
    """
    rows = list(islice(_split_rows(sample, delimiter), 2 * TITLE_ROWS))
    rows_by_width = Counter(len(row) for row in rows)
    heading_scores = [
        len(row) * rows_by_width[len(row)] for row in rows[:TITLE_ROWS] if _may_be_headings(row)
    ]
    width_scores = [(width - 1) * row_count for width, row_count in rows_by_width.items()]
    return max(heading_scores, default=0), max(width_scores, default=0)


def _may_be_headings(row: list[str]) -> bool:
    """Tell whether a row has several filled cells, and none of its first four starts a number."""
    return sum(map(bool, row)) > 1 and not any(re.match(r"-?\d", cell) for cell in row[:4])
