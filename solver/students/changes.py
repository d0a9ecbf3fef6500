"""Compare two rosters: who is new, who moved, who left, and whose ride has changed."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from solver.evaluation.assignments import Journey, Ride, journeys_by_student
from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.evaluation.displaced_stops import Displaced, displaced_stops
from solver.evaluation.printed_times import with_printed_times
from solver.model.day_pairs import day_pairs
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.roster import ChangeKind, Roster, RosterChange
from solver.model.scenario import Scenario
from solver.model.student import Place, Student
from solver.model.today import today
from solver.students.pairing import is_same_place, match_students

RIDE_CHANGES: tuple[ChangeKind, ...] = "new stop", "new bus", "new time"
"""The ways in which a ride can change, the most important first."""


def has_moved(new: Student, old: Student) -> bool:
    """Return whether a student's new record has a pickup or drop-off place that the old one lacks.

    A different spelling of the same address does not count.
    """
    return new.needs != old.needs and not all(is_among(place, old.places) for place in new.places)


def is_among(place: Place, old_places: tuple[Place, ...]) -> bool:
    """Return whether a place has the same address or the same point as any of these."""
    return any(
        is_same_place(place, old_place) or (place.point and place.point == old_place.point)
        for old_place in old_places
    )


def changes_between(
    new: Roster, old: Roster, ride_changes: Mapping[Key, ChangeKind]
) -> tuple[RosterChange, ...]:
    """List the students who are new, changed school, moved or left since the old roster.

    Anyone else is listed only if `ride_changes` has an entry for them, such as "new bus". It is
    keyed by `Student.key`, the internal id in the new roster.
    """
    old_records = match_students(new.students, old.students)

    def kind_of_change(student: Student) -> ChangeKind | None:
        """Return the most important change to a student in the new roster, or None.

        In order, that is being new, changing school, moving, or getting another stop, bus or time.
        """
        old_record = old_records.get(student.key)
        if old_record is None:
            return "new"
        if old_record.school != student.school:
            return "changed school"
        return "moved" if has_moved(student, old_record) else ride_changes.get(student.key)

    remaining_keys = {student.key for student in old_records.values()}
    changes = [(kind, student) for student in new.students if (kind := kind_of_change(student))]
    changes += [("left", student) for student in old.students if student.key not in remaining_keys]
    return tuple(
        RosterChange(kind, student.label, student.name, student.school) for kind, student in changes
    )


def changed_journeys(
    new: Scenario, old: Scenario, *, for_notices: bool = False
) -> dict[Key, ChangeKind]:
    """Find the students in both plans who now have another stop, bus or time, on any day.

    Returns "new stop", "new bus" or "new time" for each, by their internal id in the new roster.
    Times are compared as they are printed. With `for_notices`, a stop also counts as new if the
    bus now faces the other way there, since its door is then across the street, or if it
    has been renamed.
    """
    if not (new.district.roster and old.district.roster):
        return {}
    old_records = match_students(new.district.roster.students, old.district.roster.students)
    changes: dict[Key, ChangeKind] = {}
    for day in rides_to_compare(new, old):
        now, before = journeys_by_student(day.new), journeys_by_student(day.old)
        for key, old_record in old_records.items():
            if kind := day.change(now[key], before[old_record.key], for_notices=for_notices):
                changes[key] = min(kind, changes.get(key, kind), key=RIDE_CHANGES.index)
    return changes


class ComparedRides(NamedTuple):
    """Two plans on days that are alike in each, with the times that are printed."""

    new: Scenario
    old: Scenario
    new_displaced: Displaced
    old_displaced: Displaced

    def change(
        self, now: list[Journey], before: list[Journey], *, for_notices: bool
    ) -> ChangeKind | None:
        """Return the most important difference between a student's journeys in the two plans."""
        now, before = ([each for each in journeys if each.periods] for journeys in (now, before))
        if _other_places(now, self.new_displaced) != _other_places(before, self.old_displaced):
            return "new stop"
        if for_notices and (_faces_other_way(now, before) or _is_renamed(now, before)):
            return "new stop"
        return _journey_change(now, before)


def rides_to_compare(new: Scenario, old: Scenario) -> Iterator[ComparedRides]:
    """Pair two plans on each part of the week."""
    new, old = with_printed_times(new), with_printed_times(old)
    for pair in day_pairs(old.district, new.district):
        days = new.only(pair.after), old.only(pair.before)
        yield ComparedRides(*days, *displaced_stops(*days))


def _other_places(journeys: list[Journey], displaced: Displaced) -> list[str]:
    """List where the bus stops instead, for those of a student's stops that it cannot get to."""
    stops = ((journey.stop.school, journey.stop.id) for journey in journeys if journey.stop)
    return [displaced[stop] for stop in stops if stop in displaced]


