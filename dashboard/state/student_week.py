"""A student's whole week, with the days on which they travel alike put together."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from dashboard.state.shown_week import ShownWeek
from solver.evaluation.assignments import Journey, Ride, journeys
from solver.model.days import Day, in_week_order
from solver.model.district import PERIOD_NAMES, Period
from solver.model.keys import Key
from solver.model.roster import Place, Student, riders_of
from solver.model.scenario import Scenario
from solver.model.wording import clock


class PlaceRides(NamedTuple):
    """How a student travels from and to one of their places on one day."""

    place: Place
    periods: tuple[Period, ...]
    journey: Journey | None
    """Their stop and buses, once stops are placed."""

    def ride(self, period: Period) -> Ride | None:
        return self.journey.rides.get(period) if self.journey else None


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
    by_day = {day: _places_of(scenario, students) for day, scenario in week.by_day.items()}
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
        places_by_key[student.key] = sorted(
            (place for place in places if place.periods), key=_order_in_day
        )
    return places_by_key


def _order_in_day(place: PlaceRides) -> tuple[float, Period]:
    """Return a key that sorts places by their first ride. Those with no bus go first or last."""
    period = place.periods[0]
    if ride := place.ride(period):
        return ride.stop_time, period
    return (float("-inf") if period == "am" else float("inf")), period


def _grouped(places_by_day: dict[Day, list[PlaceRides]]) -> list[StudentDays]:
    """Put together the days on which a family would be told the same."""
    told = {day: _what_is_told(places) for day, places in places_by_day.items()}
    ordinary = {letter: told[day] for day in told if not day.special for letter in day.weekdays}
    groups = defaultdict[Hashable, list[Day]](list)
    for day in told:
        if not day.special or any(ordinary.get(letter) != told[day] for letter in day.weekdays):
            groups[day.special, told[day]].append(day)
    found = [StudentDays(_joined(days), places_by_day[days[0]]) for days in groups.values()]
    return sorted(found, key=lambda group: group.day.order)


def _joined(days: Sequence[Day]) -> Day:
    return Day(in_week_order("".join(day.weekdays for day in days)), days[0].special)


def _what_is_told(places: Iterable[PlaceRides]) -> Hashable:
    """Return a day's places, stops, buses and printed times, for comparing with another day's."""
    facts = []
    for place in places:
        stop = place.journey.stop if place.journey else None
        for period in place.periods:
            ride = place.ride(period)
            bus_and_time = (ride.bus.id, clock(ride.stop_time)) if ride else None
            facts.append((place.place, period, stop and (stop.x, stop.y), bus_and_time))
    return tuple(facts)
