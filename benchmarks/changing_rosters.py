"""Made-up rosters that change from week to week, and what each change does to other students."""

import csv
import io
import math
from collections import defaultdict
from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.street_rosters import AIDE_SHARE, LEVELS, WHEELCHAIR_SHARE

Row = dict[str, str]
ID = "Student ID"
HOME_COLUMNS = "Address", "Latitude", "Longitude", "X", "Y"
SIBLING_SHARE = 0.2
"""The share of newcomers who are taken from among the first roster's families."""
NOTICE_SECONDS = 120
TOWN_MILES = 5


class ChangingRoster:
    """A roster that students join, move within and leave.

    Of the given `rows`, all but `enrolled` are held back, as newcomers and as homes to move to.
    """

    def __init__(self, rows: list[Row], enrolled: int, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        sibling_count = round(SIBLING_SHARE * (len(rows) - enrolled))
        first = rows[: enrolled + sibling_count]
        late = set(self._rng.choice(len(first), sibling_count, replace=False).tolist())
        self.rows = [row for index, row in enumerate(first) if index not in late]
        self._held_back = [*rows[len(first) :], *(first[index] for index in sorted(late))]

    def change(self, new: int, moved: int, withdrawn: int) -> set[str]:
        """Make one week's changes, and return the ids of the students who changed."""
        picks = self._rng.choice(len(self.rows), moved + withdrawn, replace=False).tolist()
        ids = {self.rows[index][ID] for index in picks}
        for index in picks[:moved]:
            home = self._take_held_back(self.rows[index]["School"])
            self.rows[index] = self.rows[index] | {
                column: home[column] for column in HOME_COLUMNS if column in home
            }
        self.rows = [row for index, row in enumerate(self.rows) if index not in picks[moved:]]
        newcomers = [self._take_held_back() for _ in range(new)]
        self.rows += newcomers
        return ids | {row[ID] for row in newcomers}

    def families_of(self, ids: Container[str]) -> set[str]:
        """Return the ids of these students, and of the brothers and sisters who live with them."""

        def family(row: Row) -> tuple[str | None, ...]:
            return row["Last name"], *map(row.get, HOME_COLUMNS)

        families = {family(row) for row in self.rows if row[ID] in ids}
        return {row[ID] for row in self.rows if family(row) in families}

    def _take_held_back(self, school: str = "") -> Row:
        rows = [row for row in self._held_back if row["School"] == school] or self._held_back
        row = rows[self._rng.integers(len(rows))]
        self._held_back.remove(row)
        return row


def plane_tables(student_count: int, seed: int) -> tuple[list[Row], list[Row]]:
    """Make up the schools and students of a square town, with coordinates in miles."""
    rng = np.random.default_rng(seed)
    levels = [level for level in LEVELS for _ in range(level.school_count)]
    points = rng.uniform(0.5, TOWN_MILES - 0.5, (len(levels), 2)).round(3).tolist()
    schools = [
        {
            "id": f"S{number}",
            "name": f"School {number}",
            "x": str(x),
            "y": str(y),
            "start_time": level.start_time,
            "end_time": level.end_time,
            "walk_zone_miles": str(level.walk_zone_miles / 2),
        }
        for number, (level, (x, y)) in enumerate(zip(levels, points, strict=True))
    ]
    students: list[Row] = []
    while len(students) < student_count:
        home, family = rng.uniform(0, TOWN_MILES, 2).round(3).tolist(), f"Family {len(students)}"
        for name in ("Ada", "Ben", "Cleo")[: 1 + rng.binomial(2, 0.35)]:
            grade = int(rng.integers(13))
            choices = [number for number, level in enumerate(levels) if grade in level.grades]
            school = min(choices, key=lambda number: math.dist(points[number], home))
            students.append(
                {
                    ID: str(10_001 + len(students)),
                    "First name": name,
                    "Last name": family,
                    "Grade": str(grade or "K"),
                    "School": f"S{school}",
                    "X": str(home[0]),
                    "Y": str(home[1]),
                    "Wheelchair": "yes" if rng.random() < WHEELCHAIR_SHARE else "",
                    "Aide": "yes" if rng.random() < AIDE_SHARE else "",
                }
            )
    return schools, students[:student_count]


def read_rows(data: bytes) -> list[Row]:
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def write_rows(path: Path, rows: list[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)


class Disturbance(NamedTuple):
    """The ids of the other students whom an update affects."""

    stop_or_bus: set[str]
    time: set[str]
    """Those whose time moved by over 2 minutes."""


def disturbance(before: bytes, after: bytes, changed: Container[str]) -> Disturbance:
    """Compare two copies of assignments.csv, for all students but those who `changed`."""
    old_rides, new_rides = _rides(before), _rides(after)
    found = Disturbance(set(), set())
    for student, old in old_rides.items():
        if student in changed:
            continue
        new = new_rides[student]
        if old.keys() != new.keys():
            found.stop_or_bus.add(student)
            continue
        shift = max((abs(new[ride] - old[ride]) for ride in old), default=0)
        if shift > NOTICE_SECONDS:
            found.time.add(student)
    return found


def _rides(assignments: bytes) -> dict[str, dict[tuple[str, ...], int]]:
    """Give the time of each student's rides, by weekday, direction, stop and bus."""
    rides = defaultdict[str, dict[tuple[str, ...], int]](dict)
    for row in read_rows(assignments):
        stop = [value for column, value in row.items() if column in _STOP_COLUMNS]
        times = rides[row["student"]]
        for period in "am", "pm":
            if time := row[f"{period}_time"]:
                hours, minutes, seconds = map(int, time.split(":"))
                for day in row.get("days") or "MTWRF":
                    ride = day, period, *stop, row[f"{period}_bus"]
                    times[ride] = 3600 * hours + 60 * minutes + seconds
    return rides


_STOP_COLUMNS = "school", "stop", "stop_x", "stop_y", "stop_latitude", "stop_longitude"
