"""The jobs that make a plan."""

from abc import abstractmethod
from dataclasses import dataclass, replace

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.model.bound import premises_of
from solver.model.district import District
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.runtime.progress import Progress
from solver.students.stage import with_stops
from solver.travel import travel_source


@dataclass(frozen=True)
class SearchJob(Job):
    """A job that plans under the sidebar's settings."""

    rules: Rules
    search: Search
    start: int | None = None
    """The scenario to begin from, whose locked trips are kept."""

    def district_to_plan(self, workspace: Workspace, number: int, progress: Progress) -> District:
        """A roster has the stops of the scenario to begin from, if they hold for these rules."""
        district = workspace.districts.load(number)
        old = workspace.scenarios.load(self.start) if self.start and district.roster else None
        return with_stops(district, self.rules, progress, earlier=old.district if old else None)

    def plan_to_keep(self, workspace: Workspace, district: int) -> Plan | None:
        todays = workspace.todays_plan(district, self.start)
        return (
            workspace.scenarios.load(todays.id).plan
            if todays and self.search.keep_minutes
            else None
        )


@dataclass(frozen=True)
class PlanJob(SearchJob):
    """Its plan is saved as a new scenario, and saved again whenever it improves."""

    name: str = ""

    @abstractmethod
    def plan(
        self, workspace: Workspace, district: int, old: Scenario | None, progress: Progress, /
    ) -> Scenario: ...

    def do(self, workspace: Workspace, district: int, reporter: Reporter) -> None:
        old = workspace.scenarios.load(self.start) if self.start else None
        progress = replace(reporter.progress, on_plan=lambda best: reporter.offer(best, self.name))
        reporter.save(self.plan(workspace, district, old, progress), self.name)


class SolveJob(PlanJob):
    kind = "solve"

    def plan(
        self, workspace: Workspace, number: int, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.solve import solve

        district = self.district_to_plan(workspace, number, progress)
        keep = self.plan_to_keep(workspace, number)
        premises = premises_of(district, self.rules, travel_source(district))
        known = workspace.bounds.get(premises).buses
        start = old.plan if old else None
        return solve(
            district,
            self.rules,
            self.search,
            keep=keep,
            progress=progress,
            start=start,
            known_bound=known,
        )


class ImproveJob(PlanJob):
    kind = "improve"

    def plan(
        self, workspace: Workspace, district: int, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.scenarios.improve import keep_improving

        assert old, "there is no plan to improve"
        keep = self.plan_to_keep(workspace, district)
        return keep_improving(workspace.bounds.added_to(old), self.search, progress, keep)


class UpdateJob(PlanJob):
    kind = "update"

    def plan(
        self, workspace: Workspace, district: int, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.scenarios.update import update_plan

        assert old, "there is no plan to update"
        return update_plan(old, workspace.districts.load(district), self.rules, progress)
