"""A district's fleet and seat rules as the rows of tables, and back again."""

import re
from typing import Any

from solver.commands.schools import SetFleet
from solver.io import limits
from solver.io.reading.fleet_edits import with_fleet
from solver.io.reading.school_values import riders_per_seat
from solver.io.tables import Table
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.fleet import RATED_RIDERS_PER_SEAT

Rows = list[dict[str, Any]]
TABLE_NAME = "The fleet"


def fleet_columns(district: District) -> Rows:
    """Each field is the heading that it has in buses.csv."""
    axes = ("latitude", "longitude") if district.geographic else ("x", "y")
    columns = [
        ("name", "Type", 140),
        ("seats", "Seats", 70),
        ("wheelchairs", "Wheelchair places", 104),
        ("count", "Available", 92),
        ("yearly_cost", "Cost a year, $", 92),
        ("yard", "Yard", 100),
        *((axis, f"Yard's {axis}", 104) for axis in axes),
    ]
    numbers = {
        "field": "number",
        "headerName": "Bus numbers, with commas",
        "flex": 1,
        "minWidth": 140,
    }
    return [*({"field": f, "headerName": name, "width": w} for f, name, w in columns), numbers]


def fleet_rows(district: District) -> Rows:
    yards, rows = {yard.name: yard for yard in district.yards}, []
    for own in district.fleet:
        yard, place = yards.get(own.yard), {}
        if yard:
            axes = ("longitude", "latitude") if district.geographic else ("x", "y")
            place = dict(zip(axes, (yard.x, yard.y), strict=True))
        rows.append(
            {
                "name": own.name,
                "seats": own.seats,
                "wheelchairs": own.wheelchairs,
                "count": None if own.numbers else own.count,
                "yearly_cost": own.yearly_cost,
                "yard": own.yard,
                "number": ", ".join(own.numbers),
                **place,
            }
        )
    return rows


def seat_rows(district: District) -> Rows:
    return [
        {"school": s.key, "name": s.name, "riders": s.riders_per_seat} for s in district.schools
    ]


def fleet_command(district: District, types: Rows, seats: Rows) -> SetFleet:
    """The rows are read as a file's would be, and refused for the same causes."""
    riders = {}
    for row in seats:
        try:
            text = _text(row.get("riders")) or str(RATED_RIDERS_PER_SEAT)
            riders[row["school"]] = riders_per_seat(text)["riders_per_seat"]
        except ValueError as error:
            raise InputError(f"{row['name']}: {error}.") from None
    seen_riders = {school.key: school.riders_per_seat for school in district.schools}
    riders = {key: count for key, count in riders.items() if count != seen_riders.get(key)}
    types = [_with_ranges_written_out(row, district) for row in _with_yards_moved(types, district)]
    fields = [column["field"] for column in fleet_columns(district)]
    lines = [[_text(row.get(name)) for name in fields] for row in types]
    if unsized := [n for n, own in enumerate(lines, start=1) if any(own) and not own[1]]:
        raise InputError(f"{TABLE_NAME}, row {unsized[0]}: the number of seats is missing.")
    if not any(map(any, lines)):
        return SetFleet((), district.yards, riders, district.fleet, district.yards)
    edited, remarks = with_fleet(district, [Table.of(TABLE_NAME, [fields, *lines], first_number=0)])
    if unplaced := [own for own in remarks if "no table says where" in own]:
        raise InputError(*(f"{own.partition(':')[0]}: give its yard a place." for own in unplaced))
    return SetFleet(edited.fleet, edited.yards, riders, district.fleet, district.yards)


def _with_yards_moved(types: Rows, district: District) -> Rows:
    """A yard has one place, so a new one that is typed in any of its rows holds for all."""
    axes = ("longitude", "latitude") if district.geographic else ("x", "y")
    stored = {yard.name: (_text(yard.x), _text(yard.y)) for yard in district.yards}
    moved: dict[str, tuple[str, ...]] = {}
    for row in types:
        yard, place = _text(row.get("yard")), tuple(_text(row.get(axis)) for axis in axes)
        is_new = yard and all(place) and not _is_same_place(place, stored.get(yard))
        if is_new and not _is_same_place(moved.setdefault(yard, place), place):
            raise InputError(f'The yard "{yard}" has two places. Give each place its own name.')
    return [
        row | dict(zip(axes, moved.get(_text(row.get("yard")), ()), strict=False)) for row in types
    ]


def _is_same_place(one: tuple[str, ...], other: tuple[str, ...] | None) -> bool:
    """The grid may hand back 12.0 as 12."""
    return other is not None and all(
        a.removesuffix(".0") == b.removesuffix(".0") for a, b in zip(one, other, strict=True)
    )


def _with_ranges_written_out(row: dict[str, Any], district: District) -> dict[str, Any]:
    """Read "10-14" as five buses, unless one bus has that number or the row counts only one."""
    known = {number for kind in district.fleet for number in kind.numbers}
    typed = [number.strip() for number in re.split("[,;]", _text(row.get("number")))]
    if _text(row.get("count")) == str(len(typed)):
        return row
    numbers = []
    for number in typed:
        ends = None if number in known else re.fullmatch(r"(\d{1,6}) ?[-–] ?(\d{1,6})", number)
        if ends and 0 < int(ends[2]) - int(ends[1]) < limits.BUSES:
            numbers += [str(n).zfill(len(ends[1])) for n in range(int(ends[1]), int(ends[2]) + 1)]
        else:
            numbers.append(number)
    return row | {"number": ", ".join(numbers)}


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
