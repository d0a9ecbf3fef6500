"""Match each row of a table of buses to the yard where its buses park."""

import math
from dataclasses import replace

from solver.io.reading.apply.buses import BusRow
from solver.io.reading.apply.records import Record
from solver.io.reading.apply.schools import SAME_PLACE_DISTANCE, YARD_NAMES
from solver.io.reading.report import ReadingReport
from solver.io.reading.values import quoted
from solver.io.reading.vocabulary import folded
from solver.model.district import Point
from solver.model.fleet import Yard

MAX_UNKNOWN_YARD_WARNINGS = 20


def assign_yards(
    rows: list[BusRow],
    known_yards: dict[str, Yard],
    report: ReadingReport,
    *,
    has_unnamed_yard: bool,
) -> list[Yard]:
    """Set the yard where each row of a bus table parks, and return the yards that are used.

    `known_yards` has those from the schools table, by id and by name. With `has_unnamed_yard`, a
    row that says only "yard" or "depot" means the district's one yard, and needs no warning. Any
    questions or messages go to the `report`.
    """
    yards = {folded(name): yard for name, yard in known_yards.items()}
    known_names = set(yards)
    for row in rows:
        if row.record.point:
            _add_yard_at_point(row.record, row.record.point, yards, known_names, report)
    used = []
    first_row_by_unknown_yard: dict[str, Record] = {}
    for row in rows:
        name = row.record.text("yard")
        if yard := yards.get(folded(name)):
            row.bus_type = replace(row.bus_type, yard=yard.name)
            used.append(yard)
        elif name and not (has_unnamed_yard and folded(name) in YARD_NAMES):
            first_row_by_unknown_yard.setdefault(name, row.record)
    for name, record in list(first_row_by_unknown_yard.items())[:MAX_UNKNOWN_YARD_WARNINGS]:
        # The dashboard's fleet editor recognizes this warning by "no table says where".
        report.warn(
            "doubt",
            f"{record.where}: no table says where the yard {quoted(name)} is, so it was not used. "
            "Add the yard's coordinates, or its address and a street map.",
        )
    return list(dict.fromkeys(used))


def _add_yard_at_point(
    record: Record,
    point: Point,
    yards: dict[str, Yard],
    known_names: set[str],
    report: ReadingReport,
) -> None:
    """Register the bus yard that a bus's row locates at `point`, and name it in that row.

    `yards` is keyed by name, in lower case and without spaces. A yard with no name gets one. A
    second location for a name gets a numbered name, unless the name is among `known_names`, whose
    locations overrule the row's. Any questions or messages go to the `report`.
    """
    name = record.text("yard")
    if not name:
        names_here = (yard.name for yard in yards.values() if _is_at(yard, point))
        name = next(names_here, f"Yard {len(set(yards.values())) + 1}")
        record.texts["yard"] = name
    yard = yards.setdefault(folded(name), Yard(name, *point))
    if _is_at(yard, point) or folded(name) in known_names:
        return
    number = 1
    while not _is_at(yard, point):
        number += 1
        yard = yards.setdefault(folded(f"{name} {number}"), Yard(f"{name} {number}", *point))
    record.texts["yard"] = yard.name
    report.warn(
        "doubt",
        f"{record.sheet.name}: the yard {quoted(name)} has more than one location, so each was "
        "treated as a separate yard. Check its coordinates.",
    )


def _is_at(yard: Yard, point: Point) -> bool:
    """Return whether a bus yard is close enough to `point` to count as the same place."""
    return math.dist(point, (yard.x, yard.y)) <= SAME_PLACE_DISTANCE
