"""Two planners mix every command with undo, copies, rosters, solves, issues, covers and restarts.

Half of the districts start with days that differ, and each edit is made from any of the days.
Some start as they run today, from a routing system's export.
`BELLROUTE_SEQUENCES=2000` runs that many sequences. Add each new command to one of the
`*_commands` functions in random_commands.py.
"""

import os
import shutil
import tempfile
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from dashboard.access import Person, Role
from dashboard.editing import Editor, Held
from dashboard.jobs.solve import ImproveTodayJob, SolveJob, UpdateJob
from dashboard.jobs.trials import TrialJob
from dashboard.jobs.ways_to_save import WaysToSaveJob, latest_ways
from dashboard.leavers import free_seats
from dashboard.school_view import school_stamp
from dashboard.state.update_choices import other_ways_after
from dashboard.state.ways import scenario_of_way, why_out_of_date
from dashboard.storage import Workspace
from solver import InputError, Rules, import_plan, solve
from solver.commands import data, safety, students
from solver.commands.command import Command
from solver.commands.stops import AddStop, ChangeStop, DeleteStop, PlaceStop
from solver.commands.trips import MoveStop
from solver.commands.update_choices import ChooseOtherWays
from solver.evaluation.assignments import journeys
from solver.evaluation.check import find_faults
from solver.evaluation.delays import on_time
from solver.evaluation.display import Display
from solver.evaluation.printed_check import printed_faults
from solver.evaluation.printed_times import with_printed_times
from solver.evaluation.rechecking import recheck
from solver.evaluation.roster_check import STORED_RIDES
from solver.evaluation.ways import burden_of, plan_figures
from solver.io.serialization import serialize
from solver.model.days import EVERY_DAY
from solver.model.home_stops import with_roster
from solver.model.keeping import NEW_STOP, stops_by_home
from solver.model.plan import Plan
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.model.student import ListedStop
from solver.model.week_findings import without_day
from solver.reports.report_data import ReportData
from solver.runtime.progress import Progress
from solver.scenarios.new_data import district_as_filed
from solver.students.locating import with_streets_from
from solver.travel import travel_for
from solver.travel.streets.availability import why_streets_are_off
from tests.dashboard.editing.printed_rides import (
    met_on_drivers_sheets,
    rides_in_table,
    rides_on_drivers_sheets,
    rides_on_notices,
)
from tests.dashboard.editing.random_commands import (
    district_commands,
    pick,
    random_district,
    random_student,
    stop_commands,
    student_commands,
    trip_commands,
    with_random_week,
)
from tests.dashboard.editing.random_erasures import erase_and_check
from tests.dashboard.editing.week_checks import (
    check_no_bus_is_in_two_places,
    check_whole_week,
    every_date,
    on_date,
    rides_at_stops,
)
from tests.dashboard.safety_towns import town
from tests.dashboard.service.random_covers import (
    cancel_a_cover,
    check_covers_are_current,
    cover_a_bus,
)
from tests.dashboard.service.random_issues import Calendar
from tests.dashboard.service.random_schools import check_school_pages
from tests.dashboard.tabs import QUICK, Tab, rides_of
from tests.solver.scenarios.today.exports import LAYOUTS, write_export

SEQUENCES = int(os.environ.get("BELLROUTE_SEQUENCES", 24))
SEARCH = QUICK.replace(iterations=40, until="fleet")
STUDENT_COMMANDS = students.AddStudent, students.ChangeStudent, students.RemoveStudent
STOP_COMMANDS = AddStop, ChangeStop, PlaceStop, DeleteStop, MoveStop
seeds, planners = st.integers(0, 2**16), st.integers(0, 1)


def test_the_machine_draws_every_kind_of_command(workspace):
    rng = np.random.default_rng(0)
    solved = Tab.of_new_district(workspace, random_district(rng, True)).solve().scenario
    drawn = district_commands(rng, solved, "some streets")
    for draw in student_commands, stop_commands, trip_commands:
        drawn += draw(rng, solved)
    tested_elsewhere = {data.UsePlan, data.SwapCoordinates, ChooseOtherWays}
    assert set(map(type, drawn)) == set(Command.__subclasses__()) - tested_elsewhere


