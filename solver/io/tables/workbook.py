"""Excel and OpenDocument workbooks."""

import json
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from solver.io import limits
from solver.io.tables.marks import TOO_DEEP, Marks
from solver.io.tables.table import TITLE_ROWS, Source, Table, table_name
from solver.model.errors import InputError
from solver.model.wording import listed
from solver.runtime.processes import end_process

OLE_MARK = b"\xd0\xcf\x11\xe0"
PATIENCE_SECONDS = 60
MEMORY_BYTES = 4 * 2**30
MOST_MERGED_CELLS = 4_000_000

Lines = list[list[str]]


def read_workbook(source: Source) -> list[Table]:
    """Each parser has a process of its own, since a damaged file can make it abort or spin."""
    with ThreadPoolExecutor() as pool:
        marking = pool.submit(_run, "marks.py", limits.XML_DEPTH, source)
        cells = _run("cells.py", limits.ROWS + TITLE_ROWS, source)
        marked = marking.result()
    if marked.returncode == TOO_DEEP:
        raise InputError(
            f"{source.name}: its XML is nested past the limit of {limits.XML_DEPTH} levels."
        )
    if cells.returncode:
        raise InputError(
            f"{source.name}: it cannot be read as a workbook. It may be another kind of file, "
            "damaged, locked with a password, or have a stray cell far from its table. Try saving "
            "it as CSV."
        )
    sheets, hidden = _sheets(cells.stdout)
    marks = {} if marked.returncode else json.loads(marked.stdout)
    tables = [
        _table(source.name if len(sheets) == 1 else table_name(source.name, name), lines, own)
        for name, lines in sheets.items()
        for own in [Marks(**marks.get(name, {}))]
    ]
    for table in tables[:1]:
        if hidden:
            table.left_out.append(f"{source.name}: what is hidden was not read: {listed(hidden)}.")
        if sheets.keys() - marks.keys():
            table.doubts.append(
                f"{source.name}: its hidden rows, merged cells and errors could not be looked "
                "for. Save it as .xlsx."
            )
    return tables


def _run(script: str, limit: int, source: Source) -> subprocess.CompletedProcess[bytes]:
    import psutil

    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), str(limit)]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=nowhere) as process:
        with suppress(AttributeError, psutil.Error, OSError, ValueError):  # only Linux has it
            psutil.Process(process.pid).rlimit(psutil.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        try:
            output = process.communicate(source.data, PATIENCE_SECONDS)[0]
        except subprocess.TimeoutExpired:
            output = b""
        finally:
            end_process(process)
    return subprocess.CompletedProcess(command, process.returncode, output)


def _sheets(output: bytes) -> tuple[dict[str, Lines], list[str]]:
    """The visible sheets that hold anything, and the names of the hidden ones."""
    sheets: dict[str, Lines] = {}
    hidden: list[str] = []
    lines: Lines = []
    decoder = json.JSONDecoder(
        parse_float=lambda number: number.removesuffix(".0"), parse_int=str, parse_constant=str
    )
    for line in map(decoder.decode, output.decode().splitlines()):
        if isinstance(line, list):
            lines += line
        elif line["is_hidden"]:
            hidden.append(f'sheet "{line["name"]}"')
        else:
            lines = sheets[line["name"]] = [[] for _ in range(int(line["top"]))]
    return {name: own for name, own in sheets.items() if any(own)}, hidden


def _table(name: str, lines: Lines, marks: Marks) -> Table:
    def has(row: int, column: int) -> bool:
        return row < len(lines) and column < len(lines[row]) and bool(lines[row][column])

    def put(row: int, column: int, text: str) -> None:
        lines[row] += [""] * (column + 1 - len(lines[row]))
        lines[row][column] = text

    for row, column, error in marks.errors:
        if row < len(lines) and column < limits.COLUMNS and not has(row, column):
            put(row, column, error)
    merged: set[tuple[int, int]] = set()
    spans = {}
    for top, left, bottom, right in marks.merged:
        if has(top, left) and len(merged) < MOST_MERGED_CELLS:
            spans[top + 1, left] = right - left
            for row in range(top + 1, min(bottom, len(lines))):
                if any(lines[row]):
                    put(row, left, lines[top][left])
                    merged.add((row + 1, left))
    struck = Counter(row for row, column in marks.struck if has(row, column))
    table = Table.of(name, lines)
    table.merged, table.spans, table.hidden_columns = merged, spans, set(marks.hidden_columns)
    table.marked_rows = {
        "hidden": {row + 1 for row in marks.hidden_rows},
        "struck out": {row + 1 for row, n in struck.items() if 2 * n >= sum(map(bool, lines[row]))},
    }
    return table
