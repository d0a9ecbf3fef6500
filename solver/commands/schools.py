"""Commands that change schools and the fleet."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from operator import attrgetter
from typing import Any, TypeVar

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_district, with_schools
from solver.commands.lookup import school_with_key
from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.errors import InputError
from solver.model.fleet import BusType, Yard
from solver.model.groups import school_groups, with_only_groups
from solver.model.keys import Key
from solver.model.rule_settings import MOST_LOADING_MINUTES
from solver.model.scenario import Scenario
from solver.model.sessions import linked_schools, with_entries, with_sessions_settled
from solver.model.sheet_details import SheetDetail, SheetDetails
from solver.model.wording import clock, listed
from solver.scenarios.week_bells import NewBell, bells_of, grouped_bells, shown_bell, with_new_bells

MOST_SHIFT_MINUTES = 180
Row = TypeVar("Row", BusType, Yard)


@dataclass(frozen=True)
class SetBell(Command):
    """Set one of a school's bells. It takes the place of any shift that the search had chosen.

    A weekday that has a bell of its own, such as an early release, keeps it.
    """

    school: Key
    period: Period
    seconds: float
    """The bell time, in seconds after midnight."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set the bell time, and retime the school's trips."""
        given = before.district_as_given
        school = school_with_key(self.school, given)
        if school.shuttle_to:
            raise InputError("A shuttle has no bells. Change its times in the student's form.")
        old_bell = school.shown_bell(self.period) or school.on(EVERY_DAY).shown_bell(self.period)
        days = [
            day
            for day, times in grouped_bells(bells_of(school, given))
            if not day.special and shown_bell(times, self.period) == old_bell
        ]
        bells = [NewBell(day, self.period, self.seconds) for day in days or [Day()]]
        time = clock(self.seconds, twelve_hour=True)
        title = f"Set the {PERIOD_NAMES[self.period]} bell at {school.name} to {time}"
        return Change(with_bells_set(before, school, bells, context), title)


@dataclass(frozen=True)
class SetBellRange(Command):
    """Say how far the search may move a school's bells. Two zeros lock them."""

    school: Key
    earlier_minutes: float | None
    later_minutes: float | None

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set how many minutes earlier and later the solver may move a school's bell times.

        Raises `InputError` if either is out of range.
        """
        earlier, later = self.earlier_minutes, self.later_minutes
        for minutes in earlier, later:
            if minutes is not None and not 0 <= minutes <= MOST_SHIFT_MINUTES:
                raise InputError(
                    f"Enter from 0 to {MOST_SHIFT_MINUTES} minutes for how much earlier or later "
                    "a bell may move."
                )
        school = school_with_key(self.school, before.district)
        school = before.district.real_school(school.id)
        school = replace(school, earlier_minutes=earlier, later_minutes=later)
        if earlier == later == 0:
            title = f"Lock the bell times at {school.name}"
        else:
            title = f"Set how far the bell times at {school.name} may move"
        return Change(_with_school(before, school, context), title)


@dataclass(frozen=True)
class SetLoadingTime(Command):
    """Set how long after dismissal a school's buses may leave. None uses the rules' figure."""

    school: Key
    minutes: float | None

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set the school's loading time, and retime its afternoon trips."""
        if self.minutes is not None and not 0 <= self.minutes <= MOST_LOADING_MINUTES:
            raise InputError(
                f"Enter a loading time from 0 to {MOST_LOADING_MINUTES} minutes, or leave it "
                "empty to use the default."
            )
        school = school_with_key(self.school, before.district)
        school = before.district.real_school(school.id)
        school = replace(school, loading_minutes=self.minutes)
        length = "the default" if self.minutes is None else f"{self.minutes:g} min"
        title = f"Set the loading time at {school.name} to {length}"
        return Change(_with_school(before, school, context), title)


@dataclass(frozen=True)
class AdoptBells(Command):
    """Make the bells that the search chose the ones that later solves start from."""

    def apply(self, before: Scenario, _context: Context) -> Change:
        """Make the bell times that the solver chose the ones that later solves start from."""
        after = replace(before, bell_shifts={}, bell_steps=()) if before.bell_shifts else before
        return Change(after, "Adopt the new bell times")


@dataclass(frozen=True)
class SetGroups(Command):
    """Say which schools may share trips."""

    groups: tuple[tuple[Key, ...], ...]

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set which schools' students may ride together on one trip, and adjust the plan."""
        groups = [
            tuple(school_with_key(key, before.district).id for key in keys) for keys in self.groups
        ]
        district = with_only_groups(before.district, [group for group in groups if len(group) > 1])
        school_groups(district, before.rules)  # This refuses a group that is too large.
        after = with_district(before, district, context, serves_new_stops=False)
        return Change(after, "Choose the schools that share trips")


