"""Recount a plan from its visits.csv and assignments.csv. Nothing here uses the solver's code."""

import csv
import json
from collections import Counter, defaultdict
from typing import NamedTuple

SECONDS_PER_MILE = 60
"""Buses drive at 60 mph in every plan that is drawn."""


class Visit(NamedTuple):
    """A row of visits.csv for a stop, with its students' ride, which includes boarding."""

    period: str
    bus: str
    school: str
    stop: str
    students: int
    arrives: int
    pulls_up: int
    """When the bus comes, which is one time for all the schools at a shared stop."""
    ride_seconds: int


class Child(NamedTuple):
    school: str
    rides: dict[str, Visit]
    """By period."""
    place: object
    walk_miles: float


class Trip(NamedTuple):
    period: str
    bus: str
    schools: list[str]
    start: int
    end: int
    visits: list[Visit]


def seconds_of(text):
    hours, minutes, seconds = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + seconds


def read_rows(path, weekday):
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    return [row for row in rows if weekday in row["days"]]


class PlanTables:
    """One weekday of a plan folder, and the figures that follow from its tables."""

    def __init__(self, folder, weekday="M"):
        self.weekday = weekday
        self.rows = read_rows(folder / "visits.csv", weekday)
        self._has_unlike_days = any(row["days"] != "MTWRF" for row in self.rows)
        rows_by_trip = defaultdict(list)
        for row in self.rows:
            rows_by_trip[row["trip"]].append(row)
        self.trips = [_trip(rows) for rows in rows_by_trip.values()]
        self.visits = [visit for trip in self.trips for visit in trip.visits]
        self.periods = sorted({visit.period for visit in self.visits})
        self.schools = sorted({visit.school for visit in self.visits})
        self.miles = sum(float(row["drive_seconds"]) for row in self.rows) / SECONDS_PER_MILE
        self.type_of_bus = {row["bus"]: row["bus_type"] for row in self.rows}
        self.buses = len(self.type_of_bus)
        self.students = students_carried(self.visits)
        self.has_roster = (folder / "assignments.csv").exists()
        self.children = self._roster(folder) if self.has_roster else self._children_at_stops()
        # No table says how often trips are on time, or how few buses would do.
        self.summary = json.loads((folder / "summary.json").read_text())

    def _roster(self, folder):
        visits = {(each.period, each.bus, each.school, each.stop): each for each in self.visits}
        children = {}
        for row in read_rows(folder / "assignments.csv", self.weekday):
            rides = {}
            for period in self.periods:
                if bus := row[f"{period}_bus"]:
                    rides[period] = visits[period, bus, row["school"], row["stop"]]
                    # Days that differ a little are all given the earliest of their times.
                    early = rides[period].pulls_up - seconds_of(row[f"{period}_time"])
                    assert 0 <= early <= (300 if self._has_unlike_days else 0)
            place = row["stop_x"], row["stop_y"]
            children[row["student"]] = Child(row["school"], rides, place, float(row["walk_miles"]))
        return children

    def _children_at_stops(self):
        """Number the students at each stop, who are taken to be the same ones in every plan."""
        children = {}
        for visit in self.visits:
            for number in range(visit.students):
                child = Child(visit.school, {}, visit.stop, 0)
                rides = children.setdefault((visit.stop, number), child).rides
                assert visit.period not in rides, "no stop that is drawn needs two buses"
                rides[visit.period] = visit
        return children

    def buses_in(self, period):
        return len({trip.bus for trip in self.trips if trip.period == period})

    def buses_needed(self, visits):
        """Count the buses that these visits take: of each type, those of the busier period."""
        needed = Counter()
        for period in self.periods:
            buses = {visit.bus for visit in visits if visit.period == period}
            needed |= Counter(self.type_of_bus[bus] for bus in buses)
        return needed.total()

    def driver_hours(self):
        times = defaultdict(list)
        for trip in self.trips:
            times[trip.period, trip.bus] += trip.start, trip.end
        return sum(max(shift) - min(shift) for shift in times.values()) / 3600

    def same_bus_share(self):
        days = [child.rides for child in self.children.values() if len(child.rides) == 2]
        return sum(day["am"].bus == day["pm"].bus for day in days) / len(days)

    def walks_to_stops(self):
        return [child.walk_miles for child in self.children.values() if child.rides]

    def walkers(self):
        return sum(not child.rides for child in self.children.values())


def _trip(rows):
    calls = {row["school"]: row for row in rows if not row["stop"]}
    period, bus, visits = rows[0]["period"], rows[0]["bus"], []
    for row in rows:
        if not row["stop"]:
            continue
        arrives, call = seconds_of(row["arrive"]), calls[row["school"]]
        if period == "am":
            ride = seconds_of(call["arrive"]) - arrives
        else:
            ride = seconds_of(row["depart"]) - seconds_of(call["depart"])
        is_shared_stop = visits and len(calls) > 1 and float(row["drive_seconds"]) == 0
        pulls_up = visits[-1].pulls_up if is_shared_stop else arrives
        who = row["school"], row["stop"], int(row["students"])
        visits.append(Visit(period, bus, *who, arrives, pulls_up, ride))
    start, end = seconds_of(rows[0]["arrive"]), seconds_of(rows[-1]["depart"])
    return Trip(period, bus, list(calls), start, end, visits)


def students_in(visits, period):
    return sum(visit.students for visit in visits if visit.period == period)


def students_carried(visits):
    return max(students_in(visits, "am"), students_in(visits, "pm"))


def average_ride(visits):
    seconds = sum(visit.ride_seconds * visit.students for visit in visits)
    return seconds / sum(visit.students for visit in visits) / 60


def longest_ride(visits):
    return max(visit.ride_seconds for visit in visits) / 60


def first_pickup(visits):
    return min(visit.arrives for visit in visits if visit.period == "am")
