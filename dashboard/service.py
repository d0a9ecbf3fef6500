"""The plan in service: issue a version from a date, look up any date, and store covers.

Callbacks and routes come through here. This module imports no Dash or Flask.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from dashboard.access import Right
from dashboard.editing import Request, load_version_or_newest, shared_travel
from dashboard.issuing import Issuance, Withdrawal
from dashboard.leavers import frees_seats
from dashboard.paper_trail import PaperTrail, Printing
from dashboard.storage import Workspace
from dashboard.storage.covers import Cover
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine, OutdatedError
from dashboard.storage.issues import Issue
from dashboard.storage.scenarios import pack_with_keys
from solver.commands.effect import Effect, effect_between
from solver.model.errors import InputError
from solver.model.keys import Key
from solver.model.scenario import Scenario
from solver.model.service import Objection, Reprints, date_text, dates_text
from solver.service.reprints import reprints_since
from solver.service.told_times import HeldPapers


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
        if not (issue := _issue_on(day, self.issues(district_id))):
            return None
        since, version_id = issue.step_on(day)
        covers = [cover for cover in self.covers(district_id) if day in cover.dates]
        if valid := [cover for cover in covers if cover.covered_version == version_id]:
            return InService(issue, version_id, since, cover=valid[-1])
        return InService(issue, version_id, since, outdated_cover=covers[-1] if covers else None)

    def load(self, plan: InService | Issue | Cover) -> Scenario:
        """Load the plan of a date, an issue or a cover."""
        issue = plan.issue if isinstance(plan, InService) else plan
        name = issue.name if isinstance(issue, Issue) else "Cover"
        return self.workspace.versions.load(plan.version, name)

    def starts(self, entry: ScenarioEntry) -> date | None:
        """Return the date for the papers of the version in `entry`, or None if they are drafts.

        A copy of an issued version is a what-if, even before it is changed.
        """
        steps, today = self.steps(entry.district), self.today()
        dates = [
            step.since
            for step in steps
            if step.issue.scenario == entry.id
            and step.version in (entry.version, entry.drawn_version)
        ]
        current = max((step.since for step in steps if step.since <= today), default=None)
        return current if current in dates else max(dates, default=None)

    def steps(self, district_id: int) -> list[InService]:
        """List every change of plan by date: each issue, and each start or exit date within one."""
        issues = self.issues(district_id)
        return [
            InService(issue, step.version, step.starts)
            for issue in issues
            for step in issue.steps
            if _issue_on(step.starts, issues) is issue
        ]

    def draft(self, district_id: int) -> Draft | None:
        """Return the scenario in which changes gather, or None if nothing has been issued."""
        if not (issues := self.issues(district_id)):
            return None
        issue, versions = issues[-1], self.workspace.versions
        entry = self.workspace.scenarios.entry(issue.scenario)
        if entry.drawn_version == issue.version:
            return Draft(entry, issue, ())
        lineage = versions.lineage(district_id)
        differing = lineage.ancestors(entry.version) ^ lineage.ancestors(issue.version)
        lines = (
            each for each in self.workspace.history.lines(entry.id) if each.version in differing
        )
        changes = tuple(
            line
            for line in lines
            if versions.drawn(line.version) == line.version and not frees_seats(line)
        )
        return Draft(entry, issue, changes)

    def effect_of(self, draft: Draft) -> Effect:
        """Work out what the draft changes, against the version that was last issued."""
        after = load_version_or_newest(self.workspace, draft.entry, draft.entry.version)
        return effect_between(self.load(draft.issue), after, shared_travel)

    def preview(
        self, request: Request, starts: date, *, replaces_waiting: bool = False
    ) -> Proposal:
        """Say what issuing the newest version of the scenario in `request` would do.

        Store nothing. Raise `InputError` if it cannot be issued, or if there is nothing to issue.
        """
        self.workspace.person.require(Right.EDIT)
        entry = self.workspace.scenarios.entry(request.scenario)
        issuance = Issuance(self.workspace, entry, starts, replaces_waiting=replaces_waiting)
        _require_change(issuance)
        return self._proposal(issuance)

    def issue(
        self,
        request: Request,
        starts: date,
        accepted: Collection[Key] = (),
        *,
        replaces_waiting: bool = False,
        seen: str | None = None,
    ) -> Issue | Proposal:
        """Put the scenario in `request` in service from a date. A repeat returns the same issue.

        Store nothing and return the `Proposal` if one of its objections is not `accepted`, or if
        anything has changed since the planner's preview (`seen`) or version. With
        `replaces_waiting`, the issues that start later are withdrawn. Otherwise they get this
        one's changes to students.
        """
        self.workspace.person.require(Right.EDIT)
        while not (done := self.workspace.issues.made_by(request.token)):
            entry = self.workspace.scenarios.entry(request.scenario)
            try:
                issuance = Issuance(
                    self.workspace, entry, starts, replaces_waiting=replaces_waiting
                )
            except InputError:
                if self.workspace.issues.made_by(request.token):  # by the first of two clicks
                    continue
                raise
            if issuance.is_repeat and issuance.previous and issuance.previous.starts == starts:
                return issuance.previous
            _require_change(issuance)
            if seen:
                is_outdated = seen != issuance.fingerprint
            else:
                is_outdated = request.version not in (None, entry.version, entry.drawn_version)
            if is_outdated or any(each.key not in accepted for each in issuance.objections[0]):
                return self.workspace.issues.made_by(request.token) or self._proposal(issuance)
            # If another planner got in first, the loop works it out again.
            with suppress(OutdatedError):
                self.workspace.bookings.store(issuance.booking, self.today(), request.token)
        return done

    def withdraw(self, issue_id: int) -> None:
        """Withdraw an issue that has not begun. Its changes stay in its scenario."""
        self.workspace.person.require(Right.EDIT)
        issue = self.workspace.issues.get(issue_id)
        remaining = self.on(issue.district, issue.starts)
        is_reissued = (
            remaining and remaining.since == issue.starts and remaining.issue.id > issue.id
        )
        if issue.is_withdrawn and is_reissued:
            raise InputError(
                f"The plan for {date_text(issue.starts)} has been issued again since you looked. "
                "Review it, and then try again."
            )
        while not self.workspace.issues.get(issue_id).is_withdrawn:
            if issue.starts <= self.today():
                raise InputError(
                    f"This plan went into service on {date_text(issue.starts)}, so it cannot be "
                    "withdrawn. Issue another in its place."
                )
            with suppress(OutdatedError):
                booking = Withdrawal(self.workspace, issue).booking
                self.workspace.bookings.store(booking, self.today())

    def copy(self, issue_id: int, token: str) -> int | None:
        """Start a what-if from an issued version, and return its id, or None for a repeat."""
        issue = self.workspace.issues.get(issue_id)
        name = f"{issue.name}, as of {issue.starts:%B} {issue.starts.day}"
        return self.workspace.scenarios.copy_issue(issue, name, token)

    def reprints(self, issue_id: int, day: date | None = None) -> Reprints:
        """List whose papers an issue changes, when it starts or at its step that holds on `day`."""
        issue = self.workspace.issues.get(issue_id)
        step = issue.step_on(day or issue.starts)
        new = self.workspace.versions.load(step.version)
        return reprints_since(new, self.papers_before(issue_id, day))

    def papers_before(self, issue_id: int, day: date | None = None) -> list[HeldPapers | None]:
        """Load the plans that `reprints` compares with. The first is the one before it by date.

        For a withdrawn issue, load its own, since those are the papers to replace.
        """
        issue = self.workspace.issues.get(issue_id)
        trail = PaperTrail(self.workspace, issue.district)
        printing = Printing(issue, issue.step_on(day or issue.starts))
        return trail.load([printing] if issue.is_withdrawn else trail.before(printing))

    def _proposal(self, issuance: Issuance) -> Proposal:
        new, starts, district_id = issuance.new_issue, issuance.starts, issuance.district_id
        plan, current = new.steps[starts].scenario, self.on(district_id, starts)
        objections, accepted_before = issuance.objections
        notes = list(issuance.notes)
        if later := list(new.steps)[1:]:
            dates = dates_text(later)
            notes.append(f"Students start or leave on {dates}, and the plan follows them.")
        days = {day for cover in self.covers(district_id) for day in cover.dates if day >= starts}
        if covered := [day for day in sorted(days) if issuance.changes_plan_on(day)]:
            dates = dates_text(covered)
            notes.append(f"A bus is out on {dates}. Its cover must be made again for this plan.")
        trail = PaperTrail(self.workspace, district_id)
        earlier = trail.load(trail.before_issue(starts, self.today(), new.replaces))
        return Proposal(
            objections=tuple(objections),
            accepted_before=tuple(accepted_before),
            notes=tuple(notes),
            effect=effect_between(self.load(current), plan, shared_travel) if current else None,
            reprints=reprints_since(plan, earlier),
            waiting=tuple(issuance.waiting),
            seen=issuance.fingerprint,
        )

    def add_cover(
        self,
        covered: InService,
        dates: Sequence[date],
        buses: Sequence[str],
        scenario: Scenario,
        token: str,
    ) -> Cover:
        """Store the `scenario` that stands in for the `covered` plan while these buses are out.

        Raise `InputError` if a date has passed, or has another plan in service.
        """
        dates = sorted(set(dates))
        if not (dates and buses):
            raise InputError("Choose the buses that are out, and at least one date.")
        if dates[0] < self.today():
            raise InputError(f"{date_text(dates[0])} has passed. Choose today or a later date.")
        for day in dates:
            plan = self.on(covered.issue.district, day)
            if plan is None or plan.version != covered.version:
                raise InputError(
                    f"This cover is not for the plan that is in service on {date_text(day)}. Make "
                    "another cover for that date."
                )
        return self.workspace.covers.add(
            covered.issue.id, covered.version, dates, buses, pack_with_keys(scenario), token
        )

    def covers(self, district_id: int) -> list[Cover]:
        """List a district's covers, with the oldest first. Of two for one date, the later holds."""
        return self.workspace.covers.of_district(district_id)

    def cancel_cover(self, cover_id: int) -> None:
        """End a cover from today on. Its past dates stay on record."""
        self.workspace.covers.end_before(cover_id, self.today())


def _issue_on(day: date, issues: Sequence[Issue]) -> Issue | None:
    """Return the issue for a date, from a district's issues in date order."""
    return next((issue for issue in reversed(issues) if issue.starts <= day), None)


def _require_change(issuance: Issuance) -> None:
    if issuance.is_repeat and issuance.previous:
        raise InputError(
            f"This plan has been issued from {date_text(issuance.previous.starts)}, and has not "
            "changed since."
        )
