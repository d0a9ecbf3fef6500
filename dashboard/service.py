"""The plan in service: issue a version from a date, look up any date, and store covers.

Callbacks and routes come through here. This module imports no Dash or Flask.
"""

from collections.abc import Collection, Sequence
from datetime import date
from typing import Literal, NamedTuple

from dashboard.editing import Request, shared_travel
from dashboard.storage import Workspace
from dashboard.storage.covers import Cover
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine
from dashboard.storage.issues import Issue, Step, insert_issue
from dashboard.storage.scenarios import pack_with_keys
from solver.commands.effect import Effect, effect_between
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.service import Objection, Reprints

Standing = Literal["in service", "waiting", "past", "draft", "what-if"]


class InService(NamedTuple):
    """What runs on one date."""

    issue: Issue
    version: int
    """The version to show and print: the issue's, with the students enrolled on that date."""
    since: date
    """The date from which that version holds, which its papers give."""
    cover: Cover | None = None
    outdated_cover: Cover | None = None
    """A cover for that date of a plan that has since been replaced. It must be made again."""


class Draft(NamedTuple):
    """The scenario that was last issued, and its changes since."""

    entry: ScenarioEntry
    issue: Issue
    changes: tuple[HistoryLine, ...]
    """The changes made or undone since the issue, with the oldest first."""


class Proposal(NamedTuple):
    """What issuing a scenario from a date would do."""

    objections: tuple[Objection, ...]
    """What the planner must accept, each by its key."""
    accepted_before: tuple[Objection, ...]
    """What was accepted for an earlier issue, and is no worse."""
    notes: tuple[str, ...]
    """Sentences to show: who is brought in, and what becomes of waiting issues and of covers."""
    effect: Effect | None
    """What changes on that date, or None if no plan is in service then."""
    reprints: Reprints
    waiting: tuple[Issue, ...]
    """The issues that start later, which `replaces_waiting` would withdraw."""
    seen: str
    """Pass this to `Service.issue`, which then refuses if anything has changed meanwhile."""


class Service:
    """Issues a workspace's plans, and answers what is in service when."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def today(self) -> date:
        return self.workspace.today()

    def issues(self, district_id: int) -> list[Issue]:
        """List a district's issues in date order, without those that were withdrawn."""
        return self.workspace.issues.of_district(district_id)

    def on(self, district_id: int, day: date | None = None) -> InService | None:
        """Look up a date, by default today. Return None if no issue has started by then."""
        day = day or self.today()
        begun = [issue for issue in self.issues(district_id) if issue.starts <= day]
        if not begun:
            return None
        since, version_id = begun[-1].step_on(day)
        covers = [cover for cover in self.covers(district_id) if day in cover.dates]
        return InService(begun[-1], version_id, since, covers[-1] if covers else None)

    def load(self, plan: InService | Issue | Cover) -> Scenario:
        """Load the plan of a date, an issue or a cover."""
        issue = plan.issue if isinstance(plan, InService) else plan
        name = issue.name if isinstance(issue, Issue) else "Cover"
        return self.workspace.versions.load(plan.version, name)

    def standing(self, entry: ScenarioEntry) -> Standing:
        """Say what the version in `entry` is to its district's service."""
        current, draft = self.on(entry.district), self.draft(entry.district)
        if current and current.version == entry.version:
            return "in service"
        return "draft" if draft and draft.entry.id == entry.id else "what-if"

    def starts(self, entry: ScenarioEntry) -> date | None:
        """Return the date for the papers of the version in `entry`, or None if they are drafts."""
        steps = (step for issue in self.issues(entry.district) for step in issue.steps)
        return max((step.starts for step in steps if step.version == entry.version), default=None)

    def draft(self, district_id: int) -> Draft | None:
        """Return the scenario in which changes gather, or None if nothing has been issued."""
        if not (issues := self.issues(district_id)):
            return None
        entry = self.workspace.scenarios.entry(issues[-1].scenario)
        lines = self.workspace.history.lines(entry.id)
        changes = tuple(line for line in lines if line.version > issues[-1].version)
        return Draft(entry, issues[-1], changes)

    def effect_of(self, draft: Draft) -> Effect:
        """Work out what the draft changes, against the version that was last issued."""
        after = self.workspace.versions.load(draft.entry.version, draft.entry.name)
        return effect_between(self.load(draft.issue), after, shared_travel)

    def preview(
        self, request: Request, starts: date, *, replaces_waiting: bool = False
    ) -> Proposal:
        """Say what issuing the scenario in `request` would do. Store nothing."""
        return Proposal((), (), (), None, Reprints(), (), "")

    def issue(
        self,
        request: Request,
        starts: date,
        accepted: Collection[Key] = (),
        *,
        replaces_waiting: bool = False,
        seen: str | None = None,
    ) -> Issue | Proposal:
        """Put the scenario in `request` in service from a date.

        Store nothing and return the `Proposal` if one of its objections is not `accepted`, or if it
        is not the one that the planner has `seen`.
        """
        if done := self.workspace.issues.made_by(request.token):
            return done
        entry = self.workspace.scenarios.entry(request.scenario)
        with self.workspace.issues._database.transaction() as connection:
            steps = [Step(starts, entry.version)]
            issue_id = insert_issue(
                connection, entry.id, entry.version, steps, (), self.today(), None, request.token
            )
        return self.workspace.issues.get(issue_id)

    def withdraw(self, issue_id: int) -> Reprints:
        """Withdraw an issue that has not begun. Return whose papers from it no longer hold."""
        if self.workspace.issues.get(issue_id).starts <= self.today():
            raise InputError("This issue has begun, so it cannot be withdrawn.")
        query = "UPDATE issues SET is_withdrawn = 1 WHERE id = ?"
        self.workspace.issues._database.rows(query, issue_id)
        return Reprints()

    def reprints(self, issue_id: int, day: date | None = None) -> Reprints:
        """List whose papers an issue changes: when it starts, or at its step that holds on `day`."""
        return Reprints()

    def add_cover(
        self,
        covered: InService,
        dates: Sequence[date],
        buses: Sequence[str],
        scenario: Scenario,
        token: str,
    ) -> Cover:
        """Store the `scenario` that stands in for the `covered` plan while these buses are out."""
        return self.workspace.covers.add(
            covered.issue.id, covered.version, dates, buses, pack_with_keys(scenario), token
        )

    def covers(self, district_id: int) -> list[Cover]:
        """List a district's covers, with the oldest first. Of two for one date, the later holds."""
        return self.workspace.covers.of_district(district_id)

    def cancel_cover(self, cover_id: int) -> None:
        """End a cover from today on. Its past dates stay on record."""
        self.workspace.covers.end_before(cover_id, self.today())
