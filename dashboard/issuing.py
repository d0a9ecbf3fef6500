"""Work out what issuing or withdrawing a plan changes, as a `Booking`. Nothing is stored here.

Students are facts, so a change to one reaches every plan from its date on. All other changes are
choices, and stay with the issue that made them. docs/in-service.md has the rules.
"""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property

from dashboard.editing import shared_travel
from dashboard.storage import Workspace
from dashboard.storage.bookings import STILL_SOLVING, Booking, NewIssue, NewLine, Version
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.issues import Issue
from solver.commands.command import Context
from solver.model.errors import InputError
from solver.model.keys import Key, key_from
from solver.model.service import Objection, date_text, dates_text
from solver.service.catching_up import RecordChange, caught_up, changes_text
from solver.service.enrollment import plans_by_date
from solver.service.objections import (
    absence_objections,
    loss_objections,
    plan_objections,
    safety_objections,
    split_by_acceptance,
    unplanned_objections,
)


class _Bookkeeper:
    """Builds a booking from a district's issues as they are now."""

    def __init__(self, workspace: Workspace, district_id: int, *purpose: object) -> None:
        self.workspace, self.district_id = workspace, district_id
        self.issues = workspace.issues.of_district(district_id)
        self.booking = Booking(district_id, self.issues)
        self.draft = self.read_entry(self.issues[-1].scenario) if self.issues else None
        self.lineage = workspace.versions.lineage(district_id)
        draft_version = self.draft.drawn_version if self.draft else None
        self.fingerprint = key_from([issue.id for issue in self.issues], draft_version, *purpose)
        """A hash of all that the booking rests on."""
        self.context = Context(self.fingerprint, find_travel=shared_travel)

    def read_entry(self, scenario_id: int) -> ScenarioEntry:
        """Return a scenario's entry, which must still be the same when the booking is stored."""
        entry = self.workspace.scenarios.entry(scenario_id, even_if_deleted=True)
        self.booking.seen_entries.append(entry)
        return entry

    def stored(self, version_id: int) -> Version:
        return Version(self.workspace.versions.load(version_id), version_id)

    def comes_from(self, version: Version, version_id: int) -> bool:
        return version_id in self.lineage.ancestors(*version.stored_ids)

    def catch_up(self, target: Version, source_id: int) -> tuple[Version, list[RecordChange]]:
        """Give a version the changes to students that a stored one has had since they parted."""
        base_id = self.lineage.base(target.stored_ids, source_id)
        if base_id == source_id:
            return target, []
        source = self.stored(source_id)
        return self.carry(target, self.stored(base_id), source, source)

    def carry(
        self, target: Version, base: Version, source: Version, *parents: Version
    ) -> tuple[Version, list[RecordChange]]:
        """Give a version the changes to students from `base` to `source`, and list them."""
        districts = base.scenario.district, source.scenario.district
        scenario, changes = caught_up(target.scenario, *districts, self.context)
        if not changes:
            return target, []
        return Version(scenario, parents=(target, *parents)), list(changes)

    def add_line(self, entry: ScenarioEntry, version: Version, changes: list[RecordChange]) -> None:
        """Make a version that has caught up the newest of its scenario."""
        if changes:
            title = f"Catch up with {changes_text(changes)}"
            self.booking.lines.append(NewLine(entry, version, title))


class Withdrawal(_Bookkeeper):
    """The withdrawal of an issue. If another scenario becomes the draft, it gets the students."""

    def __init__(self, workspace: Workspace, issue: Issue) -> None:
        super().__init__(workspace, issue.district, issue.id)
        workspace.runs.latest()  # marks a run whose worker has died, so that it blocks nothing
        self.booking.withdrawn.append(issue)
        others = [other for other in self.issues if other.id != issue.id]
        if others and self.draft and others[-1].scenario != self.draft.id:
            entry = self.read_entry(others[-1].scenario)
            self.add_line(entry, *self.catch_up(self.stored(entry.version), self.draft.version))


