"""How little a roster's changes disturb everyone else, in one week and through a year.

Every figure comes from the files that the commands write, and from `bellroute check`.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.changing_rosters import (
    ChangingRoster,
    disturbance,
    plane_tables,
    read_rows,
    write_rows,
)
from benchmarks.command import APP
from benchmarks.options import Options
from benchmarks.street_rosters import STUDENT_COUNT, write_roster
from benchmarks.table import Table
from dashboard.editing import Editor, Request
from dashboard.service import Proposal, Service
from dashboard.storage import Workspace
from solver import read_plan
from solver.commands.data import UsePlan
from solver.io.assignments import assignments_csv

SEARCH_FLAGS = "--iterations", "20000", "--threads", "1"
HELD_BACK = 400
"""How many more students are made up, to be the newcomers."""
BUSY_WEEK, USUAL_WEEK = (25, 10, 15), (5, 2, 3)
"""How many students are new, move and withdraw."""
WEEKS = 30
SEEDS = 1, 2, 3
FIRST_MONDAY = date(2030, 8, 26)
BUSES = "type,seats,wheelchairs,cost\nFull size,66,0,70000\nLift,30,3,72000\n"


class Others(NamedTuple):
    """Whom an update affects, apart from the students who changed."""

    stop_or_bus: set[str]
    siblings: int
    """How many of those go along with a new brother or sister, for whom their bus had no room."""
    time: set[str]


class Case(NamedTuple):
    """A made-up district in a folder, with the flags that plan it."""

    name: str
    folder: Path
    roster: ChangingRoster
    flags: tuple[str | Path, ...]

    @property
    def tables(self) -> list[Path]:
        return [self.folder / name for name in ("schools.csv", "students.csv", "buses.csv")]

    def solve(self, name: str) -> Path:
        """Plan the present roster from scratch, and return the plan's folder."""
        return self._plan(name, "--place-stops", *self.flags, *SEARCH_FLAGS)

    def update(self, old: Path, name: str, counts: tuple[int, int, int]) -> tuple[Path, Others]:
        """Change the roster and update a plan. Return the new one, and whom else it affects."""
        changed = self.roster.change(*counts)
        new = self._plan(name, "--update", old, *SEARCH_FLAGS)
        others = disturbance(_assignments(old), _assignments(new), changed)
        siblings = others.stop_or_bus & self.roster.families_of(changed)
        return new, Others(others.stop_or_bus, len(siblings), others.time)

    def keeps_rules(self, plan: Path) -> bool:
        """Tell whether the check accepts a plan. The on-time target is one of its rules."""
        flags = "--plan", plan / "visits.csv", "--rules-from", plan
        return not _bellroute("check", *self.tables, *flags).returncode

    def _plan(self, name: str, *flags: str | Path) -> Path:
        write_rows(self.folder / "students.csv", self.roster.rows)
        result = _bellroute("solve", *self.tables, *flags, "--out", self.folder / name)
        if result.returncode:
            raise SystemExit(f"{self.name}, {name}: {result.stderr}")
        return self.folder / name


def measure_steadiness(options: Options) -> None:
    """Update each district's plan after one busy week, and then week by week for a year."""
    with tempfile.TemporaryDirectory() as scratch:
        _measure_busy_weeks(options, Path(scratch, "week"))
        _measure_years(options, Path(scratch, "year"))


def _measure_busy_weeks(options: Options, folder: Path) -> None:
    table = Table(
        f"One update of {STUDENT_COUNT:,} students: 25 new, 10 moved and 15 withdrawn",
        "District",
        "Buses",
        "Buses added",
        "Others with another stop or bus",
        "Of whom, siblings of a newcomer",
        "Others moved by over 2 minutes",
        "Keeps every rule",
    )
    for seed in SEEDS:
        for case in _cases(options, folder, seed, "week"):
            first = case.solve("first")
            updated, others = case.update(first, "updated", BUSY_WEEK)
            buses = _summary(first)["buses"]
            table.add_row(
                case.name,
                buses,
                _summary(updated)["buses"] - buses,
                len(others.stop_or_bus),
                others.siblings,
                len(others.time),
                "yes" if case.keeps_rules(updated) else "NO",
            )


