"""Make the call list: whom to phone when a bus is late, for each bus in the order of its stops."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solver.io.escaping import csv_bytes
from solver.model.day_titles import short_days_title
from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES
from solver.model.keys import Key
from solver.model.plan import Bus
from solver.model.student import grade_label
from solver.reports.contacts import riders_with_contacts
from solver.reports.day_names import part_of_day, ride_title
from solver.reports.report_data import ReportData

HEADINGS = (
    "bus",
    "period",
    "time",
    "stop_name",
    "name",
    "student",
    "school",
    "grade",
    "guardian",
    "phone",
    "must_be_met",
)


class _Call(NamedTuple):
    """One student's row, without its days."""

    student: Key
    cells: tuple[str, ...]


def call_list(data: ReportData) -> bytes:
    """Make a CSV file with a row for each ride of each student, and their guardians' phones.

    Where days differ, a row covers all the days on which it is the same, and names them.
    """
    data.require_roster()
    names_days = data.district.days != (EVERY_DAY,)
    vehicles = {day_data.district.day: day_data.scenario.plan.vehicles() for day_data in data.days}
    rows: list[Sequence[str]] = [(*HEADINGS, "days") if names_days else HEADINGS]
    for number in data.printed_vehicles:
        days_by_call: dict[_Call, list[Day]] = {}
        order: dict[_Call, tuple[str, float]] = {}
        for day_data in data.days:
            day = day_data.district.day
            for seconds, call in _calls(day_data, vehicles[day].get(number, [])):
                days_by_call.setdefault(call, []).append(day)
                order.setdefault(call, (day.special, seconds))
        for call in sorted(days_by_call, key=order.__getitem__):
            days = short_days_title(days_by_call[call])
            rows.append((*call.cells, days) if names_days else call.cells)
    return csv_bytes(rows)


def _calls(data: ReportData, buses: list[Bus]) -> Iterator[tuple[float, _Call]]:
    """Yield each ride that one vehicle gives on one day, with its time at the stop."""
    district = data.district
    for bus in buses:
        for trip in bus.trips:
            for visit in trip.visits:
                seconds = trip.arrival_at(visit)
                is_usual_time = part_of_day(seconds) == PERIOD_NAMES[bus.period]
                period = bus.period.upper() if is_usual_time else ride_title(bus.period, seconds)
                riders = riders_with_contacts(district, bus.period, trip, visit)
                for student, guardian, phone in riders:
                    cells = (
                        bus.id,
                        period,
                        data.display.time(seconds),
                        data.stop_names.of(district.stop(*trip.stop_of(visit))),
                        student.name,
                        district.roster.label_of(student) if district.roster else student.label,
                        district.school(student.session or student.school).name,
                        grade_label(student.grade),
                        guardian,
                        phone,
                        "yes" if student.must_be_met else "",
                    )
                    yield seconds, _Call(student.key, cells)