def _is_renamed(now: list[Journey], before: list[Journey]) -> bool:
    """Tell whether a stop has another name. A notice does not name one that is at the door."""
    old_names = {journey.stop.id: journey.stop.name for journey in before if journey.stop}
    return any(
        stop.name != old_names.get(stop.id, stop.name) and (stop.x, stop.y) != journey.place.point
        for journey in now
        if (stop := journey.stop)
    )


def _faces_other_way(now: list[Journey], before: list[Journey]) -> bool:
    """Tell whether the bus has reversed its direction at any of a student's stops."""
    old_headings = {where: ride.visit.heading for where, ride in _rides_of(before).items()}
    pairs = (
        (ride.visit.heading, old_headings.get(where)) for where, ride in _rides_of(now).items()
    )
    return any(
        new is not None and old is not None and math.cos(math.radians(new - old)) < 0
        for new, old in pairs
    )


def _journey_change(new_journeys: list[Journey], old_journeys: list[Journey]) -> ChangeKind | None:
    """Compare one student's rides in two plans, and return the most important change or None.

    A change of stop outranks a change of bus, which outranks a noticeable change of time. Time is
    measured from what the family was last told, so that small moves cannot add up unseen.
    """
    if set(map(_status_and_stop, new_journeys)) != set(map(_status_and_stop, old_journeys)):
        return "new stop"
    new_rides, old_rides = _rides_of(new_journeys), _rides_of(old_journeys)
    if new_rides.keys() != old_rides.keys() or any(
        ride.bus.id != old_rides[where].bus.id for where, ride in new_rides.items()
    ):
        return "new bus"
    shifts_seconds = (
        abs(new_rides[where].stop_time - old.stop_time + old.visit.unannounced_seconds)
        for where, old in old_rides.items()
    )
    return "new time" if max(shifts_seconds, default=0) > SAME_TIME_SECONDS else None


def _status_and_stop(journey: Journey) -> object:
    """Return whether a student rides, and their stop's id and position, to compare two plans."""
    stop = journey.stop
    return journey.assignment.status, (stop.id, stop.x, stop.y) if stop else None


def _rides_of(journeys: list[Journey]) -> dict[tuple[str, str], Ride]:
    """Return a student's rides on one day, by direction and stop id."""
    return {
        (period, journey.assignment.stop): ride
        for journey in journeys
        for period, ride in journey.rides.items()
    }


def students_needing_notices(
    new: Scenario, old: Scenario, *, counts_times: bool = True
) -> tuple[Key, ...]:
    """Return the internal ids of the students whose families need a new letter about their bus.

    They are the students who are new since the old plan, or whose address, school, stop, side of
    the street, bus, time or other printed details have changed. Without `counts_times`, the caller
    judges times itself.
    """
    new_roster, old_roster = new.district.roster, old.district.roster
    if not (new_roster and old_roster):
        raise InputError(
            "To find the families whose notices have changed, both plans must be made from a "
            "student roster."
        )
    old_records = match_students(new_roster.students, old_roster.students)
    changes = changed_journeys(new, old, for_notices=True)
    changed = {key for key, kind in changes.items() if counts_times or kind != "new time"}
    return tuple(
        key
        for key, student in new_roster.by_key.items()
        if key in changed
        or key not in old_records
        or has_new_details(student, old_records[key])
        or has_moved(student, old_records[key])
    )


def has_new_details(new: Student, old: Student) -> bool:
    """Tell whether a notice would say something else about the student, apart from their rides."""
    return _details(new) != _details(old)


def _details(student: Student) -> object:
    first_day = student.starts if student.starts and student.starts > today() else None
    enrollment = student.school, student.session, first_day, student.ends
    return student.name.casefold(), enrollment, student.must_be_met, student.language or "en"


def with_changes_since(
    district: District, old: District, ride_changes: Mapping[Key, ChangeKind] | None = None
) -> District:
    """Return the district, with its roster listing the students who have changed since `old`.

    That is who is new, moved, changed school or left, plus `ride_changes`: who has another stop,
    bus or time. If the students are the same as before, the changes are added to those already
    listed, and otherwise they replace them.
    """
    if not (district.roster and old.roster):
        return district
    changes = changes_between(district.roster, old.roster, ride_changes or {})
    if district.roster.students == old.roster.students:
        already_listed = {change.student for change in district.roster.changes}
        additions = [change for change in changes if change.student not in already_listed]
        changes = (*district.roster.changes, *additions)
    return replace(district, roster=replace(district.roster, changes=changes))
