"""Find the rides of one day that one school's staff may know of."""

from collections.abc import Iterator
from typing import NamedTuple

from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.weekdays import week_periods
from solver.model.days import Day, in_week_order
from solver.model.district import District, Period
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.reports.notice_stops import school_time


class SchoolRide(NamedTuple):
    """A student's need to travel in one direction, and the bus for it if there is one."""

    journey: Journey
    period: Period

    @property
    def student(self) -> Student:
        return self.journey.student

    @property
    def is_shuttle(self) -> bool:
        return bool(self.journey.place.school)

    @property
    def direction(self) -> str:
        """Return a title that needs no time of day."""
        if self.is_shuttle:
            return "Shuttle"
        return "To school" if self.period == "am" else "From school"

    @property
    def walks(self) -> bool:
        return self.journey.assignment.status == "walks"

    @property
    def bus(self) -> str | None:
        ride = self.journey.rides.get(self.period)
        return ride.bus.id if ride else None

    @property
    def at_stop(self) -> float:
        return self.journey.rides[self.period].stop_time

    @property
    def at_school(self) -> float:
        """Return when the bus reaches the school in the morning, or else when it leaves."""
        return school_time(self.journey, self.period)

    @property
    def weekdays(self) -> str:
        """Return every weekday on which the student makes this journey."""
        same = self.period, self.journey.place
        needs = (need for need in self.student.needs if (need.period, need.place) == same)
        return in_week_order("".join(need.days for need in needs))

    @property
    def order(self) -> tuple[int, float]:
        """Return a key that sorts a student's rides in the order of the day."""
        part = 1 if self.is_shuttle else 0 if self.period == "am" else 2
        return part, self.at_school if self.bus else 0


def printed_day(scenario: Scenario, day: Day) -> Scenario | None:
    """Return one day by itself, with the times on the papers, or None if it has no school."""
    days = scenario.district.days
    kind = next((kind for kind in days if kind.overlaps(day)), None)
    if kind is None:
        return None
    return scenario if len(days) == 1 else with_printed_times(scenario).only(kind)


def school_rides(scenario: Scenario, day: Day, school_id: str) -> list[SchoolRide]:
    """List a day's rides of a school's students.

    A student of another school who comes for part of the day is listed too, but only with the rides
    that begin or end at this one.
    """
    one_day = printed_day(scenario, day)
    if one_day is None:
        return []
    district, planned = one_day.district, week_periods(scenario.plan)
    keys = {
        key
        for key, student in district.students_by_key.items()
        if student.school == school_id or student.shuttle_rides
    }
    rides = (
        SchoolRide(journey, period)
        for journey in journeys(one_day, keys)
        if journey.student.school == school_id or school_id in _schools_of(district, journey)
        for period in journey.periods
        if period in planned
    )
    return sorted(rides, key=lambda ride: ride.order)


def _schools_of(district: District, journey: Journey) -> Iterator[str]:
    """Yield the id of each real school at which a journey begins or ends."""
    yield district.school(journey.school).real_id
    yield journey.place.school
