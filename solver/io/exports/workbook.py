"""Export a plan as the planner's Excel workbook, with every bus, trip and stop."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from statistics import fmean
from typing import cast

from solver.evaluation.delays import OnTime
from solver.evaluation.display import Display
from solver.evaluation.fleet_use import fleet_use
from solver.evaluation.measures import (
    by_school,
    fleet_cost,
    longest_ride_seconds,
    measure,
    ride_seconds,
)
from solver.evaluation.on_time_figures import plan_on_time, share_percent, trip_shares
from solver.evaluation.safety_review import item_sentence, safety_review
from solver.evaluation.same_bus import same_bus_share
from solver.evaluation.weekdays import week_during, week_periods
from solver.io.bus_changes import bus_change_rows
from solver.io.day_rows import PlanDays
from solver.io.exports.sheets import Cell, Row, Sheet, Time, xlsx
from solver.model.district import Period
from solver.model.plan import Bus, Plan, Trip
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.travel import SOURCE_NOTES

FIGURE_LABELS = {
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
"""The label for each field of `Measures` that the workbook shows."""
DAYS_NOTE = (
    "In a Days column, M, T, W, R and F are Monday to Friday. Filter it for one letter before you "
    "add up a sheet. The whole plan's miles and hours are those of an average school day."
)
TRIP_HEADINGS = (
    "Period",
    "Bus",
    "Trip",
    "School",
    "Name",
    "Starts",
    "At school",
    "Ends",
    "Stops",
    "Students",
    "Longest ride, minutes",
    "Miles",
    "Deadhead before, minutes",
    "Wheelchairs",
    "Leaves school",
    "On time, %",
)
VISIT_HEADINGS = (
    "Period",
    "Bus",
    "Trip",
    "School",
    "Order",
    "Stop",
    "Name",
    "Students",
    "Arrives",
    "Departs",
    "Ride, minutes",
    "Heading",
    "Wheelchairs",
)


def workbook(scenario: Scenario, display: Display, more_sheets: Iterable[Sheet] = ()) -> bytes:
    """Build the planner's .xlsx file of a plan, with the prices, units and clock of `display`."""
    days = PlanDays.weekdays_of(scenario)
    sheets = [
        Sheet("Summary", _summary_rows(scenario, display)),
        Sheet("Schools", _school_rows(days)),
        Sheet("Buses", _bus_rows(days, display)),
        Sheet("Trips", _trip_rows(days, display)),
        Sheet("Visits", _visit_rows(days)),
        Sheet("Notes", _note_rows(scenario, display)),
        Sheet("Fleet", _fleet_rows(scenario, display)),
        Sheet("Bus changes", _bus_change_rows(days)),
    ]
    if (special := PlanDays.special_days_of(scenario)).days:
        sheets += [
            Sheet("Special day trips", _trip_rows(special, display)),
            Sheet("Special day visits", _visit_rows(special)),
        ]
    filtered = [sheet._replace(has_filter=True) for sheet in sheets]
    return plan_xlsx(scenario, display, [*filtered, *more_sheets])


def plan_xlsx(scenario: Scenario, display: Display, sheets: Iterable[Sheet]) -> bytes:
    """Build an .xlsx file of these sheets, under the names of the district and the plan."""
    title = ": ".join(filter(None, [scenario.district.name, scenario.name]))
    return xlsx(sheets, title=title, twelve_hour=display.clock == "12-hour", paper=display.paper)


def _in_distance_unit(row: Row, column: int, display: Display) -> Row:
    """Return a row or the headings, with the chosen unit in place of the miles in this column.

    With kilometers, the miles move to the end, since the cost of driving is set per mile.
    """
    if display.distance_unit == "miles":
        return row
    miles = row[column]
    distance = (
        "Kilometers" if miles == "Miles" else round(display.from_miles(cast("float", miles)), 2)
    )
    return *row[:column], distance, *row[column + 1 :], miles


def _titles(headings: Iterable[str]) -> list[str]:
    """Turn a CSV file's headings, such as "special_day", into a sheet's."""
    return [heading.replace("_", " ").capitalize() for heading in headings]


def _time_cell(seconds: float | None) -> Time | None:
    """Mark seconds after midnight to be written as a time of day in Excel. None stays blank."""
    return None if seconds is None else Time(seconds)


def _id_cell(bus_or_trip_id: str) -> str | int:
    """Turn an id that is a plain number into one, so that it sorts as one. Leave others as text."""
    is_number = bus_or_trip_id.isascii() and bus_or_trip_id.isdigit() and len(bus_or_trip_id) < 10
    return int(bus_or_trip_id) if is_number and bus_or_trip_id[0] != "0" else bus_or_trip_id


