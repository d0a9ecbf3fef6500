"""Commands that change a school's bells by weekday, its sessions, and the special days."""

from dataclasses import dataclass, replace

from solver.commands.command import Change, Command, Context
from solver.commands.following import with_schools
from solver.commands.lookup import school_with_key
from solver.commands.schools import with_bells_set
from solver.commands.student_days import checked_weekdays
from solver.commands.typed_times import typed_time
from solver.model.day_pairs import special_day_names
from solver.model.days import EVERY_WEEKDAY, Day
from solver.model.district import District, Period
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.school import DayBells, School, Times
from solver.model.sessions import make_session, session_name, sessions_of, with_entries
from solver.model.wording import counted, listed
from solver.scenarios.week_bells import (
    SHUT,
    Bells,
    NewBell,
    bells_of,
    grouped_bells,
    shown_bell,
)

MOST_SPECIAL_MINUTES = 360
MOST_NAME_CHARACTERS = 40
LATEST_MORNING_CLASS_SECONDS = 10 * 3600
"""A half-day session that starts before this time of day is a morning class."""


@dataclass(frozen=True)
class BellCell:
    """One bell as the planner typed it, such as "1:00 PM". It is empty for no classes."""

    weekdays: str
    period: Period
    value: str
    special: str = ""

    @property
    def seconds(self) -> float | None:
        if not self.value.strip():
            return None
        return typed_time(self.value, "bell time", is_dismissal=self.period == "pm")


@dataclass(frozen=True)
class SetDayBells(Command):
    """Set a school's or a session's bells on some weekdays, or on a special day."""

    school: Key
    cells: tuple[BellCell, ...] = ()
    """The bells that change. The others stay as they are."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Set the bells, and adjust the plan of each day that they change."""
        school = school_with_key(self.school, before.district_as_given)
        if school.shuttle_to:
            raise InputError("A shuttle has no bells. Change its times in the student's form.")
        bells = [
            NewBell(
                Day(checked_weekdays(cell.weekdays), cell.special),
                cell.period,
                cell.seconds,
            )
            for cell in self.cells
        ]
        if bells and (minutes := before.bell_shifts.get(school.real_id)):
            context.cautions.append(
                f"The search moved this school's bells by {counted(abs(minutes), 'minute')}, and "
                "this change takes that back on every day. To keep those bells, first press "
                '"Make these the scenario\'s bell times".'
            )
        after = with_bells_set(before, school, bells, context) if bells else before
        return Change(after, f"Change the bells at {school.name}")


@dataclass(frozen=True)
class AddSession(Command):
    """Give a school a half-day session, which students can then be put in."""

    school: Key
    name: str
    starts: str
    ends: str
    """Its bells as the planner typed them, such as "11:30 AM"."""
    days: str = EVERY_WEEKDAY

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the session. No ride changes until a student is put in it."""
        district, name = before.district, _checked_name(self.name, "session")
        school = district.real_school(school_with_key(self.school, district).id)
        taken = (session_name(other) for other in sessions_of(district.schools, school.id))
        if name.casefold() in map(str.casefold, taken):
            raise InputError(f'{school.name} already has a session called "{name}".')
        if not (weekdays := checked_weekdays(self.days)):
            raise InputError("Choose the days on which the session meets.")
        times = Times(
            typed_time(self.starts, "start time", is_dismissal=False),
            typed_time(self.ends, "end time", is_dismissal=True),
        )
        shift_seconds = 60 * before.bell_shifts.get(school.id, 0)
        bells = DayBells(Day(weekdays), times.shifted(shift_seconds, shift_seconds))
        session = make_session(school, name, [bells])
        if session.id in district.school_places:
            raise InputError(f'The name "{name}" is in use at {school.name}. Choose another.')
        after = with_schools(before, with_entries(district, session), context)
        return Change(after, f"Add the session {session.name}")


@dataclass(frozen=True)
class RemoveSession(Command):
    """Remove a half-day session. Its students then attend for the full day."""

    session: Key

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the session, and give its students rides at their school's own bells."""
        district = before.district
        session = school_with_key(self.session, district)
        if not session.main_school or session.shuttle_to:
            raise InputError(f"{session.name} is not a half-day session.")
        if not district.roster and any(stop.school == session.id for stop in district.stops):
            raise InputError(f"{session.name} still has stops. Delete them first.")
        members = [
            key for key, child in district.students_by_key.items() if child.session == session.id
        ]
        if members:
            context.cautions.append(
                f"{counted(len(members), 'student')} in this session will ride at the full day's "
                "bells instead."
            )
        others = tuple(school for school in district.schools if school is not session)
        after = with_schools(before, replace(district, schools=others), context)
        return Change(after, f"Remove the session {session.name}", tuple(members))


