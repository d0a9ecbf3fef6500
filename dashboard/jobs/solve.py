"""The jobs that make a plan."""

from abc import abstractmethod
from dataclasses import dataclass, replace

from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from solver.model.bound import premises_of
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.runtime.progress import Progress
from solver.travel import travel_source


@dataclass(frozen=True)
class PlanJob(Job):
    """Its plan is saved as a new scenario, and saved again whenever it improves."""

    rules: Rules
    search: Search
    start: int | None = None
    """The scenario to begin from, whose locked trips are kept."""
    name: str = ""

    @abstractmethod
    def plan(
        self, workspace: Workspace, district: District, old: Scenario | None, progress: Progress, /
    ) -> Scenario: ...

    def do(self, workspace: Workspace, district: int, reporter: Reporter) -> None:
        old = workspace.scenarios.load(self.start) if self.start else None
        progress = replace(reporter.progress, on_plan=lambda best: reporter.offer(best, self.name))
        reporter.save(
            self.plan(workspace, workspace.districts.load(district), old, progress), self.name
        )


class SolveJob(PlanJob):
    kind = "solve"

    def plan(
        self, workspace: Workspace, district: District, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.solve import solve

        premises = premises_of(district, self.rules, travel_source(district))
        known = workspace.bounds.get(premises).buses
        start = old.plan if old else None
        return solve(
            district, self.rules, self.search, progress=progress, start=start, known_bound=known
        )


class ImproveJob(PlanJob):
    kind = "improve"

    def plan(
        self, workspace: Workspace, _district: District, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.scenarios.improve import keep_improving

        assert old, "there is no plan to improve"
        return keep_improving(workspace.bounds.added_to(old), self.search, progress)


class UpdateJob(PlanJob):
    kind = "update"

    def plan(
        self, _workspace: Workspace, district: District, old: Scenario | None, progress: Progress
    ) -> Scenario:
        from solver.scenarios.update import update_plan

        assert old, "there is no plan to update"
        return update_plan(old, district, self.rules, progress)
