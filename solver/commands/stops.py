"""Commands that change stops. Schools' stops with one id and location move and rename as one."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from solver.commands.command import NOBODY_LEFT, Change, Command, Context, PointNeededError
from solver.commands.following import with_district, with_students
from solver.commands.lookup import school_with_key, stop_with_key
from solver.commands.student_days import checked_weekdays
from solver.io import limits
from solver.model.day_pairs import kind_of
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import PERIOD_NAMES, District, Point, Stop
from solver.model.errors import InputError
from solver.model.home_stops import unused_stop_id
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.scenarios.stop_counts import Counts, counts_by_weekday, with_counts_by_weekday
from solver.students.moved_stops import name_after_move, with_walks_remeasured


@dataclass(frozen=True)
class AddStop(Command):
    """Add a stop. Its id comes from its key, so that no deleted stop's id is given out again."""

    school: Key
    name: str = ""
    am: int = 1
    pm: int = 1
    """How many students ride from it in the morning, and to it in the afternoon."""
    wheelchairs: int = 0
    point: Point | None = None
    days: str = EVERY_WEEKDAY
    only_adds = True

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the stop, and put it on a trip if there is a plan.

        Raises `PointNeededError` if the planner has yet to click its location on the map.
        """
        district = _require_no_roster(before.district)
        school, key = school_with_key(self.school, district), next(context.keys)
        stop_id = unused_stop_id(zlib.crc32(key.encode()), {stop.id for stop in district.stops})
        name = " ".join(self.name.split()) or f"Stop {stop_id}"
        x, y = self.point or (0, 0)
        stop = Stop(stop_id, name, x, y, school.id, 1, key=key)
        counts = Counts(self.am, self.pm, self.wheelchairs)
        stop = _with_counts(stop, dict.fromkeys(checked_weekdays(self.days), counts))
        if self.point is None:
            raise PointNeededError(
                "Click where the new stop is, on the side of the street where students wait."
            )
        after = with_district(before, replace(district, stops=(*district.stops, stop)), context)
        return Change(after, f"Add the stop {name}", stops=(key,))


@dataclass(frozen=True)
class ChangeStop(Command):
    """Rename a stop. Where there is no roster, its counts and needs may change too."""

    stop: Key
    name: str
    am: int | None = None
    pm: int = 0
    """How many students ride in each period. If `am` is None, all three counts stay as they are.

    At a stop whose counts differ by weekday, they are for the days that the planner is looking at.
    """
    wheelchairs: int = 0
    aide: bool | None = None
    must_be_met: bool | None = None
    """Whether a child here needs an aide, and whether one must be met. None leaves it as it is."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Rename the stop for every school that shares it, and set any new numbers of students."""
        stop = changed = _editable_stop(self.stop, before)
        if self.am is not None:
            _require_no_roster(before.district)
            week, weekdays = counts_by_weekday(stop), EVERY_WEEKDAY
            if len(set(week.values())) > 1:
                weekdays = kind_of(before.district, context.day or before.district.days[0]).weekdays
            counts = Counts(self.am, self.pm, self.wheelchairs)
            changed = _with_counts(stop, week | dict.fromkeys(weekdays, counts))
        if (self.aide, self.must_be_met) != (None, None):
            _require_no_roster(before.district)
            changed = replace(
                changed,
                aide=stop.aide if self.aide is None else self.aide,
                must_be_met=stop.must_be_met if self.must_be_met is None else self.must_be_met,
            )
        name = " ".join(self.name.split()) or stop.name
        renamed = [
            replace(other, name=name) for other in _stops_at_same_place(stop, before.district)
        ]
        district = _with_stops(before.district, [*renamed, replace(changed, name=name)])
        after = with_district(before, district, context)
        return Change(after, f"Change the stop {stop.name}", stops=(stop.key,))


@dataclass(frozen=True)
class CountCell:
    """One of a stop's counts of students, on some weekdays."""

    weekdays: str
    count: Literal["am", "pm", "wheelchairs"]
    value: int


@dataclass(frozen=True)
class SetStopWeek(Command):
    """Set a stop's counts weekday by weekday, in a district that has no roster."""

    stop: Key
    cells: tuple[CountCell, ...] = ()
    """The counts that change. The others stay as they are."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set the counts, and adjust each day's plan."""
        stop = stop_with_key(self.stop, _require_no_roster(before.district))
        week = counts_by_weekday(stop)
        for cell in self.cells:
            for letter in checked_weekdays(cell.weekdays):
                week[letter] = week[letter]._replace(**{cell.count: cell.value})
        district = _with_stops(before.district, [_with_counts(stop, week)])
        after = with_district(before, district, context)
        return Change(after, f"Change the students at {stop.name}", stops=(stop.key,))


