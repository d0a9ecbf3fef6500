"""Work out from the input files who needs which ride on each date. It imports no solver."""

import csv
import math
from collections import Counter, defaultdict
from typing import NamedTuple

WEEKDAYS = "MTWRF"


class Date(NamedTuple):
    weekday: str
    special: str = ""


class Hours(NamedTuple):
    """When classes start and end. A school whose students only ride in has no end."""

    start: float
    end: float | None
    am_window: tuple[float, float] | None = None


class Ride(NamedTuple):
    """One ride that a student needs. On a shuttle, `hours.end` is when they are let out."""

    student: str
    period: str
    school: str
    point: tuple[float, float]
    hours: Hours
    is_at_door: bool
    wheelchair: bool
    aide: bool
    due: float | None = None


def read_rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines())) if path.exists() else []


def seconds_of(text):
    return sum(int(part) * unit for part, unit in zip(text.split(":"), (3600, 60, 1), strict=False))


def _point(row):
    return float(row["x (miles)"]), float(row["y (miles)"])


class Given:
    """A folder with schools.csv, perhaps buses.csv, and roster.csv or stops.csv."""

    def __init__(self, folder):
        self.schools, self.buses, self.roster, self.stops = (
            read_rows(folder / f"{name}.csv") for name in ("schools", "buses", "roster", "stops")
        )
        self.has_roster = bool(self.roster)
        specials = dict.fromkeys(["", *(row["special_day"] for row in self.schools)])
        self.dates = [Date(weekday, special) for special in specials for weekday in WEEKDAYS]

    def _school(self, school):
        return next(row for row in self.schools if row["id"] == school)

    def school_point(self, school):
        return _point(self._school(school))

    def stop_point(self, school, stop):
        return next(
            _point(row) for row in self.stops if (row["school"], row["id"]) == (school, stop)
        )

    def riders_per_seat(self, school):
        return float(self._school(school)["riders_per_seat"])

    def room_on(self, bus_type, usual_seats):
        """Return a type's seats and wheelchair positions. One that is assumed is not judged."""
        for row in self.buses:
            if row["name"] == bus_type:
                return int(row["seats"]), int(row["wheelchairs"])
        return (usual_seats, 0) if bus_type == "Standard" else (math.inf, math.inf)

    def available(self, bus_type):
        counts = [row["count"] for row in self.buses if row["name"] == bus_type]
        return sum(map(int, counts)) if counts and all(counts) else math.inf

    def _stated_hours(self, school, session, date):
        for row in self.schools:
            is_match = (row["id"], row["session"], row["special_day"]) == (
                school,
                session,
                date.special,
            )
            if is_match and row["start_time"] and date.weekday in (row["days"] or WEEKDAYS):
                start, end, opens, closes = (
                    seconds_of(row[name]) if row[name] else None
                    for name in ("start_time", "end_time", "am_earliest", "am_latest")
                )
                return Hours(start, end, opens and (opens, closes))
        return None

    def hours(self, school, session, date):
        """Return a school's or a session's hours on a date, or None if it has no class.

        A session keeps within its school's hours, and is not held if under half of it is left.
        """
        weekday = Date(date.weekday)
        today = self._stated_hours(school, "", weekday)
        today = today and (self._stated_hours(school, "", date) or today)
        if not (today and session):
            return today
        if not (stated := self._stated_hours(school, session, weekday)):
            return None
        usual = self._stated_hours(school, "", Date("M"))
        start = today.start if stated.start == usual.start else max(stated.start, today.start)
        end = today.end if stated.end == usual.end else min(stated.end, today.end)
        if end - start < (stated.end - stated.start) / 2:
            return None
        return Hours(start, end, today.am_window if start == today.start else None)

    def riders_at_stops(self, date):
        """Count a date's riders by period, school and stop."""
        riders = Counter()
        for row in self.stops:
            if date.weekday in row["days"] and self.hours(row["school"], "", date):
                for period in "am", "pm":
                    riders[period, row["school"], row["id"]] += int(row[f"{period}_students"])
        return +riders

    def rides(self, date):
        """Yield every ride that is needed on a date, each student's in the order of their day."""
        rows_by_student = defaultdict(list)
        for row in self.roster:
            rows_by_student[row["student_id"]].append(row)
        for rows in rows_by_student.values():
            if hours := self.hours(rows[0]["school"], rows[0]["session"], date):
                yield from self._rides_of(rows, hours, date)

    def _rides_of(self, rows, hours, date):
        """A student who takes a shuttle one way rides home from the school that it goes to."""
        first = rows[0]
        shuttles = [row for row in rows if date.weekday in row["shuttle_days"]]
        shuttles.sort(key=lambda row: seconds_of(row["shuttle_leaves"]))
        if not all(self._runs(row, date) for row in shuttles):
            shuttles = []

        def ride(period, school, point, hours, **details):
            needs = {name: first[name] == "yes" for name in ("wheelchair", "aide")}
            is_at_door = needs["wheelchair"] or first["door_to_door"] == "yes"
            details = {"is_at_door": is_at_door, **needs, **details}
            return Ride(first["student_id"], period, school, point, hours, **details)

        def places(period):
            return {_point(row) for row in rows if date.weekday in row[f"{period}_days"]}

        yield from (ride("am", first["school"], point, hours) for point in places("am"))
        for row in shuttles:
            let_out = Hours(0, seconds_of(row["shuttle_leaves"]))
            end, due = self.school_point(row["shuttle_to"]), seconds_of(row["shuttle_due"])
            yield ride("pm", row["shuttle_from"], end, let_out, is_at_door=True, due=due)
        school = first["school"]
        last = shuttles[-1]["shuttle_to"] if shuttles else school
        if last != school and self.hours(last, "", date).end:
            school, hours = last, self.hours(last, "", date)
        yield from (ride("pm", school, point, hours) for point in places("pm"))

    def _runs(self, shuttle, date):
        """A shuttle runs unless a school is shut, or this date's bells cut into its times."""
        for end, column in ("shuttle_from", "shuttle_leaves"), ("shuttle_to", "shuttle_due"):
            time = seconds_of(shuttle[column])
            usual, today = (self.hours(shuttle[end], "", day) for day in (Date("M"), date))
            if not today or today.start > max(time, usual.start):
                return False
            if today.end and today.end < min(time, usual.end):
                return False
        return True
