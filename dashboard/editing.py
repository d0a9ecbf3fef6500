"""Preview, save and undo commands, which are the only way that a stored scenario changes.

Callbacks, routes and jobs all come through here. This module imports no Dash or Flask.
"""

import secrets
from collections import defaultdict, deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from threading import RLock
from typing import NamedTuple

from dashboard.access import Right
from dashboard.storage import Workspace
from dashboard.storage.database import GoneError
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine, OutdatedError
from dashboard.storage.versions import pack_version
from solver.commands.apply import Outcome, apply_command
from solver.commands.command import Command, Context
from solver.commands.data import SetSettings, UsePlan
from solver.commands.effect import Effect, effect_between
from solver.model.days import EVERY_DAY, Day
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.sheet_details import SheetDetails
from solver.travel import Travel, travel_for

_SAVING_LOCKS = defaultdict[int, RLock](RLock)
MOST_HELD_OUTCOMES = 16


@dataclass(frozen=True)
class Request:
    """A planner's request to change a scenario. It is carried out once, however often it comes."""

    scenario: int
    version: int | None = None
    """The id of the version that the planner saw. None means whichever is the newest."""
    token: str = field(default_factory=lambda: secrets.token_hex(12))
    """A unique value, by which a repeat of this request is recognized."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """The planner's answers to the command's questions, by each question's key."""
    is_confirmed: bool = False
    """Whether the planner has seen and accepted the command's effect on that version."""
    day: Day | None = None
    """The kind of day that the planner is looking at. None means the usual one."""


class Saved(NamedTuple):
    """The result of a command that was saved, or that had nothing to change."""

    outcome: Outcome | None
    """What the command did, or None if the request had already been carried out."""


class Held(NamedTuple):
    """The result of a command that was not saved, because the planner must confirm its effect."""

    outcome: Outcome
    version: int
    """The id of the version that the effect was worked out on."""
    missed: list[HistoryLine] | None = None
    """The changes made or undone since the planner looked, if they have altered the effect."""


_held_outcomes = deque[tuple[object, Outcome]](maxlen=MOST_HELD_OUTCOMES)
"""The outcomes that await confirmation, each after all that it was worked out from."""


