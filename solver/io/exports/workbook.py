"""The plan as an Excel workbook, whose times and numbers can be sorted and summed."""

import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import xlsxwriter

from solver.evaluation.fleet_use import fleet_use
from solver.evaluation.measures import by_school, longest_ride_seconds, measure, ride_seconds
from solver.evaluation.same_bus import same_bus_share, switch_rows
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.model.wording import exact_clock
from solver.travel import SOURCE_NOTES

DAY_SECONDS = 86_400
NARROWEST, WIDEST = 9, 110


class Time(float):
    """Seconds after midnight, which become an Excel time."""


Row = Sequence[str | float | None]

FIGURES = {
    "buses": "Buses",
    "trips": "Trips",
    "students": "Students",
    "miles": "Miles",
    "driving_hours": "Driving hours",
    "deadhead_hours": "Deadhead hours",
    "driver_hours": "Driver hours",
    "average_ride_minutes": "Average ride, minutes",
    "longest_ride_minutes": "Longest ride, minutes",
    "earliest_pickup": "Earliest pickup",
}


def workbook(scenario: Scenario, *, twelve_hour: bool) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": scenario.district.name})
        formats = {
            str: book.add_format({"num_format": "@"}),
            int: book.add_format({"num_format": "#,##0"}),
            float: book.add_format({"num_format": "#,##0.00"}),
            Time: book.add_format({"num_format": "h:mm:ss" + " AM/PM" * twelve_hour}),
        }
        heading = book.add_format({"bold": True, "bg_color": "#e8f3fb", "bottom": 1})
        for name, rows in (
            ("Summary", _summary),
            ("Schools", _schools),
            ("Buses", _buses),
            ("Trips", _trips),
            ("Visits", _visits),
            ("Notes", _notes),
            ("Fleet", _fleet),
            ("Bus changes", _switches),
        ):
            _fill(book.add_worksheet(name), rows(scenario), heading, formats)
    return buffer.getvalue()


def _fill(sheet: Any, rows: Iterable[Row], heading: Any, formats: dict[type, Any]) -> None:
    headings, *body = rows
    for column, title in enumerate(headings):
        sheet.write_string(0, column, title, heading)
        width = max(NARROWEST, len(str(title)) + 3)  # with room for the filter's button
        for number, row in enumerate(body, start=1):
            cell = row[column]
            if isinstance(cell, Time) and not 0 <= cell < DAY_SECONDS:
                cell = exact_clock(cell)  # Excel has no time before midnight
            if isinstance(cell, str):
                sheet.write_string(number, column, cell, formats[str])  # never a formula or a link
                width = max(width, _letters_wide(cell))
            elif isinstance(cell, Time):
                sheet.write_number(number, column, round(cell) / DAY_SECONDS, formats[Time])
                width = max(width, len("12:00:00 AM"))
            elif cell is not None:
                sheet.write_number(number, column, cell, formats[type(cell)])
        sheet.set_column(column, column, min(width + 2, WIDEST))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(body), len(headings) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})  # an id such as 007 is text on purpose
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def _letters_wide(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in text)


def _time(seconds: float | None) -> Time | None:
    return None if seconds is None else Time(seconds)


def _label(bus_or_trip: str) -> str | int:
    """The solver's own numbers sort as numbers. Any other id stays as it was typed."""
    is_number = bus_or_trip.isascii() and bus_or_trip.isdigit() and len(bus_or_trip) < 10
    return int(bus_or_trip) if is_number and bus_or_trip[0] != "0" else bus_or_trip


def _summary(scenario: Scenario) -> Iterator[Row]:
    plan = scenario.plan
    measured = [
        vars(measure(scenario.rules, own)) for own in (plan, *map(plan.during, plan.periods))
    ]
    yield "Figure", "Whole plan", *plan.periods
    for key, label in FIGURES.items():
        yield (
            label,
            *(_time(own[key]) if key == "earliest_pickup" else own[key] for own in measured),
        )
    yield "Fleet cost", *(own["fleet_cost"].total() for own in measured)
    if (share := same_bus_share(plan)) is not None:
        yield "Home on the same bus, %", 100.0 * share, *[None] * len(plan.periods)


