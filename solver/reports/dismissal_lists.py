"""Make each school's dismissal list: which bus each student takes home, by bus and by name."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from itertools import groupby
from typing import Any, NamedTuple

from solver.evaluation.assignments import journeys
from solver.evaluation.care import students_at
from solver.model.day_titles import days_title
from solver.model.days import EVERY_DAY, Day, joined_days
from solver.model.district import School
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.sessions import session_name
from solver.model.student import Student, grade_label
from solver.model.wording import counted
from solver.reports.briefing import letterhead
from solver.reports.day_names import alike_days, other_days_sentences, unchanged_special_days
from solver.reports.report_data import ReportData
from solver.reports.school_stop_names import SchoolStopNames
from solver.reports.typesetting import typeset_in_parts

NO_BUS = "NO BUS"
"""What stands in place of a bus for a student who needs a ride home and has none."""
Labels = dict[Key, list[str]]
"""The name and grade of each student who rides home from a school on any day, in order of name."""


class Departure(NamedTuple):
    """One trip's leaving a school."""

    minute: int
    bus: str
    trip: str
    time: str
    remark: str
    """The half-day session or the shuttle that it is for, if any."""
    is_shuttle: bool = False

    @property
    def leaves(self) -> str:
        return f"Shuttle, {self.time}" if self.is_shuttle else self.time


class Dismissal(NamedTuple):
    """How one student leaves a school on one day."""

    student: Key
    departure: Departure | None
    """None if they need a ride and the plan has none for them."""
    stop: str = ""


def dismissal_lists(data: ReportData) -> bytes:
    """Make the dismissal lists as one PDF, with each school on pages of its own."""
    heading = letterhead(data, "schools")
    schools = dismissal_contents(data)

    def parts() -> Iterator[dict[str, Any]]:
        for index, school in enumerate(schools):
            data.progress.checkpoint(index / len(schools))
            yield {**heading, "school": school}

    return typeset_in_parts("dismissal", parts(), f"{data.district.name}: dismissal lists")


def dismissal_contents(data: ReportData) -> list[dict[str, Any]]:
    """Build each school's lists for dismissal.typ. Raise `InputError` if there are none."""
    data.require_roster()
    if "pm" not in data.periods:
        raise InputError(
            "This plan has no trips home, so there is no dismissal list. Plan the afternoon too."
        )
    weeks = defaultdict[str, dict[Day, list[Dismissal]]](dict)
    for day_data in data.days:
        for school_id, dismissal in dismissals_of(day_data, data.school_stop_names):
            weeks[school_id].setdefault(day_data.district.day, []).append(dismissal)
    schools = data.printed_schools(weeks)
    return [_school_lists(data, school, weeks[school.id]) for school in schools]


