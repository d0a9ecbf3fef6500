"""Narrow a district to some of its days, so that only those are planned."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from solver.model.days import EVERY_DAY, EVERY_WEEKDAY, Day, in_week_order, joined_days
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.school import DayBells, School, Times
from solver.model.stop import Stop, StopRiders
from solver.model.student import RideNeed, Student, riders_of


def _all_bells(district: District) -> tuple[Times, ...]:
    return tuple(school.times for school in district.schools)


def days_with_usual_bells(district: District) -> list[Day]:
    """Return the days on which every school has the bells of the week's first day."""
    usual = _all_bells(district.on(district.days[0]))
    return [
        day for day in district.days if not day.special and _all_bells(district.on(day)) == usual
    ]


def with_only_days(district: District, days: Sequence[Day]) -> District:
    """Return the district with these days' bells and riders, and shut on every other weekday.

    A special day's bells become the usual ones.
    """
    shown = [district.on(day) for day in days]
    if not any(each.students or (each.roster and each.roster.unlocated) for each in shown):
        raise InputError(f"There is nothing to plan: nobody rides on {joined_days(days)[0].title}.")
    weekdays = joined_days(days)[0].weekdays
    chosen = replace(district, schools=tuple(_open_schools(shown)), planned_weekdays=weekdays)
    if not district.roster:
        stops = (_with_riders_on(stop, shown, weekdays) for stop in district.stops)
        return replace(chosen, stops=tuple(filter(None, stops))).on(EVERY_DAY)
    students = (_with_rides_on(student, shown, weekdays) for student in district.roster.students)
    riders = tuple(student for student in students if student.needs)
    return with_roster(chosen, replace(district.roster, students=riders)).on(EVERY_DAY)


def _open_schools(shown: Sequence[District]) -> Iterator[School]:
    """Yield the schools, sessions and shuttles that are open on any of the days that are shown."""
    weekdays_by_bells = defaultdict[tuple[Times, ...], str](str)
    for each in shown:
        weekdays_by_bells[_all_bells(each)] += each.day.weekdays
    for position, school in enumerate(shown[0].schools):
        if all(each.schools[position].is_closed for each in shown):
            continue
        week = tuple(
            DayBells(Day(in_week_order(weekdays)), bells[position])
            for bells, weekdays in weekdays_by_bells.items()
            if bells[position] != Times()
        )
        is_same_all_week = [row.day for row in week] == [EVERY_DAY] and not school.main_school
        yield replace(school, week=() if is_same_all_week else week)


def _with_riders_on(stop: Stop, shown: Sequence[District], weekdays: str) -> Stop | None:
    """Return a stop with its riders on the days that are shown, or None if it has none."""
    days_by_counts = defaultdict[tuple[int, int, int], str](str)
    for each in shown:
        counted = each.stop(stop.school, stop.id)
        if counted.students:
            counts = counted.riders("am"), counted.riders("pm"), counted.wheelchairs
            days_by_counts[counts] += each.day.weekdays
    week = tuple(
        StopRiders(_ride_days(days, weekdays), *counts) for counts, days in days_by_counts.items()
    )
    return replace(stop, week=week) if week else None


def _with_rides_on(student: Student, shown: Sequence[District], weekdays: str) -> Student:
    days_by_ride = defaultdict[RideNeed, str](str)
    for period, each in product(PERIOD_NAMES, shown):
        assert each.roster is not None
        for rider in riders_of(student, each.day, each.roster.closed_schools):
            if rider.rides_in(period):
                school = "" if rider.school == student.school else rider.school
                days_by_ride[RideNeed(period, rider.place, school=school)] += each.day.weekdays
    needs = (replace(need, days=_ride_days(days, weekdays)) for need, days in days_by_ride.items())
    return replace(student, needs=tuple(needs))


def _ride_days(days: str, open_weekdays: str) -> str:
    """Return a ride's days. One that is taken whenever there is school needs none of its own."""
    return EVERY_WEEKDAY if set(days) == set(open_weekdays) else in_week_order(days)
