"""A student's whole week, with the days on which they travel alike put together."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from operator import attrgetter
from typing import NamedTuple

from dashboard.state.shown_week import ShownWeek
from solver.evaluation.assignments import Journey, Ride, journeys
from solver.model.days import Day, joined_days
from solver.model.district import PERIOD_NAMES, Period, Point
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.student import Place, Student, riders_of
from solver.model.wording import clock


class PlaceRides(NamedTuple):
    """How a student travels from and to one of their places on one day."""

    place: Place
    periods: tuple[Period, ...]
    journey: Journey | None
    """Their stop and buses, once stops are placed."""

    def ride(self, period: Period) -> Ride | None:
        return self.journey.rides.get(period) if self.journey else None

    @property
    def title(self) -> str:
        """Return the place's address, or where a shuttle goes."""
        return f"Shuttle to {self.place.address}" if self.place.school else self.place.whole_address

    @property
    def stop_point(self) -> Point | None:
        stop = self.journey.stop if self.journey else None
        return (stop.x, stop.y) if stop else None

    def boarding_or_stop_time(self, ride: Ride) -> float:
        """Return when the bus is at the student's stop or, for a shuttle, when it leaves."""
        return ride.trip.depart if self.place.school else ride.stop_time


class StudentDays(NamedTuple):
    """Some days on which a student has the same places, stops, buses and times."""

    day: Day
    """All of those days. It may span several of the district's kinds of day."""
    places: list[PlaceRides]
    """The places in the order of their day. It is empty if they do not ride."""


def student_weeks(week: ShownWeek, students: Sequence[Student]) -> dict[Key, list[StudentDays]]:
    """Return each student's week by their key, from Monday on, with special days last.

    A special day is left out where it changes nothing for the student.
    """
    by_day = {day: _places_of(scenario, students) for day, scenario in week.printed_by_day.items()}
    return {
        student.key: _grouped({day: places[student.key] for day, places in by_day.items()})
        for student in students
    }


def _places_of(scenario: Scenario, students: Sequence[Student]) -> dict[Key, list[PlaceRides]]:
    """List where each student rides from and to in a one-day scenario, by their key."""
    roster = scenario.district.roster
    assert roster is not None
    journeys_by_key = defaultdict[Key, list[Journey]](list)
    for journey in journeys(scenario, {student.key for student in students}):
        journeys_by_key[journey.student.key].append(journey)
    places_by_key = {}
    for student in students:
        planned = iter(journeys_by_key[student.key])
        places = [
            PlaceRides(
                rider.place, tuple(filter(rider.rides_in, PERIOD_NAMES)), next(planned, None)
            )
            for rider in riders_of(student, roster.day, roster.closed_schools)
        ]
        places_by_key[student.key] = sorted(_merged(places), key=_order_in_day)
    return places_by_key


def _merged(places: Iterable[PlaceRides]) -> list[PlaceRides]:
    """Drop the places that are not used, and join those with one address and one stop.

    A child in a half-day class has two stops at one spot: the school's and the session's.
    """
    by_spot: dict[tuple[Place, Point | None], PlaceRides] = {}
    shuttles = []
    for rides in sorted((rides for rides in places if rides.periods), key=attrgetter("periods")):
        spot = rides.place, rides.stop_point
        if rides.place.school:
            shuttles.append(rides)
        elif earlier := by_spot.get(spot):
            periods, journey = (*earlier.periods, *rides.periods), earlier.journey
            if journey and rides.journey:
                journey = journey._replace(
                    periods=periods, rides=journey.rides | rides.journey.rides
                )
            by_spot[spot] = PlaceRides(rides.place, periods, journey)
        else:
            by_spot[spot] = rides
    return [*by_spot.values(), *shuttles]


def _order_in_day(rides: PlaceRides) -> tuple[int, float]:
    """Return a key that puts the morning's place first, then shuttles, then any other place."""
    if rides.place.school:
        ride = rides.ride("pm")
        return 1, ride.stop_time if ride else 0
    return (0 if "am" in rides.periods else 2), 0


def _grouped(places_by_day: dict[Day, list[PlaceRides]]) -> list[StudentDays]:
    """Put together the days on which a family would be told the same."""
    told = {day: _what_is_told(places) for day, places in places_by_day.items()}
    ordinary = {letter: told[day] for day in told if not day.special for letter in day.weekdays}
    groups = defaultdict[Hashable, list[Day]](list)
    for day in told:
        if not day.special or any(ordinary.get(letter) != told[day] for letter in day.weekdays):
            groups[day.special, told[day]].append(day)
    found = [StudentDays(joined_days(days)[0], places_by_day[days[0]]) for days in groups.values()]
    return sorted(found, key=lambda group: group.day.order)


def _what_is_told(places: Iterable[PlaceRides]) -> Hashable:
    """Return a day's places, stops, buses and printed times, for comparing with another day's."""
    facts = []
    for place in places:
        for period in place.periods:
            ride = place.ride(period)
            bus_and_time = (
                (ride.bus.id, clock(ride.stop_time), clock(place.boarding_or_stop_time(ride)))
                if ride
                else None
            )
            facts.append((place.place, period, place.stop_point, bus_and_time))
    return tuple(facts)
