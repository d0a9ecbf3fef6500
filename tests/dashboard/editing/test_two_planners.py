"""Two planners mix every command with undo, copies, new rosters, solves and restarts.

`BELLROUTE_SEQUENCES=2000` makes the run as long as that. Each new command gets a rule here.
"""

import csv
import io
import os
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from dashboard.editing import Editor, Held
from dashboard.jobs.solve import SolveJob, UpdateJob
from dashboard.storage import Workspace
from solver import InputError, Rules, check
from solver.addresses.geocoder import Found
from solver.commands import data, roster, schools, stops, streets, students, trips
from solver.commands.command import Command
from solver.evaluation.assignments import journeys
from solver.evaluation.display import Display
from solver.evaluation.roster_check import STORED_RIDES
from solver.io.assignments import assignments_csv
from solver.io.serialization import serialize
from solver.io.tables import Source
from solver.model.district import Closure, District, School, Stop
from solver.model.fleet import BusType
from solver.model.home_stops import with_roster
from solver.model.plan import Plan
from solver.model.roster import Place, Roster, needs_at
from solver.model.scenario import Scenario
from solver.reports.drivers_sheets import drivers_pages
from solver.reports.notices import notice_pages
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress
from solver.students.locating import with_streets_from
from solver.travel.streets.availability import why_streets_are_off
from tests.dashboard.tabs import QUICK, Tab, rides_of, stops_and_buses
from tests.districts import AM, PM
from tests.solver.students.rosters import grid, student_at
from tests.solver.travel.streets.networks import point

SEQUENCES = int(os.environ.get("BELLROUTE_SEQUENCES", 24))
SEARCH = QUICK.replace(iterations=40, until="fleet")
FLEETS = (), (BusType("Big", 7, 0), BusType("Lift", 4, 1)), (BusType("Lift", 5, 2, 9),)
STUDENT_COMMANDS = students.AddStudent, students.ChangeStudent, students.RemoveStudent
seeds, planners = st.integers(0, 2**16), st.integers(0, 1)


def pick(rng, options):
    options = list(options)
    return options[rng.integers(len(options))]


def some_point(rng):
    """Beside a street of the grid. There are few such points, so that students often share one."""
    return point(40 + 65 * int(rng.integers(9)), 200 * int(rng.integers(4)) + pick(rng, [-12, 12]))


def some_student(rng, number):
    home = some_point(rng)
    student = student_at(
        *(number, home, pick(rng, "ABC"), f"{number} Elm St"),
        name=f"Child N{number}x",
        family=f"n{number}",
        wheelchair=rng.random() < 0.1,
        door_to_door=rng.random() < 0.15,
    )
    other = Place(f"{number} Day Care Ln", point=some_point(rng))
    both = student.needs
    needs = [both] * 6 + [both[:1], both[1:], (both[0], *needs_at(other, am=False))]
    return replace(student, needs=pick(rng, needs))


def some_district(rng, has_roster):
    group = pick(rng, ["", "Campus"])
    three = (
        School(
            "A", "A", *point(590, 500), AM, PM, group=group, walk_zone_miles=pick(rng, [None, 0.1])
        ),
        School("B", "B", *point(590, 420), AM, PM, group=group),
        School("C", "C", *point(10, 100), AM + 1500, PM + 1500, riders_per_seat=pick(rng, [2, 3])),
    )
    district = District("Test", three, (), True, fleet=pick(rng, FLEETS))
    if has_roster:
        children = tuple(some_student(rng, number) for number in range(rng.integers(6, 20)))
        return with_roster(district, Roster(children, places_stops=rng.random() < 0.85))
    counts = rng.integers(1, 9, rng.integers(3, 10)).tolist()
    made = (
        Stop(str(n), f"Stop {n}", *some_point(rng), pick(rng, "ABC"), q)
        for n, q in enumerate(counts)
    )
    return replace(district, stops=tuple(made))


def new_files(rng, district):
    """What the district's files might say a month later."""
    filed = district.as_loaded or district
    district = replace(filed, schools=tuple(replace(s, key="") for s in filed.schools), key="")
    if rng.random() < 0.3:
        district = district.with_bells_moved({"C": 10})
    if district.roster is None:
        kept = [
            replace(
                s,
                key="",
                students=int(rng.integers(1, 9)),
                am_students=None,
                pm_students=None,
                wheelchairs=0,
            )
            for s in filed.stops[1:]
        ]
        kept.append(Stop(f"n{rng.integers(9999)}", "New", *some_point(rng), "A", 2))
        return replace(district, stops=tuple({(s.school, s.id): s for s in kept}.values()))
    children = []
    for student in filed.roster.students:
        moved = replace(
            student, needs=needs_at(Place(f"{rng.integers(999)} Oak St", point=some_point(rng)))
        )
        lost = replace(student, needs=needs_at(Place(f"{student.row} Lost Ln", quality="none")))
        renamed = replace(student, family="new", name=f"{student.name}y")
        children += pick(rng, [[student]] * 12 + [[], [moved], [renamed], [lost]])
    children += [some_student(rng, int(n)) for n in rng.choice(9000, 2, replace=False) + 100]
    children = list({student.id: student for student in children}.values())
    return with_roster(district, Roster(tuple(replace(s, key=f"file {s.id}") for s in children)))