class Editor:
    """Applies commands to the scenarios of a workspace."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def preview(self, request: Request, command: Command) -> Outcome:
        """Return what an edit would do to the scenario version in `request`. Store nothing."""
        self.workspace.person.require(Right.EDIT)
        entry = self.workspace.scenarios.entry(request.scenario)
        return self._apply(command, request, request.version or entry.version, entry)

    def save(self, request: Request, command: Command) -> Saved | Held:
        """Apply an edit to the newest version of the scenario that `request` names, and store it.

        Store nothing and return `Held` if the planner must confirm the effect first. That happens
        if the edit calls for a review that it has not had, or if other changes made since the
        planner looked have altered its effect.
        """
        self.workspace.person.require(Right.EDIT)  # a held edit would never reach the database
        district_id = self.workspace.scenarios.entry(request.scenario).district
        with self.workspace.districts.working_on(district_id), saving_lock(request.scenario):
            return self._save(request, command)

    def _save(self, request: Request, command: Command) -> Saved | Held:
        self._release_dead_run()
        while not self.workspace.history.is_request_done(request.token):
            entry = self.workspace.scenarios.entry(request.scenario)
            outcome = self._apply(command, request, entry.version, entry)
            if not outcome.changes_anything:
                return Saved(outcome)
            is_outdated = request.version not in (None, entry.version, entry.drawn_version)
            # Whoever adds a record has seen no effect yet, so there is none to compare with.
            has_seen_effect = request.is_confirmed or bool(request.answers)
            must_compare = is_outdated and (has_seen_effect or not command.only_adds)
            missed = None
            if must_compare and not self._has_same_effect(command, request, entry, outcome):
                missed = self._missed_changes(request, entry)
            if missed is not None or (not request.is_confirmed and outcome.needs_confirmation):
                _held_outcomes.append((self._inputs(command, request, entry.version), outcome))
                return Held(outcome, entry.version, missed)
            # If another process saved first, the loop applies the command again.
            with suppress(OutdatedError):
                return self._store(outcome, command, request, entry)
        return Saved(None)

    def undo_or_redo(self, request: Request, *, is_redo: bool = False) -> HistoryLine | None:
        """Undo or redo one change to the scenario that `request` names, and return that change.

        Return None for a request that was already carried out. Raise `OutdatedError` if the planner
        has not seen the scenario's newest version.
        """
        self.workspace.person.require(Right.EDIT)
        self._release_dead_run()
        version_id = request.version or self.workspace.scenarios.entry(request.scenario).version
        return self.workspace.history.undo_or_redo(
            request.scenario, version_id, request.token, is_redo=is_redo
        )

    def effect_of(self, line: HistoryLine, *, is_undo: bool = False) -> Effect:
        """Work out how a past change (a `line` of the history) affected rides and rules.

        With `is_undo`, work out the effect of undoing it.
        """
        if line.earlier_version is None:
            raise InputError(
                "This entry is the start of the scenario, so there are no changes to show."
            )
        before = self.workspace.versions.load(line.earlier_version)
        after = self.workspace.versions.load(line.version)
        if is_undo:
            before, after = after, before
        return effect_between(before, after, shared_travel)

    def _release_dead_run(self) -> None:
        """Mark a background job as failed if its process has died, so that it blocks no edit."""
        self.workspace.runs.latest()

    def _apply(
        self, command: Command, request: Request, version_id: int, entry: ScenarioEntry
    ) -> Outcome:
        """Work out an edit's outcome on one version of the scenario `entry`, without storing it.

        `request` has the edit's unique token and the planner's answers to any questions about it.
        """
        before = self.workspace.versions.load(version_id, entry.name)
        inputs = self._inputs(command, request, version_id)
        for held_inputs, outcome in tuple(_held_outcomes):
            if held_inputs == inputs:
                return outcome
        return apply_command(
            command, before, Context(request.token, request.answers, shared_travel, request.day)
        )

    def _inputs(self, command: Command, request: Request, version_id: int) -> object:
        """Return all that decides an edit's outcome on a version."""
        return request.token, self.workspace, version_id, request.answers, request.day, command

    def _has_same_effect(
        self, command: Command, request: Request, entry: ScenarioEntry, outcome: Outcome
    ) -> bool:
        """Return whether an edit would do the same to the older version that the planner saw.

        `request` names that version. `outcome` is what the edit does to the newest version of the
        scenario `entry`.
        """
        try:
            return self._apply(command, request, request.version or 0, entry).is_same_as(outcome)
        except InputError:
            return False

    def _missed_changes(self, request: Request, entry: ScenarioEntry) -> list[HistoryLine]:
        """List the changes made or undone in a scenario since the planner last saw it.

        `request` names the version that the planner saw, and `entry` the scenario's newest.
        """
        lines_by_version = {line.version: line for line in self.workspace.history.lines(entry.id)}

        def lines_leading_to(version_id: int | None) -> set[HistoryLine]:
            """Return the changes in the scenario's history that led up to this version."""
            lines = set()
            while line := lines_by_version.get(version_id or 0):
                lines.add(line)
                version_id = line.earlier_version
            return lines

        return sorted(lines_leading_to(request.version) ^ lines_leading_to(entry.version))

    def _store(
        self, outcome: Outcome, command: Command, request: Request, entry: ScenarioEntry
    ) -> Saved:
        """Store an edit's outcome as the scenario's next version, and record it in the history."""
        only_settings = isinstance(command, SetSettings)
        if entry.draft and not only_settings:
            # A draft is dropped in time, and the change would be lost with it.
            self.workspace.scenarios.keep(entry.id)
        version_id = self.workspace.history.append(
            entry.id,
            entry.version,
            request.token,
            pack_version(outcome.after),
            outcome.change.title,
            outcome.effect.summary,
            only_settings=only_settings,
        )
        if version_id is None:
            return Saved(None)
        self.workspace.versions.add_edit_to_cache(version_id, outcome.after)
        return Saved(outcome)


def saving_lock(scenario_id: int) -> RLock:
    """Return the lock by which a scenario's saves take turns, so that none is done twice."""
    return _SAVING_LOCKS[scenario_id]


def version_for_new_plan(start: Scenario, solved: Scenario) -> Scenario:
    """Prepare the solver's result (`solved`) for storing as a version of a scenario.

    It takes the name of `start`, the scenario that was solved, and anything new in it gets a
    permanent id.
    """
    return apply_command(UsePlan(solved), start, Context(secrets.token_hex(12))).after


def load_version_or_newest(workspace: Workspace, entry: ScenarioEntry, version_id: int) -> Scenario:
    """Load a version of a scenario, or its newest if a running solve has replaced that version."""
    try:
        return workspace.versions.load(version_id, entry.name)
    except GoneError:
        return workspace.scenarios.load(entry.id)


def shared_travel(district: District, rules: Rules) -> Travel:
    """Return a district's travel times, cached for all scenarios with its locations and rules.

    One result serves every day of the week.
    """
    places_only = replace(
        district.on(EVERY_DAY),
        name="",
        roster=None,
        as_loaded=None,
        warnings=(),
        accepted_risks=(),
        sheet_details=SheetDetails(),
    )
    return _cached_travel(district.key, places_only, rules)


@lru_cache(maxsize=4)
def _cached_travel(_district_key: str, district: District, rules: Rules) -> Travel:
    """Return a district's travel times under these rules, reusing a recent result if possible.

    `_district_key` is the district's permanent id. It is only part of the cache's key, so that two
    districts with identical data do not share a result.
    """
    return travel_for(district, rules)


def clear_edit_caches() -> None:
    _held_outcomes.clear()
    _cached_travel.cache_clear()
