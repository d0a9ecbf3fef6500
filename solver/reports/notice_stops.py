"""Tell a family where their child's stop is, and about each ride from or to it."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from solver.evaluation.assignments import Journey
from solver.model.district import Period, Stop
from solver.model.units import METERS
from solver.reports.notice_words import Words
from solver.reports.report_data import ReportData

MIN_PRINTED_WALK_MILES = 0.01
AT_THE_DOOR_METERS = 40
"""A notice names the street if the bus stops farther than this from a home."""
COMPASS_SIDES = "north", "east", "south", "west"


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


def stop_title_and_note(
    data: ReportData, words: Words, journeys: Sequence[Journey]
) -> tuple[str, str]:
    """Return a title and a note that tell a family where the stop is, or why there is none.

    `journeys` are one child's, and all have the same `waiting_place`.
    """
    journey, say = journeys[0], words.say
    place, stop = journey.place, journey.stop
    if journey.assignment.status == "not located":
        return say("no_stop"), say("not_located")
    walk = words.distance(max(journey.assignment.walk_miles, MIN_PRINTED_WALK_MILES))
    if stop is None:
        walks_to_school = any("am" in each.periods for each in journeys)
        distance = walk if data.district.streets else say("about", distance=walk)
        title = say("walks_am" if walks_to_school else "walks_pm")
        return title, say("walk_zone", distance=distance)
    stop_ids = " / ".join(dict.fromkeys(each.assignment.stop for each in journeys))
    number = say("stop_number", ids=stop_ids)
    starting_point = say("your_home") if place.is_home else (place.address or say("your_address"))
    is_at_door = (stop.x, stop.y) == place.point
    pull_up = data.travel.pull_up(data.district.stop_places[stop.school, stop.id])
    to_bus = words.distance(pull_up.meters_from_place / METERS["miles"]) if pull_up else ""
    usual_place = starting_point if is_at_door else words.place_name(stop.name)
    if elsewhere := data.stop_names.elsewhere(stop):
        reason = say("stops_elsewhere", place=usual_place, distance=to_bus)
        return say("stop", name=words.place_name(elsewhere)), f"{number} {reason}"
    if (stop.school, stop.id) in data.unconfirmed_stops:
        return say("stop_unconfirmed"), f"{number} {say('unreachable', place=usual_place)}"
    if is_at_door:
        title, notes = say("stop_at_door", place=starting_point), [number]
        if pull_up and pull_up.meters_from_place > AT_THE_DOOR_METERS:
            street = words.place_name(pull_up.street)
            title = say("stop_outside", street=street, place=starting_point)
            notes.append(say("door_to_street", distance=to_bus))
        return title, " ".join([*notes, *map(say, _care_phrases(journeys))])
    if side := _compass_side(data, stop):
        number = say("stop_number_and_side", ids=stop_ids, side=say(side))
    return (
        say("stop", name=words.place_name(data.stop_names.of(stop))),
        f"{number} {say('walk_to_stop', place=starting_point, distance=walk)}",
    )


def _care_phrases(journeys: Sequence[Journey]) -> Iterator[str]:
    """Promise the lift or the aide that a child needs, if every one of their buses has it."""
    student = journeys[0].student
    buses = [ride.bus for journey in journeys for ride in journey.rides.values()]
    if student.wheelchair and buses and all(bus.wheelchairs for bus in buses):
        yield "lift"
    if student.aide and buses and all(bus.aide for bus in buses):
        yield "aide"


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


def ride_text(
    data: ReportData, words: Words, journey: Journey, period: Period, at_school: float
) -> RideText:
    """Describe one ride: the bus, its times, and any need to cross.

    `at_school` is the time to give for reaching or leaving the school.
    """
    ride = journey.rides[period]
    bus, trip, visit = ride
    bus_text = words.say("bus", number=bus.id)
    if journey.place.school:
        leaves = words.say_with_time("shuttle_leaves", at_school)
        return RideText(bus_text, leaves, words.say_with_time("shuttle_arrives", ride.stop_time))
    school = data.district.real_school(trip.stop_of(visit)[0])
    name = words.say("school") if school.id == journey.student.school else school.name
    stop_time = words.say_with_time(f"stop_time_{period}", ride.stop_time)
    note = words.say_with_time(f"school_time_{period}", at_school, school=name)
    approach = data.travel.stop_approaches(data.district, trip)[trip.visits.index(visit)]
    return RideText(bus_text, stop_time, note, bool(data.travel.must_cross(approach)))
