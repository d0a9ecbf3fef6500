"""Put one day's trip into the steps that its driver follows: the way to each place, and its row."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from solver.evaluation.care import aide_note, must_be_met_note, students_at, young_riders_note
from solver.evaluation.directions import legs_of, side_note
from solver.evaluation.display import Display
from solver.evaluation.vehicle_day import Leg
from solver.model.district import Point, yard_title
from solver.model.plan import LEAST_WAIT_SECONDS, Bus, Plan, Trip, Visit, in_driving_order
from solver.model.student import Student
from solver.model.units import METERS
from solver.model.wording import counted, listed
from solver.reports.briefing import bell_note
from solver.reports.report_data import ReportData
from solver.travel.interface import DrivingDirection

Row = dict[str, Any]
"""One row of a trip's table: a stop or a school, the "directions" between two, or a "note".

After a stop, there may also be a row about each "child" there who has a need, a note or an alert.
"""


@dataclass(frozen=True)
class Step:
    """The way to one stop, school or yard, and what the driver does there."""

    key: Hashable
    """What tells it from the trip's other steps. It is the same on every day."""
    way: list[Row]
    """The notes and directions that lead to it."""
    row: Row | None = None
    """Its own row. The yard has none."""
    seconds: float = field(default=0, compare=False)
    stop_place: int | None = None
    """For a stop, its place number."""
    riders: tuple[Student, ...] = ()


def trip_steps(data: ReportData, vehicle: Plan, leg: Leg) -> list[Step]:
    """List one trip's steps in driving order. `vehicle` has its bus's whole day."""
    bus, trip = leg.bus, leg.trip
    ways = [
        _direction_rows(data, drive.directions)
        for drive in legs_of(data.district, data.travel, bus, trip, vehicle)
    ]
    ways[0] = _deadhead_rows(data, leg, ways[0])
    destinations = in_driving_order(
        bus.period, _stop_steps(data, bus, trip), _school_steps(data, bus, trip)
    )
    steps = [
        replace(step, way=way + step.way)
        for way, step in zip(ways, destinations, strict=False)
        if step
    ]
    if leg.to_yard is not None and len(ways) > len(destinations):
        back = data.display.time(trip.end + leg.to_yard.seconds)
        note = {"note": f"Back at {yard_name(data, bus)} at {back}."}
        steps.append(Step("yard", [*ways[-1], note], seconds=trip.end))
    return steps


def yard_name(data: ReportData, bus: Bus) -> str:
    """Name a bus's yard for use in a sentence, as in "the yard". Return "" if it has none."""
    if bus.yard not in data.scenario.rules.yards(data.district):
        return ""
    return yard_title(bus.yard) if bus.yard else "the yard"


def _stop_steps(data: ReportData, bus: Bus, trip: Trip) -> Iterator[Step | None]:
    """Yield a step, with no directions yet, for each of a trip's visits.

    Consecutive visits at one place, for different schools, share a step. All but the first of them
    yield None.
    """
    is_morning = bus.period == "am"
    approaches = data.travel.stop_approaches(data.district, trip)
    places = trip.stop_places(data.district)
    on_board = 0 if is_morning else trip.students
    times_there = Counter[Point]()
    for positions in trip.visit_groups():
        visits = [trip.visits[position] for position in positions]
        students = sum(visit.students for visit in visits)
        on_board += students if is_morning else -students
        # If any of these students must cross the street, the driver is warned.
        approach = max((approaches[position] for position in positions), key=data.travel.must_cross)
        place = places[positions.start]
        point = data.district.points[place]
        row = {
            **_stop_cells(data, bus, trip, visits),
            **_rider_cells(data, bus, trip, visits),
            "side": side_note(data.travel, approach),
            "crosses": data.travel.must_cross(approach),
            "on_board": str(on_board),
            "must_be_met": must_be_met_note(data.district, bus.period, trip, visits),
            "stop_note": _stop_note(data, bus, visits[0], point),
        }
        times_there[point] += 1
        riders = tuple(students_at(data.district, visits))
        yield Step((point, times_there[point]), [], row, visits[0].arrive, place, riders)
        yield from (None for _ in visits[1:])


