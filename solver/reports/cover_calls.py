"""Make a cover's call list: the families whose bus or time changes, the most urgent first."""

from collections.abc import Iterator, Sequence

from solver.cover.changes import CoveredDay, CoveredRide
from solver.evaluation.care import students_at
from solver.io.escaping import csv_bytes
from solver.model.district import District
from solver.reports.report_data import ReportData

HEADINGS = (
    "change",
    "period",
    "usual_time",
    "time",
    "usual_bus",
    "bus",
    "stop_name",
    "name",
    "student",
    "school",
    "guardian",
    "phone",
    "must_be_met",
    "minutes_later",
    "minutes_late_at_school",
    "students",
    "days",
)


def cover_calls(data: ReportData, days: Sequence[CoveredDay]) -> bytes:
    """Make a CSV file with a row for each student's changed ride, or each stop's with no roster.

    A day's rows go by the time at which the children expect their bus. Changes of two minutes or
    less come after all the others.
    """
    rows: list[Sequence[str]] = [HEADINGS]
    for day in days:
        district = data.district.only(day.day)
        changed = (ride for ride in day.rides if ride.is_changed)
        for ride in sorted(changed, key=lambda ride: (not ride.needs_call, ride.usual.at_stop)):
            rows += ((*row, day.day.short_title) for row in _rows(data, district, ride))
    return csv_bytes(rows)


def _rows(data: ReportData, district: District, ride: CoveredRide) -> Iterator[tuple[str, ...]]:
    now, usual = ride.now, ride.usual
    stop = district.stop(*now.stop)
    school = district.school(stop.school).name
    when_and_where = (
        _change_text(ride),
        now.bus.period.upper(),
        data.display.time(usual.at_stop),
        data.display.time(now.at_stop),
        usual.bus.id,
        now.bus.id,
        data.stop_names.of(stop),
    )
    delays = str(ride.minutes_later), str(round(ride.late_seconds / 60))
    students = students_at(district, [now.visit])
    for student in students:
        label = district.roster.label_of(student) if district.roster else student.label
        family = student.guardian, student.phone, "yes" if student.must_be_met else ""
        yield *when_and_where, student.name, label, school, *family, *delays, "1"
    if unnamed := now.visit.students - len(students):
        family = "", "", "yes" if stop.must_be_met else ""
        yield *when_and_where, "", "", school, *family, *delays, str(unnamed)


def _change_text(ride: CoveredRide) -> str:
    if ride.has_other_bus:
        return "Another bus, later" if ride.minutes_later else "Another bus"
    return "Later" if ride.needs_call else "Later by 2 minutes or less"