class TwoPlanners(RuleBasedStateMachine):
    """Two tabs on one workspace. Each rule's `planner` is 0 or 1, and picks the tab."""

    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.calendar = Calendar()
        self.workspace = Workspace(self.folder, lambda: self.calendar.today)
        self.done = {}
        """By scenario, the stored bytes of each version up to the current one."""
        self.undone = {}
        """By scenario, the stored bytes of each version that a redo can bring back."""
        self.papers_checked, self.faults_checked = set(), set()
        self.school_pages_checked = set()
        self.has_sought_ways, self.ways = False, None
        self.versions_of_ways = set()
        """The versions that the ways to save were found for, or that were opened from them."""

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize(seed=seeds)
    def load_a_district(self, seed):
        rng = np.random.default_rng(seed)
        self.open(Scenario(*self.draw_district(rng), SEARCH))
        if rng.random() < 0.85:
            self.solve(0, shifts_bells=False)
            self.tabs[1].look()

    def draw_district(self, rng):
        """Return a random district, perhaps with a week and with streets, and its rules."""
        district = random_district(rng, rng.random() < 0.8)
        if rng.random() < 0.5:
            district = with_random_week(rng, district)
        self.streets = None
        if rng.random() < 0.2 and not why_streets_are_off():
            town().data.write(path := self.folder / "streets.osm.pbf")
            district = with_streets_from(district, path, "Town", Progress())
            self.streets = district.streets
        rules = Rules(capacity=int(rng.integers(4, 12)), max_walk_miles=0.12, max_stop_students=6)
        return district, rules

    def open(self, scenario):
        first = Tab.of_new_district(self.workspace, scenario)
        self.tabs = [first, first.another()]
        self.record(first)

    def record(self, tab):
        """Remember the newest version of the tab's scenario, which leaves nothing to redo."""
        self.done.setdefault(tab.number, []).append(serialize(replace(tab.scenario, name="")))
        self.undone[tab.number] = []

    @rule(planner=planners, seed=seeds)
    def edit(self, planner, seed):
        rng, tab = np.random.default_rng(seed), self.tabs[planner]
        seen, before = self.workspace.versions.load(tab.version), tab.scenario
        options = district_commands(rng, seen, self.streets)
        if seen.district.roster:
            options += student_commands(rng, seen)
        if seen.district.stops:
            options += stop_commands(rng, seen) * (1 if seen.district.roster else 3)
        day = pick(rng, seen.district.days)
        if seen.has_plan and seen.plan.only(day).buses:
            options += trip_commands(rng, seen.on(day))
        command, is_up_to_date = pick(rng, options), tab.version == tab.entry.version
        person = Person(f"Planner {planner}", Role.PLANNER)
        request = tab.request(is_confirmed=True, day=day)
        editor = Editor(self.workspace.for_person(person))
        try:
            preview = editor.preview(request, command)
            if answers := random_ride_answers(rng, preview):
                request = replace(request, answers=answers)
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
                check_on_time_shares(before, tab.scenario, preview.effect)
            self.check_change(command, before, tab.scenario, preview.effect)
            check_others_are_held(command, result.outcome)
            if isinstance(command, students.RemoveStudent):
                check_no_time_changes(before, tab.scenario)
            self.record(tab)
            assert editor.save(request, command).outcome is None  # a double click
            assert self.workspace.history.lines(tab.number)[-1].author == person.name
        tab.look()

    @rule(planner=planners, seed=seeds)
    def edit_again(self, planner, seed):
        """Make two edits in a row, since edits are most of a planner's work."""
        self.edit(planner, seed)
        self.nothing_else_has_changed()
        self.the_stored_faults_are_those_of_a_fresh_check()
        self.edit(planner, seed + 1)

    def check_change(self, command, before, after, effect):
        """Assert that the effect names all that changed, and that the new scenario is sound."""
        for date in every_date(before, after):
            check_reported_rides(date, before, after, effect)
            check_reported_faults(on_date(before, date), on_date(after, date), effect)
        assert set(effect.broken) <= set(after.broken_rules) - set(before.broken_rules)
        if not isinstance(command, safety.AcceptRisk | safety.AcceptTurningCircles):
            assert after.district.accepted_risks == before.district.accepted_risks
        for kind, keys in keys_in(after).items():
            assert "" not in keys
            assert len(set(keys)) == len(keys), kind
        if after.has_plan:
            assert not [
                fault for fault in after.broken_rules if fault.kind in (STORED_RIDES, "roster")
            ]

    @rule(planner=planners, is_redo=st.booleans())
    def undo_or_redo(self, planner, is_redo):
        tab = self.tabs[planner]
        done, undone = self.done[tab.number], self.undone[tab.number]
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
        self.run(planner, SolveJob(rules, search.replace(shift_bells=10 if shifts_bells else 0)))

    @rule(planner=planners, seed=seeds)
    def update(self, planner, seed):
        """Update the plan, and pick any of the other ways if that disturbed someone."""
        tab = self.tabs[planner]
        self.run(planner, UpdateJob(*tab.scenario.next_settings))
        line = self.workspace.history.lines(tab.number)[-1]
        if command := other_ways_after(self.workspace, tab.number, line.id):
            before = tab.look().scenario
            answers = random_ride_answers(np.random.default_rng(seed), tab.preview(command))
            effect = tab.do(command, answers).effect
            self.check_change(command, before, tab.scenario, effect)
            self.record(tab)

    @rule(planner=planners, keeping=st.sampled_from(["routes", "stops", "nothing"]))
    def improve_in_a_step(self, planner, keeping):
        settings = self.tabs[planner].scenario.next_settings
        self.run(planner, ImproveTodayJob(*settings, "Improved", keeping))

    def run(self, planner, job):
        """Do a job, and check both its plan and the scenario that it started from."""
        tab, source = self.tabs[planner], self.tabs[planner].another()
        before = source.scenario
        run = tab.run(job)
        assert "The solver failed" not in run.error
        if run.line is None:
            return
        self.record(tab)
        assert tab.scenario.faults == ()
        assert tab.district.accepted_risks == before.district.accepted_risks
        if before.district.roster:
            assert students_of(tab.scenario) == students_of(before)
            if tab.district.roster.has_own_stops and before.has_plan:
                assert lost_stops(before, tab.scenario) <= told_to_move(tab.scenario)
        if source.number != tab.number and source.version != source.entry.version:
            assert source.scenario == replace(before, next_rules=None, next_search=None)
            self.record(source)

    @rule(planner=planners)
    def try_the_sliders(self, planner):
        """Run a trial, which must leave every scenario as it is."""
        tab = self.tabs[planner].another()
        assert "The solver failed" not in tab.run(TrialJob(*tab.scenario.next_settings)).error

    @precondition(lambda self: not self.has_sought_ways)  # It takes as long as many other steps.
    @rule(planner=planners, row=seeds)
    def find_ways_to_save(self, planner, row):
        tab = self.tabs[planner].another()
        self.has_sought_ways = tab.scenario.has_plan
        run = tab.run(WaysToSaveJob(SEARCH.replace(iterations=800)))
        assert "The solver failed" not in run.error
        self.ways = latest_ways(self.workspace, run.district)
        if self.ways:
            self.district_id = run.district
            self.versions_of_ways.add(self.ways.start_version)
            self.open_a_way(1 - planner, row)

    @precondition(lambda self: self.ways)
    @rule(planner=planners, row=seeds)
    def open_a_way(self, planner, row):
        """Open a row's plan, which has the row's figures whatever has been edited since."""
        ways = self.ways.result.ways
        way = ways[row % len(ways)]
        number = scenario_of_way(self.workspace, self.district_id, way.figures.fingerprint)
        assert scenario_of_way(self.workspace, self.district_id, way.figures.fingerprint) == number
        tab = self.tabs[planner] = Tab(self.workspace, number)
        if number not in self.done:
            self.record(tab)
        self.versions_of_ways.add(tab.version)
        start = self.workspace.versions.load(self.ways.start_version)
        assert plan_figures(tab.scenario) == way.figures
        assert burden_of(tab.scenario, start) == way.burden
        assert len(tab.scenario.broken_rules) <= len(start.broken_rules)

    @invariant()
    def the_ways_are_out_of_date_just_when_the_plan_has_changed(self):
        for tab in self.tabs if self.ways else ():
            scenario, version = tab.scenario, tab.entry.version
            warning = why_out_of_date(self.workspace, self.ways, scenario, scenario.rules)
            if version in self.versions_of_ways:
                assert not warning
            elif not warning:
                drafts = map(self.workspace.scenarios.load, self.ways.drafts.values())
                plans = [self.workspace.versions.load(self.ways.start_version), *drafts]
                assert what_ways_rest_on(scenario) in map(what_ways_rest_on, plans)

    @rule(planner=planners, days_ahead=st.sampled_from([0, 1, 3, 7]), replaces=st.booleans())
    def issue(self, planner, days_ahead, replaces):
        self.calendar.issue(self.tabs[planner], days_ahead, replaces)
        self.record_catching_up()

    @rule(planner=planners, seed=seeds)
    def issue_ahead_of_a_waiting_plan(self, planner, seed):
        self.issue(planner, 7, replaces=False)
        self.edit(seed % 2, seed)
        self.issue(seed % 2, 1, replaces=False)

    @precondition(lambda self: all(tab.district.roster for tab in self.tabs))
    @rule(planner=planners, seed=seeds, field=st.sampled_from(["starts", "ends"]))
    def issue_a_start_or_exit_date(self, planner, seed, field):
        tab, day = self.tabs[planner].look(), self.calendar.today + timedelta(2 + seed % 5)
        student = pick(np.random.default_rng(seed), tab.district.roster.students)
        with suppress(InputError):
            if tab.do(students.ChangeStudent(student.key, **{field: str(day)})).changes_anything:
                self.record(tab)
        self.issue(planner, 1, replaces=False)

    @rule(planner=planners, seed=seeds)
    def cover_for_buses(self, planner, seed):
        """Take out one bus or two in turn, after issuing a plan. A driver may then come in."""
        rng = np.random.default_rng(seed)
        if not self.workspace.issues.of_district(self.tabs[planner].entry.district):
            self.issue(planner, 0, replaces=False)
        for _ in range(pick(rng, [1, 2])):
            cover_a_bus(self.tabs[planner], self.calendar.today, rng)
        if rng.random() < 0.3:
            cancel_a_cover(self.tabs[planner], rng)

    @invariant()
    def no_cover_outlives_its_plan(self):
        check_covers_are_current(self.tabs[0])

    @invariant()
    def each_school_sees_just_its_own_rides(self):
        district = self.tabs[0].entry.district
        if (stamp := school_stamp(self.workspace, district)) not in self.school_pages_checked:
            self.school_pages_checked.add(stamp)
            check_school_pages(self.workspace, district)

    @rule(withdraws=st.booleans())
    def end_the_day(self, withdraws):
        if withdraws:
            self.calendar.withdraw(self.tabs[0])
            self.record_catching_up()
        self.calendar.end_the_day(self.tabs[0])
        for tab in self.tabs:
            students = tab.district.students_by_key
            if free_seats(self.workspace, entry := tab.entry) != entry:
                gone = students.keys() - tab.district.students_by_key.keys()
                assert gone
                assert all(students[key].ends < self.calendar.today for key in gone)
                self.record(tab)

    def record_catching_up(self):
        """Remember each scenario that has just caught up. No other change may have been made."""
        for number, versions in self.done.items():
            tab = Tab(self.workspace, number)
            if serialize(replace(tab.scenario, name="")) != versions[-1]:
                assert tab.history[-1].startswith("Catch up with ")
                self.record(tab)

    @invariant()
    def the_past_keeps_its_plans(self):
        self.calendar.check_the_past(self.tabs[0])

    @rule(planner=planners)
    def copy(self, planner):
        self.tabs[planner] = self.tabs[planner].copy()
        self.record(self.tabs[planner])

    @rule(planner=planners)
    def join_the_other(self, planner):
        self.tabs[planner] = self.tabs[1 - planner].another()

    @precondition(lambda self: all(tab.district.roster for tab in self.tabs))
    @rule(planner=planners, seed=seeds)
    def erase(self, planner, seed):
        """Erase a student. Every version, even one that is issued or undone, loses only them."""
        student = pick(np.random.default_rng(seed), self.tabs[planner].district.roster.students)
        erased = erase_and_check(self.workspace, student)
        for versions in *self.done.values(), *self.undone.values(), *self.calendar.past.values():
            versions[:] = [erased.get(version, version) for version in versions]
        self.ways = None
        for tab in self.tabs:
            tab.look()

    @rule()
    def restart(self):
        self.workspace = Workspace(self.folder, self.workspace.today)
        for tab in self.tabs:
            tab.workspace = self.workspace

    @invariant()
    def nothing_else_has_changed(self):
        """Each scenario is just what its own accepted changes, undos and redos have left."""
        for number, versions in self.done.items():
            assert (
                serialize(replace(self.workspace.scenarios.load(number), name="")) == versions[-1]
            )

    @invariant()
    def the_stored_faults_are_those_of_a_fresh_check(self):
        for tab in self.tabs:
            scenario, version = tab.scenario, tab.entry.version
            if version not in self.faults_checked and scenario.has_plan:
                self.faults_checked.add(version)
                district, rules = scenario.district, scenario.rules
                faults = find_faults(district, rules, travel_for(district, rules), scenario.plan)
                faults += printed_faults(district, rules, scenario.plan, scenario.printed_times)
                assert list(scenario.broken_rules) == faults
                check_whole_week(scenario)
                check_no_bus_is_in_two_places(scenario)

    @invariant()
    def the_papers_agree_about_each_child(self):
        for tab in self.tabs:
            scenario, version = tab.scenario, tab.entry.version
            if version not in self.papers_checked and scenario.has_plan and journeys(scenario):
                self.papers_checked.add(version)
                district = scenario.district
                if district.days == (EVERY_DAY,) and district.schools == district.real_schools:
                    check_papers(scenario)