def student_commands(rng, scenario):
    district, one = scenario.district, pick(rng, scenario.district.roster.students)
    number = 10_000 + int(rng.integers(90_000))
    hazard = Closure(f"Line {rng.integers(3)}", "line", (some_point(rng), some_point(rng)))
    x, y = some_point(rng)
    approved = Source("approved.csv", f"Stop ID,Stop name,Lat,Lon\nL1,Library,{y},{x}\n".encode())
    houses = f"number,street,lat,lon\n{one.row},Lost Ln,{y},{x}\n".encode()
    shape = Source("h.geojson", f'{{"type": "Point", "coordinates": [{x}, {y}]}}'.encode())
    return [
        *[
            students.AddStudent(
                *(pick(rng, district.schools).key, f"Child N{number}x", str(number)),
                pick(rng, [f"{number} New St", one.addresses[0]]),
                *(rng.random() < 0.2, rng.random() < 0.3, some_point(rng)),
            ),
            students.ChangeStudent(one.key, f"{number} Far St", point=some_point(rng)),
            students.ChangeStudent(one.key, None, pick(rng, [None, ""]), not one.wheelchair),
            students.ChangeStudent(one.key, door_to_door=not one.door_to_door),
            students.RemoveStudent(one.key),
            students.PlaceHome(one.key, len(one.places) - 1, some_point(rng)),
        ]
        * 3,
        students.PlanWithoutStudents(tuple(s.key for s in district.roster.unlocated)),
        roster.AddHazard(hazard),
        roster.RemoveHazard(pick(rng, [*district.roster.hazards] or [hazard])),
        roster.LoadHazards((shape,)),
        roster.SetStopPlacing(not district.roster.places_stops),
        roster.LoadApprovedStops((approved,)),
        roster.RemoveApprovedStops(),
        roster.LoadAddresses((Source("points.csv", houses),)),
        roster.LocateHomes(
            {s.addresses[0]: Found("exact", ((x, y),)) for s in district.roster.unlocated}
        ),
    ]


def stop_commands(rng, scenario):
    stop, counts = pick(rng, scenario.district.stops), rng.integers(0, 9, 2).tolist()
    return [
        stops.AddStop(pick(rng, scenario.district.schools).key, "", *counts, 0, some_point(rng)),
        stops.ChangeStop(stop.key, f"Corner {rng.integers(99)}"),
        stops.ChangeStop(stop.key, "", *counts, int(rng.integers(2))),
        stops.PlaceStop(stop.key, some_point(rng)),
        stops.DeleteStop(stop.key),
        stops.ForbidCrossing(stop.key, not stop.curb_side),
    ]


def trip_commands(rng, scenario):
    bus, trip = pick(rng, scenario.plan.trips())
    stop = scenario.district.stop(*trip.stop_of(pick(rng, trip.visits)))
    period = scenario.plan.during(bus.period)
    to = pick(rng, [other for _, other in period.trips() if stop.school in other.schools])
    return [
        trips.MoveStop(
            stop.key, trip.key, to.key, pick(rng, [None, 0]), *(rng.random(2) < 0.6).tolist()
        ),
        trips.MoveTrip(trip.key, pick(rng, [None, *(other.key for other in period.buses)])),
        trips.ChangeBusType(bus.key, pick(rng, scenario.rules.fleet(scenario.district)).name),
        trips.LockTrip(trip.key, not trip.locked),
    ] * 2


def district_commands(rng, scenario, town_streets):
    district = scenario.district
    school, closure = pick(rng, district.schools), Closure("Block", "point", (point(300, 200),))
    on_streets = [streets.CloseStreet(closure), streets.OpenStreet(closure), streets.DropStreets()]
    return [
        schools.SetBell(school.key, "am", AM + 300 * int(rng.integers(-4, 8))),
        schools.SetBellRange(school.key, 0, pick(rng, [0, 10])),
        schools.AdoptBells(),
        schools.SetGroups(pick(rng, [(), (tuple(s.key for s in district.schools[:2]),)])),
        schools.SetFleet(pick(rng, FLEETS), (), {school.key: pick(rng, [2, 3])}),
        data.SetSettings({"capacity": int(rng.integers(4, 12))}),
        *[data.LoadData(new_files(rng, scenario.district_as_given))] * 2,
        *([streets.UseStreets(town_streets), *on_streets] if town_streets else []),
    ]


