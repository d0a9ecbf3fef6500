"""A planner's tab with no browser, and small districts to work on in it."""

from dataclasses import replace
from functools import cache

from dashboard.editing import Editor, Held, Request
from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import SolveJob, UpdateJob
from dashboard.jobs.worker import work
from dashboard.paths import SAMPLE
from solver import Rules, Search, add_streets, read_district, solve
from solver.evaluation.assignments import journeys
from solver.io.reading import Choices, reading_of
from solver.io.tables import Source, tables_in
from solver.model.scenario import Scenario
from solver.model.wording import clock

QUICK = Search(iterations=300, cooling=0.5, threads=1, scheduling_rounds=2)


class Tab:
    """It remembers the version that it last saw, as a page does."""

    def __init__(self, workspace, scenario):
        self.workspace, self.number = workspace, scenario
        self.look()

    @classmethod
    def of_new_district(cls, workspace, first):
        """`first` is a scenario, or a district to plan under the default rules."""
        first = first if isinstance(first, Scenario) else Scenario(first, Rules(), QUICK)
        return cls(workspace, workspace.districts.add(first).id)

    def look(self):
        self.version = self.entry.version
        return self

    def another(self):
        return Tab(self.workspace, self.number)

    def copy(self):
        return Tab(self.workspace, self.workspace.scenarios.copy(self.number, Request(0).token))

    @property
    def entry(self):
        return self.workspace.scenarios.entry(self.number)

    @property
    def scenario(self):
        """The newest version."""
        return self.workspace.scenarios.load(self.number)

    @property
    def district(self):
        return self.scenario.district

    @property
    def history(self):
        return [line.title for line in self.workspace.history.lines(self.number)]

    def student(self, label):
        """The one with this id or name."""
        [student] = (s for s in self.district.roster.students if label in (s.id, s.name))
        return student

    def school(self, school_id):
        return self.district.school(school_id).key

    def request(self, **details):
        return Request(self.number, self.version, **details)

    def preview(self, command, **answers):
        return Editor(self.workspace).preview(self.request(answers=answers), command)

    def send(self, command, **details):
        """Send a command as the page first does, so that it may be held."""
        return Editor(self.workspace).save(self.request(**details), command)

    def do(self, command, answers=None):
        """Save a command whose effect the planner accepts, and return its outcome."""
        result = self.send(command, answers=answers or {}, is_confirmed=True)
        assert not isinstance(result, Held), result.missed
        self.look()
        return result.outcome

    def undo(self, *, is_redo=False):
        line = Editor(self.workspace).step(self.request(), is_redo=is_redo)
        self.look()
        return line

    def run(self, job):
        """Do a job here and now, and follow it to the scenario that holds its plan."""
        work(self.workspace, number := queue(self.workspace, self.number, job))
        run = self.workspace.runs.get(number)
        self.number = run.scenario or self.number
        self.look()
        return run

    def solve(self, **search):
        rules, settings = self.scenario.next_settings
        run = self.run(SolveJob(rules, settings.replace(**search)))
        assert run.state == "done", run.error
        return self

    def update(self):
        run = self.run(UpdateJob(*self.scenario.next_settings))
        assert run.state == "done", run.error
        return self


def rides_of(scenario):
    """What each family is told, by student key: the stop's id and place, and each bus and time."""
    told = {}
    for journey in journeys(scenario):
        stop = journey.stop and (journey.stop.id, journey.stop.x, journey.stop.y)
        calls = {p: (ride.bus.id, clock(ride.visit.arrive)) for p, ride in journey.rides.items()}
        for period in journey.periods:
            ride = period, journey.assignment.status, stop, *calls.get(period, (None, None))
            told.setdefault(journey.student.key, []).append(ride)
    return {key: sorted(rides, key=lambda ride: ride[0]) for key, rides in told.items()}


def stops_and_buses(scenario):
    return {key: [ride[:4] for ride in rides] for key, rides in rides_of(scenario).items()}


def read_tables(**tables):
    """Read some CSV texts as the dashboard reads dropped files."""
    sources = [Source(f"{name}.csv", text.encode()) for name, text in tables.items()]
    return reading_of(tables_in(sources), "Test", Choices(place_stops="roster" in tables)).district


@cache
def sample_plan(folder):
    """A sample's roster on its streets, solved briefly."""
    path = SAMPLE.with_name(folder)
    district = add_streets(
        read_district(path / "roster", place_stops=True), path / "streets.osm.pbf"
    )
    # This is the key of a workspace's first district, so its tabs share the street cache.
    return solve(replace(district, key="district-1"), Rules(), QUICK.replace(iterations=2000))