class TodaysPlanners(TwoPlanners):
    """The same two tabs, on a district that is loaded as it runs today, faults and all."""

    @initialize(seed=seeds)
    def load_a_district(self, seed):
        rng = np.random.default_rng(seed)
        district, rules = self.draw_district(rng)
        lax = rules.replace(capacity=rules.capacity + 3, max_walk_miles=pick(rng, [0.12, 0.16]))
        driven = solve(district, lax, SEARCH)
        layout = "student_rows" if district.roster else pick(rng, LAYOUTS)
        export = write_export(driven, layout, self.folder / "export.csv")
        today = import_plan(export, district, rules)
        if district.roster:
            assert weekday_rides(today) == weekday_rides(driven)
        if rng.random() < 0.5:
            late = tuple(each._replace(seconds=each.seconds + 900) for each in today.printed_times)
            today = recheck(replace(today, printed_times=late))
        self.open(replace(today, search=SEARCH))

    @precondition(lambda self: all(tab.district.roster for tab in self.tabs))
    @rule(planner=planners, seed=seeds)
    def load_a_roster_that_lists_stops(self, planner, seed):
        """Load the roster again, with a newcomer and one other student at stops that it names."""
        rng, tab = np.random.default_rng(seed), self.tabs[planner].look()
        before, filed = tab.scenario, district_as_filed(tab.scenario.district_as_given)
        newcomer = replace(random_student(rng, 200_000 + seed), key=f"file {seed}")
        stops = [stop for stop in before.district.stops if stop.school == newcomer.school]
        if not (before.has_plan and stops) or newcomer.id in before.district.roster.ids:
            return
        stop = pick(rng, stops)
        entries = tuple(ListedStop(half, "MTWRF", stop.id, "", None) for half in ("am", "pm"))
        first, *others = filed.roster.students
        listed = (replace(each, listed_stops=entries) for each in (first, newcomer))
        command = data.LoadData(with_roster(filed, Roster((*others, *listed))))
        try:
            outcome = tab.do(command)
        except InputError:
            return
        self.check_change(command, before, tab.scenario, outcome.effect)
        self.record(tab)
        key = tab.student(newcomer.id).key
        if before.district.roster.has_own_stops and key not in told_to_move(tab.scenario):
            assert stops_by_home(tab.district)[key, newcomer.home.point] == {(stop.x, stop.y)}


