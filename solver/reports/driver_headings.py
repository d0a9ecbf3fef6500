"""Write the top of a driver's sheet: who works the bus, its totals, and what to keep in mind."""

from typing import Any

from solver.evaluation.care import aide_note, must_be_met_note, students_at
from solver.evaluation.fleet_use import has_types
from solver.evaluation.vehicle_day import Leg
from solver.model.period_names import DIRECTIONS
from solver.model.plan import Drive
from solver.model.wording import shortened
from solver.reports.day_names import count_range
from solver.reports.driver_days import Sheet
from solver.reports.driver_steps import distance_text, yard_name
from solver.reports.report_data import ReportData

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


def sheet_heading(
    data: ReportData, sheet: Sheet, trips: list[dict[str, Any]], *, names_riders: bool
) -> dict[str, Any]:
    """Build the top of a sheet. Each of `trips` has the "rows" that are printed below it."""
    instructions = _instructions(sheet, names_riders)
    if any(row["days"] for trip in trips for row in trip["rows"]):
        instructions.append(MARKED_DAYS_INSTRUCTION)
    return {
        "title": sheet.title,
        "other_days": sheet.other_days,
        "crew": _crew(data, sheet),
        "facts": _facts(data, sheet),
        "instructions": instructions,
    }


def _crew(data: ReportData, sheet: Sheet) -> list[tuple[str, str]]:
    """List the driver, any aide and the dispatch number. A name that is not known is empty."""
    buses = [trip.leg.bus for work in sheet.work.values() for trip in work.trips]
    details = data.district.sheet_details
    crew = [("Driver", details.text("driver", buses[0].id))]
    aide = details.text("aide", buses[0].id)
    if aide or any(bus.aide for bus in buses):
        crew.append(("Aide", aide))
    return [*crew, ("Dispatch", data.office.phone)] if data.office.phone else crew


def _facts(data: ReportData, sheet: Sheet) -> list[tuple[str, str]]:
    """List the figures at the top of a sheet. Its times are the earliest and latest of its days."""
    scenario, display = data.scenario, data.display
    days = [[trip.leg for trip in work.trips] for work in sheet.work.values()]
    bus = days[0][0].bus
    has_yard = bool(yard_name(data, bus))
    leaves_yard = has_yard and all(legs[0].previous is None for legs in days)
    ends_at_yard = has_yard and all(legs[-1].to_yard is not None for legs in days)
    start = min(legs[0].drive.leaves for legs in days)
    end = max(legs[-1].trip.end + (legs[-1].to_yard or Drive()).seconds for legs in days)
    students = [sum(leg.trip.students for leg in legs) for legs in days]
    is_one_way = len({leg.bus.period for leg in days[0]}) == 1
    facts = [
        ("Leave the yard" if leaves_yard else "Start", display.time(start)),
        ("Back at the yard" if ends_at_yard else "Finish", display.time(end)),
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
        must_be_met_note(district, period, trip, trip.visits) for district, period, trip in trips
    ):
        instructions.append(MUST_BE_MET_INSTRUCTION)
    riders = (rider for district, _, trip in trips for rider in students_at(district, trip.visits))
    if not names_riders and any(student.medical_alert or student.note for student in riders):
        instructions.append(ALERT_INSTRUCTION)
    return instructions