@dataclass(frozen=True)
class PlaceStop(Command):
    """Put a stop somewhere else. Its students stay with it, and a name from the map follows."""

    stop: Key
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        """Move the stop on the map, for every school that shares it.

        The planner gets a note if its students must cross the street to a bus there.
        """
        stop = _editable_stop(self.stop, before)
        if self.point is None:
            raise PointNeededError(
                "Click the stop's new location, on the side of the street where students wait."
            )
        x, y = self.point
        new_name = name_after_move(before.district, stop, self.point)
        if not (new_name or stop.name in (stop.id, f"Stop {stop.id}")):
            context.notes.append(
                f'The stop is still called "{stop.name}". Rename it if that no longer tells '
                "families and drivers where it is."
            )
        moved = [
            replace(other, x=x, y=y, street="", name=new_name or other.name)
            for other in _stops_at_same_place(stop, before.district)
        ]
        district = with_walks_remeasured(_with_stops(before.district, moved), before.rules, stop.id)
        district = _with_note_following(district, (stop.x, stop.y), self.point)
        after = with_district(before, district, context)
        if buses := list(dict.fromkeys(_buses_across_the_street(after, stop.id, context))):
            context.notes.append(
                f"At the stop's new location, students must cross the street for "
                f"{listed(buses)}. To prevent that, choose Forbid crossing."
            )
        keys = tuple(other.key for other in moved)
        return Change(after, f"Move the stop {stop.name} on the map", stops=keys)


@dataclass(frozen=True)
class DeleteStop(Command):
    """Remove a stop and its students from a district that has no roster."""

    stop: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        """Delete the stop from the district and its plan. The last stop cannot be deleted."""
        district = _require_no_roster(before.district)
        stop = stop_with_key(self.stop, district)
        others = tuple(other for other in district.stops if other is not stop)
        if not others:
            raise InputError(NOBODY_LEFT)
        after = with_district(before, replace(district, stops=others), context)
        return Change(after, f"Delete the stop {stop.name}", stops=(stop.key,))


@dataclass(frozen=True)
class ForbidCrossing(Command):
    """Require the bus's door to be on a stop's side of the street, or lift that requirement."""

    stop: Key
    forbidden: bool

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set whether students may cross the street to the bus at this stop. Adjust the plan."""
        stop = _editable_stop(self.stop, before)
        district = before.district.with_curb_side(stop.school, stop.id, self.forbidden)
        if district.roster:
            after = with_students(before, district.roster, context)
        else:
            after = with_district(before, district, context)
        title = f"{'Forbid' if self.forbidden else 'Allow'} crossing at {stop.name}"
        return Change(after, title, stops=(stop.key,))


def _require_no_roster(district: District) -> District:
    """Return the district, or raise `InputError` if its stops come from a roster."""
    if district.roster:
        raise InputError(
            "This district's stops are made from its student roster. Add, change or remove "
            "students instead."
        )
    return district


def _editable_stop(key: Key, scenario: Scenario) -> Stop:
    """Return the stop with this key. Raise `InputError` if a roster's stops are not placed yet."""
    if scenario.district.roster and not scenario.has_plan:
        raise InputError("This roster has no stops yet. Press Solve first.")
    return stop_with_key(key, scenario.district)


def _with_counts(stop: Stop, week: dict[str, Counts]) -> Stop:
    """Return the stop with these counts by weekday, or raise `InputError` if they make no sense."""
    riders = [count for am, pm, _ in week.values() for count in (am, pm)]
    if not 0 < max(riders, default=0) <= limits.STUDENTS_PER_STOP or min(riders) < 0:
        raise InputError(
            f"A stop must have from 1 to {limits.STUDENTS_PER_STOP:,} students. If nobody uses it, "
            "delete the stop."
        )
    if not all(0 <= wheelchairs <= max(am, pm) for am, pm, wheelchairs in week.values()):
        raise InputError(
            "The number of wheelchairs must be from 0 to the stop's number of students, which "
            "includes the students in wheelchairs."
        )
    return with_counts_by_weekday(stop, week)


def _stops_at_same_place(stop: Stop, district: District) -> list[Stop]:
    """List the stop, and the stops of other schools that have its id and location."""
    place = stop.id, stop.x, stop.y
    return [other for other in district.stops if (other.id, other.x, other.y) == place]


def _with_stops(district: District, changed: list[Stop]) -> District:
    """Return the district with the `changed` stops in place of those with the same permanent ids.

    If the stops were generated from a roster, each one that differs from its old version is marked
    as set by hand, so that the next solve keeps it.
    """
    by_key = {
        stop.key: replace(stop, is_set_by_hand=True) if district.roster else stop
        for stop in changed
        if stop != district.stops_by_key[stop.key]
    }
    return replace(district, stops=tuple(by_key.get(stop.key, stop) for stop in district.stops))


def _with_note_following(district: District, old: Point, new: Point) -> District:
    """Move a stop's note for drivers along with it. Any stop that stays behind keeps it too."""
    details = district.sheet_details.with_notes_moved({old: new})
    if any((stop.x, stop.y) == old for stop in district.stops):
        details = details.updated({("note", old): district.sheet_details.text("note", old)})
    return replace(district, sheet_details=details)


def _buses_across_the_street(scenario: Scenario, stop_id: str, context: Context) -> Iterator[str]:
    """Name each bus for which a stop's students cross the street, as in "bus 4 in the morning"."""
    if not (scenario.has_plan and scenario.district.streets):
        return
    travel = context.find_travel(scenario.district, scenario.rules)
    for bus, trip in Plan(scenario.plan.week_buses).trips():
        for position, visit in enumerate(trip.visits):
            if visit.stop != stop_id:
                continue
            approach = travel.stop_approaches(scenario.district, trip)[position]
            if travel.must_cross(approach):
                yield f"bus {bus.id} in the {PERIOD_NAMES[bus.period]}"