def students_of(scenario):
    """Return a roster's students, without the marks that tell apart their stops at one address."""
    unmarked = partial(replace, stop="")
    return [student.with_places(unmarked) for student in scenario.district.roster.students]


def lost_stops(before, after):
    """Return the keys of the students who still ride, but not from every stop that they had."""
    old, new = stops_by_home(before.district), stops_by_home(after.district)
    return {
        student for student, home in old.keys() & new if old[student, home] - new[student, home]
    }


def told_to_move(scenario):
    return {key for each in scenario.findings if each.kind == NEW_STOP for key in each.students}


def weekday_rides(scenario):
    """Return each student's bus and stop, on each weekday."""
    return {
        (weekday, bus.period, bus.id, key, round(stop.x, 5), round(stop.y, 5))
        for day in scenario.each_day()
        for weekday in ("" if day.plan.day.special else day.plan.day.weekdays)
        for bus, trip in day.plan.trips()
        for visit in trip.visits
        for stop in [day.district.stop(*trip.stop_of(visit))]
        for key in visit.riders
    }


def check_papers(scenario):
    """Assert that the notices and drivers' sheets of a week of like days agree with its table."""
    report = ReportData(scenario, Display(clock="24-hour"))
    table = rides_in_table(scenario)
    assert rides_on_notices(report) == table
    assert rides_on_drivers_sheets(report) == table
    met = {student.name for student in scenario.district.roster.students if student.must_be_met}
    going_home = [name for name, period, *_ in table if period == "pm"]
    assert met_on_drivers_sheets(report) == [name for name in going_home if name in met]


