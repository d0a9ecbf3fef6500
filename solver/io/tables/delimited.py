"""CSV, TSV and their like."""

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
    declared = re.match(r'"?sep=([^\r\n" ])"?(?=[\r\n])', text)
    delimiter = (
        declared[1]
        if declared
        else max(DELIMITERS, key=lambda d: _fit(text[:SAMPLE_CHARACTERS], d))
    )
    try:
        table = Table.of(name, _lines(text[declared.end() if declared else 0 :], delimiter))
    except csv.Error as error:
        raise InputError(
            f"{name}: it is not a table ({error}). Is a quotation mark left open?"
        ) from None
    for number, cells in table.rows if '"' in text else ():
        for cell in cells:
            later_lines = cell.splitlines()[1:]
            if any(line.count(delimiter) >= max(3, len(cells) - 1) for line in later_lines):
                raise InputError(
                    f"{name}, row {number}: a quotation mark is left open, and hides the rows "
                    "after it."
                )
    table.decimal_comma = delimiter == ";"
    return table


def _lines(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How well a delimiter cuts out a row of headings and rows of the same width, or any rows.

    csv.Sniffer is misled by titles and by decimal commas; headings hold neither.
    """
    rows = list(islice(_lines(sample, delimiter), 2 * TITLE_ROWS))
    widths = Counter(len(row) for row in rows)
    fits = [
        len(row) * widths[len(row)]
        for row in rows[:TITLE_ROWS]
        if sum(map(bool, row)) > 1 and not any(re.match(r"-?\d", cell) for cell in row[:4])
    ]
    return max(fits, default=0), max(((n - 1) * rows for n, rows in widths.items()), default=0)
