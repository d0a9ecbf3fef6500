"""Keep students' daycares, days and shuttles when a new roster lacks the column that gave them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from solver.model.days import EVERY_WEEKDAY
from solver.model.questions import Ask
from solver.model.student import Student
from solver.scenarios.merging import ask_to_keep_unstated
from solver.scenarios.ride_places import places_by_ride, with_places_by_ride
from solver.students.pairing import is_same_place


def rides_to_keep(
    loaded: Sequence[Student], filed: Sequence[Student], ask: Ask
) -> list[Callable[[Student, Student], Student]]:
    """Ask whether to keep each kind of ride that the old files gave, and the new ones give nobody.

    `loaded` has the new files' students, and `filed` their versions in the old files. Each function
    that is returned takes a student's old and new records, and gives the new one such rides.
    """
    kinds = (
        ("days", "rides on some days only", _has_days, _has_days, _with_days_of),
        (
            "second_address",
            "a second address, such as a daycare",
            _has_second_address,
            lambda student: len(student.places) > 1,
            _with_second_address_of,
        ),
        ("shuttles", "a shuttle ride", _has_shuttle, _has_shuttle, _with_shuttles_of),
    )
    kept: list[Callable[[Student, Student], Student]] = []
    for key, label, had_it, has_it, with_rides_of in kinds:
        old_count = sum(map(had_it, filed))
        is_missing = old_count and not any(map(has_it, loaded))
        if is_missing and ask_to_keep_unstated(key, label, "student", old_count, ask):
            kept.append(with_rides_of)
    return kept


def _with_second_address_of(old: Student, loaded: Student) -> Student:
    """Give a student who has one address in the new files the second one of their `old` record."""
    is_at_an_old_place = any(is_same_place(place, loaded.home) for place in old.places)
    if not _has_second_address(old) or not (old.home.is_home or is_at_an_old_place):
        return loaded  # With no known home, either old address may be the one that they have left.
    old_places = places_by_ride(old)
    places = {
        ride: old_places[ride] if ride in old_places and not old_places[ride].is_home else place
        for ride, place in places_by_ride(loaded).items()
    }
    return with_places_by_ride(loaded, places)


def _with_days_of(old: Student, loaded: Student) -> Student:
    """Give a student the days of their `old` record, with their other home or their daycare.

    An address that the old record lacks takes the place of their first home.
    """
    if not _has_days(old):
        return loaded
    new_places = places_by_ride(loaded)
    places = {}
    for ride, old_place in places_by_ride(old).items():
        if new_place := new_places.get(ride):
            is_known = any(is_same_place(place, new_place) for place in old.places)
            places[ride] = new_place if old_place == old.home and not is_known else old_place
    return with_places_by_ride(loaded, places)


def _with_shuttles_of(old: Student, loaded: Student) -> Student:
    if old.school != loaded.school:
        return loaded
    return replace(loaded, needs=(*loaded.home_rides, *old.shuttle_rides))


def _has_days(student: Student) -> bool:
    places = places_by_ride(student)
    return len(places) != len(EVERY_WEEKDAY) * len(
        {(ride[0], place) for ride, place in places.items()}
    )


def _has_shuttle(student: Student) -> bool:
    return bool(student.shuttle_rides)


def _has_second_address(student: Student) -> bool:
    """Return whether a student has two places, of which at least one is not known to be a home."""
    return len(student.places) > 1 and not all(place.is_home for place in student.places)
