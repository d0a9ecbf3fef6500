"""Put one school's day into words: each student's rides, a cover's changes, and the dismissal."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

from solver.cover.changes import CoveredRide, Ride
from solver.model.days import Day
from solver.model.district import District, School, Stop
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.sessions import session_name
from solver.model.student import Student, grade_title
from solver.model.wording import counted
from solver.reports.contacts import riders_with_contacts
from solver.reports.day_names import ride_title
from solver.reports.dismissal_lists import (
    NO_BUS,
    Labels,
    dismissals_of,
    needs_text,
    rows_by_bus,
    rows_by_name,
    student_labels,
)
from solver.reports.report_data import ReportData
from solver.reports.school_rides import SchoolRide, school_rides

BUS_IS_OUT = "This bus is out. Call the office."


class RideLine(NamedTuple):
    """What a school is told about one ride."""

    title: str
    bus: str
    times: str = ""
    stop: str = ""
    change: str = ""
    """How a cover changes it today."""
    warning: str = ""


class StudentCard(NamedTuple):
    """One student and their rides of the day."""

    name: str
    details: str
    needs: str
    rides: list[RideLine]


class BusChange(NamedTuple):
    """One trip that a cover gives to another bus, or makes late."""

    title: str
    text: str
    names: list[str]


class DayCover(NamedTuple):
    """What a dispatcher has arranged for the day."""

    scenario: Scenario | None = None
    """The week with the cover's plan, or None if the cover changes nothing on this day."""
    rides: tuple[CoveredRide, ...] = ()
    uncovered: tuple[str, ...] = ()
    """The numbers of the buses that are out, and whose trips nobody has been given."""