def _fleet(scenario: Scenario) -> Iterator[Row]:
    yield (
        "Type",
        "Seats",
        "Wheelchair places",
        "In the plan",
        "Lacking",
        "Available",
        "Each, a year",
    )
    yield from fleet_use(scenario)


def _schools(scenario: Scenario) -> Iterator[Row]:
    keys = "students", "buses", "trips", "average_ride_minutes", "longest_ride_minutes"
    yield "School", "Name", "Starts", "Ends", *(FIGURES[key] for key in keys), "Earliest pickup"
    measured = by_school(scenario.rules, scenario.plan)
    for school in scenario.district.schools:
        if own := measured.get(school.id):
            bells = _time(school.start_time), _time(school.end_time)
            figures = (getattr(own, key) for key in keys)
            yield school.id, school.name, *bells, *figures, _time(own.earliest_pickup)


def _buses(scenario: Scenario) -> Iterator[Row]:
    keys = "trips", "students", "miles", "driver_hours"
    yield (
        "Period",
        "Bus",
        "Starts",
        "Ends",
        *(FIGURES[key] for key in keys),
        "Schools",
        "Type",
        "Yard",
    )
    for bus in scenario.plan.buses:
        own = measure(scenario.rules, Plan((bus,)))
        schools = ", ".join(
            scenario.district.school(own).name for trip in bus.trips for own in trip.schools
        )
        figures = (getattr(own, key) for key in keys)
        yield (
            bus.period,
            _label(bus.id),
            Time(bus.start),
            Time(bus.end),
            *figures,
            schools,
            bus.type,
            bus.yard,
        )


def _trips(scenario: Scenario) -> Iterator[Row]:
    yield (
        *("Period", "Bus", "Trip", "School", "Name", "Starts", "At school", "Ends", "Stops"),
        *("Students", "Longest ride, minutes", "Miles", "Deadhead before, minutes", "Wheelchairs"),
    )
    for bus, trip in scenario.plan.trips():
        yield (
            *(bus.period, _label(bus.id), _label(trip.id)),
            *(trip.school, trip.title(scenario.district)),
            *map(Time, (trip.start, trip.arrive, trip.end)),
            *(len(trip.halts()), trip.students),
            round(longest_ride_seconds(scenario.rules, bus.period, trip) / 60, 2),
            round(trip.meters / METERS["miles"], 2),
            round(trip.deadhead.seconds / 60, 2),
            trip.wheelchairs,
        )


def _visits(scenario: Scenario) -> Iterator[Row]:
    """Stops alone, so that the students sum to those carried."""
    district = scenario.district
    yield (
        *("Period", "Bus", "Trip", "School", "Order", "Stop", "Name"),
        *("Students", "Arrives", "Departs", "Ride, minutes", "Heading", "Wheelchairs"),
    )
    for bus, trip in scenario.plan.trips():
        for order, visit in enumerate(trip.visits, start=1):
            yield (
                *(bus.period, _label(bus.id), _label(trip.id), trip.stop_of(visit)[0], order),
                *(visit.stop, district.stop(*trip.stop_of(visit)).name, visit.students),
                *map(Time, (visit.arrive, visit.depart)),
                round(ride_seconds(scenario.rules, bus.period, trip, visit) / 60, 2),
                None if visit.heading is None else round(visit.heading),
                visit.wheelchairs,
            )


def _switches(scenario: Scenario) -> Iterator[Row]:
    yield "School", "Stop", "Name", "Students", "Morning bus", "Afternoon bus"
    yield from switch_rows(scenario)


def _notes(scenario: Scenario) -> Iterator[Row]:
    yield "Kind", "Note"
    yield "District", scenario.district.name
    yield "Times", SOURCE_NOTES[scenario.travel_source]
    yield from (("Broken rule", fault) for fault in scenario.faults)
    yield from (("Warning", warning) for warning in scenario.warnings)