def test_the_machine_draws_every_kind_of_command(workspace):
    rng = np.random.default_rng(0)
    solved = Tab.of_new_district(workspace, some_district(rng, True)).solve().scenario
    drawn = district_commands(rng, solved, "some streets")
    for draw in student_commands, stop_commands, trip_commands:
        drawn += draw(rng, solved)
    tested_elsewhere = {data.UsePlan, data.SwapCoordinates}
    assert set(map(type, drawn)) == set(Command.__subclasses__()) - tested_elsewhere


class TwoPlanners(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.workspace = Workspace(self.folder)
        self.lines, self.undone = {}, {}
        """By scenario, the stored bytes of each version that it has reached, and may go back to."""
        self.papers_checked = set()

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(seed=seeds)
    def load_a_district(self, seed):
        rng = np.random.default_rng(seed)
        district = some_district(rng, rng.random() < 0.8)
        self.streets = None
        if rng.random() < 0.1 and not why_streets_are_off():
            grid().data.write(path := self.folder / "streets.osm.pbf")
            district = with_streets_from(district, path, "Town", Progress())
            self.streets = district.streets
        rules = Rules(capacity=int(rng.integers(4, 12)), max_walk_miles=0.12, max_stop_students=6)
        first = Tab.of_new_district(self.workspace, Scenario(district, rules, SEARCH))
        self.tabs = [first, first.another()]
        self.record(first)
        if rng.random() < 0.85:
            self.solve(0, shifts_bells=False)
            self.tabs[1].look()

    def record(self, tab):
        self.lines.setdefault(tab.number, []).append(serialize(replace(tab.scenario, name="")))
        self.undone[tab.number] = []

    @rule(planner=planners, seed=seeds)
    def edit(self, planner, seed):
        rng, tab = np.random.default_rng(seed), self.tabs[planner]
        seen, before = self.workspace.versions.load(tab.version), tab.scenario
        options = district_commands(rng, seen, self.streets)
        options += student_commands(rng, seen) if seen.district.roster else []
        if seen.district.stops:
            options += stop_commands(rng, seen) * (1 if seen.district.roster else 3)
        options += trip_commands(rng, seen) if seen.has_plan else []
        command, is_up_to_date = pick(rng, options), tab.version == tab.entry.version
        request, editor = tab.request(is_confirmed=True), Editor(self.workspace)
        try:
            preview = editor.preview(request, command)
            result = editor.save(request, command)
        except InputError:
            return
        if isinstance(result, Held):
            assert not is_up_to_date
            assert result.missed
        elif result.outcome.changes_anything:
            # A typed setting replaces another tab's value for it, whatever that is.
            if is_up_to_date or not isinstance(command, data.SetSettings):
                assert result.outcome.effect.is_same_as(preview.effect)
            if is_up_to_date:
                assert tab.scenario == replace(preview.after, name=tab.scenario.name)
            self.check_change(command, before, tab.scenario, preview.effect)
            self.record(tab)
            assert editor.save(request, command).outcome is None  # a double click
        tab.look()

    @rule(planner=planners, seed=seeds)
    def edit_again(self, planner, seed):
        """Edits are most of a planner's work."""
        self.edit(planner, seed)
        self.nothing_else_has_changed()
        self.edit(planner, seed + 1)

    def check_change(self, command, before, after, effect):
        named = {change.key for change in (*effect.rides, *effect.other_rides)}
        old, new = rides_of(before), rides_of(after)
        assert {key for key in old | new if old.get(key) != new.get(key)} <= named
        assert set(after.broken_rules) - set(before.broken_rules) == set(effect.broken)
        if isinstance(command, STUDENT_COMMANDS) and before.has_plan:
            old, new = stops_and_buses(before), stops_and_buses(after)
            moved = {key for key in old.keys() & new.keys() if old[key] != new[key]}
            lacked_a_bus = {
                key for key in moved for _, _, stop, bus in old[key] if stop and not bus
            }
            assert moved - lacked_a_bus <= {getattr(command, "student", None)}
        for kind, keys in keys_in(after).items():
            assert "" not in keys
            assert len(set(keys)) == len(keys), kind
        if after.has_plan:
            assert not [
                fault for fault in after.broken_rules if fault.kind in (STORED_RIDES, "roster")
            ]
            if after.district.roster is None:
                assert list(after.faults) == check(after.district, after.plan, after.rules)

    @rule(planner=planners, is_redo=st.booleans())
    def step(self, planner, is_redo):
        tab = self.tabs[planner]
        done, undone = self.lines[tab.number], self.undone[tab.number]
        source, target = (undone, done) if is_redo else (done, undone)
        has_a_step = bool(undone) if is_redo else len(done) > 1
        may_step = has_a_step and tab.version == tab.entry.version
        try:
            tab.undo(is_redo=is_redo)
        except InputError:
            assert not may_step
        else:
            assert may_step
            target.append(source.pop())
        tab.look()

    @rule(planner=planners, shifts_bells=st.booleans())
    def solve(self, planner, shifts_bells):
        rules, search = self.tabs[planner].scenario.next_settings
        self.run(planner, SolveJob(rules, search.replace(shift_bells=10 * shifts_bells)))

    @rule(planner=planners)
    def update(self, planner):
        self.run(planner, UpdateJob(*self.tabs[planner].scenario.next_settings))

    def run(self, planner, job):
        tab, source = self.tabs[planner], self.tabs[planner].another()
        before = source.scenario
        run = tab.run(job)
        assert "The solver failed" not in run.error
        if run.line is None:
            return
        self.record(tab)
        assert tab.scenario.faults == ()
        if before.district.roster:
            assert tab.district.roster.students == before.district.roster.students
        if source.number != tab.number and source.version != source.entry.version:
            assert source.scenario == replace(before, next_rules=None, next_search=None)
            self.record(source)

    @rule(planner=planners)
    def copy(self, planner):
        self.tabs[planner] = self.tabs[planner].copy()
        self.record(self.tabs[planner])

    @rule(planner=planners)
    def join_the_other(self, planner):
        self.tabs[planner] = self.tabs[1 - planner].another()

    @rule()
    def restart(self):
        self.workspace = Workspace(self.folder)
        for tab in self.tabs:
            tab.workspace = self.workspace

    @invariant()
    def nothing_else_has_changed(self):
        """Each scenario is just what its own accepted changes, undos and redos have left."""
        for number, versions in self.lines.items():
            assert (
                serialize(replace(self.workspace.scenarios.load(number), name="")) == versions[-1]
            )

    @invariant()
    def the_papers_agree_about_each_child(self):
        for tab in self.tabs:
            scenario, version = tab.scenario, tab.entry.version
            if version not in self.papers_checked and scenario.has_plan and journeys(scenario):
                self.papers_checked.add(version)
                data = ReportData(scenario, Display(clock="24-hour"))
                table = rides_in_table(scenario)
                assert rides_on_notices(data) == table
                assert rides_on_drivers_sheets(data) == table


def keys_in(scenario):
    district, plan = scenario.district, scenario.plan if scenario.has_plan else Plan(())
    children = district.roster.students if district.roster else ()
    return {
        "students": [student.key for student in children],
        "schools": [school.key for school in district.schools],
        "stops": [stop.key for stop in district.stops],
        "trips": [trip.key for _, trip in plan.trips()],
        "vehicles": [key for day in plan.days().values() for key in {bus.key for bus in day}],
    }


def rides_in_table(scenario):
    """Each ride in assignments.csv as the student's name, the period, the bus and the time."""
    rows = csv.DictReader(io.StringIO(assignments_csv(scenario).decode("utf-8-sig")))
    names = {student.label: student.name for student in scenario.district.roster.students}
    return sorted(
        (names[row["student"]], period, row[f"{period}_bus"], row[f"{period}_time"][:5])
        for row in rows
        for period in ("am", "pm")
        if row[f"{period}_bus"]
    )


def rides_on_notices(data):
    periods = {"Morning": "am", "Afternoon": "pm"}
    return sorted(
        (child["name"], periods[ride["period"]], ride["bus"][len("Bus ") :], ride["time"][-5:])
        for part in notice_pages(data)
        for family in part["families"]
        for child in family["children"]
        for place in child["places"]
        for ride in place["rides"]
    )


def rides_on_drivers_sheets(data):
    periods = {"morning": "am", "afternoon": "pm"}
    return sorted(
        (name, periods[period], bus[len("Bus ") :], own_time[:-1] or row["time"])
        for part in drivers_pages(data, names_riders=True)
        for sheet in part["buses"]
        for bus, period in [sheet["title"].split(", ")]
        for trip in sheet["trips"]
        for row in trip["rows"]
        for rider in filter(None, row.get("riders", "").split("; "))
        for name, _, own_time in [rider.partition(" (")]
    )


TestTwoPlanners = TwoPlanners.TestCase
# Shrinking a failure would take minutes, and a sequence is short enough to read as it is.
TestTwoPlanners.settings = settings(
    max_examples=SEQUENCES, stateful_step_count=14, phases=[Phase.generate]
)
