"""All that the browser needs to play a period, so that no frame asks the server."""

from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from solver.evaluation.measures import buses_on_road
from solver.model.arrays import Array
from solver.model.plan import Bus
from solver.reports.maps import Maps
from solver.reports.palette import trip_color
from solver.reports.projection import Frame


def playback(maps: Maps, frame: Frame) -> dict[str, Any]:
    """A bus moves evenly along each drive. It never halts at a stop, which would give that away."""
    data, buses = maps.data, maps.data.shown.buses
    start = 60 * int(min(bus.start for bus in buses) // 60)
    end = 60 * int(max(bus.end for bus in buses) // 60 + 1)
    days = []
    for number, bus in enumerate(buses):
        data.progress.checkpoint(0.7 + 0.3 * number / len(buses))
        days.append(_drives(maps, frame, bus))
    return {
        "size": [frame.width, frame.height],
        "start": start,
        "end": end,
        "clock": [data.display.time(at) for at in range(start, end + 1, 60)],
        "onRoad": buses_on_road(data.shown),
        "delivered": _delivered(maps),
        "buses": days,
    }


def _delivered(maps: Maps) -> list[tuple[int, int]]:
    """How many students are at school, or in the afternoon home, after each trip."""
    ends = sorted((round(trip.end), trip.students) for _, trip in maps.data.shown.trips())
    moments, students = zip(*ends, strict=True)
    return list(zip(moments, np.cumsum(students).tolist(), strict=True))


def _drives(maps: Maps, frame: Frame, bus: Bus) -> list[dict[str, Any]]:
    def drive(start: float, end: float, color: str | None, line: Array) -> dict[str, Any]:
        placed = shapely.LineString(frame.place(np.vstack([line, line[-1]])))
        simple = shapely.get_coordinates(placed.simplify(0.4, preserve_topology=False))
        points = np.round(simple, 1).ravel().tolist()
        return {"start": round(start), "end": round(end), "color": color, "points": points}

    drives = []
    for earlier, trip in pairwise([None, *bus.trips]):
        assert trip
        if trip.deadhead.seconds:
            empty = maps.deadhead(bus, earlier, trip)
            drives.append(drive(trip.start - trip.deadhead.seconds, trip.start, None, empty))
        moving = (trip.start, trip.arrive) if bus.period == "am" else (trip.depart, trip.end)
        drives.append(drive(*moving, trip_color(maps.colors, trip), maps.trip_lines[trip.id]))
    if bus.to_yard.seconds:
        last = bus.trips[-1]
        drives.append(drive(last.end, bus.end, None, maps.deadhead(bus, last, None)))
    return drives