@dataclass(frozen=True)
class SetFleet(Command):
    """Set the district's types of bus, its yards, and how many students share a seat."""

    fleet: tuple[BusType, ...]
    yards: tuple[Yard, ...]
    riders_per_seat: Mapping[Key, float] = field(default_factory=dict)
    """The new value for each school, by its key. A school that is not listed keeps its own."""
    seen_fleet: tuple[BusType, ...] | None = None
    seen_yards: tuple[Yard, ...] = ()
    """The fleet and yards that the planner saw. What they left alone keeps any later change."""
    names: tuple[SheetDetail, ...] = ()
    """The drivers and aides that a loaded list of buses names. Other buses keep theirs."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Store the fleet, and give the plan's buses the new details of their types."""
        fleet, yards = self.fleet, self.yards
        if self.seen_fleet is not None:
            fleet = _merge_rows(self.seen_fleet, fleet, before.district.fleet, ("name", "yard"))
            yards = _merge_rows(self.seen_yards, yards, before.district.yards, ("name",))
        schools = tuple(
            replace(school, riders_per_seat=self.riders_per_seat[school.key])
            if school.key in self.riders_per_seat
            else school
            for school in before.district.schools
        )
        details = before.district.sheet_details.updated(SheetDetails(self.names).texts)
        district = replace(
            before.district, schools=schools, fleet=fleet, yards=yards, sheet_details=details
        )
        return Change(with_district(before, district, context), "Change the fleet")


def _merge_rows(
    seen: tuple[Row, ...],
    typed: tuple[Row, ...],
    stored: tuple[Row, ...],
    key_columns: tuple[str, ...],
) -> tuple[Row, ...]:
    """Apply a planner's edits to the table of bus types or yards, keeping others' changes.

    `seen` is the table that they were shown, `typed` is what they made of it, and `stored` is the
    table as it is saved now. `key_columns` identify a row.
    """
    if seen == stored:
        return typed
    key_of = attrgetter(*key_columns)
    seen_rows = {key_of(row): row for row in seen}
    typed_rows = {key_of(row): row for row in typed}
    rows = {key_of(row): row for row in stored}
    for removed_key in seen_rows.keys() - typed_rows.keys():
        rows.pop(removed_key, None)
    for key, row in typed_rows.items():
        if key in seen_rows and key in rows:
            rows[key] = replace(rows[key], **_changed_columns(seen_rows[key], row))
        elif row != seen_rows.get(key):
            rows[key] = row
    return tuple(rows.values())


def _changed_columns(seen: Row, typed: Row) -> dict[str, Any]:
    """Return the new value of each column that the planner edited in a row of bus types or yards.

    `seen` is the row that they were shown, and `typed` is what they made of it.
    """
    seen_values = asdict(seen)
    changed = {
        column: value for column, value in asdict(typed).items() if value != seen_values[column]
    }
    if changed.keys() & {"count", "numbers"}:  # A list of bus numbers must agree with its count.
        changed |= {column: getattr(typed, column) for column in ("count", "numbers")}
    return changed


def with_bells_set(
    before: Scenario, school: School, bells: list[NewBell], context: Context
) -> Scenario:
    """Set some bells of a school as it was given, in place of any shift that the search chose.

    The search moves schools that a shuttle joins together, so their shifts are all taken back.
    """
    given = before.district_as_given
    linked = next((ids for ids in linked_schools(given) if school.real_id in ids), {school.real_id})
    if others := sorted(filter(before.bell_shifts.get, linked - {school.real_id})):
        context.cautions.append(
            f"A shuttle joins this school to {listed([given.school(each).name for each in others])}"
            ", so this change also takes back the search's move of the bells there."
        )
    entries = (entry for entry in given.schools if entry.real_id in linked)
    unshifted = with_entries(before.district, *entries)
    district = with_entries(unshifted, with_new_bells(school, unshifted, bells))
    district = with_sessions_settled(district, unshifted)
    context.cautions += _unmoved_shuttle_cautions(school.id, unshifted, district)
    after = with_schools(before, district, context)
    shifts = {other: shift for other, shift in after.bell_shifts.items() if other not in linked}
    return replace(after, bell_shifts=shifts)


def _unmoved_shuttle_cautions(school_id: str, old: District, new: District) -> Iterator[str]:
    """Point out each shuttle to a school that keeps its times, though the school's start moved."""
    was, now = (district.school(school_id).on(EVERY_DAY) for district in (old, new))
    if was.shown_bell("am") == now.shown_bell("am"):
        return
    for shuttle in new.schools:
        if shuttle.shuttle_to == school_id and shuttle.week == old.school(shuttle.id).week:
            due = clock(shuttle.on(EVERY_DAY).due_time or 0, twelve_hour=True)
            yield (
                f"The shuttle from {new.school(shuttle.main_school).name} is still due at "
                f"{now.name} at {due}. If that time changes with the bell, change it in its "
                "students' forms."
            )


def _with_school(before: Scenario, changed: School, context: Context) -> Scenario:
    """Return the scenario with one school replaced, and its plan retimed to suit."""
    schools = tuple(
        changed if school.key == changed.key else school for school in before.district.schools
    )
    return with_district(before, replace(before.district, schools=schools), context)