def _stop_note(data: ReportData, bus: Bus, visit: Visit, point: Point) -> str:
    """Return the planner's note on a stop, after any instruction to wait there.

    A morning sheet says once that the bus must wait at every stop.
    """
    must_wait = bus.period == "pm" and visit.wait >= LEAST_WAIT_SECONDS
    wait = "If you are early, keep everyone on the bus until this time." if must_wait else ""
    return f"{wait} {data.district.sheet_details.text('note', point)}".strip()


def _stop_cells(data: ReportData, bus: Bus, trip: Trip, visits: list[Visit]) -> dict[str, str]:
    """Return the time, name, id and student count for one stop's row on a driver's sheet.

    `visits` are the trip's consecutive stops at that place, usually one for each school. The count
    reads "3 of 5" if the rest of the stop's students are served at another time.
    """
    stop_keys = dict.fromkeys(trip.stop_of(visit) for visit in visits)
    stops = [data.district.stop(school_id, stop_id) for school_id, stop_id in stop_keys]
    names = {stop: data.stop_names.of(stop) for stop in stops}
    ids_not_in_name = [stop.id for stop in stops if names[stop] not in (stop.id, f"Stop {stop.id}")]
    students = sum(visit.students for visit in visits)
    all_students = sum(stop.riders(bus.period) for stop in stops)
    return {
        "time": data.display.time(visits[0].arrive),
        "name": " / ".join(dict.fromkeys(names.values())),
        "id": ", ".join(dict.fromkeys(ids_not_in_name)),
        "students": f"{students} of {all_students}" if students < all_students else f"{students}",
    }


def _rider_cells(data: ReportData, bus: Bus, trip: Trip, visits: list[Visit]) -> dict[str, str]:
    """Return the students' schools and the notes for one stop's row on a driver's sheet.

    `visits` are the trip's consecutive stops at that place, usually one for each school.
    """
    school_counts = []
    if trip.shared_calls:
        for visit in sorted(visits, key=lambda visit: visit.school):
            school_name = data.district.school(visit.school).name
            school_counts.append(f"{visit.students} {school_name}")
    notes = [aide_note(data.district, trip, visits), young_riders_note(data.district, visits)]
    for visit in visits:
        notes += [wheelchair_note(visit.wheelchairs), _bus_change_note(data, bus, trip, visit)]
    return {
        "schools": ", ".join(school_counts),
        "rider_notes": ". ".join(filter(None, notes)),
    }


def wheelchair_note(wheelchairs: int) -> str:
    """Return a note such as "1 wheelchair", or "" if there are none."""
    return counted(wheelchairs, "wheelchair") if wheelchairs else ""


def _bus_change_note(data: ReportData, bus: Bus, trip: Trip, visit: Visit) -> str:
    """Name the other bus that a stop's students ride in the other half of the day, or return ""."""
    is_morning = bus.period == "am"
    if data.district.school(trip.stop_of(visit)[0]).shuttle_to:
        return ""
    if visit.riders:  # A child with a daycare has another stop in the other half of the day.
        rides = (
            data.bus_ids_by_ride.get((key, "pm" if is_morning else "am")) for key in visit.riders
        )
        bus_ids = [bus_id for bus_id in rides if bus_id and bus_id != bus.id]
        students = len(bus_ids)
    elif switch := data.switches.get(trip.stop_of(visit)):
        bus_ids = list(switch.afternoon_buses if is_morning else switch.morning_buses)
        students = switch.students
    else:
        return ""
    other_buses = [bus_id for bus_id in dict.fromkeys(bus_ids) if bus_id != bus.id]
    if not other_buses:
        return ""
    action = "Going home" if is_morning else "Came to school"
    if students < visit.students:
        action = f"{students} {action.lower()}"
    note = f"{action} on {'bus' if len(other_buses) == 1 else 'buses'} {listed(other_buses)}"
    return f"{data.district.school(visit.school).name}: {note}" if trip.shared_calls else note


