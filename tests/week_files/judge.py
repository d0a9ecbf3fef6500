"""Judge a plan folder against the input files, as an outside script would. It imports no solver."""

import json
import math
from collections import Counter, defaultdict
from itertools import pairwise
from typing import NamedTuple

from tests.week_files.given import Given, read_rows, seconds_of

ROUNDING_SECONDS = 1.01
"""Each time in a table is rounded to a second."""
SECONDS_PER_MILE = 60
WALK_FACTOR = 1.3


class Limits(NamedTuple):
    """What the command line's flags said, in seconds, or else their documented defaults."""

    seats: int
    is_euclidean: bool
    afternoon_wait: float
    loading: float
    layover: float
    shared_wait: float
    earliest_arrival: float = 15 * 60
    latest_arrival: float = 5 * 60
    walk_miles: float = 0.6


def judge(input_folder, plan_folder, limits):
    """Assert that the plan is right on every date: each weekday, and each special day on it."""
    given = Given(input_folder)
    kinds_by_bus, buses_at_most = defaultdict(set), 0
    for date in given.dates:
        day = Day(given, plan_folder, date, limits)
        day.judge()
        for row in day.visits:
            kinds_by_bus[row["bus"]].add((row["bus_type"], row["yard"]))
        buses_at_most = max(buses_at_most, len({row["bus"] for row in day.visits}))
    assert all(len(kinds) == 1 for kinds in kinds_by_bus.values()), "a bus changes its type or yard"
    summary = json.loads((plan_folder / "summary.json").read_text())
    assert summary["buses"] == len(kinds_by_bus), "the summary miscounts the week's buses"
    owned = Counter(min(kinds)[0] for bus, kinds in kinds_by_bus.items() if "extra" not in bus)
    assert all(count <= given.available(name) for name, count in owned.items())
    for name in "visits.csv", "assignments.csv":
        rows = read_rows(plan_folder / name)
        assert all(list(row)[-1] == "days" and "special_day" not in row for row in rows)
    _assert_each_row_is_given_once(read_rows(plan_folder / "visits.csv"))


def _assert_each_row_is_given_once(rows):
    assert len({tuple(row.values())[:-1] for row in rows}) == len(rows), "days could share a row"


def stop_key(row):
    return row["school"], row.get("session", ""), row["stop"]


