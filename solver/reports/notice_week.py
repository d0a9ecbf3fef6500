"""Lay out a child's week for their notice, with one line for the days that are the same."""

from typing import Any, Literal, NamedTuple

from solver.evaluation.assignments import Journey
from solver.model.days import Day, special_names
from solver.model.district import Period
from solver.model.session_bells import schools_on
from solver.reports.day_names import alike_days, unchanged_special_days
from solver.reports.households import Child
from solver.reports.notice_stops import (
    ride_text,
    school_time,
    stop_title_and_note,
    waiting_place,
)
from solver.reports.notice_words import Words
from solver.reports.report_data import ReportData

Column = Literal["am", "shuttle", "pm"]
COLUMNS: tuple[Column, ...] = "am", "shuttle", "pm"


class _Need(NamedTuple):
    """One direction of one of a child's journeys."""

    journey: Journey
    period: Period

    @property
    def column(self) -> Column:
        return "shuttle" if self.journey.place.school else self.period

    @property
    def at_school(self) -> float:
        return school_time(*self) if self.period in self.journey.rides else 0


def week_table(data: ReportData, words: Words, child: Child) -> dict[str, Any]:
    """Build the table of a child's week: its headings, its lines, and a note on special days.

    A special day has lines of its own only if it changes something for this child.
    """
    specials = special_names(data.district.days)
    weekdays = data.district.known_weekdays
    days = [Day(letter, name) for name in ("", *specials) for letter in weekdays]
    needs = {day: _needs_on(child, day) for day in days}
    has_shuttle = any(journey.place.school for journey in child.all_journeys)
    columns = [column for column in COLUMNS if column != "shuttle" or has_shuttle]
    # The time at school is left out, since it may move by a minute with the number of riders.
    contents = {
        day: _line(data, words, child, day, columns, [(need, 0) for need in needs[day]])
        for day in days
    }
    lines, unchanged = [], unchanged_special_days(days, contents)
    for name in "", *(name for name in specials if name not in unchanged):
        shown = {
            day: contents[day]
            for day in days
            if day.special == name and (not name or needs[day] or needs[Day(day.weekdays)])
        }
        for group in _with_rides_first(alike_days(shown), needs):
            timed = [
                (same[0], (max if same[0].period == "am" else min)(each.at_school for each in same))
                for same in zip(*(needs[day] for day in group), strict=True)
            ]
            line = _line(data, words, child, group[0], columns, timed)
            lines.append({"days": words.days(group), **line})
    notes = [words.say("nothing_changes", days=words.special_days(unchanged))] if unchanged else []
    if any(entry["crosses"] for line in lines for cell in line["cells"] for entry in cell):
        notes.insert(0, words.say("where_crosses"))
    return {
        "headings": [words.say(f"way_{column}") for column in columns],
        "lines": lines,
        "note": " ".join(notes),
    }


def _with_rides_first(groups: list[list[Day]], needs: dict[Day, list[_Need]]) -> list[list[Day]]:
    """Keep lines in the order of the week, but put those with no ride last."""
    return sorted(groups, key=lambda group: not needs[group[0]])


def _needs_on(child: Child, day: Day) -> list[_Need]:
    """List the rides that a household is told of on one weekday, in the order of the day."""
    journeys = child.journeys_on(day)
    needs = [_Need(journey, period) for journey in journeys for period in journey.periods]
    return sorted(needs, key=lambda need: (need.column, need.at_school))


def _line(
    data: ReportData,
    words: Words,
    child: Child,
    day: Day,
    columns: list[Column],
    timed_needs: list[tuple[_Need, float]],
) -> dict[str, Any]:
    """Build a day's cells, or a note if it has no ride. Each need comes with its time at school."""
    no_ride = "not_this_stop" if child.has_other_home else "no_ride"
    if not timed_needs:
        reason = "no_school" if _stays_home(data, child, day) else no_ride
        return {"cells": [], "note": words.say(reason)}
    cells = []
    for column in columns:
        entries = [
            _entry(data, words, child, *timed) for timed in timed_needs if timed[0].column == column
        ]
        cells.append(
            entries or [_note(words.say("no_shuttle" if column == "shuttle" else no_ride))]
        )
    return {"cells": cells, "note": ""}


def _stays_home(data: ReportData, child: Child, day: Day) -> bool:
    """Tell whether the child's school or session is shut on this day."""
    ids = child.student.school, child.student.session
    schools = [school for school in data.district.schools if school.id in ids]
    return any(school.is_closed for school in schools_on(schools, day))


def _entry(
    data: ReportData, words: Words, child: Child, need: _Need, at_school: float
) -> dict[str, Any]:
    """Describe one ride and where it begins or ends, or say why there is no bus for it."""
    journey, period = need
    if period not in journey.rides:
        if journey.stop:
            return _note(words.say("not_planned"))
        title, _ = stop_title_and_note(data, words, [journey._replace(periods=(period,))])
        return _note(f"{title}.")
    assert journey.stop is not None
    if journey.place.school:
        origin = data.district.real_school(journey.school)
        destination = data.district.school(journey.place.school)
        where = words.say("shuttle", origin=origin.name, destination=destination.name)
    elif len({waiting_place(each) for each in child.all_journeys if not each.place.school}) > 1:
        where, _ = stop_title_and_note(data, words, [journey])
    else:
        where = ""  # The child's only stop is named just above.
    return {**ride_text(data, words, journey, period, at_school)._asdict(), "where": where}


def _note(text: str) -> dict[str, Any]:
    return {"bus": "", "time": "", "where": "", "note": text, "crosses": False}