def _summary_rows(scenario: Scenario, display: Display) -> Iterator[Row]:
    """Yield the Summary sheet: a row for each figure, for the whole plan and for each period.

    If the days differ, each kind has a column too.
    """
    plan, periods = scenario.plan, week_periods(scenario.plan)
    days = [day for day in scenario.each_day() if day.plan.buses] if plan.other_days else []
    parts = plan, *(week_during(plan, period) for period in periods), *(day.plan for day in days)
    measured = [measure(scenario.rules, part) for part in parts]
    yield "Figure", "Whole plan", *periods, *(day.district.day.short_title for day in days)
    for name, label in FIGURE_LABELS.items():
        values = [getattr(measures, name) for measures in measured]
        if name == "earliest_pickup":
            values = [_time_cell(value) for value in values]
        if name == "miles" and display.distance_unit != "miles":
            yield "Kilometers", *(round(display.from_miles(miles), 2) for miles in values)
        else:
            yield label, *values
    yield "Aides", *(part.aides for part in parts)
    yield "Fleet cost", *(measures.fleet_cost.total(display.cost_per_bus) for measures in measured)
    blanks = [None] * (len(parts) - 1)
    if (share := same_bus_share(plan)) is not None:
        yield "Same bus home, %", 100.0 * share, *blanks
    by_period = [_on_time_during(scenario, period) for period in periods]
    yield from _on_time_rows(
        scenario, [plan_on_time(scenario), *by_period, *map(plan_on_time, days)]
    )
    yield "Yearly cost", round(display.yearly(measured[0]), -2), *blanks
    if display.distance_unit != "miles":
        yield "Miles", *(measures.miles for measures in measured)


def _on_time_during(scenario: Scenario, period: Period) -> OnTime:
    """Return how often one period's trips are on time, over the weekdays."""
    figures, weights = [], []
    for day in PlanDays.weekdays_of(scenario).days:
        if (part := day.plan.during(period)).buses:
            figures.append(plan_on_time(day, part))
            weights.append(len(day.district.day.weekdays) * len(list(part.trips())))
    shares, worst_shares, trips_below_target = zip(*figures, strict=True)
    return OnTime(fmean(shares, weights), min(worst_shares), max(trips_below_target))


def _on_time_rows(scenario: Scenario, parts: Sequence[OnTime]) -> Iterator[Row]:
    """Yield the Summary sheet's rows on being on time, with a cell for each part of the plan."""
    shares, worst_shares, trips_below_target = zip(*parts, strict=True)
    yield "Trips on time, %", *map(share_percent, shares)
    yield "Least reliable trip on time, %", *map(share_percent, worst_shares)
    yield "On-time target, %", *(float(scenario.rules.on_time_percent) for _ in parts)
    yield "Trips that miss the target", *trips_below_target


def _fleet_rows(scenario: Scenario, display: Display) -> Iterator[Row]:
    """Yield the Fleet sheet: a row for each type of bus that the plan uses."""
    yield (
        "Type",
        "Seats",
        "Wheelchair positions",
        "In the plan",
        "Extra buses needed",
        "Available",
        "Yearly cost per bus",
    )
    yield from fleet_use(scenario, display.cost_per_bus)


def _school_rows(days: PlanDays) -> Iterator[Row]:
    """Yield the Schools sheet: the bells and figures of each school, with its sessions."""
    names = "students", "buses", "trips", "average_ride_minutes", "longest_ride_minutes"
    labels = [FIGURE_LABELS[name] for name in names]
    yield (
        "School",
        "Name",
        "Starts",
        "Ends",
        *labels,
        "Earliest pickup",
        *_titles(days.day_headings),
    )

    def rows_of(day: Scenario) -> Iterator[tuple[Cell, ...]]:
        measured = by_school(day.rules, day.plan, day.district)
        for school in day.district.schools:
            if measures := measured.get(school.id):
                bells = _time_cell(school.start_time), _time_cell(school.end_time)
                figures = (getattr(measures, name) for name in names)
                yield school.id, school.name, *bells, *figures, _time_cell(measures.earliest_pickup)

    places = days.days[0].district.school_places
    for row, day in sorted(days.rows(rows_of), key=lambda pair: places[str(pair[0][0])]):
        yield *row, *days.day_cells(day)


