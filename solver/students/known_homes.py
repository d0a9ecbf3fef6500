"""Locate an address by reusing a point that the district already has for it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from solver.addresses.comparing import comparable_address, is_same_address, names_one_place
from solver.model.district import District
from solver.model.home_stops import with_roster
from solver.model.remembering import ForEach
from solver.model.street_spelling import Words
from solver.model.student import Place, RideNeed, Student
from solver.students.pairing import is_same_place, match_students


def _houses_of(student: Student) -> list[tuple[Words, Place]]:
    places = (place for place in student.places if place.point and place.address)
    return [(comparable_address(place.whole_address).house, place) for place in places]


_houses_of_each = ForEach[Student, list[tuple[Words, Place]]](_houses_of)


class KnownHomes:
    """The located places of some students, indexed by house number and street."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._by_house = defaultdict[Words, list[Place]](list)
        for house, place in chain.from_iterable(_houses_of_each(tuple(students))):
            self._by_house[house].append(place)

    def locate(self, place: Place) -> Place:
        """Give an address that has no coordinates those of another student's home at that address.

        The place is returned unchanged if there is no such home, or if the matches disagree.
        """
        address = place.whole_address
        if place.point or not names_one_place(address):
            return place
        same_house = self._by_house.get(comparable_address(address).house, [])
        matches = [home for home in same_house if is_same_address(home.whole_address, address)]
        if matches and all(is_same_place(matches[0], home) for home in matches):
            return place.at(matches[0].point, matches[0].quality)
        return place


def with_known_point(known: Place, place: Place) -> Place:
    """Return an address from a new roster file, with what was `known` before about its location.

    A point that the planner placed by hand always wins. Otherwise the new file's point does. If the
    file has none, the place takes the known point, or else the earlier guesses at where it is.
    """
    if known.point and (known.quality == "by hand" or place.point is None):
        return place.at(known.point, known.quality)
    return place if place.point else replace(place, quality=known.quality, guesses=known.guesses)


def is_place_unchanged(old_place: Place, new_place: Place) -> bool:
    """Return whether a new roster gives a student the same address as before, however spelled."""
    if old_place.quality == "by hand" and not (old_place.address or new_place.address):
        return True  # the last file's point was not kept, so there is nothing to compare
    return is_same_place(old_place, new_place)


def corresponding_place(need: RideNeed, student: Student) -> Place:
    """Return the address in a student's record that best matches a ride in another roster.

    `need` is the same student's pickup or drop-off in an older or newer roster. Only addresses used
    in the same half of the day are considered, if there are any. Of those, it returns the one at
    the same place as `need`, or else the first that is used on the same days.
    """
    if need.place.school or not student.places:
        return need.place
    rides = sorted(student.home_rides, key=lambda other: set(other.days).isdisjoint(need.days))
    places = [other.place for other in rides if other.period == need.period] or student.places
    return next((place for place in places if is_same_place(place, need.place)), places[0])


def with_known_homes(students: Iterable[Student], known: Iterable[Student]) -> tuple[Student, ...]:
    """Return the students, with unlocated addresses found among the homes of `known` students."""
    students = tuple(students)
    if all(student.is_located for student in students):
        return students
    homes = KnownHomes(known)
    return tuple(student.with_places(homes.locate) for student in students)


def with_homes_of(district: District, old: District) -> District:
    """Return a newly read district with what the old version knew about its roster.

    That is the homes' coordinates, and the stops where students must not cross the street. It is
    also the walking hazards and the list of approved stops, if the new district has none.
    """
    if not (district.roster and old.roster and district.geographic == old.geographic):
        return district
    old_records = match_students(district.roster.students, old.roster.students)
    students = [
        _with_old_points(student, old_records[student.key])
        if student.key in old_records
        else student
        for student in district.roster.students
    ]
    roster = replace(
        district.roster,
        students=with_known_homes(students, old.roster.students),
        approved=district.roster.approved or old.roster.approved,
        hazards=district.roster.hazards or old.roster.hazards,
        curb_side_stops=old.roster.curb_side_stops,
    )
    return with_roster(district, roster)


def _with_old_points(student: Student, old_record: Student) -> Student:
    """Return a student's new record, reusing the old one's coordinates for unchanged addresses."""
    needs = []
    for need in student.needs:
        old_place = corresponding_place(need, old_record)
        if is_place_unchanged(old_place, need.place):
            needs.append(replace(need, place=with_known_point(old_place, need.place)))
        else:
            needs.append(need)
    return replace(student, needs=tuple(needs))