class Issuance(_Bookkeeper):
    """The issue of a scenario's newest version from a date, with all that follows from it."""

    def __init__(
        self, workspace: Workspace, entry: ScenarioEntry, starts: date, *, replaces_waiting: bool
    ) -> None:
        purpose = entry.id, entry.drawn_version, starts, replaces_waiting
        super().__init__(workspace, entry.district, *purpose)
        self.entry, self.starts = entry, starts
        self.booking.seen_entries.append(entry)
        self.previous = next((each for each in self.issues[::-1] if each.starts <= starts), None)
        """The issue that would otherwise be in service on that date."""
        later = [issue for issue in self.issues if issue.starts > starts]
        self.waiting = list({issue.starts: issue for issue in later}.values())
        self.kept = [] if replaces_waiting else self.waiting
        self.notes: list[str] = []
        self._objections: dict[str, Objection] = {}
        self._require_issuable()
        if replaces_waiting and later:
            self.booking.withdrawn += later
            dates = dates_text([issue.starts for issue in self.waiting])
            self.notes.append(f"What was issued from {dates} is withdrawn.")
        self._book()

    @property
    def new_issue(self) -> NewIssue:
        return self.booking.issues[0]

    @property
    def is_repeat(self) -> bool:
        """Tell whether this very version is in service on that date already, and nothing else."""
        is_same = self.previous and self.previous.version == self.new_issue.version.id
        return bool(is_same and self.kept == self.waiting)

    def changes_plan_on(self, day: date) -> bool:
        """Tell whether a date from the start on gets a new plan, and not a waiting one as it is."""
        waiting = [issue for issue in self.kept if issue.starts <= day]
        return not waiting or waiting[-1] in self.booking.withdrawn

    @cached_property
    def objections(self) -> tuple[list[Objection], list[Objection]]:
        """Return the objections that the planner has yet to accept, and those accepted before."""
        earlier = [self.previous, *self.waiting] if self.previous else self.waiting
        accepted = (objection for issue in earlier for objection in issue.accepted)
        return split_by_acceptance(self._objections.values(), accepted)

    def _require_issuable(self) -> None:
        if self.entry.buses is None:
            raise InputError("This scenario has no plan yet, so it cannot be issued. Press Solve.")
        run = self.workspace.runs.running()
        if run and run.scenario == self.entry.id:
            raise InputError(STILL_SOLVING)
        today = self.workspace.today()
        if self.starts < today and any(issue.starts <= today for issue in self.issues):
            raise InputError(
                f"{date_text(self.starts)} has passed, and the record of a past date never "
                "changes. Choose today or a later date."
            )

    def _book(self) -> None:
        version, losses = self._up_to_date_version()
        built_on = [issue for issue in self.kept if self.comes_from(version, issue.version)]
        if built_on and self.previous:
            base, last = self.stored(built_on[-1].version), built_on[-1]
            first, changes = self.carry(self.stored(self.previous.version), base, version)
            if not changes:
                raise InputError(
                    f"This plan builds on the one that waits for {date_text(last.starts)}, and no "
                    "student has changed since. Issue it from that date, or withdraw the waiting "
                    "plan to start all of it sooner."
                )
            self.notes.append(
                f"Only the changes to students start on {date_text(self.starts)}: "
                f"{changes_text(changes)}. Any others start on {date_text(last.starts)}."
            )
            self.booking.links.append((version, first))
            self._add_issue(self.entry.id, first, self.starts, self.previous)
        else:
            first = version
            base = self.stored(self._base_of_waiting(version, built_on))
            self._add_issue(self.entry.id, first, self.starts, self.previous, losses)
            if self.kept and not built_on:
                self.notes.append(
                    f"This plan runs only until the one that waits for "
                    f"{date_text(self.kept[0].starts)} begins."
                )
        for issue in self.kept:
            if built_on and issue is built_on[-1]:
                self._replace_waiting(issue, self.entry.id, version)
            else:
                waiting, _ = self.carry(self.stored(issue.version), base, version, first)
                self._replace_waiting(issue, issue.scenario, waiting)
        if self.kept and self.kept[-1] not in built_on:
            self._update_draft(base, version, first)

    def _up_to_date_version(self) -> tuple[Version, list[Objection]]:
        """Return the version to issue, and what it would lose of the plan in service.

        A what-if first catches up with the students. The draft does not, since all that it lacks
        was undone on purpose, so the planner is asked instead.
        """
        entry, previous = self.entry, self.previous
        original = version = self.stored(entry.version)
        sources = [previous.version] if previous else []
        if self.draft and self.draft.id != entry.id:
            if not self.kept or self.comes_from(original, self.kept[-1].version):
                sources.append(self.draft.version)  # It takes the draft's place.
            changes: dict[Key, RecordChange] = {}
            for source_id in sources:
                version, brought = self.catch_up(version, source_id)
                changes |= {each.key: each for each in brought if each.key not in changes}
            if changes:
                self.notes.append(f"It first catches up with {changes_text([*changes.values()])}.")
                self.add_line(entry, version, [*changes.values()])
        if not version.scenario.has_plan:
            raise InputError("This plan is too far behind the roster to be issued. Solve it again.")
        losses = self._losses(original, version, sources) if previous else []
        if version is original:
            version = Version(original.scenario, entry.drawn_version)
        return version, losses

    def _losses(self, original: Version, version: Version, sources: list[int]) -> list[Objection]:
        """List what a `version`, which is the `original` once caught up, still lacks.

        `sources` has the version in service, and perhaps the draft's, which stands for it if newer.
        """
        ids, current = original.stored_ids, self.stored(sources[0])
        newest = self.stored(sources[-1])
        source_id = sources[-1] if self.comes_from(newest, sources[0]) else sources[0]
        base, source = self.stored(self.lineage.base(ids, source_id)), self.stored(source_id)
        district = version.scenario.district
        losses = loss_objections(district, base.scenario.district, source.scenario.district)
        if not self.lineage.are_related(ids, sources[0]):
            losses += absence_objections(district, source.scenario.district)
        return losses + unplanned_objections(version.scenario, current.scenario)

    def _base_of_waiting(self, version: Version, built_on: Sequence[Issue]) -> int:
        """Return the version since which the changes to students are new to the waiting plans."""
        if built_on:
            return built_on[-1].version
        if self.previous:
            return self.previous.version
        ids = version.stored_ids
        return self.lineage.base(ids, self.kept[0].version) if self.kept else ids[0]

    def _replace_waiting(self, issue: Issue, scenario_id: int, version: Version) -> None:
        """Issue a version in place of a waiting issue, and of any that it hides."""
        self.booking.withdrawn += [
            each for each in self.issues if each.starts == issue.starts and each is not issue
        ]
        if version.id == issue.version:
            return
        self.booking.withdrawn.append(issue)
        self._add_issue(scenario_id, version, issue.starts, issue)
        self.notes.append(f"The plan that waits for {date_text(issue.starts)} is updated too.")

    def _update_draft(self, base: Version, source: Version, first: Version) -> None:
        """Give the changes to students to the draft, which stays with the last waiting issue."""
        if self.draft is None or self.draft.id == self.entry.id:
            return
        last, newest = self.booking.issues[-1], self.stored(self.draft.version)
        version, changes = self.carry(newest, base, source, first)
        if changes and self.kept[-1].starts in last.steps and last is not self.new_issue:
            if self.draft.version == self.kept[-1].version:
                version = last.version
            elif self.comes_from(newest, self.kept[-1].version):
                version.parents += (last.version,)
        self.add_line(self.draft, version, changes)

    def _add_issue(
        self,
        scenario_id: int,
        version: Version,
        starts: date,
        earlier: Issue | None,
        losses: Iterable[Objection] = (),
    ) -> None:
        """Book an issue, and note its objections. It replaces an `earlier` one with its start."""
        plans = plans_by_date(version.scenario, starts, self.context)
        found = list(losses)
        for plan in plans.values():
            found += plan_objections(plan)
        # A review is slow, and these have every stop that the others have.
        reviewed = [plans[starts], *([version.scenario] if len(plans) > 1 else [])]
        for plan in reviewed:
            found += safety_objections(plan, shared_travel)
        objections = {objection.key: objection for objection in found[::-1]}
        self._objections |= {each.key: objections[each.key] for each in found}
        steps = {
            day: version if plan is version.scenario else Version(plan)
            for day, plan in plans.items()
        }
        replaces = earlier.id if earlier and earlier.starts == starts else None
        issue = NewIssue(scenario_id, version, steps, tuple(objections.values()), replaces)
        self.booking.issues.append(issue)
