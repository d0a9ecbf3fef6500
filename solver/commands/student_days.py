"""Work out a student's rides when the planner gives a place some days, or takes them away."""

from collections.abc import Sequence
from typing import NamedTuple

from solver.model.days import EVERY_WEEKDAY, WEEKDAY_NAMES, Day, in_week_order
from solver.model.district import PERIOD_NAMES, District, Period
from solver.model.errors import InputError
from solver.model.session_bells import schools_on
from solver.model.student import Place, RideNeed, Student


class PlaceEdit(NamedTuple):
    """What becomes of one of a student's places."""

    old: Place | None
    """The place as it was, or None for one that is added."""
    new: Place
    """What takes over its rides. That is the home, if the place is removed."""
    days: dict[Period, str | None]
    """The weekdays of its rides in each direction. None leaves them as they are."""


def places_in_form(student: Student) -> list[Place]:
    """List a student's places as the form does, with their home first."""
    return [student.home, *(place for place in student.places if place != student.home)]


def days_at(student: Student, place: Place | None, period: Period) -> str:
    """Return the weekdays on which a student rides from ("am") or to ("pm") a place."""
    needs = (need for need in student.home_rides if (need.place, need.period) == (place, period))
    return in_week_order("".join(need.days for need in needs))


def edited_needs(student: Student, edits: Sequence[PlaceEdit]) -> tuple[RideNeed, ...]:
    """Return a student's rides after these edits, which cover all of their places, home first.

    A day that is newly given to one place is taken from the others. Shuttle rides stay.
    """
    if all(days is None for edit in edits for days in edit.days.values()):
        new_places = {edit.old: edit.new for edit in edits}
        if len(set(new_places.values())) == len(edits):
            return student.with_places(new_places.__getitem__).needs
    days_by_ride: dict[tuple[Period, Place], str] = {}
    for period in PERIOD_NAMES:
        for edit, days in zip(edits, _days_of_each(student, edits, period), strict=True):
            ride = period, edit.new
            days_by_ride[ride] = in_week_order(days_by_ride.get(ride, "") + days)
    needs = [RideNeed(*ride, days) for ride, days in days_by_ride.items() if days]
    # Of two homes, the one that comes first is the student's main home.
    needs.sort(key=lambda need: need.place.is_home and need.place != edits[0].new)
    if not (needs or student.shuttle_rides):
        raise InputError(f"{student.title} would have no rides. Remove the student instead.")
    return *needs, *student.shuttle_rides


def _days_of_each(student: Student, edits: Sequence[PlaceEdit], period: Period) -> list[str]:
    """List the weekdays that each edited place is left with, in one direction."""
    kept, claimed = [], []
    for edit in edits:
        old_days, typed = days_at(student, edit.old, period), edit.days.get(period)
        days = set(old_days if typed is None else checked_weekdays(typed))
        kept.append(days.intersection(old_days))
        claimed.append(days.difference(old_days))
    all_claimed = [letter for letters in claimed for letter in letters]
    for letter, name in WEEKDAY_NAMES.items():
        if all_claimed.count(letter) > 1:
            raise InputError(
                f"{student.title} cannot ride {'from' if period == 'am' else 'to'} two places on "
                f"{name} {PERIOD_NAMES[period]}. Choose one."
            )
    return [
        "".join(old.difference(all_claimed) | new) for old, new in zip(kept, claimed, strict=True)
    ]


def checked_weekdays(letters: str) -> str:
    """Return weekdays in order, or raise `InputError` if any letter names none."""
    if not set(letters) <= set(EVERY_WEEKDAY):
        raise InputError(f"Give the days as letters of {EVERY_WEEKDAY}, where R is Thursday.")
    return in_week_order(letters)


def days_without_ride_home(student: Student, district: District) -> str:
    """Return the school days on which a student rides to school, but has no ride home."""
    rides = {(need.period, letter) for need in student.home_rides for letter in need.days}
    place = district.school_places[student.session or student.school]
    return "".join(
        letter
        for letter in EVERY_WEEKDAY
        if ("am", letter) in rides and ("pm", letter) not in rides
        if schools_on(district.schools, Day(letter))[place].has_times("pm")
    )


def no_ride_home_text(student: Student, weekdays: str) -> str:
    """Point out the weekdays on which a student rides to school, but has no ride home."""
    when = "any day" if weekdays == EVERY_WEEKDAY else Day(weekdays).title
    return f"{student.title} rides to school but has no ride home on {when}."


def no_class_cautions(student: Student, district: District) -> list[str]:
    """Point out a student who gets no bus, because their class meets on none of their days."""
    place = district.school_places[student.session or student.school]
    weekdays = in_week_order("".join(need.days for need in student.home_rides))
    schools = (schools_on(district.schools, Day(letter))[place] for letter in weekdays)
    if not weekdays or not all(school.is_closed for school in schools):
        return []
    return [
        f"{student.title} gets no bus, because {district.schools[place].name} has no classes on "
        f"{Day(weekdays).title}."
    ]
