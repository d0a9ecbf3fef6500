"""Make a sheet for each school: which buses come when, and which stops they serve."""

from collections.abc import Iterator
from typing import Any

from solver.evaluation.care import care_notes
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.plan import Bus, Plan, Trip
from solver.model.wording import counted, listed
from solver.reports.briefing import bell_note, letterhead
from solver.reports.driver_steps import wheelchair_note
from solver.reports.report_data import ReportData
from solver.reports.typesetting import typeset

Arrivals = list[tuple[Bus, Trip]]
"""The buses at a school in one period, in order, each with that school's part of its trip."""


def school_sheets(data: ReportData) -> bytes:
    """Make the schools' sheets as one PDF, in order of name, each starting on a new page."""
    arrivals_by_school = _arrivals_by_school(data.scenario.plan)
    schools = [data.district.school(school_id) for school_id in arrivals_by_school]
    schools.sort(key=lambda school: school.name.casefold())
    sheets = [_school_sheet(data, school, arrivals_by_school[school.id]) for school in schools]
    return typeset("schools", {**letterhead(data, "schools"), "schools": sheets}, tagged=False)


def _arrivals_by_school(plan: Plan) -> dict[str, dict[Period, Arrivals]]:
    """Group a plan's (bus, trip) pairs by school id, then by morning or afternoon, in time order.

    A trip that serves several schools is split into a part for each.
    """
    arrivals = [(bus, school_part) for bus, trip in plan.trips() for school_part in trip.parts()]
    arrivals.sort(key=lambda arrival: round(arrival[1].arrive))
    grouped: dict[str, dict[Period, Arrivals]] = {}
    for bus, trip in arrivals:
        grouped.setdefault(trip.school, {}).setdefault(bus.period, []).append((bus, trip))
    return grouped


def _school_sheet(
    data: ReportData, school: School, arrivals_by_period: dict[Period, Arrivals]
) -> dict[str, Any]:
    """Build one school's printout: its buses, and who goes home on a different bus."""
    periods = [
        _period_section(data, school, period, arrivals)
        for period, arrivals in arrivals_by_period.items()
    ]
    bus_changes = [
        [
            data.stop_names.of(data.district.stop(school.id, switch.stop)),
            listed(switch.morning_buses),
            listed(switch.afternoon_buses),
            str(switch.students),
        ]
        for switch in data.switches.values()
        if switch.school == school.id
    ]
    return {"name": school.name, "periods": periods, "bus_changes": bus_changes}


def _period_section(
    data: ReportData, school: School, period: Period, arrivals: Arrivals
) -> dict[str, Any]:
    """Build the morning or afternoon section of a school's printout: a summary and two tables.

    One table lists the trips and the other their stops. `arrivals` has the (bus, trip) pairs that
    serve the school in that half of the day.
    """
    buses = counted(len({bus.id for bus, _ in arrivals}), "bus", "buses")
    students = counted(sum(trip.students for _, trip in arrivals), "student")
    facts = [bell_note(data, school, period), f"{buses} and {students}"]
    last_heading = "First pickup" if period == "am" else "Last drop-off"
    return {
        "title": PERIOD_NAMES[period].capitalize(),
        "facts": " · ".join(filter(None, facts)),
        "headings": ["Bus", "Trip", "Arrives", "Leaves", "Students", "Stops", last_heading],
        "rows": [_arrival_row(data, bus, trip) for bus, trip in arrivals],
        "stops": [row for bus, trip in arrivals for row in _stop_rows(data, bus, trip)],
    }


def _arrival_row(data: ReportData, bus: Bus, trip: Trip) -> list[str]:
    """Build a trip's row in a school's table, ending with its first pickup or last drop-off."""
    time_text = data.display.time
    outermost_visit = trip.visits[0] if bus.period == "am" else trip.visits[-1]
    return [
        bus.id,
        trip.id,
        time_text(trip.arrive),
        time_text(trip.depart),
        str(trip.students),
        str(len(trip.visits)),
        time_text(outermost_visit.arrive),
    ]


def _stop_rows(data: ReportData, bus: Bus, trip: Trip) -> Iterator[list[str]]:
    """Yield a row for each of a trip's stops. Only the first names the bus and the trip."""
    approaches = data.travel.stop_approaches(data.district, trip)
    whole_trip = next(whole for whole in bus.trips if whole.id == trip.id)
    for position, visit in enumerate(trip.visits):
        crosses = data.travel.must_cross(approaches[position])
        notes = [
            *care_notes(data.district, trip, [visit]),
            wheelchair_note(visit.wheelchairs),
            "Students cross the street" if crosses else "",
        ]
        yield [
            _trip_label(data, bus, trip) if position == 0 else "",
            data.display.time(whole_trip.arrival_at(visit)),
            data.stop_names.of(data.district.stop(trip.school, visit.stop)),
            ". ".join(filter(None, notes)),
            str(visit.students),
        ]


def _trip_label(data: ReportData, bus: Bus, school_part: Trip) -> str:
    """Label a trip on a school's printout, as in "Bus 4, trip 7, shared with Oak Middle".

    `school_part` is the trip cut down to that school's stops. Any other schools that the whole trip
    serves are named.
    """
    whole_trip = next(trip for trip in bus.trips if trip.id == school_part.id)
    other_schools = [
        data.district.school(school_id).name
        for school_id in whole_trip.schools
        if school_id != school_part.school
    ]
    label = f"Bus {bus.id}, trip {school_part.id}"
    return f"{label}, shared with {listed(other_schools)}" if other_schools else label
