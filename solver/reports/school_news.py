"""Find which of a school's rides are new today, or differ from when they last ran."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from solver.evaluation.changes import SAME_TIME_SECONDS
from solver.model.days import EVERY_WEEKDAY
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.student import Student
from solver.model.wording import counted
from solver.reports.dismissal_lists import student_labels
from solver.reports.report_data import ReportData
from solver.reports.school_rides import SchoolRide, school_rides
from solver.reports.school_today import RideLine, SchoolToday
from solver.scenarios.same_schools import same_schools


class News(NamedTuple):
    """What is new for one student."""

    name: str
    rides: list[RideLine]
    """The rides that differ. Each one's `change` says how."""


class Earlier:
    """The school's rides on the same kind of day, in a plan that has since been replaced."""

    def __init__(self, today: SchoolToday, scenario: Scenario) -> None:
        self.scenario = scenario
        schools = scenario.district.real_schools
        same = next((each for each in schools if each.key == today.school.key), None)
        same = same or same_schools(today.data.district.real_schools, schools).get(today.school.id)
        self.school_id = same.id if same else None
        self.rides = school_rides(scenario, today.day, same.id) if same else []
        self._find_today = _student_finder(today.data.scenario)
        self._by_need: dict[tuple[Key, str, bool], list[SchoolRide]] = {}
        for ride in self.rides:
            student = self._find_today(ride.student) or ride.student
            self._by_need.setdefault(_need(student, ride), []).append(ride)

    def same_ride(self, ride: SchoolRide) -> SchoolRide | None:
        """Return the ride that met the same need, if the student had one."""
        rides = self._by_need.get(_need(ride.student, ride), [])
        same_end = (each for each in rides if each.journey.place.point == ride.journey.place.point)
        return next(same_end, rides[0] if rides else None)

    def ended_rides(self, rides: list[SchoolRide]) -> Iterator[tuple[Student | None, SchoolRide]]:
        """Yield each bus ride that today's `rides` lack, with its student in today's roster."""
        needs = {_need(ride.student, ride) for ride in rides}
        for need, earlier_rides in self._by_need.items():
            if need not in needs and earlier_rides[0].bus:
                yield self._find_today(earlier_rides[0].student), earlier_rides[0]


def _student_finder(scenario: Scenario) -> Callable[[Student], Student | None]:
    """Return a function that finds a student of another version, by their key or else their id."""
    by_key = scenario.district.students_by_key
    by_id = {student.id: student for student in by_key.values() if student.id}
    return lambda student: by_key.get(student.key) or by_id.get(student.id)


class SchoolNews:
    """Compares a school's day with the plans before it.

    `replaced_plan` gives the plan of an earlier date, or None if that was the same as today's.
    The same weekday is compared in both, so a Wednesday that always differs is no news.
    """

    def __init__(
        self, today: SchoolToday, on: date, replaced_plan: Callable[[date], Scenario | None]
    ) -> None:
        self._today, self._date, self._replaced_plan = today, on, replaced_plan
        self._earlier_by_date: dict[date, Earlier | None] = {}

    def students(self) -> list[News]:
        """List the students whose rides are new or changed, and then those with one ride fewer."""
        lines: dict[Key, list[RideLine]] = {}
        for ride in self._today.rides:
            earlier = self._last_time(ride.weekdays)
            if earlier and (change := self._change(earlier.same_ride(ride), ride)):
                line = self._today.line(ride)
                line = line._replace(change=f"{change} {line.change}".strip())
                lines.setdefault(ride.student.key, []).append(line)
        labels = dict(self._today.labels)
        if earlier := self._last_time(EVERY_WEEKDAY):
            gone = set()
            for student, ride in earlier.ended_rides(self._today.rides):
                if self._may_name(student, ride, earlier):
                    key = (student or ride.student).key
                    lines.setdefault(key, []).append(_ended_line(ride))
                    gone |= set() if student else {key}
            labels |= student_labels(ReportData(earlier.scenario, self._today.data.display), gone)
        return [News(name, lines[key]) for key, (name, _) in labels.items() if key in lines]

    def transfers_sentence(self) -> str:
        """Count the students who are now only another school's. They are not named."""
        earlier = self._last_time(EVERY_WEEKDAY)
        keys = {
            ride.student.key
            for student, ride in (earlier.ended_rides(self._today.rides) if earlier else ())
            if earlier and not self._may_name(student, ride, earlier)
        }
        if not keys:
            return ""
        verb = "rides" if len(keys) == 1 else "ride"
        return (
            f"{counted(len(keys), 'student')} of another school no longer {verb} to or from here."
        )

    def _may_name(self, student: Student | None, ride: SchoolRide, earlier: Earlier) -> bool:
        """Tell whether a student is on today's list, or was the school's own and has no other."""
        if student:
            return student.key in self._today.labels
        return ride.student.school == earlier.school_id

    def _last_time(self, weekdays: str) -> Earlier | None:
        """Return the plan of the last school day on one of these weekdays, if it was another."""
        known = self._today.data.district.known_weekdays
        numbers = {EVERY_WEEKDAY.index(letter) for letter in weekdays if letter in known}
        days = (self._date - timedelta(back) for back in range(1, 8))
        day = next((day for day in days if day.weekday() in numbers), None)
        if day is None:
            return None
        if day not in self._earlier_by_date:
            scenario = self._replaced_plan(day)
            has_roster = scenario and scenario.district.roster
            earlier = Earlier(self._today, scenario) if scenario and has_roster else None
            self._earlier_by_date[day] = earlier
        return self._earlier_by_date[day]

    def _change(self, old: SchoolRide | None, new: SchoolRide) -> str:
        """Say how a ride differs from the old one, or return "" if nobody would notice."""
        if old is None or not old.bus:
            is_same = new.walks if old is None else not new.bus and old.walks == new.walks
            return "" if is_same else "New ride." if new.bus else "New."
        if not new.bus:
            return f"No longer rides bus {old.bus}."
        sentences = []
        if old.bus != new.bus:
            sentences.append(f"New bus. It was bus {old.bus}.")
        is_ours = new.student.school == self._today.school.id
        if is_ours and _stop_point(old) != _stop_point(new):
            sentences.append("New stop.")
        time = self._today.data.display.time
        if is_ours and abs(new.at_stop - old.at_stop) > SAME_TIME_SECONDS:
            what = "Arrival" if new.is_shuttle else "Pickup" if new.period == "am" else "Drop-off"
            sentences.append(f"{what} was {time(old.at_stop)}.")
        if new.period == "pm" and abs(new.at_school - old.at_school) > SAME_TIME_SECONDS:
            sentences.append(f"It used to leave at {time(old.at_school)}.")
        goes_home = new.period == "pm" and not new.is_shuttle
        if goes_home and new.student.must_be_met and not old.student.must_be_met:
            sentences.append("Must now be met.")
        return " ".join(sentences)


def _need(student: Student, ride: SchoolRide) -> tuple[Key, str, bool]:
    return student.key, ride.period, ride.is_shuttle


def _stop_point(ride: SchoolRide) -> tuple[float, float] | None:
    stop = ride.journey.stop
    return (stop.x, stop.y) if stop else None


def _ended_line(ride: SchoolRide) -> RideLine:
    return RideLine(ride.direction, "No ride", change=f"No longer rides bus {ride.bus}.")
