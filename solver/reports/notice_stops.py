"""Tell a family where their child's stop is, and about each ride from or to it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from solver.evaluation.assignments import Journey
from solver.evaluation.walks import walk_text
from solver.model.district import Period, Stop
from solver.model.units import METERS
from solver.reports.report_data import ReportData

MIN_PRINTED_WALK_MILES = 0.01
AT_THE_DOOR_METERS = 40
"""A notice names the street if the bus stops farther than this from a home."""
COMPASS_SIDES = "north", "east", "south", "west"
CROSSING_RULE = "Cross only when the driver signals."


class RideText(NamedTuple):
    """What a family is told about one ride."""

    bus: str
    time: str
    note: str
    crosses: bool = False


def waiting_place(journey: Journey) -> Hashable:
    """Return a value that is equal where a child goes from one address to one spot for the bus.

    A half-day child's two rides have different stops, which are usually at one spot.
    """
    stop = journey.stop
    return journey.place, (stop.x, stop.y, stop.name) if stop else journey.assignment.status


def stop_title_and_note(data: ReportData, journeys: Sequence[Journey]) -> tuple[str, str]:
    """Return a title and a note that tell a family where the stop is, or why there is none.

    `journeys` are one child's, and all have the same `waiting_place`.
    """
    journey = journeys[0]
    place, stop = journey.place, journey.stop
    if journey.assignment.status == "not located":
        return (
            "No bus stop yet",
            "We could not find this address on our map. Please call the transportation office.",
        )
    walk = walk_text(max(journey.assignment.walk_miles, MIN_PRINTED_WALK_MILES), data.display)
    if stop is None:
        walks_to_school = any("am" in each.periods for each in journeys)
        distance = walk if data.district.streets else f"about {walk}"
        return (
            "Walks to school" if walks_to_school else "Walks from school",
            f"The school is {distance} away. That is within its walk zone, so no bus is provided.",
        )
    stop_ids = " / ".join(dict.fromkeys(each.assignment.stop for each in journeys))
    starting_point = (
        "your home" if place.is_home else (place.address or "the address that you gave us")
    )
    is_at_door = (stop.x, stop.y) == place.point
    pull_up = data.travel.pull_up(data.district.stop_places[stop.school, stop.id])
    to_bus = walk_text(pull_up.meters_from_place / METERS["miles"], data.display) if pull_up else ""
    usual_place = starting_point if is_at_door else stop.name
    if elsewhere := data.stop_names.elsewhere(stop):
        return (
            f"Bus stop: {elsewhere}",
            f"This is stop {stop_ids}. The bus cannot get to {usual_place}, so it stops about "
            f"{to_bus} from there. Please call the transportation office if that walk is not safe.",
        )
    if (stop.school, stop.id) in data.unconfirmed_stops:
        return (
            "Bus stop: to be confirmed",
            f"This is stop {stop_ids}. Our map shows no way for a bus to get to {usual_place}. "
            "Please call the transportation office to confirm where it will stop.",
        )
    if is_at_door:
        title, note = f"Bus stop: at {starting_point}", f"This is stop {stop_ids}."
        if pull_up and pull_up.meters_from_place > AT_THE_DOOR_METERS:
            title = f"Bus stop: on {pull_up.street}, outside {starting_point}"
            note += f" The street is about {to_bus} from the door."
        return title, " ".join([note, *_care_sentences(journeys)])
    side = _compass_side(data, stop)
    on_side = f", on the {side} side of the street" if side else ""
    return (
        f"Bus stop: {data.stop_names.of(stop)}",
        f"This is stop {stop_ids}{on_side}. The walk from {starting_point} is about {walk}.",
    )


def _care_sentences(journeys: Sequence[Journey]) -> Iterator[str]:
    """Promise the lift or the aide that a child needs, if every one of their buses has it."""
    student = journeys[0].student
    buses = [ride.bus for journey in journeys for ride in journey.rides.values()]
    if student.wheelchair and buses and all(bus.wheelchairs for bus in buses):
        yield "The bus has a wheelchair lift."
    if student.aide and buses and all(bus.aide for bus in buses):
        yield "An aide rides on the bus."


def _compass_side(data: ReportData, stop: Stop) -> str:
    """Return which side of its street a stop is on, such as "north", or "" if that is unknown."""
    place = data.district.stop_places[stop.school, stop.id]
    side, heading_degrees = data.travel.side(place), data.travel.heading(place)
    if side is None or heading_degrees is None:
        return ""
    quarter_turns = round(heading_degrees / 90 + (1 if side == "right" else -1))
    return COMPASS_SIDES[quarter_turns % 4]


def school_time(journey: Journey, period: Period) -> float:
    """Return when a child's bus reaches their school, or leaves it."""
    _, trip, visit = journey.rides[period]
    school_id, _ = trip.stop_of(visit)
    call = next(call for call in trip.school_calls if call.school == school_id)
    return call.arrive if period == "am" else call.depart


def ride_text(data: ReportData, journey: Journey, period: Period, at_school: float) -> RideText:
    """Describe one ride: the bus, its times, and any need to cross.

    `at_school` is the time to give for reaching or leaving the school.
    """
    ride, time_text = journey.rides[period], data.display.time
    bus, trip, visit = ride
    school = data.district.real_school(trip.stop_of(visit)[0])
    if journey.place.school:
        note = f"Arrives at {time_text(ride.stop_time)}."
        return RideText(f"Bus {bus.id}", f"Leaves {time_text(at_school)}", note)
    name = "school" if school.id == journey.student.school else school.name
    if period == "am":
        stop_time = f"Pickup {time_text(ride.stop_time)}"
        note = f"Arrives at {name} at {time_text(at_school)}."
    else:
        stop_time = f"Drop-off {time_text(ride.stop_time)}"
        note = f"Leaves {name} at {time_text(at_school)}."
    approach = data.travel.stop_approaches(data.district, trip)[trip.visits.index(visit)]
    return RideText(f"Bus {bus.id}", stop_time, note, bool(data.travel.must_cross(approach)))
