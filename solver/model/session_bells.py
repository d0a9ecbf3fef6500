"""Work out when a half-day session meets, or a shuttle runs, on one kind of day.

Their stated times need not mention their school's late starts, early releases or special days.
On such a day a session keeps within the school's hours, and is not held if too little of it is
left. A shuttle runs only while both of its schools are open, or else just before or after school.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from solver.model.days import EVERY_DAY, Day
from solver.model.school import DayBells, School, Times

LEAST_SHARE_OF_CLASS = 0.5
"""A session that its school's hours cut to less than this share of its length is not held."""


def schools_on(schools: Sequence[School], day: Day) -> tuple[School, ...]:
    """Return these schools, sessions and shuttles with the times that each has on this day."""
    by_id = {school.id: school for school in schools}
    return tuple(
        _entry_on(school, by_id, day) if school.main_school else school.on(day)
        for school in schools
    )


def stated_week(school: School) -> tuple[DayBells, ...]:
    """Return a school's times as rows, even if they are the same on every day."""
    return school.week or (DayBells(EVERY_DAY, school.times),)


def _entry_on(entry: School, schools: Mapping[str, School], day: Day) -> School:
    entry = replace(entry, week=stated_week(entry))
    main, times = schools[entry.main_school], entry.on(day).times
    rows = [row for row in entry.week if row.times == times and row.day.includes_any(day.weekdays)]
    if times == Times() or main.on(day).is_closed:
        return replace(entry, **Times()._asdict())
    stated_for = max(rows, key=lambda row: row.day.special == day.special).day
    if not entry.shuttle_to:
        times = _session_times(times, main.on(stated_for), main.on(day))
    else:
        times = _shuttle_times(entry.on(day), main, schools[entry.shuttle_to], stated_for, day)
    return replace(entry, **times._asdict())


def _shuttle_times(
    shuttle: School, origin: School, destination: School, stated_for: Day, day: Day
) -> Times:
    """Fit a shuttle's times to one day. One that runs before or after school follows the bell."""
    let_out, due = shuttle.end_time, shuttle.due_time
    if let_out is None or due is None:
        return Times()
    usual_end, todays_end = (origin.on(each).shown_bell("pm") for each in (stated_for, day))
    usual_start, todays_start = (
        destination.on(each).shown_bell("am") for each in (stated_for, day)
    )
    if usual_end and todays_end and let_out >= usual_end:
        seconds = todays_end - usual_end
        return Times() if destination.on(day).is_closed else shuttle.times.shifted(0, seconds)
    seconds = (
        todays_start - usual_start if usual_start and todays_start and due <= usual_start else 0
    )
    is_open = (
        _is_open_at(time + seconds, school.on(stated_for).shifted(seconds, 0), school.on(day))
        for time, school in [(let_out, origin), (due, destination)]
    )
    return shuttle.times.shifted(0, seconds) if all(is_open) else Times()


def _session_times(stated: Times, usual: School, today: School) -> Times:
    """Fit a session's times, which were stated for its school's `usual` bells, to today's."""
    start, end = stated.start_time, stated.end_time
    usual_start, usual_end = usual.shown_bell("am"), usual.shown_bell("pm")
    todays_start, todays_end = today.shown_bell("am"), today.shown_bell("pm")
    am_seconds = pm_seconds = 0.0
    if start is not None and todays_start is not None and todays_start != usual_start:
        am_seconds = todays_start - start if start == usual_start else max(0, todays_start - start)
    if end is not None and todays_end is not None and todays_end != usual_end:
        pm_seconds = todays_end - end if end == usual_end else min(0, todays_end - end)
    if start is not None and end is not None:
        seconds_left = end + pm_seconds - start - am_seconds
        if seconds_left < LEAST_SHARE_OF_CLASS * (end - start):
            return Times()
    return stated.shifted(am_seconds, pm_seconds)


def _is_open_at(time: float, usual: School, today: School) -> bool:
    """Tell whether today's bells leave a school open at a time that suits its `usual` ones."""
    if today.is_closed:
        return False
    start, end = today.shown_bell("am"), today.shown_bell("pm")
    starts_too_late = start is not None and start > max(time, usual.shown_bell("am") or 0)
    ends_too_soon = end is not None and end < min(time, usual.shown_bell("pm") or time)
    return not (starts_too_late or ends_too_soon)
