"""The jobs that make a plan."""

from abc import abstractmethod
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from dashboard.editing import Editor, Request
from dashboard.jobs.job import Job
from dashboard.jobs.reporter import Reporter
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.runs import Run
from solver.commands.data import SetSettings
from solver.commands.lookup import plan_of
from solver.model.bound import premises_of
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.settings import Settings
from solver.runtime.progress import Progress
from solver.students.stage import with_valid_stops
from solver.travel import travel_source


@dataclass(frozen=True)
class SearchJob(Job):
    """A job that plans under the sidebar's settings."""

    rules: Rules
    search: Search

    def district_to_plan(self, start: Scenario, progress: Progress) -> District:
        """A roster keeps the stops that it has, if they hold for these rules."""
        return with_valid_stops(start.district_as_given, self.rules, progress)

    def plan_to_keep(self, workspace: Workspace, run: Run) -> Plan | None:
        todays = workspace.todays_plan(run.district, run.source)
        if todays and self.search.keep_minutes:
            return workspace.versions.load(todays.version).plan
        return None


def plan_in(scenario: Scenario) -> Plan | None:
    return scenario.plan if scenario.has_plan else None


@dataclass(frozen=True)
class PlanJob(SearchJob):
    """Its plan is saved as soon as there is one, and again whenever it improves."""

    name: str = ""
    title: ClassVar[str]
    """What the history calls it."""

    @abstractmethod
    def plan(
        self, workspace: Workspace, run: Run, start: Scenario, progress: Progress, /
    ) -> Scenario: ...

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        def save(plan: Scenario) -> None:
            reporter.save(plan, start, self.name, self.title)

        progress = replace(reporter.progress, on_plan=lambda best: reporter.offer(best, save))
        save(self.plan(workspace, reporter.run, start, progress))
        self._hand_over_settings(workspace, reporter.run)

    def _hand_over_settings(self, workspace: Workspace, run: Run) -> None:
        """Settings that were typed for this solve now belong to its plan, and not to its source."""
        if run.scenario or run.source is None:
            return
        with suppress(InputError):  # the source may have been deleted meanwhile
            source = workspace.scenarios.load(run.source)
            rules, search = source.next_settings
            solved = workspace.scenarios.entry(workspace.runs.get(run.id).scenario or 0)
            typed_rules, typed_search = _typed(source.rules, rules), _typed(source.search, search)
            used = dict(self.rules).items() | dict(self.search).items()
            if (typed_rules | typed_search).items() <= used:
                command = SetSettings(
                    {name: getattr(source.rules, name) for name in typed_rules},
                    {name: getattr(source.search, name) for name in typed_search},
                    f"Hand the new settings to {solved.name}",
                )
                Editor(workspace).save(Request(run.source), command)


def _typed(planned: Settings, wanted: Settings) -> dict[str, Any]:
    return {name: value for name, value in wanted if value != getattr(planned, name)}


@dataclass(frozen=True)
class SolveJob(PlanJob):
    kind = "solve"
    title = "Solve"

    starts_afresh: bool = False
    """Otherwise it keeps the locked trips of its scenario's plan, and may begin from that plan."""

    def works_in_place(self, source: ScenarioEntry) -> bool:
        return source.buses is None and not self.name

    def plan(self, workspace: Workspace, run: Run, start: Scenario, progress: Progress) -> Scenario:
        from solver.solve import solve

        district = self.district_to_plan(start, progress)
        premises = premises_of(district, self.rules, travel_source(district))
        return solve(
            district,
            self.rules,
            self.search,
            keep=self.plan_to_keep(workspace, run),
            progress=progress,
            start=None if self.starts_afresh else plan_in(start),
            known_bound=workspace.bounds.get(premises).buses,
        )


class ImproveJob(PlanJob):
    kind = "improve"
    title = "Keep improving"

    def plan(self, workspace: Workspace, run: Run, start: Scenario, progress: Progress) -> Scenario:
        from solver.scenarios.improve import keep_improving

        plan_of(start)
        keep = self.plan_to_keep(workspace, run)
        return keep_improving(workspace.bounds.added_to(start), self.search, progress, keep)


class UpdateJob(PlanJob):
    kind = "update"
    title = "Update the plan"
    changes_rides = True

    def works_in_place(self, _source: ScenarioEntry) -> bool:
        return True

    def plan(
        self, _workspace: Workspace, _run: Run, start: Scenario, progress: Progress
    ) -> Scenario:
        from solver.scenarios.update import update_plan

        plan_of(start)
        updated = update_plan(start, start.district, self.rules, progress)
        typed_search = None if self.search == start.search else start.next_search
        return replace(updated, bell_shifts=start.bell_shifts, next_search=typed_search)