def check_reported_rides(date, before, after, effect):
    """Assert that the effect names, once and with this date, everyone whose ride changes on it.

    `before` and `after` are whole weeks, since a day's printed times depend on the others.
    """
    before, after = (on_date(with_printed_times(week), date) for week in (before, after))
    changes = *effect.rides, *effect.other_rides
    assert len({change.key for change in changes}) == len(changes)
    named = {
        change.key for change in changes if any(each.day.overlaps(date) for each in change.days)
    }
    find_rides = rides_of if after.district.roster else rides_at_stops
    old, new = find_rides(before), find_rides(after)
    assert {key for key in old | new if old.get(key) != new.get(key)} <= named


def told_times(scenario, date):
    """List each student's or stop's rides on a date: (period, stop, bus), time, time told."""
    day, rides = on_date(with_printed_times(scenario), date), {}
    for bus, trip in day.plan.trips() if day.has_plan else ():
        for visit in trip.visits:
            stop, seconds = day.district.stop(*trip.stop_of(visit)), trip.arrival_at(visit)
            for key in visit.riders or [stop.key]:
                ride = (bus.period, stop.key, bus.id), seconds, seconds - visit.unannounced_seconds
                rides.setdefault(key, []).append(ride)
    return {key: sorted(each) for key, each in rides.items()}


