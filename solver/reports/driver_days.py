"""Decide which sheets each driver gets, and which days share one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.evaluation.vehicle_day import Leg, has_whole_day_sheets, vehicle_day
from solver.model.day_titles import days_title
from solver.model.days import EVERY_DAY, Day, joined_days
from solver.model.district import PERIOD_NAMES
from solver.model.plan import Bus, Plan
from solver.reports.briefing import bell_note
from solver.reports.day_names import other_days_sentences, part_of_day, unchanged_special_days
from solver.reports.driver_steps import Step, trip_steps
from solver.reports.driver_tables import StepByDay, joined_steps
from solver.reports.report_data import ReportData


@dataclass(frozen=True)
class DrivenTrip:
    """One trip on one day. Two are equal if they print the same."""

    title: str
    facts: str
    steps: list[Step]
    leg: Leg = field(compare=False)


@dataclass(frozen=True)
class Work:
    """A vehicle's trips on one day, in clock order."""

    trips: list[DrivenTrip]
    data: ReportData = field(compare=False)


class Sheet(NamedTuple):
    """What one driver's sheet covers."""

    title: str
    work: dict[Day, Work]
    steps: list[list[StepByDay]]
    """Each trip's steps, on all of the sheet's days."""
    other_days: str = ""
    """What the driver does on the days that the title does not name."""

    def part(self, trips: slice) -> "Sheet":
        """Return the sheet with only some of its trips."""
        work = {day: Work(each.trips[trips], each.data) for day, each in self.work.items()}
        return self._replace(work=work, steps=self.steps[trips])


def sheets_of(data: ReportData) -> Iterator[Sheet]:
    """Yield the sheets to print, reporting progress.

    A sheet has a vehicle's whole day. But if every day is one morning and one afternoon, each of
    those has its own.
    """
    numbers, plan = data.printed_vehicles, data.scenario.plan
    if not has_whole_day_sheets(data.scenario):
        buses = [bus for bus in plan.buses if bus.id in numbers]
        for index, bus in enumerate(buses):
            data.progress.checkpoint(index / len(buses))
            work = {EVERY_DAY: _work(data, [bus], is_whole_day=False)}
            yield Sheet(f"Bus {bus.id}, {PERIOD_NAMES[bus.period]}", work, _joined_trips(work))
        return
    vehicles = [(day_data, day_data.scenario.plan.vehicles()) for day_data in data.days]
    for index, number in enumerate(numbers):
        data.progress.checkpoint(index / len(numbers))
        week = {
            day_data.district.day: _work(day_data, buses[number], is_whole_day=True)
            for day_data, buses in vehicles
            if number in buses
        }
        yield from _week_sheets(data, number, week)


def _work(data: ReportData, buses: list[Bus], *, is_whole_day: bool) -> Work:
    """Lay out the trips of one vehicle's buses."""
    vehicle, trips = Plan(tuple(buses)), []
    for leg in vehicle_day(data.scenario.rules, buses):
        period, trip = leg.bus.period, leg.trip
        school = data.district.school(trip.school)
        title = f"{'To' if period == 'am' else 'From'} {trip.title(data.district)}"
        if school.shuttle_to:
            origin, end = map(data.district.school, (school.main_school, school.shuttle_to))
            title = f"Shuttle from {origin.name} to {end.name}"
        facts = [
            part_of_day(trip.start).capitalize() if is_whole_day else "",
            f"Trip {trip.id}",
            # A shared trip gives each school's bell in that school's own row.
            "" if trip.shared_calls else bell_note(data, school, period),
        ]
        steps = trip_steps(data, vehicle, leg)
        trips.append(DrivenTrip(title, " · ".join(filter(None, facts)), steps, leg))
    return Work(trips, data)


def _week_sheets(data: ReportData, number: str, week: dict[Day, Work]) -> Iterator[Sheet]:
    """Yield one vehicle's sheets, the usual day's first. `week` has the days on which it works."""
    unchanged = unchanged_special_days(data.district.days, week)
    groups: list[dict[Day, Work]] = []
    for day, work in week.items():
        if day.special in unchanged:
            continue
        for group in groups:
            if next(iter(group)).special == day.special and _joined_trips(group | {day: work}):
                group[day] = work
                break
        else:
            groups.append({day: work})
    groups.sort(key=lambda group: (next(iter(group)).special, -len(joined_days(group)[0].weekdays)))
    remarks = list(other_days_sentences(data.district, list(week), unchanged))
    for group in groups:
        sentences = []
        if others := [day for other in groups if other is not group for day in other]:
            sentences.append(f"Use another sheet on: {days_title(others)}.")
        if not next(iter(group)).special:
            sentences += remarks
        title = f"Bus {number}: {days_title(group)}"
        yield Sheet(title, group, _joined_trips(group), " ".join(sentences))


def _joined_trips(work_by_day: dict[Day, Work]) -> list[list[StepByDay]]:
    """Join each trip's steps on these days. Return none if the days cannot share a sheet."""
    headings = {
        tuple((trip.title, trip.facts) for trip in work.trips) for work in work_by_day.values()
    }
    if len(headings) > 1:
        return []
    trips = []
    for same_trips in zip(*(work.trips for work in work_by_day.values()), strict=True):
        steps = joined_steps(dict(zip(work_by_day, (t.steps for t in same_trips), strict=True)))
        if steps is None:
            return []
        trips.append(steps)
    return trips
