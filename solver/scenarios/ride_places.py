"""Take a student's rides apart into one for each direction and weekday, and join them again."""

from collections import defaultdict
from dataclasses import replace

from solver.model.days import in_week_order
from solver.model.places import Period
from solver.model.student import Place, RideNeed, Student

Ride = tuple[Period, str]
"""A direction, and one weekday."""


def places_by_ride(student: Student) -> dict[Ride, Place]:
    """Return where a student is picked up and dropped off on each weekday, apart from shuttles."""
    return {(need.period, day): need.place for need in student.home_rides for day in need.days}


def with_places_by_ride(student: Student, places: dict[Ride, Place]) -> Student:
    """Return the student with just these rides, and any shuttles."""
    if places == places_by_ride(student):
        return student
    weekdays = defaultdict[tuple[Period, Place], str](str)
    for (period, day), place in places.items():
        weekdays[period, place] += day
    needs = (RideNeed(*ride, in_week_order(days)) for ride, days in weekdays.items())
    return replace(student, needs=(*needs, *student.shuttle_rides))