def check_others_are_held(command, outcome):
    """Assert that nobody else's stop or bus changes, and no time moves over 2 minutes, unseen.

    A new bus must also have been one of the choices, unless a midday trip would be double-booked.
    """
    if not isinstance(command, (*STUDENT_COMMANDS, *STOP_COMMANDS)):
        return
    before, after, effect = outcome.before, outcome.after, outcome.effect
    shown = {change.key for change in effect.other_rides if change.needs_notice}
    about = {*outcome.change.students, *outcome.change.stops}
    for date in every_date(before, after):
        old, new = told_times(before, date), told_times(after, date)
        for key in old.keys() & new.keys() - about:
            old_places, new_places = ([ride[0] for ride in rides[key]] for rides in (old, new))
            had_no_bus = len(old_places) < len(new_places)
            if had_no_bus or any(stop in about for _, stop, _ in old_places):
                continue
            pairs = zip(old[key], new[key], strict=False)
            is_retimed = any(abs(seconds - told) > 120.01 for (*_, told), (_, seconds, _) in pairs)
            if is_retimed or old_places != new_places:
                assert outcome.needs_confirmation
                assert key in shown
            if old_places != new_places and not outcome.questions:
                assert any(trip.midday for bus in after.plan.week_buses for trip in bus.trips)


