"""Read a district from a schools table and a stops table."""

import difflib
import math
import re
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path

from solver.files.tables import Source, Table, read_tables
from solver.files.writing import from_cell
from solver.model.district import District, School, Stop, Window
from solver.model.errors import InputError

PARK_HEADINGS = {
    "x_coord": "x",
    "y_coord": "y",
    "ep_id": "school",
    "student_count": "students",
    "amearly": "am_earliest",
    "amlate": "am_latest",
}
Row = dict[str, str]


def read_district(*inputs: str | PathLike[str]) -> District:
    """Read a schools file and a stops file, in either order, or a folder that holds them."""
    paths = [Path(path) for path in inputs]
    if len(paths) == 1 and paths[0].is_dir():
        paths = [p for p in sorted(paths[0].iterdir()) if p.stem.lower() in ("schools", "stops")]
    name = paths[0].resolve().parent.name if paths else ""
    return read_sources([Source.load(path) for path in paths], name)


def read_sources(sources: Sequence[Source], name: str) -> District:
    tables = [table for source in sources for table in read_tables(source)]
    if len(tables) != 2:
        raise InputError("Give one schools file and one stops file.")
    schools_table, stops_table = sorted(tables, key=lambda table: "school" in _headings(table))
    geographic = "x" not in _headings(stops_table)
    axes = ["longitude", "latitude"] if geographic else ["x", "y"]
    problems: list[str] = []
    schools: dict[str, School] = {}
    stops: dict[tuple[str, str], Stop] = {}
    yard = None
    for where, row in _rows(schools_table, ["id", *axes]):
        try:
            x, y = (_number(row, axis) for axis in axes)
            if row["id"].lower() == "yard":
                yard = x, y
            elif row["id"] in schools:
                raise ValueError(f'the id "{row["id"]}" is used twice')
            else:
                schools[row["id"]] = School(
                    row["id"],
                    row.get("name") or row["id"],
                    x,
                    y,
                    _time(row, "start_time"),
                    _time(row, "end_time"),
                    _window(row, "am"),
                    _window(row, "pm"),
                    _number(row, "max_ride_minutes") if row.get("max_ride_minutes") else None,
                )
        except ValueError as error:
            problems.append(f"{where}: {error}.")
    for where, row in _rows(stops_table, ["id", *axes, "school", "students"]):
        try:
            x, y = (_number(row, axis) for axis in axes)
            if row["school"] not in schools:
                near = difflib.get_close_matches(row["school"], schools, 1)
                hint = f'; did you mean "{near[0]}"' if near else ""
                raise ValueError(f'there is no school "{row["school"]}"{hint}')
            if not row["students"].isdecimal():
                raise ValueError(f'"{row["students"]}" is no number of students')
            if (row["school"], row["id"]) in stops:
                raise ValueError(f'the id "{row["id"]}" is used twice')
            stops[row["school"], row["id"]] = Stop(
                row["id"], row.get("name") or row["id"], x, y, row["school"], int(row["students"])
            )
        except ValueError as error:
            problems.append(f"{where}: {error}.")
    if problems:
        raise InputError(*problems)
    return District(name, tuple(schools.values()), tuple(stops.values()), geographic, yard)


def _headings(table: Table) -> list[str]:
    return [PARK_HEADINGS.get(cell.lower(), cell.lower()) for cell in table.rows[0][1]]


def _rows(table: Table, required: list[str]) -> Iterator[tuple[str, Row]]:
    headings = _headings(table)
    if missing := [name for name in required if name not in headings]:
        where = f"{table.name}, row {table.rows[0][0]}"
        raise InputError(*(f'{where}: there is no "{name}" column.' for name in missing))
    for number, cells in table.rows[1:]:
        row = dict.fromkeys(headings, "") | dict(zip(headings, map(from_cell, cells), strict=False))
        yield f"{table.name}, row {number}", row


def _number(row: Row, column: str) -> float:
    try:
        value = float(row[column])
    except ValueError:
        value = math.nan
    if not abs(value) <= {"latitude": 90, "longitude": 180}.get(column, 1e9):
        raise ValueError(f'"{row[column]}" is no {column}')
    return value


def _time(row: Row, column: str) -> float | None:
    if not row.get(column):
        return None
    match = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)(?::([0-5]\d))?", row[column])
    if not match:
        raise ValueError(f'the {column} "{row[column]}" is no time; write it as 07:30')
    return 3600.0 * int(match[1]) + 60 * int(match[2]) + int(match[3] or 0)


def _window(row: Row, period: str) -> Window | None:
    opens, closes = _time(row, f"{period}_earliest"), _time(row, f"{period}_latest")
    if opens is None and closes is None:
        return None
    if opens is None or closes is None or opens > closes:
        raise ValueError(f"{period}_earliest and {period}_latest must both be given, in that order")
    return opens, closes