class SchoolToday:
    """One school on one kind of day. Nothing that it returns is about another school's child."""

    def __init__(self, data: ReportData, school: School, day: Day, cover: DayCover) -> None:
        self.data, self.school, self.day = data, school, day
        self.rides = school_rides(data.scenario, day, school.id)
        self._cover, self._time = cover, data.display.time
        self._covered = {
            (key, ride.now.bus.period, ride.now.stop): ride
            for ride in cover.rides
            if ride.is_changed
            for key in ride.now.visit.riders
        }

    @cached_property
    def labels(self) -> Labels:
        students = self.data.district.students_by_key
        keys = {key for key, student in students.items() if student.school == self.school.id}
        return student_labels(self.data, keys | {ride.student.key for ride in self.rides})

    def students(self) -> list[StudentCard]:
        """List the students in order of name, with those who have no ride today."""
        lines = defaultdict[Key, list[RideLine]](list)
        for ride in self.rides:
            lines[ride.student.key].append(self.line(ride))
        cards = []
        for key, (name, _) in self.labels.items():
            student = self.data.district.students_by_key[key]
            cards.append(StudentCard(name, self._details(student), needs_text(student), lines[key]))
        return cards

    def line(self, ride: SchoolRide) -> RideLine:
        """Describe a ride as it runs today."""
        if ride.bus is None:
            if ride.walks:
                return RideLine(ride.direction, "Walks")
            return RideLine(
                ride.direction, NO_BUS, warning="The plan has no ride. Call the office."
            )
        bus, at_stop, at_school, change = ride.bus, ride.at_stop, ride.at_school, ""
        if covered := self._covered_ride(ride):
            now = covered.now
            bus, at_stop = now.bus.id, now.at_stop
            at_school = now.at_school if ride.period == "am" else now.leaves_school
            if covered.needs_call or covered.late_seconds:
                usual_time = ride.at_stop if ride.period == "am" else ride.at_school
                change = f"For this day only. Usually bus {ride.bus} at {self._time(usual_time)}."
        stop = ride.journey.stop
        is_out = bus in self._cover.uncovered
        return RideLine(
            title=ride.direction if ride.is_shuttle else ride_title(ride.period, ride.at_school),
            bus=f"Bus {bus}",
            times=self._times(ride, at_stop, at_school),
            stop=self._stop_name(ride.student, stop) if stop and self._is_ours(ride) else "",
            change=change,
            warning=BUS_IS_OUT if is_out else self._meeting(ride),
        )

    def bus_changes(self) -> list[BusChange]:
        """List the trips to and from the school that a cover changes, in the order of the day."""
        groups = defaultdict[tuple[float, bool, str, str], list[CoveredRide]](list)
        for ride in self._cover.rides:
            entry = self.data.district.school(ride.now.stop[0])
            is_here = self.school.id in (entry.real_id, entry.shuttle_to)
            if is_here and (ride.needs_call or ride.late_seconds):
                arrives = ride.now.bus.period == "am" or entry.shuttle_to == self.school.id
                when = _time_at_school(ride.now, arrives=arrives)
                groups[when, arrives, ride.now.bus.id, ride.usual.bus.id].append(ride)
        return [self._bus_change(rides, arrives=key[1]) for key, rides in sorted(groups.items())]

    def uncovered_buses(self) -> list[str]:
        """List the school's buses that are out, and that no cover stands in for."""
        district = self.data.district
        used = {ride.bus for ride in self.rides} | {
            bus.id
            for bus, trip in self.data.scenario.plan.only(self.day).trips()
            if any(district.school(each).real_id == self.school.id for each in trip.schools)
        }
        return [number for number in self._cover.uncovered if number in used]

    def dismissal(self) -> dict[str, list[Any]]:
        """Build the day's dismissal list by bus and by name, as the paper one is built."""
        scenario = self._cover.scenario or self.data.scenario
        kind = next((kind for kind in scenario.district.days if kind.overlaps(self.day)), None)
        if kind is None or "pm" not in self.data.periods:
            return {"buses": [], "names": []}
        data = replace(self.data, scenario=scenario.only(kind))
        leaving = dismissals_of(data, self.data.school_stop_names, self.labels)
        dismissals = [each for school_id, each in leaving if school_id == self.school.id]
        keys = {dismissal.student for dismissal in dismissals}
        labels = {key: cells for key, cells in self.labels.items() if key in keys}
        buses = list(rows_by_bus(data, dismissals, labels))
        for bus in buses:
            number = bus["title"].removeprefix("Bus ")
            bus["warning"] = BUS_IS_OUT if number in self._cover.uncovered else ""
            bus["usual_buses"] = {
                labels[key][0]: ride.usual.bus.id
                for (key, period, _), ride in self._covered.items()
                if key in labels
                and period == "pm"
                and ride.usual.bus.id != ride.now.bus.id == number
            }
        return {"buses": buses, "names": list(rows_by_name(dismissals, labels))}

    def _stop_name(self, student: Student, stop: Stop) -> str:
        return self.data.school_stop_names.of(stop, self.school.id, student)

    def _is_ours(self, ride: SchoolRide) -> bool:
        """Tell whether a ride is between a school and the home of one of this school's students."""
        return ride.student.school == self.school.id and not ride.is_shuttle

    def _covered_ride(self, ride: SchoolRide) -> CoveredRide | None:
        stop = ride.journey.school, ride.journey.assignment.stop
        return self._covered.get((ride.student.key, ride.period, stop))

    def _details(self, student: Student) -> str:
        district, group = self.data.district, ""
        if student.school != self.school.id:
            group = f"Student of {district.school(student.school).name}"
        elif student.session:
            group = session_name(district.school(student.session))
        return " · ".join(filter(None, [grade_title(student.grade), group]))

    def _times(self, ride: SchoolRide, at_stop: float, at_school: float) -> str:
        district = self.data.district
        school = self._school_name(district.school(ride.journey.school).real_id)
        leaves = f"Leaves {school} {self._time(at_school)}"
        if ride.is_shuttle:
            destination = self._school_name(ride.journey.place.school)
            return f"{leaves} · Arrives at {destination} {self._time(at_stop)}"
        if ride.period == "pm":
            return f"{leaves} · Drop-off {self._time(at_stop)}" if self._is_ours(ride) else leaves
        arrives = f"Arrives at {school} {self._time(at_school)}"
        return f"Pickup {self._time(at_stop)} · {arrives}" if self._is_ours(ride) else arrives

    def _school_name(self, school_id: str) -> str:
        is_this_one = school_id == self.school.id
        return "school" if is_this_one else self.data.district.school(school_id).name

    def _meeting(self, ride: SchoolRide) -> str:
        """Say that a child must be met, with the guardians of the home that the ride goes to."""
        if not (ride.student.must_be_met and ride.period == "pm" and self._is_ours(ride)):
            return ""
        guardian = ""
        if ride.journey.place.is_home:
            _, trip, visit = ride.journey.rides["pm"]
            riders = riders_with_contacts(self._district_today, "pm", trip, visit)
            guardian = next(each for student, each, _ in riders if student.key == ride.student.key)
        return "An adult must be at the stop." + (f" Guardian: {guardian}." if guardian else "")

    @cached_property
    def _district_today(self) -> District:
        district = self.data.district
        return district.on(next(kind for kind in district.days if kind.overlaps(self.day)))

    def _bus_change(self, rides: list[CoveredRide], *, arrives: bool) -> BusChange:
        now, usual = rides[0].now, rides[0].usual
        when, usual_time = (_time_at_school(ride, arrives=arrives) for ride in (now, usual))
        is_shuttle = self.data.district.school(now.stop[0]).shuttle_to
        part = "Shuttle" if is_shuttle else ride_title(now.bus.period, usual_time)
        what = f"in place of bus {usual.bus.id}" if rides[0].has_other_bus else "runs late"
        time, usual_text = self._time(when), self._time(usual_time)
        sentences = [f"{'Arrives' if arrives else 'Leaves'} {time}"]
        sentences[0] += "." if time == usual_text else f", not {usual_text}."
        late_minutes = round(max(ride.late_seconds for ride in rides) / 60)
        if arrives and late_minutes:
            sentences.append(f"That is {counted(late_minutes, 'minute')} late for school.")
        if not is_shuttle and (minutes := max(ride.minutes_later for ride in rides)) > 0:
            sentences.append(f"It reaches its stops up to {counted(minutes, 'minute')} later.")
        keys = {key for ride in rides for key in ride.now.visit.riders}
        names = [name for key, (name, _) in self.labels.items() if key in keys]
        return BusChange(f"{part}: Bus {now.bus.id} {what}", " ".join(sentences), names)


def _time_at_school(ride: Ride, *, arrives: bool) -> float:
    return ride.gets_off if arrives else ride.leaves_school