def check_no_time_changes(before, after):
    """Assert that those who stay have the same stops, buses and printed minutes."""
    for date in every_date(before, after):
        old, new = told_times(before, date), told_times(after, date)
        for key in old.keys() & new.keys():
            old_rides, new_rides = (
                [(place, round(seconds) // 60) for place, seconds, _ in rides[key]]
                for rides in (old, new)
            )
            assert new_rides == old_rides


def what_ways_rest_on(scenario):
    """Return a scenario's rules, its bells, and the time and riders of each visit."""
    bells = [(school.start_time, school.end_time) for school in scenario.district.served_schools]
    visits = (visit for _, trip in scenario.plan.trips() for visit in trip.visits)
    return scenario.rules, bells, sorted((round(each.arrive), each.students) for each in visits)


def random_ride_answers(rng, outcome):
    """Pick any answer to each of an edit's questions about where students should ride."""
    questions = (question for question in outcome.questions if question.key.startswith("ride "))
    return {question.key: pick(rng, question.options) for question in questions}


def check_on_time_shares(before, after, effect):
    """Assert that a preview's shares are those of the stored versions, at their printed times."""
    if not after.has_plan:
        assert effect.on_time is None
        return
    previewed = effect.on_time.share_before, effect.on_time.share_after
    for scenario, share in zip((before, after), previewed, strict=True):
        if scenario.has_plan:
            stored = on_time(scenario.district, scenario.rules, scenario.plan)
            assert share == pytest.approx(stored.share)
        else:
            assert share is None


def check_reported_faults(before, after, effect):
    """Assert that each of a day's faults that is not reported was at least as bad before."""
    old_faults, faults, reported = (
        set(map(without_day, each))
        for each in (before.broken_rules, after.broken_rules, effect.broken)
    )

    def is_no_worse(fault, old):
        if (old.kind, fault.kind) == ("times", "on time"):
            return old.subject.trip == fault.subject.trip
        subject = replace(old.subject, bus=fault.subject.bus) if old.subject.trip else old.subject
        is_same = (old.kind, subject) == (fault.kind, fault.subject)
        return is_same and fault.amount <= old.amount + 0.01

    for fault in faults - reported:
        assert any(is_no_worse(fault, old) for old in old_faults)


def keys_in(scenario):
    """Return the keys of everything in the scenario, by kind of thing."""
    district, plan = scenario.district, scenario.plan if scenario.has_plan else Plan(())
    children = district.roster.students if district.roster else ()
    return {
        "students": [student.key for student in children],
        "schools": [school.key for school in district.schools],
        "stops": [stop.key for stop in district.stops],
        "trips": [trip.key for _, trip in plan.trips()],
        "vehicles": [key for day in plan.vehicles().values() for key in {bus.key for bus in day}],
    }


TestTwoPlanners = TwoPlanners.TestCase
# Shrinking a failure would take minutes, and a sequence is short enough to read as it is.
TestTwoPlanners.settings = settings(
    max_examples=SEQUENCES * 2 // 3, stateful_step_count=14, phases=[Phase.generate]
)
TestTodaysPlanners = TodaysPlanners.TestCase
TestTodaysPlanners.settings = settings(TestTwoPlanners.settings, max_examples=SEQUENCES // 3)
