"""Build the data for the slide that animates the buses, so that it never needs a server."""

from typing import Any

import numpy as np
import shapely

from solver.evaluation.empty_drives import empty_drives
from solver.evaluation.measures import buses_on_road
from solver.model.arrays import Array
from solver.model.plan import Bus, Plan, Trip
from solver.reports.maps import TRIP_LINES_PROGRESS, Maps
from solver.reports.palette import trip_color
from solver.reports.projection import Frame


def playback_data(maps: Maps, frame: Frame) -> dict[str, Any]:
    """Return everything that playback.js needs to animate the morning, or else the afternoon.

    A bus moves at an even speed along each drive. It never pauses at a stop, since that would
    reveal where the stop is.
    """
    data, plan = maps.data, maps.data.shown_plan
    start = 60 * int(min(bus.start for bus in plan.buses) // 60)
    end = 60 * int(max(bus.end for bus in plan.buses) // 60 + 1)
    drives_by_bus = []
    for index, bus in enumerate(plan.buses):
        share_done = index / len(plan.buses)
        data.progress.checkpoint(TRIP_LINES_PROGRESS + (1 - TRIP_LINES_PROGRESS) * share_done)
        drives_by_bus.append(_bus_drives(maps, frame, bus))
    return {
        "size": [frame.width, frame.height],
        "start": start,
        "end": end,
        "clock": [data.display.time(seconds) for seconds in range(start, end + 1, 60)],
        "onRoad": buses_on_road(data.scenario.rules, plan),
        "delivered": _students_delivered(plan),
        "buses": drives_by_bus,
    }


def _students_delivered(plan: Plan) -> list[tuple[int, int]]:
    """List the running total of students dropped off, for the slides' animation of the buses.

    There is a (seconds after midnight, total) pair for the end of each trip, in time order.
    """
    trip_ends = sorted((round(trip.end), trip.students) for _, trip in plan.trips())
    times, students = zip(*trip_ends, strict=True)
    return list(zip(times, np.cumsum(students).tolist(), strict=True))


def _bus_drives(maps: Maps, frame: Frame, bus: Bus) -> list[dict[str, Any]]:
    """List one bus's trips, empty drives and loading in order, with times, colors and lines."""
    drives = []
    previous: Trip | None = None
    for drive, trip in zip(empty_drives(maps.data.scenario.rules, bus), bus.trips, strict=True):
        if trip.deadhead.seconds and (trip.lead_in is None or trip.lead_in.from_yard):
            line = maps.deadhead_line(bus, None if trip.lead_in else previous, trip)
            # A morning bus takes its time, since waiting at its first stop would reveal the stop.
            arrives = trip.start if bus.period == "am" else drive.arrives
            drives.append(_drive(frame, line, drive.leaves, arrives))
        if bus.period == "pm":
            at_school = maps.trip_lines[trip.id][:1]
            drives.append(_drive(frame, at_school, trip.start, trip.depart))
        start, end = (trip.start, trip.arrive) if bus.period == "am" else (trip.depart, trip.end)
        color = trip_color(maps.colors, trip)
        drives.append(_drive(frame, maps.trip_lines[trip.id], start, end, color))
        previous = trip
    if bus.to_yard.seconds:
        last_trip = bus.trips[-1]
        line = maps.deadhead_line(bus, last_trip, None)
        drives.append(_drive(frame, line, last_trip.end, bus.end))
    return drives


def _drive(
    frame: Frame, line: Array, start: float, end: float, color: str | None = None
) -> dict[str, Any]:
    """Describe one drive of a bus for the slides' animation: its times, color and points.

    `frame` converts `line` from meters to picture positions, which are listed as x, y, x, y. An
    empty bus has no color.
    """
    # The last point is repeated because a line may have only one, and Shapely needs two.
    in_picture = shapely.LineString(frame.to_picture(np.vstack([line, line[-1]])))
    simplified = shapely.get_coordinates(in_picture.simplify(0.4, preserve_topology=False))
    points = np.round(simplified, 1).ravel().tolist()
    return {"start": round(start), "end": round(end), "color": color, "points": points}