def dismissals_of(
    data: ReportData,
    stop_names: SchoolStopNames,
    students: Container[Key] | None = None,
) -> Iterator[tuple[str, Dismissal]]:
    """Yield each ride away from a school on one day, with the id of the real school.

    `students` limits the rides to those keys.
    """
    district = data.district
    for bus, trip in data.scenario.plan.during("pm").trips():
        for part in trip.parts():
            entry = district.school(part.school)
            remark = f"Session: {session_name(entry)}" if entry.main_school else ""
            if entry.shuttle_to:
                remark = f"Shuttle to {district.school(entry.shuttle_to).name}"
            time = data.display.time(part.depart)
            departure = Departure(
                int(part.depart // 60), bus.id, trip.id, time, remark, bool(entry.shuttle_to)
            )
            for visit in part.visits:
                stop = district.stop(part.school, visit.stop)
                for student in students_at(district, [visit]):
                    if students is None or student.key in students:
                        name = stop_names.of(stop, entry.real_id, student)
                        yield entry.real_id, Dismissal(student.key, departure, name)
    for journey in journeys(data.scenario, students):
        needs_ride = "pm" in journey.periods and journey.assignment.status != "walks"
        if needs_ride and "pm" not in journey.rides:
            yield district.school(journey.school).real_id, Dismissal(journey.student.key, None)


def _school_lists(
    data: ReportData, school: School, week: dict[Day, list[Dismissal]]
) -> dict[str, Any]:
    """Build one school's lists, with one for each set of days that are alike."""
    week = {day: sorted(dismissals, key=repr) for day, dismissals in week.items()}
    unchanged = unchanged_special_days(data.district.days, week)
    week = {day: dismissals for day, dismissals in week.items() if day.special not in unchanged}
    groups = alike_days({day: (day.special, dismissals) for day, dismissals in week.items()})
    groups.sort(key=lambda days: (days[0].special, -len(joined_days(days)[0].weekdays)))
    everyone = {dismissal.student for dismissals in week.values() for dismissal in dismissals}
    labels = student_labels(data, everyone)
    remarks = list(other_days_sentences(data.district, list(week), unchanged))
    lists = []
    for days in groups:
        others = [day for other in groups if other is not days for day in other]
        sentences = [f"Use another list on: {days_title(others)}."] if others else []
        lists.append(
            {
                "days": days_title(days) if data.district.days != (EVERY_DAY,) else "",
                "other_days": " ".join(sentences + ([] if days[0].special else remarks)),
                "buses": list(rows_by_bus(data, week[days[0]], labels)),
                "names": list(rows_by_name(week[days[0]], labels)),
            }
        )
    return {"name": school.name, "lists": lists}


def rows_by_bus(
    data: ReportData, dismissals: list[Dismissal], labels: Labels
) -> Iterator[dict[str, Any]]:
    """Yield each departure with its students, in order of time. Those with no bus come first."""
    students = data.district.students_by_key

    def order(dismissal: Dismissal) -> tuple[object, ...]:
        leaving = dismissal.departure or Departure(-1, "", "", "", "")
        return leaving.minute, len(leaving.bus), leaving, _name_order(students[dismissal.student])

    for departure, group in groupby(sorted(dismissals, key=order), lambda each: each.departure):
        rows = [[*labels[key], stop, needs_text(students[key])] for key, _, stop in group]
        title, facts = NO_BUS, ["Needs a ride home, but the plan has none. Call the office"]
        if departure:
            title, facts = f"Bus {departure.bus}", [f"Leaves {departure.time}", departure.remark]
        facts.append(counted(len(rows), "student"))
        yield {"title": title, "facts": " · ".join(filter(None, facts)), "rows": rows}


def rows_by_name(dismissals: list[Dismissal], labels: Labels) -> Iterator[list[str]]:
    """Yield each student's name, grade, bus and time. Some of `labels` ride only on other days."""
    rides = defaultdict[Key, list[Departure | None]](list)
    for key, departure, _ in dismissals:
        rides[key].append(departure)
    for key, cells in labels.items():
        if key not in rides:
            yield [*cells, "–", "Not today"]
        for ride in sorted(rides[key], key=lambda ride: ride.minute if ride else -1):
            yield [*cells, ride.bus, ride.leaves] if ride else [*cells, NO_BUS, ""]


def _name_order(student: Student) -> tuple[str, str, str]:
    """Sort by family name, or else by the last word of a name that has no comma."""
    name = student.title.casefold()
    family = name.partition(",")[0] if "," in name else name.split()[-1]
    return student.family.casefold() or family, name, student.label


def student_labels(data: ReportData, keys: set[Key]) -> Labels:
    """Return these students' names and grades as a list prints them, in order of name."""
    students = sorted((data.district.students_by_key[key] for key in keys), key=_name_order)
    name_counts = Counter(student.title for student in students)
    return {
        student.key: _student_cells(data, student, has_namesake=name_counts[student.title] > 1)
        for student in students
    }


def _student_cells(data: ReportData, student: Student, *, has_namesake: bool) -> list[str]:
    """Return a student's name and grade. The name has any date on which they start or leave."""
    name = student.title
    if has_namesake:
        name += f" (ID {student.id})" if student.id else f" (row {student.row})"
    if student.starts and (data.starts is None or student.starts > data.starts):
        name += f" (from {student.starts:%b} {student.starts.day})"
    if student.ends:
        name += f" (through {student.ends:%b} {student.ends.day})"
    return [name, grade_label(student.grade)]


def needs_text(student: Student) -> str:
    needs = {"Must be met": student.must_be_met, "Wheelchair": student.wheelchair}
    return ". ".join(text for text, has_need in needs.items() if has_need)
