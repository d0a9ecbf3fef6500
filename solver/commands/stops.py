"""Commands that change stops. One id is one place, whichever schools use it."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context, PointNeededError
from solver.commands.following import with_district, with_students
from solver.commands.lookup import school_with, stop_with
from solver.io import limits
from solver.model.district import PERIOD_NAMES, District, Point, Stop
from solver.model.errors import InputError
from solver.model.home_stops import unused_stop_id
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.students.moved_stops import with_walks_to


@dataclass(frozen=True)
class AddStop(Command):
    """Add a stop. Its id comes from its key, so that no deleted stop's id is given out again."""

    school: Key
    name: str = ""
    am: int = 1
    pm: int = 1
    wheelchairs: int = 0
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        district = _without_roster(before.district)
        school, key = school_with(self.school, district), next(context.keys)
        stop_id = unused_stop_id(zlib.crc32(key.encode()), {stop.id for stop in district.stops})
        name = " ".join(self.name.split()) or f"Stop {stop_id}"
        x, y = self.point or (0, 0)
        stop = Stop(stop_id, name, x, y, school.id, 1, key=key)
        stop = _with_counts(stop, self.am, self.pm, self.wheelchairs)
        if self.point is None:
            raise PointNeededError("Click where the new stop is, on its own side of the street.")
        after = with_district(before, replace(district, stops=(*district.stops, stop)), context)
        return Change(after, f"Add the stop {name}", stops=(key,))


@dataclass(frozen=True)
class ChangeStop(Command):
    """Rename a stop. Where there is no roster, its counts may change too."""

    stop: Key
    name: str
    am: int | None = None
    pm: int = 0
    wheelchairs: int = 0

    def apply(self, before: Scenario, context: Context) -> Change:
        stop = changed = _placed_stop(self.stop, before)
        if self.am is not None:
            _without_roster(before.district)
            changed = _with_counts(stop, self.am, self.pm, self.wheelchairs)
        name = " ".join(self.name.split()) or stop.name
        renamed = [replace(other, name=name) for other in _stops_at(stop, before.district)]
        district = _with_stops(before.district, [*renamed, replace(changed, name=name)])
        after = with_district(before, district, context)
        return Change(after, f"Change the stop {stop.name}", stops=(stop.key,))


@dataclass(frozen=True)
class PlaceStop(Command):
    """Put a stop somewhere else. Its students stay with it."""

    stop: Key
    point: Point | None = None

    def apply(self, before: Scenario, context: Context) -> Change:
        stop = _placed_stop(self.stop, before)
        if self.point is None:
            raise PointNeededError("Click where the stop is to be, on its own side of the street.")
        x, y = self.point
        moved = [replace(other, x=x, y=y) for other in _stops_at(stop, before.district)]
        district = with_walks_to(_with_stops(before.district, moved), before.rules, stop.id)
        after = with_district(before, district, context)
        if calls := list(_crossings(after, stop.id, context)):
            context.notes.append(
                f"Students there now cross the street for {listed(calls)}. Forbid crossing "
                "prevents that."
            )
        keys = tuple(other.key for other in moved)
        return Change(after, f"Move the stop {stop.name} on the map", stops=keys)


@dataclass(frozen=True)
class DeleteStop(Command):
    stop: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        district = _without_roster(before.district)
        stop = stop_with(self.stop, district)
        if not (others := tuple(other for other in district.stops if other is not stop)):
            raise InputError("That would leave nobody to carry.")
        after = with_district(before, replace(district, stops=others), context)
        return Change(after, f"Delete the stop {stop.name}", stops=(stop.key,))


@dataclass(frozen=True)
class ForbidCrossing(Command):
    """Have the bus's door on a stop's side of the street, or stop insisting on that."""

    stop: Key
    forbidden: bool

    def apply(self, before: Scenario, context: Context) -> Change:
        stop = _placed_stop(self.stop, before)
        district = before.district.with_curb_side(stop.school, stop.id, self.forbidden)
        if district.roster:
            after = with_students(before, district.roster, context)
        else:
            after = with_district(before, district, context)
        title = f"{'Forbid' if self.forbidden else 'Allow'} crossing at {stop.name}"
        return Change(after, title, stops=(stop.key,))


def _without_roster(district: District) -> District:
    if district.roster:
        raise InputError("This district's stops follow from its students, so change those instead.")
    return district


def _placed_stop(key: Key, scenario: Scenario) -> Stop:
    if scenario.district.roster and not scenario.has_plan:
        raise InputError("This roster has no stops yet. Press Solve first.")
    return stop_with(key, scenario.district)


def _with_counts(stop: Stop, am: int, pm: int, wheelchairs: int) -> Stop:
    if not 0 < max(am, pm) <= limits.STUDENTS_PER_STOP or min(am, pm) < 0:
        raise InputError(
            f"A stop has from 1 to {limits.STUDENTS_PER_STOP:,} students. To have none, delete it."
        )
    if not 0 <= wheelchairs <= max(am, pm):
        raise InputError("Those in wheelchairs are among the stop's students, and cannot be more.")
    return replace(
        stop,
        students=max(am, pm),
        am_students=None if am == pm else am,
        pm_students=None if am == pm else pm,
        wheelchairs=wheelchairs,
    )


def _stops_at(stop: Stop, district: District) -> list[Stop]:
    """The stop, and those of other schools that have its id and place."""
    return [s for s in district.stops if (s.id, s.x, s.y) == (stop.id, stop.x, stop.y)]


def _with_stops(district: District, changed: list[Stop]) -> District:
    """The district with these stops. A roster's that really differ are marked as the planner's."""
    by_key = {
        stop.key: replace(stop, is_set_by_hand=True) if district.roster else stop
        for stop in changed
        if stop != district.stops_by_key[stop.key]
    }
    return replace(district, stops=tuple(by_key.get(stop.key, stop) for stop in district.stops))


def _crossings(scenario: Scenario, stop_id: str, context: Context) -> Iterator[str]:
    """Yield each call at the stop for which its students must cross the street."""
    if not (scenario.has_plan and scenario.district.streets):
        return
    travel = context.find_travel(scenario.district, scenario.rules)
    for bus, trip in scenario.plan.trips():
        for at, visit in enumerate(trip.visits):
            if visit.stop == stop_id and travel.must_cross(
                travel.stop_approaches(scenario.district, trip)[at]
            ):
                yield f"bus {bus.id} in the {PERIOD_NAMES[bus.period]}"