def _bus_rows(days: PlanDays, display: Display) -> Iterator[Row]:
    """Yield the Buses sheet: a row for each bus in each period."""
    names = "trips", "students", "miles", "driver_hours"
    labels = [FIGURE_LABELS[name] for name in names]
    headings = "Period", "Bus", "Starts", "Ends", *labels, "Schools", "Type", "Yard", "Aide"
    miles_column = headings.index("Miles")
    yield *_in_distance_unit(headings, miles_column, display), *_titles(days.day_headings)

    def rows_of(day: Scenario) -> Iterator[tuple[Cell, ...]]:
        for bus in day.plan.buses:
            measures = measure(day.rules, Plan((bus,)))
            schools = (day.district.school(school) for trip in bus.trips for school in trip.schools)
            yield (
                bus.period,
                _id_cell(bus.id),
                Time(bus.start),
                Time(bus.end),
                *(getattr(measures, name) for name in names),
                ", ".join(school.name for school in schools),
                bus.type,
                bus.yard,
                "Yes" if bus.aide else "No",
            )

    rows_by_bus = defaultdict[tuple[Cell, ...], list[Row]](list)
    for row, day in days.rows(rows_of):
        rows_by_bus[row[:2]].append(
            (*_in_distance_unit(row, miles_column, display), *days.day_cells(day))
        )
    yield from chain.from_iterable(rows_by_bus.values())


def _trip_rows(days: PlanDays, display: Display) -> Iterator[Row]:
    """Yield the Trips sheet: a row for each trip."""
    miles_column = TRIP_HEADINGS.index("Miles")
    yield *_in_distance_unit(TRIP_HEADINGS, miles_column, display), *_titles(days.last_headings)
    shares = {
        (day.district.day, bus.period, bus.id, trip.id): share
        for day in days.days
        for bus, trip, share in trip_shares(day, *day.plan.buses)
    }

    def rows_of(day: Scenario, bus: Bus, trip: Trip) -> Iterator[tuple[str, tuple[Cell, ...]]]:
        cells = (
            bus.period,
            _id_cell(bus.id),
            _id_cell(trip.id),
            days.school_id(trip.school),
            trip.title(day.district),
            Time(trip.start),
            Time(trip.arrive),
            Time(trip.end),
            len(trip.visit_groups()),
            trip.students,
            round(longest_ride_seconds(day.rules, bus.period, trip) / 60, 2),
            round(trip.meters / METERS["miles"], 2),
            round(trip.deadhead.seconds / 60, 2),
            trip.wheelchairs,
            Time(trip.depart),
            share_percent(shares[day.district.day, bus.period, bus.id, trip.id]),
        )
        yield trip.school, cells

    for (school_id, row), day in days.trip_rows(rows_of):
        last_cells = *days.session_cells(school_id), *days.day_cells(day)
        yield *_in_distance_unit(row, miles_column, display), *last_cells


def _visit_rows(days: PlanDays) -> Iterator[Row]:
    """Yield the Visits sheet. It has no rows for schools, so that its students add up correctly."""
    yield *VISIT_HEADINGS, *_titles(days.last_headings)

    def rows_of(day: Scenario, bus: Bus, trip: Trip) -> Iterator[tuple[str, tuple[Cell, ...]]]:
        for order, visit in enumerate(trip.visits, start=1):
            stop = day.district.stop(*trip.stop_of(visit))
            cells = (
                bus.period,
                _id_cell(bus.id),
                _id_cell(trip.id),
                days.school_id(stop.school),
                order,
                stop.id,
                stop.name,
                visit.students,
                Time(visit.arrive),
                Time(visit.depart),
                round(ride_seconds(day.rules, bus.period, trip, visit) / 60, 2),
                None if visit.heading is None else round(visit.heading),
                visit.wheelchairs,
            )
            yield stop.school, cells

    for (school_id, row), day in days.trip_rows(rows_of):
        yield *row, *days.session_cells(school_id), *days.day_cells(day)


def _bus_change_rows(days: PlanDays) -> Iterator[Row]:
    """Yield the Bus changes sheet: the stops whose students go home on another bus."""
    yield (
        "School",
        "Stop",
        "Name",
        "Students",
        "Morning bus",
        "Afternoon bus",
        *_titles(days.last_headings),
    )
    yield from bus_change_rows(days)


def _note_rows(scenario: Scenario, display: Display) -> Iterator[Row]:
    """Yield the Notes sheet: names, prices, broken rules, the safety review and warnings."""
    yield "Kind", "Note"
    yield "District", scenario.district.name
    yield "Times", SOURCE_NOTES[scenario.travel_source]
    if scenario.plan.other_days:
        yield "Days", DAYS_NOTE
    if scenario.name:
        yield "Plan", scenario.name
    yield "Costs", f"{display.assumptions(fleet_cost(scenario.rules, scenario.plan))}."
    yield from (("Broken rule", fault) for fault in scenario.faults)
    for item in safety_review(scenario):
        yield f"Safety review, {item.status}", item_sentence(item)
    yield from (("Warning", warning) for warning in scenario.warnings)