def _school_steps(data: ReportData, bus: Bus, trip: Trip) -> Iterator[Step]:
    """Yield a step for each of a trip's schools, with any wait there but no directions yet."""
    is_morning, time_text = bus.period == "am", data.display.time
    on_board = trip.students if is_morning else 0
    for call, school_part in zip(trip.school_calls, trip.parts(), strict=True):
        school = data.district.school(call.school)
        place = data.district.school_places[call.school]
        on_board += -school_part.students if is_morning else school_part.students
        notes = [
            bell_note(data, school, bus.period) if trip.shared_calls else "",
            side_note(data.travel, place),
        ]
        instructions = [wheelchair_note(school_part.wheelchairs)]
        if not is_morning:
            instructions += [
                f"Be here by {time_text(call.arrive)}",
                f"Leave at {time_text(call.depart)}",
            ]
        row = {
            "time": time_text(call.arrive),
            "name": data.district.real_school(school.id).name,
            "id": "",
            "schools": "",
            "must_be_met": "",
            "stop_note": "",
            "side": ". ".join(filter(None, notes)),
            "rider_notes": ". ".join(filter(None, instructions)),
            "crosses": data.travel.must_cross(place),
            "students": f"{school_part.students} {'off' if is_morning else 'on'}",
            "on_board": str(on_board),
        }
        wait = {"note": f"{_wait_text(call.wait)}. Keep everyone on the bus."}
        yield Step(
            ("school", school.id),
            [wait] if call.wait >= LEAST_WAIT_SECONDS else [],
            row,
            call.arrive,
        )


def _direction_rows(data: ReportData, turns: list[DrivingDirection]) -> list[Row]:
    """Return the row with one drive's directions, in a list that is empty if it has none."""
    directions = [
        (turn.instruction, distance_text(data.display, turn.meters) if turn.meters else "")
        for turn in turns
    ]
    return [{"directions": directions}] if directions else []


def _deadhead_rows(data: ReportData, leg: Leg, direction_rows: list[Row]) -> list[Row]:
    """Return the rows of a driver's table for the empty drive to the start of a trip.

    They are `direction_rows`, the turn-by-turn directions, plus notes on when to leave and wait. A
    bus waits before this drive if the trip goes to school, and after it otherwise.
    """
    bus, trip, previous, drive, _ = leg
    departure_text = data.display.time(drive.leaves)

    opening_sentences = []
    if previous is None:
        if yard := yard_name(data, bus):
            opening_sentences.append(f"Leave {yard} at {departure_text}.")
    elif (wait_seconds := drive.leaves - previous.trip.end) >= 60:
        is_at_school = previous.bus.period == "am"
        wait = _wait_text(wait_seconds, "at the school" if is_at_school else "where it is safe")
        opening_sentences.append(f"{wait}, then leave at {departure_text}.")
    else:
        opening_sentences.append("Leave as soon as the bus is empty.")
    if trip.deadhead.seconds >= 30:
        opening_sentences.append(f"Drive empty for {trip.deadhead.seconds / 60:,.0f} min.")

    rows: list[Row] = [{"note": " ".join(opening_sentences)}] if opening_sentences else []
    rows += direction_rows
    if bus.period == "pm" and previous and trip.start - drive.arrives >= 60:
        rows.append({"note": f"{_wait_text(trip.start - drive.arrives)} when you get there."})
    return rows


def _wait_text(seconds: float, where: str = "at the school") -> str:
    """Tell a driver to wait this long, in a sentence that has no period yet."""
    return f"Wait {seconds / 60:,.0f} min {where}"


def distance_text(display: Display, meters: float) -> str:
    """Format a distance in miles or kilometers or, under a tenth of one, in feet or meters."""
    uses_miles = display.distance_unit == "miles"
    distance = display.distance(meters)
    if distance >= 0.1:
        return f"{distance:,.1f} {'mi' if uses_miles else 'km'}"
    if uses_miles:
        return f"{round(meters / METERS['feet'], -1):.0f} ft"
    return f"{round(meters, -1):.0f} m"
