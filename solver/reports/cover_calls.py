"""Make a cover's call list: the families whose bus or time changes, the most urgent first."""

from collections.abc import Iterator, Sequence
from datetime import date

from solver.cover.changes import CoveredDay, CoveredRide
from solver.io.escaping import csv_bytes
from solver.model.days import Day
from solver.model.district import District
from solver.reports.contacts import riders_with_contacts
from solver.reports.cover_summary import dates_on, dates_text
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


def cover_calls(data: ReportData, days: Sequence[CoveredDay], dates: Sequence[date] = ()) -> bytes:
    """Make a CSV file with a row for each student's changed ride, or each stop's with no roster.

    A day's rows go by the time at which the children expect their bus. Changes of two minutes or
    less come after all the others. A row names those of the `dates` on which it holds, or else its
    weekdays.
    """
    rows: list[Sequence[str]] = [HEADINGS]
    for day in days:
        district = data.district.only(day.day)
        when = _days_text(day.day, dates)
        changed = (ride for ride in day.rides if ride.is_changed)
        for ride in sorted(changed, key=lambda ride: (not ride.needs_call, ride.usual.at_stop)):
            rows += ((*row, when) for row in _rows(data, district, ride))
    return csv_bytes(rows)


def _days_text(day: Day, dates: Sequence[date]) -> str:
    if not (own_dates := dates_on(day, dates)):
        return day.short_title
    return f"{day.special}: {dates_text(own_dates)}" if day.special else dates_text(own_dates)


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
    riders = list(riders_with_contacts(district, now.bus.period, now.trip, now.visit))
    for student, guardian, phone in riders:
        label = district.roster.label_of(student) if district.roster else student.label
        family = guardian, phone, "yes" if student.must_be_met else ""
        yield *when_and_where, student.name, label, school, *family, *delays, "1"
    if unnamed := now.visit.students - len(riders):
        family = "", "", "yes" if stop.must_be_met else ""
        yield *when_and_where, "", "", school, *family, *delays, str(unnamed)


def _change_text(ride: CoveredRide) -> str:
    if ride.has_other_bus:
        return "Another bus, later" if ride.minutes_later else "Another bus"
    return "Later" if ride.needs_call else "Later by 2 minutes or less"
