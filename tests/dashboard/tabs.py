"""A stand-in for a planner's browser tab, and small districts to work on in it."""

from dataclasses import replace
from functools import cache

from dashboard.editing import Editor, Held, Request
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob, UpdateJob
from dashboard.jobs.worker import work
from dashboard.paths import SAMPLE
from solver import Rules, Search, add_streets, read_district, solve
from solver.evaluation.assignments import journeys
from solver.io.reading import Choices, read_tables_into_district
from solver.io.tables import Source, read_all_tables
from solver.model.scenario import Scenario
from solver.model.wording import clock

QUICK = Search(iterations=300, cooling=0.5, threads=1, scheduling_rounds=2)
"""Search settings that solve a small district in a moment."""


class Tab:
    """A planner's tab with one scenario open, and no browser.

    `number` is the scenario's id. Like a real page, it remembers the `version` that it last saw.
    """

    def __init__(self, workspace, scenario_id):
        self.workspace = workspace
        self.number = scenario_id
        self.look()

    @classmethod
    def of_new_district(cls, workspace, first):
        """Add a district to the workspace, and open a tab on its first scenario.

        `first` is that scenario, or a district to plan under the default rules.
        """
        if not isinstance(first, Scenario):
            first = Scenario(first, Rules(), QUICK)
        return cls(workspace, workspace.districts.add(first).id)

    def look(self):
        """Catch up with the scenario's newest version, as a poll would, and return this tab."""
        self.version = self.entry.version
        return self

    def another(self):
        """Open a second tab on the same scenario."""
        return Tab(self.workspace, self.number)

    def copy(self):
        """Copy the scenario, and open a new tab on the copy."""
        return Tab(self.workspace, self.workspace.scenarios.copy(self.number, Request(0).token))

    @property
    def entry(self):
        return self.workspace.scenarios.entry(self.number)

    @property
    def scenario(self):
        """The scenario's newest version, whether or not this tab has seen it."""
        return self.workspace.scenarios.load(self.number)

    @property
    def district(self):
        return self.scenario.district

    @property
    def history(self):
        """The titles of the scenario's changes, with the oldest first."""
        return [line.title for line in self.workspace.history.lines(self.number)]

    def student(self, label):
        """Return the one student who has this id or name."""
        students = self.district.roster.students
        [match] = (student for student in students if label in (student.id, student.name))
        return match

    def school(self, school_id):
        """Return the key of the school with this id."""
        return self.district.school(school_id).key

    def request(self, **details):
        """Return a request to change the version that this tab last saw."""
        return Request(self.number, self.version, **details)

    def preview(self, command, **answers):
        """Return what a command would do, without saving it."""
        return Editor(self.workspace).preview(self.request(answers=answers), command)

    def send(self, command, **details):
        """Send a command as the page first does, so that it may be held for confirmation."""
        return Editor(self.workspace).save(self.request(**details), command)

    def do(self, command, answers=None):
        """Save a command whose effect the planner accepts, and return its outcome."""
        result = self.send(command, answers=answers or {}, is_confirmed=True)
        assert not isinstance(result, Held), result.missed
        self.look()
        return result.outcome

    def undo(self, *, is_redo=False):
        """Undo or redo one change, and return its line of history."""
        line = Editor(self.workspace).undo_or_redo(self.request(), is_redo=is_redo)
        self.look()
        return line

    def run(self, job):
        """Do a job in this process, open the scenario that holds its plan, and return the run."""
        run_id = queue_job(self.workspace, self.number, job)
        work(self.workspace, run_id)
        run = self.workspace.runs.get(run_id)
        self.number = run.scenario or self.number
        self.look()
        return run

    def solve(self, **search):
        """Solve the scenario with these changes to its search settings, and return this tab."""
        rules, settings = self.scenario.next_settings
        run = self.run(SolveJob(rules, settings.replace(**search)))
        assert run.state == "done", run.error
        return self

    def update(self):
        """Repair the plan to fit the scenario's current data, and return this tab."""
        run = self.run(UpdateJob(*self.scenario.next_settings))
        assert run.state == "done", run.error
        return self


def rides_of(scenario):
    """Return what each family is told, by student key, with the morning first.

    Each ride is (period, status, stop, bus, time), where the stop is (id, x, y).
    """
    rides_by_student = {}
    for journey in journeys(scenario):
        stop = (journey.stop.id, journey.stop.x, journey.stop.y) if journey.stop else None
        for period in journey.periods:
            bus = time = None
            if ride := journey.rides.get(period):
                bus, time = ride.bus.id, clock(ride.visit.arrive)
            facts = (period, journey.assignment.status, stop, bus, time)
            rides_by_student.setdefault(journey.student.key, []).append(facts)
    return {key: sorted(rides, key=lambda ride: ride[0]) for key, rides in rides_by_student.items()}


def stops_and_buses(scenario):
    """Return the same as `rides_of`, but without the times."""
    return {key: [ride[:4] for ride in rides] for key, rides in rides_of(scenario).items()}


def read_tables(**tables):
    """Read a district from CSV texts, by file name, as the dashboard reads dropped files."""
    sources = [Source(f"{name}.csv", text.encode()) for name, text in tables.items()]
    return read_tables_into_district(
        read_all_tables(sources), "Test", Choices(place_stops="roster" in tables)
    ).district


@cache
def sample_plan(folder):
    """Return a briefly solved scenario of the sample roster in this folder, on its streets."""
    path = SAMPLE.with_name(folder)
    district = add_streets(
        read_district(path / "roster", place_stops=True), path / "streets.osm.pbf"
    )
    # This is the key of a workspace's first district, so its tabs share the street cache.
    return solve(replace(district, key="district-1"), Rules(), QUICK.replace(iterations=2000))