class Day:
    """The rows of the output files that hold on one date."""

    def __init__(self, given, folder, date, limits):
        self.given, self.date, self.limits = given, date, limits
        prefix = "special_" if date.special else ""
        self.visits, self.assignments = (
            [
                row
                for row in read_rows(folder / f"{prefix}{name}.csv")
                if date.weekday in row["days"] and row.get("special_day", "") == date.special
            ]
            for name in ("visits", "assignments")
        )
        self.trips = defaultdict(list)
        for row in self.visits:
            self.trips[row["trip"]].append(row)
        self.points = {
            stop_key(row): (float(row["stop_x"]), float(row["stop_y"]))
            for row in self.assignments
            if row["stop"]
        }

    def judge(self):
        if self.given.has_roster:
            self._judge_students()
        else:
            self._judge_stops()
        for rows in self.trips.values():
            self._judge_trip(rows)
        self._judge_vehicles()

    def _point(self, row):
        if not row["stop"]:
            return self.given.school_point(row["school"])
        if self.given.has_roster:
            return self.points[stop_key(row)]
        return self.given.stop_point(row["school"], row["stop"])

    def _school_call(self, visit):
        [call] = (
            row for row in self.trips[visit["trip"]] if stop_key(row) == (*stop_key(visit)[:2], "")
        )
        return call

    def _judge_stops(self):
        """Each stop's trips carry exactly its riders on this date, in time for their bells."""
        carried = Counter()
        for visit in self.visits:
            if visit["stop"]:
                carried[visit["period"], visit["school"], visit["stop"]] += int(visit["students"])
                self._judge_bell(visit, self.given.hours(visit["school"], "", self.date))
        assert carried == self.given.riders_at_stops(self.date), self.date

    def _judge_students(self):
        """Each ride that a student needs on this date is served once, and there is no other."""
        booked = defaultdict(list)
        for row in self.assignments:
            assert row["status"] == "rides", row
            assert row["am_bus"] or row["pm_bus"], row
            for period in "am", "pm":
                if row[f"{period}_bus"]:
                    booked[row["student"], period].append(self._visit_of(row, period))
        boarding, in_wheelchairs = Counter(), Counter()
        for ride in self.given.rides(self.date):
            visits = booked[ride.student, ride.period]
            assert visits, f"{ride} is not served on {self.date}"
            visit = min(visits, key=lambda visit: seconds_of(visit["arrive"]))
            visits.remove(visit)
            self._judge_ride(ride, visit)
            boarding[id(visit)] += 1
            in_wheelchairs[id(visit)] += ride.wheelchair
        assert not any(booked.values()), f"a ride that nobody needs is booked on {self.date}"
        for visit in self.visits:
            if visit["stop"]:
                assert int(visit["students"]) == boarding[id(visit)], (self.date, visit)
                assert int(visit["wheelchairs"]) >= in_wheelchairs[id(visit)], (self.date, visit)

    def _visit_of(self, assignment, period):
        """Join a row of assignments.csv to its visit, which may be up to 5 minutes later."""
        bus, time = assignment[f"{period}_bus"], assignment[f"{period}_time"]
        visits = [
            visit
            for visit in self.visits
            if (visit["period"], visit["bus"], stop_key(visit))
            == (period, bus, stop_key(assignment))
            and any(
                -ROUNDING_SECONDS
                <= seconds_of(arrival) - seconds_of(time)
                <= 300 + ROUNDING_SECONDS
                for arrival in self._arrivals_beside(visit)
            )
        ]
        assert len(visits) == 1, (self.date, assignment, visits)
        return visits[0]

    def _arrivals_beside(self, visit):
        """List a visit's time, and those of other schools' stops at the same place on its trip."""
        rows = self.trips[visit["trip"]]
        return [row["arrive"] for row in rows if self._point(row) == self._point(visit)]

    def _judge_ride(self, ride, visit):
        assert visit["school"] == ride.school, (self.date, ride, visit)
        walk_miles = WALK_FACTOR * math.dist(ride.point, self._point(visit))
        assert walk_miles <= (0 if ride.is_at_door else self.limits.walk_miles) + 1e-6, (
            ride,
            visit,
        )
        assert visit["aide"] == "yes" or not ride.aide, (self.date, ride, visit)
        if ride.due is None:
            self._judge_bell(visit, ride.hours)
        else:
            leaves = seconds_of(self._school_call(visit)["depart"])
            assert ride.hours.end <= leaves, (self.date, ride, visit)
            assert seconds_of(visit["arrive"]) <= ride.due + ROUNDING_SECONDS, (
                self.date,
                ride,
                visit,
            )

    def _judge_bell(self, visit, hours):
        """The visit's trip is at school when students with these hours need it."""
        limits, call = self.limits, self._school_call(visit)
        is_shared = sum(not row["stop"] for row in self.trips[visit["trip"]]) > 1
        leeway = limits.shared_wait if is_shared else 0
        if visit["period"] == "am":
            usual = hours.start - limits.earliest_arrival, hours.start - limits.latest_arrival
            opens, closes = hours.am_window or usual
            opens -= leeway
        else:
            opens, closes = hours.end, hours.end + limits.afternoon_wait + leeway
            loaded = hours.end + limits.loading
            assert seconds_of(call["depart"]) >= loaded - ROUNDING_SECONDS, (self.date, call)
        arrives = seconds_of(call["arrive"])
        assert opens - ROUNDING_SECONDS <= arrives <= closes + ROUNDING_SECONDS, (self.date, call)

    def _judge_trip(self, rows):
        """A trip is one bus's, loads before it unloads, and fits on that bus."""
        [(period, _, bus_type)] = {(row["period"], row["bus"], row["bus_type"]) for row in rows}
        at_school = [not row["stop"] for row in rows]
        assert at_school == sorted(at_school, reverse=period == "pm"), rows
        seats_taken = wheelchairs = 0
        for row in rows:
            if row["stop"]:
                assert int(row["students"]) > 0, f"the bus stops for nobody on {self.date}: {row}"
                seated = int(row["students"]) - int(row["wheelchairs"])
                seats_taken += seated * 3 / self.given.riders_per_seat(row["school"])
                wheelchairs += int(row["wheelchairs"])
        seats, positions = self.given.room_on(bus_type, self.limits.seats)
        assert seats_taken <= seats + 1e-6, (self.date, rows)
        assert wheelchairs <= positions, (self.date, rows)

    def _judge_vehicles(self):
        """Each bus can drive its rows in the file's order, and so is never in two places."""
        rows_by_bus = defaultdict(list)
        for row in self.visits:
            assert seconds_of(row["arrive"]) <= seconds_of(row["depart"]), row
            rows_by_bus[row["bus"]].append(row)
        for rows in rows_by_bus.values():
            changes = sum(row["trip"] != later["trip"] for row, later in pairwise(rows))
            assert changes == len({row["trip"] for row in rows}) - 1, "two trips are mixed up"
            for row, later in pairwise(rows):
                needed = self._drive_seconds(self._point(row), self._point(later))
                if row["trip"] != later["trip"]:
                    needed += self.limits.layover
                spare = seconds_of(later["arrive"]) - seconds_of(row["depart"]) - needed
                assert spare >= -ROUNDING_SECONDS, f"in two places on {self.date}: {row}, {later}"

    def _drive_seconds(self, origin, destination):
        legs = [abs(there - here) for here, there in zip(origin, destination, strict=True)]
        return SECONDS_PER_MILE * (math.hypot(*legs) if self.limits.is_euclidean else sum(legs))
