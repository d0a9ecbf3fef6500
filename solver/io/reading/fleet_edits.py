"""Give a district that has been read already another fleet."""

from collections.abc import Sequence
from dataclasses import replace

from solver.io.reading.account import Account
from solver.io.reading.bus_headings import bus_sheet
from solver.io.reading.buses import BusRow, bus_rows, fleet_of, refuse_repeats, settle_yards
from solver.io.reading.choices import Choices
from solver.io.reading.records import is_plane
from solver.io.reading.sections import heed_marks
from solver.io.tables import Table
from solver.model.district import District
from solver.model.errors import InputError

NEAR_DEGREES = 2


def with_fleet(district: District, tables: Sequence[Table]) -> tuple[District, list[str]]:
    """The district with the buses of these tables, and what the reader has to say of them.

    A yard that a row gives a place takes that place. Any other stays where the district has it.
    """
    account, rows = Account(Choices()), list[BusRow]()
    sheets = [own for table in tables if (own := bus_sheet(table, account.choices))]
    if not sheets or any("seats" not in own.columns for own in sheets):
        raise InputError(f'{tables[0].file}: it is no table of buses, with a column for "seats".')
    for sheet in sheets:
        heed_marks(sheet, account)
        read = bus_rows(sheet, account, has_grid=False)
        on_plane = is_plane(sheet, sheet.place_fields(), has_grid=False)
        for record in (row.record for row in read if row.record.point):
            if on_plane == district.geographic or not _is_near(district, record.point):
                record.causes.append(
                    "the yard is nowhere near the schools; are its numbers swapped?"
                )
        rows += read
    refuse_repeats(rows)
    causes = [(row.record.where, cause) for row in rows for cause in row.record.causes]
    if causes:
        raise InputError(*(f"{at}: {own}{'.' * (not own.endswith('?'))}" for at, own in causes))
    placed = {row.record.text("yard") for row in rows if row.record.point}
    known = {yard.name: yard for yard in district.yards if yard.name not in placed}
    used = settle_yards(rows, known, account, has_unnamed=bool(district.yard))
    was_used = {own.yard for own in district.fleet}
    yards = dict.fromkeys([*(own for own in known.values() if own.name not in was_used), *used])
    changed = replace(district, fleet=fleet_of(rows), yards=tuple(yards))
    return changed, [remark.sentence for remark in account.remarks]


def _is_near(district: District, point: tuple[float, float] | None) -> bool:
    school = district.schools[0]
    gaps = [abs(a - b) for a, b in zip(point or (), (school.x, school.y), strict=False)]
    return not district.geographic or max(gaps) < NEAR_DEGREES
