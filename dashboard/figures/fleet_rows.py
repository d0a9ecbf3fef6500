"""A district's fleet and seat rules as the rows of tables, and back again."""

from dataclasses import replace
from typing import Any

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
    return [{"school": s.id, "name": s.name, "riders": s.riders_per_seat} for s in district.schools]


def with_edits(district: District, types: Rows, seats: Rows) -> District:
    """The rows are read as a file's would be, and refused for the same causes."""
    riders = {}
    for row in seats:
        try:
            text = _text(row.get("riders")) or str(RATED_RIDERS_PER_SEAT)
            riders[row["school"]] = riders_per_seat(text)["riders_per_seat"]
        except ValueError as error:
            raise InputError(f"{row['name']}: {error}.") from None
    schools = (
        replace(s, riders_per_seat=riders.get(s.id, s.riders_per_seat)) for s in district.schools
    )
    district = replace(district, schools=tuple(schools))
    fields = [column["field"] for column in fleet_columns(district)]
    lines = [[_text(row.get(name)) for name in fields] for row in types]
    if unsized := [n for n, own in enumerate(lines, start=1) if any(own) and not own[1]]:
        raise InputError(f"{TABLE_NAME}, row {unsized[0]}: the number of seats is missing.")
    if not any(map(any, lines)):
        return replace(district, fleet=())
    edited, remarks = with_fleet(district, [Table.of(TABLE_NAME, [fields, *lines], first_number=0)])
    if unplaced := [own for own in remarks if "no table says where" in own]:
        raise InputError(*(f"{own.partition(':')[0]}: give its yard a place." for own in unplaced))
    return edited


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
