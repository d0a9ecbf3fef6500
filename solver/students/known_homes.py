"""Locate a place from what a district already knows about its address."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from solver.addresses.comparing import is_same_address, names_one_place, parsed
from solver.addresses.parsing import Words
from solver.model.district import District
from solver.model.home_stops import with_roster
from solver.model.roster import Place, RideNeed, Student
from solver.students.pairing import is_same_place, pairs_of


class KnownHomes:
    """The located places of some students, by address."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._by_house = defaultdict[Words, list[Place]](list)
        for student in students:
            for place in student.places:
                if place.point and place.address:
                    self._by_house[parsed(place.whole_address).house].append(place)

    def located(self, place: Place) -> Place:
        """The place at the point of a known home with its address. Otherwise it is unchanged."""
        address = place.whole_address
        if place.point or not names_one_place(address):
            return place
        alike = self._by_house.get(parsed(address).house, [])
        known = [home for home in alike if is_same_address(home.whole_address, address)]
        if known and all(is_same_place(known[0], home) for home in known):
            return place.at(known[0].point, known[0].quality)
        return place


def with_point_of(known: Place, place: Place) -> Place:
    """A place from a new file, keeping the point that was found or placed for it before."""
    if known.point and (known.quality == "by hand" or place.point is None):
        return place.at(known.point, known.quality)
    return place if place.point else replace(place, quality=known.quality, guesses=known.guesses)


def is_unchanged(filed: Place, place: Place) -> bool:
    """Whether a new file gives the place that the last one gave, however it is spelled."""
    if filed.quality == "by hand" and not (filed.address or place.address):
        return True  # the file's own point was not kept
    return is_same_place(filed, place)


def counterpart(need: RideNeed, student: Student) -> Place:
    """The student's place that answers to a need from another record of theirs."""
    same_period = [other.place for other in student.needs if other.period == need.period]
    places = same_period or student.places
    return next((place for place in places if is_same_place(place, need.place)), places[0])


def with_known_homes(students: Iterable[Student], known: Iterable[Student]) -> tuple[Student, ...]:
    """The students, with each place that is not located put at a known home with its address."""
    students = tuple(students)
    if all(student.is_located for student in students):
        return students
    homes = KnownHomes(known)
    return tuple(student.with_places(homes.located) for student in students)


def with_homes_of(district: District, old: District) -> District:
    """A newly read district with the old one's homes, hazards, approved stops and crossings."""
    if not (district.roster and old.roster and district.geographic == old.geographic):
        return district
    pairs = pairs_of(district.roster.students, old.roster.students)

    def placed(need: RideNeed, was: Student) -> RideNeed:
        known = counterpart(need, was)
        if not is_unchanged(known, need.place):
            return need
        return replace(need, place=with_point_of(known, need.place))

    students = (
        replace(student, needs=tuple(placed(need, pairs[student.key]) for need in student.needs))
        if student.key in pairs
        else student
        for student in district.roster.students
    )
    roster = replace(
        district.roster,
        students=with_known_homes(students, old.roster.students),
        approved=district.roster.approved or old.roster.approved,
        hazards=district.roster.hazards or old.roster.hazards,
        curb_side_stops=old.roster.curb_side_stops,
    )
    return with_roster(district, roster)
