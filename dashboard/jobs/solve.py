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
from solver.commands.data import LOAD_TITLE, SetSettings
from solver.commands.lookup import plan_of
from solver.evaluation.check import UNCARRIED
from solver.model.bound import bound_fingerprint
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keeping import Keeping
from solver.model.plan import Plan
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.settings import Settings
from solver.runtime.progress import Progress
from solver.service.objections import accepted_faults
from solver.students.stage import with_valid_stops
from solver.travel import travel_source


@dataclass(frozen=True)
class SearchJob(Job):
    """A job that runs the solver with the sidebar's rules and search settings."""

    rules: Rules
    search: Search

    def district_to_plan(self, start: Scenario, progress: Progress) -> District:
        """Return the `start` scenario's district with its original bell times, ready to solve.

        Stops that were placed for a roster's students are kept if they are valid under the job's
        rules, and are otherwise placed again.
        """
        return with_valid_stops(start.district_as_given, self.rules, progress)

    def plan_to_keep(self, workspace: Workspace, run: Run) -> Plan | None:
        """Return the plan driven today, if the settings ask the solver to stay close to it.

        `run` is this job's record, which names its district and the scenario that it started from.
        """
        todays_entry = workspace.todays_plan(run.district, run.source)
        if todays_entry and self.search.keep_minutes:
            return workspace.versions.load(todays_entry.version).plan
        return None


def plan_or_none(scenario: Scenario) -> Plan | None:
    return scenario.plan if scenario.has_plan else None


@dataclass(frozen=True)
class PlanJob(SearchJob):
    """A job that makes one plan, and saves it as soon as it has one and again as it improves."""

    name: str = ""
    """The name for the scenario that it starts. Empty means the next name like "Plan 3"."""
    title: ClassVar[str]
    """The title of its line in the history."""
    catches_up: ClassVar[bool] = False
    """Whether its plan gets the changes that are made to its source's data meanwhile."""

    @abstractmethod
    def plan(
        self, workspace: Workspace, run: Run, start: Scenario, progress: Progress, /
    ) -> Scenario:
        """Run the solver on the `start` scenario, and return the solved scenario.

        `run` is this job's record in the workspace, which is the dashboard's database.
        """

    def do(self, workspace: Workspace, start: Scenario, reporter: Reporter) -> None:
        """Make the plan, saving the best so far along the way and the final one at the end."""

        def save(solved: Scenario) -> None:
            reporter.save(solved, start, self.name, self.title)

        progress = replace(
            reporter.progress, on_plan=lambda build_plan: reporter.save_if_due(build_plan, save)
        )
        solved = self.plan(workspace, reporter.run, start, progress)
        (reporter.save_final if self.catches_up else reporter.save)(
            solved, start, self.name, self.title
        )
        self._reset_source_settings(workspace, reporter.run)

    def _reset_source_settings(self, workspace: Workspace, run: Run) -> None:
        """Put back the sidebar settings of the scenario that this job started from.

        Settings that were typed for this solve now belong to the new scenario that it made, so the
        old one returns to those that its own plan was made with. Nothing is reset if the job made
        no new scenario, or if the old one has typed settings that the job did not use. `run` is the
        job's record.
        """
        if run.scenario or run.source is None:
            return
        with suppress(InputError):  # the source may have been deleted meanwhile
            source = workspace.scenarios.load(run.source)
            next_rules, next_search = source.next_settings
            new_entry = workspace.scenarios.entry(workspace.runs.get(run.id).scenario or 0)
            typed_rules = _changed_settings(source.rules, next_rules)
            typed_search = _changed_settings(source.search, next_search)
            used_settings = dict(self.rules).items() | dict(self.search).items()
            if (typed_rules | typed_search).items() <= used_settings:
                command = SetSettings(
                    {name: getattr(source.rules, name) for name in typed_rules},
                    {name: getattr(source.search, name) for name in typed_search},
                    f"Move the new settings to {new_entry.name}",
                )
                Editor(workspace).save(Request(run.source), command)


