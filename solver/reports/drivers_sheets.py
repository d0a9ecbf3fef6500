"""Make the drivers' sheets: for each bus, every direction and stop in driving order."""

from collections.abc import Iterator
from typing import Any

from solver.evaluation.care import aide_note, must_be_met_note, students_at
from solver.evaluation.fleet_use import has_types
from solver.evaluation.vehicle_day import Leg
from solver.model.period_names import DIRECTIONS
from solver.model.wording import shortened
from solver.reports.briefing import letterhead
from solver.reports.day_names import count_range
from solver.reports.driver_days import Sheet, sheets_of
from solver.reports.driver_steps import distance_text, yard_name
from solver.reports.driver_tables import stop_places, table_rows
from solver.reports.maps import Maps
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset_in_parts
from solver.travel import SOURCE_NOTES

VISITS_PER_PART = 250
"""Sheets are typeset in batches of about this many stops."""
INSTRUCTIONS = {
    "am": "Never leave a stop before its printed time. If you are early, wait where it is safe.",
    "pm": "Be at each school by its printed time, and never leave it before the time given.",
}
MARKED_DAYS_INSTRUCTION = (
    "A line that is marked with days is for those days only. Skip it on others."
)
MUST_BE_MET_INSTRUCTION = (
    "If no adult is at the stop for a child who must be met, keep the child on the bus and call "
    "the office."
)

ALERT_INSTRUCTION = (
    "A rider has a medical alert or a note. Ask the office for the sheet that lists your riders."
)


def drivers_sheets(data: ReportData, *, names_riders: bool = False) -> bytes:
    """Make one PDF of the route sheets that drivers follow, with each bus's stops and maps.

    If `names_riders` is true, the sheets also name the students at each stop, with their notes
    and medical alerts. No other document has those.
    """
    title = f"{data.district.name}: drivers' sheets"
    return typeset_in_parts(
        "drivers", drivers_sheet_batches(data, names_riders=names_riders), title
    )


def drivers_sheet_batches(data: ReportData, *, names_riders: bool) -> Iterator[dict[str, Any]]:
    """Yield the data for printing the drivers' route sheets, a batch of buses at a time.

    Each batch fills the template drivers.typ. If `names_riders` is true, the sheets name the
    students at each stop, which needs a roster.
    """
    if names_riders:
        data.require_roster()
    maps = Maps(data, exact=True)
    source = f"{SOURCE_NOTES[data.scenario.travel_source]}. {data.street_credit}"
    heading = {**letterhead(data, "drivers"), "source": source}
    sheets, visit_count = [], 0
    for sheet in sheets_of(data):
        sheets.append(_bus_sheet(maps, sheet, names_riders))
        visit_count += sum(map(len, sheet.steps))
        if visit_count >= VISITS_PER_PART:
            yield {**heading, "buses": sheets}
            sheets, visit_count = [], 0
    if sheets:
        yield {**heading, "buses": sheets}


def _bus_sheet(maps: Maps, sheet: Sheet, names_riders: bool) -> dict[str, Any]:
    """Build one sheet: its title, totals, instructions and trips."""
    days, trips, has_marks = list(sheet.work), [], False
    first_number = 1
    for index, steps in enumerate(sheet.steps):
        same_trips = [work.trips[index] for work in sheet.work.values()]
        period, places = same_trips[0].leg.bus.period, stop_places(steps)
        rows = list(table_rows(steps, days, first_number, names_riders=names_riders))
        has_marks = has_marks or any(row["days"] for row in rows)
        driven = [(each.leg.bus, each.leg.trip) for each in same_trips]
        trips.append(
            {
                "title": same_trips[0].title,
                "facts": same_trips[0].facts,
                "count_heading": "On" if period == "am" else "Off",
                "rows": rows,
                "map": maps.draw_trip(driven, places, first_number),
            }
        )
        first_number += len(places)
    instructions = _instructions(sheet, names_riders)
    return {
        "title": sheet.title,
        "other_days": sheet.other_days,
        "facts": _facts(maps.data, sheet),
        "instructions": [*instructions, MARKED_DAYS_INSTRUCTION] if has_marks else instructions,
        "trips": trips,
    }


def _facts(data: ReportData, sheet: Sheet) -> list[tuple[str, str]]:
    """List the figures at the top of a sheet. Its times are the earliest and latest of its days."""
    scenario, display = data.scenario, data.display
    days = [[trip.leg for trip in work.trips] for work in sheet.work.values()]
    bus = days[0][0].bus
    has_yard = bool(yard_name(data, bus))
    start = min(legs[0].drive.leaves for legs in days)
    end = max(legs[-1].bus.end for legs in days)
    students = [sum(leg.trip.students for leg in legs) for legs in days]
    is_one_way = len({leg.bus.period for leg in days[0]}) == 1
    facts = [
        ("Leave the yard" if has_yard else "Start", display.time(start)),
        ("Back at the yard" if has_yard else "Finish", display.time(end)),
        ("Trips", f"{len(sheet.steps):,}"),
        ("Students" if is_one_way else "Student rides", count_range(students)),
        ("Distance", distance_text(display, max(sum(map(_meters, legs)) for legs in days))),
    ]
    if scenario.plan.aides:
        has_aide = any(leg.bus.aide for legs in days for leg in legs)
        facts.insert(0, ("Aide", "Yes" if has_aide else "No"))
    if has_types(scenario):
        facts.insert(0, ("Bus type", shortened(bus.type, 24)))
    return facts


def _meters(leg: Leg) -> float:
    return leg.trip.deadhead.meters + leg.trip.meters + (leg.to_yard.meters if leg.to_yard else 0)


def _instructions(sheet: Sheet, names_riders: bool) -> list[str]:
    """List what a driver must keep in mind on any of a sheet's days."""
    trips = [
        (work.data.district, each.leg.bus.period, each.leg.trip)
        for work in sheet.work.values()
        for each in work.trips
    ]
    periods = sorted({period for _, period, _ in trips})
    instructions = [
        f"{DIRECTIONS[period].capitalize()}: {INSTRUCTIONS[period]}"
        if periods[1:]
        else INSTRUCTIONS[period]
        for period in periods
    ]
    if any(aide_note(district, trip, trip.visits) for district, _, trip in trips):
        instructions.insert(0, "This bus needs an aide on board.")
    if any(
        period == "pm" and must_be_met_note(district, trip, trip.visits)
        for district, period, trip in trips
    ):
        instructions.append(MUST_BE_MET_INSTRUCTION)
    riders = (rider for district, _, trip in trips for rider in students_at(district, trip.visits))
    if not names_riders and any(student.medical_alert or student.note for student in riders):
        instructions.append(ALERT_INSTRUCTION)
    return instructions