def _measure_years(options: Options, folder: Path) -> None:
    table = Table(
        f"{WEEKS} weekly updates, each with 5 new, 2 moved and 3 withdrawn",
        "District",
        "Weeks that break a rule",
        "Others with another stop or bus",
        "Of whom, siblings of a newcomer",
        "Others moved by over 2 minutes",
        "Buses at first",
        "Buses at last",
        "Buses in a fresh plan",
        "Miles over a fresh plan, %",
        "Dates looked up wrongly",
    )
    for case in _cases(options, folder, SEEDS[0], "year"):
        plans, effects, broken_weeks = [case.solve("week 0")], [], 0
        for week in range(1, WEEKS + 1):
            plan, others = case.update(plans[-1], f"week {week}", USUAL_WEEK)
            broken_weeks += not case.keeps_rules(plan)
            plans.append(plan)
            effects.append(others)
        first, last, fresh = map(_summary, (plans[0], plans[-1], case.solve("fresh")))
        table.add_row(
            case.name,
            broken_weeks,
            sum(len(others.stop_or_bus) for others in effects),
            sum(others.siblings for others in effects),
            sum(len(others.time) for others in effects),
            first["buses"],
            last["buses"],
            fresh["buses"],
            100 * (last["miles"] / fresh["miles"] - 1),
            _wrong_lookups(plans, case.folder / "workspace"),
        )


def _wrong_lookups(plans: list[Path], folder: Path) -> int:
    """Issue a plan for each Monday, and count the dates whose lookup gives any other."""
    today = FIRST_MONDAY
    folder.mkdir()
    workspace = Workspace(folder, today=lambda: today)
    service, entry = Service(workspace), workspace.districts.add(read_plan(plans[0]))
    for week, plan in enumerate(plans):
        today = FIRST_MONDAY + timedelta(weeks=week, days=-3)
        if week:
            change = Request(entry.id, entry.version, is_confirmed=True)
            Editor(workspace).save(change, UsePlan(read_plan(plan)))
            entry = workspace.scenarios.entry(entry.id)
        request, monday = Request(entry.id, entry.version), FIRST_MONDAY + timedelta(weeks=week)
        accepted = [objection.key for objection in service.preview(request, monday).objections]
        if isinstance(service.issue(request, monday, accepted), Proposal):
            raise SystemExit(f"{plan} could not be issued.")
    wrong = 0
    for days in range(7 * len(plans)):
        found = service.on(entry.district, FIRST_MONDAY + timedelta(days))
        wrong += not found or assignments_csv(service.load(found)) != _assignments(plans[days // 7])
    return wrong


def _cases(options: Options, parent: Path, seed: int, kind: str) -> Iterator[Case]:
    """Yield the districts that `--only` selects, by names such as "week/plane/1"."""
    extracts = {path.name.split(".")[0]: path for path in options.streets_folder.glob("*.osm.pbf")}
    for place in "plane", "plane-same-bus", *sorted(extracts):
        if not options.selects(name := f"{kind}/{place}/{seed}"):
            continue
        folder = parent / f"{place}-{seed}"
        folder.mkdir(parents=True)
        flags: tuple[str | Path, ...]
        if extract := extracts.get(place):
            write_roster(extract, folder, seed, STUDENT_COUNT + HELD_BACK)
            students, flags = (
                read_rows((folder / "students.csv").read_bytes()),
                ("--streets", extract),
            )
        else:
            schools, students = plane_tables(STUDENT_COUNT + HELD_BACK, seed)
            write_rows(folder / "schools.csv", schools)
            (folder / "buses.csv").write_text(BUSES)
            flags = "--plane-unit", "miles", *(["--same-bus"] if place == "plane-same-bus" else [])
        yield Case(name, folder, ChangingRoster(students, STUDENT_COUNT, seed), flags)


def _bellroute(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, APP, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def _assignments(plan: Path) -> bytes:
    return (plan / "assignments.csv").read_bytes()


def _summary(plan: Path) -> dict[str, Any]:
    return dict(json.loads((plan / "summary.json").read_text()))