def _changed_settings(old: Settings, new: Settings) -> dict[str, Any]:
    """Return the values in `new` that differ from those in `old`, by name."""
    return {name: value for name, value in new if value != getattr(old, name)}


@dataclass(frozen=True)
class SolveJob(PlanJob):
    """The job behind the Solve button."""

    kind = "solve"
    title = "Solve"
    catches_up = True

    def works_in_place(self, source: ScenarioEntry) -> bool:
        """Return whether to save the plan to the scenario being solved (`source`), not a new one.

        That is so if `source` has no plan yet, and the job was given no name for a new scenario.
        """
        return source.buses is None and not self.name

    def plan(self, workspace: Workspace, run: Run, start: Scenario, progress: Progress) -> Scenario:
        """Solve the scenario's district with the job's settings, and return the solved scenario."""
        from solver.solve import solve

        district = self.district_to_plan(start, progress)
        fingerprint = bound_fingerprint(district, self.rules, travel_source(district))
        return solve(
            district,
            self.rules,
            self.search,
            keep=self.plan_to_keep(workspace, run),
            progress=progress,
            start=plan_or_none(start),
            known_bound=workspace.bounds.get(fingerprint).buses,
        )


class ImproveJob(PlanJob):
    """The job that continues the search from a scenario's plan."""

    kind = "improve"
    title = "Keep improving"
    catches_up = True

    def plan(self, workspace: Workspace, run: Run, start: Scenario, progress: Progress) -> Scenario:
        """Search further from the scenario's plan, and return the improved scenario."""
        from solver.scenarios.improve import keep_improving

        plan_of(start)  # refuses a scenario that has no plan
        todays_plan = self.plan_to_keep(workspace, run)
        return keep_improving(
            workspace.bounds.with_stored_bound(start), self.search, progress, todays_plan
        )


@dataclass(frozen=True)
class ImproveTodayJob(PlanJob):
    """The job that makes a new scenario from today's routes, keeping some part of them."""

    kind = "improve today"
    title = "Improve on today's routes"

    keeping: Keeping = "routes"

    def plan(
        self, _workspace: Workspace, _run: Run, start: Scenario, progress: Progress
    ) -> Scenario:
        """Return a plan that keeps today's stops and routes, only its stops, or neither."""
        from solver.scenarios.improve_today import improve_today

        return improve_today(start, self.keeping, self.rules, self.search, progress=progress)


class UpdateJob(PlanJob):
    """The job that repairs a scenario's plan, so that it fits the current data and rules."""

    kind = "update"
    title = "Update the plan"
    changes_rides = True

    def works_in_place(self, _source: ScenarioEntry) -> bool:
        """Return True, because a repaired plan is saved to its own scenario, not to a new one."""
        return True

    def plan(self, workspace: Workspace, run: Run, start: Scenario, progress: Progress) -> Scenario:
        """Return the scenario with its plan repaired to fit its data and the job's rules."""
        from solver.scenarios.update import update_plan

        plan_of(start)  # refuses a scenario that has no plan
        earlier = self._before_new_riders(workspace, run, start)
        issues = workspace.issues.of_district(run.district)
        accepted = accepted_faults(earlier, [each for issue in issues for each in issue.accepted])
        updated = update_plan(
            start, start.district, self.rules, progress, earlier=earlier, accepted=accepted
        )
        next_search = None if self.search == start.search else start.next_search
        return replace(updated, bell_shifts=start.bell_shifts, next_search=next_search)

    def _before_new_riders(self, workspace: Workspace, run: Run, start: Scenario) -> Scenario:
        """Return the version from before the new files that left students with no bus, if any."""
        if run.source is None or all(fault.kind != UNCARRIED for fault in start.broken_rules):
            return start
        version = None
        for line in reversed(workspace.history.lines(run.source)):
            if line.state != "done":
                continue
            if line.title == LOAD_TITLE:
                version = line.earlier_version
            elif version or line.title == self.title:
                break
        return workspace.versions.load(version) if version else start