@dataclass(frozen=True)
class AddSpecialDay(Command):
    """Give every school a special day, such as a two-hour delay, and make a plan for it."""

    name: str = "Two-hour delay"
    later_minutes: int = 120
    """How much later than usual each school starts."""
    earlier_minutes: int = 0
    """How much earlier each one ends."""
    holds_morning_classes: bool = False
    """Whether morning half-day classes meet after a late start. They then end later too."""

    def apply(self, before: Scenario, context: Context) -> Change:
        """Add the day's bells to every school. The plans of the other days stay as they are."""
        district, name = before.district, _checked_name(self.name, "special day")
        if name.casefold() in map(str.casefold, special_day_names(district)):
            raise InputError(f'There is already a special day called "{name}".')
        for minutes in self.later_minutes, self.earlier_minutes:
            if not 0 <= minutes <= MOST_SPECIAL_MINUTES:
                raise InputError(f"Enter from 0 to {MOST_SPECIAL_MINUTES} minutes.")
        changed, shut = [], []
        for school in district.schools:
            if special := self._special_times(school, district, name):
                bells = bells_of(school, district) | special
                rows = [row for row in grouped_bells(bells) if row.day.special == name]
                week = school.week or (DayBells(Day(), school.times),)
                changed.append(replace(school, week=(*week, *rows)))
                shut += [school.name] if any(row.times == SHUT for row in rows) else []
        district = with_entries(district, *changed)
        if not any(day.special == name for day in district.days):
            raise InputError("No school would have classes on that day. Enter fewer minutes.")
        if shut:
            context.cautions.append(f"Classes are not held on that day at {listed(shut, 10)}.")
        return Change(with_schools(before, district, context), f"Add the special day {name}")

    def _special_times(self, school: School, district: District, name: str) -> Bells:
        """Return a school's times on the special day, or none if they follow from its school's."""
        usual = {day: times for day, times in bells_of(school, district).items() if not day.special}
        later, earlier = 60 * self.later_minutes, 60 * self.earlier_minutes
        if school.main_school and not (later and _is_morning_class(school, usual)):
            return {}
        special = {}
        for day, times in usual.items():
            if school.main_school:
                times = times.shifted(later, later) if self.holds_morning_classes else SHUT
            else:
                times = times.shifted(later, -earlier)
            start, end = shown_bell(times, "am"), shown_bell(times, "pm")
            has_no_time = start is not None and end is not None and end <= start
            special[Day(day.weekdays, name)] = SHUT if has_no_time else times
        return special


@dataclass(frozen=True)
class RemoveSpecialDay(Command):
    """Take a special day away from every school, along with its plan."""

    name: str

    def apply(self, before: Scenario, context: Context) -> Change:
        """Remove the day's bells. The plans of the other days stay as they are."""
        district = before.district
        if self.name not in special_day_names(district):
            raise InputError(f'There is no longer a special day called "{self.name}".')
        schools = tuple(_without_special_day(school, self.name) for school in district.schools)
        after = with_schools(before, replace(district, schools=schools), context)
        return Change(after, f"Remove the special day {self.name}")


def _without_special_day(school: School, name: str) -> School:
    rows = tuple(row for row in school.week if row.day.special != name)
    if len(rows) == 1 and rows[0].day == Day() and not school.main_school:
        return replace(school, week=(), **rows[0].times._asdict())
    return replace(school, week=rows)


def _is_morning_class(entry: School, usual: Bells) -> bool:
    starts = (times.start_time for times in usual.values() if times.start_time is not None)
    return not entry.shuttle_to and any(start < LATEST_MORNING_CLASS_SECONDS for start in starts)


def _checked_name(typed: str, noun: str) -> str:
    name = " ".join(typed.split())
    if not 0 < len(name) <= MOST_NAME_CHARACTERS:
        raise InputError(
            f"Enter a name for the {noun}, of up to {MOST_NAME_CHARACTERS} characters."
        )
    return name
