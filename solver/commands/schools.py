"""Commands that change schools and the fleet."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from operator import attrgetter
from typing import TypeVar

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_district
from solver.commands.lookup import school_with
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.errors import InputError
from solver.model.fleet import BusType, Yard
from solver.model.groups import school_groups, with_only_groups
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.wording import clock

MOST_SHIFT_MINUTES = 180
Row = TypeVar("Row", BusType, Yard)


@dataclass(frozen=True)
class SetBell(Command):
    """Set one of a school's bells. It takes the place of any shift that the search had chosen."""

    school: Key
    period: Period
    seconds: float

    def apply(self, before: Scenario, context: Context) -> Change:
        school = self._with_bell(school_with(self.school, before.district_as_given))
        if school.start_time and school.end_time and school.end_time <= school.start_time:
            raise InputError(f"{school.name} would end before it starts.")
        after = _with_school(before, school, context)
        shifts = {other: by for other, by in after.bell_shifts.items() if other != school.id}
        time = clock(self.seconds, twelve_hour=True)
        title = f"Set the {PERIOD_NAMES[self.period]} bell of {school.name} to {time}"
        return Change(replace(after, bell_shifts=shifts), title)

    def _with_bell(self, school: School) -> School:
        """A school's own window moves with its bell."""
        old, is_morning = school.shown_bell(self.period), self.period == "am"
        if old is not None:
            by = self.seconds - old
            return school.shifted(by, 0) if is_morning else school.shifted(0, by)
        if is_morning:
            return replace(school, start_time=self.seconds)
        return replace(school, end_time=self.seconds)


@dataclass(frozen=True)
class SetBellRange(Command):
    """Say how far the search may move a school's bells. Two zeros lock them."""

    school: Key
    earlier_minutes: float | None
    later_minutes: float | None

    def apply(self, before: Scenario, context: Context) -> Change:
        ends = self.earlier_minutes, self.later_minutes
        if any(end is not None and not 0 <= end <= MOST_SHIFT_MINUTES for end in ends):
            raise InputError(f"A bell may move from 0 to {MOST_SHIFT_MINUTES} minutes each way.")
        school = school_with(self.school, before.district)
        school = replace(school, earlier_minutes=ends[0], later_minutes=ends[1])
        action = "Lock" if ends == (0, 0) else "Set the range of"
        return Change(_with_school(before, school, context), f"{action} the bells of {school.name}")


@dataclass(frozen=True)
class AdoptBells(Command):
    """Make the bells that the search chose the ones that later solves start from."""

    def apply(self, before: Scenario, _context: Context) -> Change:
        after = replace(before, bell_shifts={}, bell_steps=()) if before.bell_shifts else before
        return Change(after, "Adopt the search's bells")


@dataclass(frozen=True)
class SetGroups(Command):
    """Say which schools may share trips."""

    groups: tuple[tuple[Key, ...], ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        groups = [tuple(school_with(key, before.district).id for key in g) for g in self.groups]
        district = with_only_groups(before.district, [group for group in groups if len(group) > 1])
        school_groups(district, before.rules)  # refuses a group that is too large
        after = with_district(before, district, context, serves_new_stops=False)
        return Change(after, "Choose the schools that share trips")


@dataclass(frozen=True)
class SetFleet(Command):
    fleet: tuple[BusType, ...]
    yards: tuple[Yard, ...]
    riders_per_seat: Mapping[Key, float] = field(default_factory=dict)
    """By school. A school that is not listed keeps its own."""
    seen_fleet: tuple[BusType, ...] | None = None
    seen_yards: tuple[Yard, ...] = ()
    """What the planner started from. What they left alone keeps any change made since."""

    def apply(self, before: Scenario, context: Context) -> Change:
        fleet, yards = self.fleet, self.yards
        if self.seen_fleet is not None:
            fleet = _merged(self.seen_fleet, fleet, before.district.fleet, ("name", "yard"))
            yards = _merged(self.seen_yards, yards, before.district.yards, ("name",))
        schools = tuple(
            replace(school, riders_per_seat=self.riders_per_seat[school.key])
            if school.key in self.riders_per_seat
            else school
            for school in before.district.schools
        )
        district = replace(before.district, schools=schools, fleet=fleet, yards=yards)
        return Change(with_district(before, district, context), "Change the fleet")


def _merged(
    seen: tuple[Row, ...], typed: tuple[Row, ...], stored: tuple[Row, ...], key: tuple[str, ...]
) -> tuple[Row, ...]:
    """Make the planner's changes, from `seen` to `typed`, to the rows that are `stored` now."""
    if seen == stored:
        return typed
    key_of = attrgetter(*key)
    seen_rows, typed_rows, rows = (
        {key_of(row): row for row in table} for table in (seen, typed, stored)
    )
    for removed in seen_rows.keys() - typed_rows.keys():
        rows.pop(removed, None)
    for name, row in typed_rows.items():
        if name in seen_rows and name in rows:
            was = asdict(seen_rows[name])
            changed = {
                column: value for column, value in asdict(row).items() if value != was[column]
            }
            if changed.keys() & {"count", "numbers"}:  # a list of buses must agree with its count
                changed |= {column: getattr(row, column) for column in ("count", "numbers")}
            rows[name] = replace(rows[name], **changed)
        elif row != seen_rows.get(name):
            rows[name] = row
    return tuple(rows.values())


def _with_school(before: Scenario, changed: School, context: Context) -> Scenario:
    schools = tuple(changed if s.key == changed.key else s for s in before.district.schools)
    return with_district(before, replace(before.district, schools=schools), context)
