"""Export a plan as pandas DataFrames."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.evaluation.measures import longest_ride_seconds, measure, ride_seconds
from solver.io.day_rows import PlanDays
from solver.model.days import Day
from solver.model.plan import Bus, Plan, Trip
from solver.model.scenario import Scenario
from solver.model.units import METERS

if TYPE_CHECKING:
    from pandas import DataFrame

TIME_COLUMNS = "start", "arrive", "depart", "end"
Row = dict[str, Any]
FrozenRow = tuple[tuple[str, Any], ...]


class Frames(NamedTuple):
    """A plan as three DataFrames, which join on `period`, `bus` and `trip`.

    A time is a `Timedelta` after midnight. If the days differ, first keep the rows that have one
    weekday's letter in `days`.
    """

    visits: "DataFrame"
    """A row for each visit to a stop, so that the students add up to those carried."""
    trips: "DataFrame"
    buses: "DataFrame"
    """A row for each bus in each period."""


def to_frames(scenario: Scenario, special_day: str | None = None) -> Frames:
    """Return the visits, trips and buses of a scenario's plan as DataFrames.

    They have the weekdays, or else the special day with this name.
    """
    days = PlanDays.named(scenario, special_day)
    visits = days.trip_rows(lambda *trip: map(_frozen, _visit_rows(*trip)))
    trips = days.trip_rows(lambda *trip: [_frozen(_trip_row(*trip))])
    buses = days.rows(lambda day: (_frozen(_bus_row(day, bus)) for bus in day.plan.buses))
    return Frames(_frame(visits, days), _frame(trips, days), _frame(buses, days))


def _frozen(row: Row) -> FrozenRow:
    return tuple(row.items())


def _frame(dated_rows: Iterable[tuple[FrozenRow, Day]], days: PlanDays) -> "DataFrame":
    """Build a DataFrame from rows, turning its times from seconds into `Timedelta`s."""
    import pandas as pd  # slow to import

    rows = [(dict(cells), day) for cells, day in dated_rows]
    frame = pd.DataFrame([row | days.named_cells(row.get("school"), day) for row, day in rows])
    for column in frame.columns.intersection(TIME_COLUMNS):
        frame[column] = pd.to_timedelta(frame[column].round(), unit="s")
    return frame


def _join_columns(bus: Bus, trip: Trip) -> Row:
    """Return the period, bus, trip and school columns, which join the exported tables."""
    return {"period": bus.period, "bus": bus.id, "trip": trip.id, "school": trip.school}


def _visit_rows(scenario: Scenario, bus: Bus, trip: Trip) -> list[Row]:
    """Build a row of the visits frame for each stop on a trip."""
    x_column, y_column = ("longitude", "latitude") if scenario.district.geographic else ("x", "y")
    stops = (scenario.district.stop(*trip.stop_of(visit)) for visit in trip.visits)
    first_stop = 0 if bus.period == "am" else len(trip.schools)
    drives = trip.drive_seconds(bus.period)[first_stop:]
    return [
        {
            **_join_columns(bus, trip),
            "school": stop.school,
            "order": order,
            "stop": stop.id,
            "name": stop.name,
            x_column: stop.x,
            y_column: stop.y,
            "students": visit.students,
            "wheelchairs": visit.wheelchairs,
            "arrive": visit.arrive,
            "depart": visit.depart,
            "ride_minutes": ride_seconds(scenario.rules, bus.period, trip, visit) / 60,
            "heading": math.nan if visit.heading is None else visit.heading,
            "drive_seconds": drives[order - 1],
        }
        for order, (visit, stop) in enumerate(zip(trip.visits, stops, strict=True), start=1)
    ]


def _trip_row(scenario: Scenario, bus: Bus, trip: Trip) -> Row:
    """Build a trip's row of the trips frame."""
    return {
        **_join_columns(bus, trip),
        "school_name": scenario.district.school(trip.school).name,
        "stops": len(trip.visits),
        "students": trip.students,
        "wheelchairs": trip.wheelchairs,
        **{name: getattr(trip, name) for name in TIME_COLUMNS},
        "longest_ride_minutes": longest_ride_seconds(scenario.rules, bus.period, trip) / 60,
        "miles": trip.meters / METERS["miles"],
        "deadhead_minutes": trip.deadhead.seconds / 60,
        "schools": tuple(scenario.district.school(school).real_id for school in trip.schools),
    }


def _bus_row(scenario: Scenario, bus: Bus) -> Row:
    """Build the row of the buses frame for one bus in one period."""
    measures = measure(scenario.rules, Plan((bus,)))
    return {
        "period": bus.period,
        "bus": bus.id,
        "bus_type": bus.type,
        "seats": bus.seats,
        "wheelchair_places": bus.wheelchairs,
        "yard": bus.yard,
        "start": bus.start,
        "end": bus.end,
        **{
            name: getattr(measures, name) for name in ("trips", "students", "miles", "driver_hours")
        },
        "aide": bus.aide,
    }
