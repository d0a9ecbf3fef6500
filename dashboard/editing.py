"""The one way in which a stored scenario changes: a command, previewed or saved.

Callbacks, routes and jobs all come through here. There is no Dash or Flask in it.
"""

import secrets
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from dashboard.storage import Workspace
from dashboard.storage.database import GoneError
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine, OutdatedError
from dashboard.storage.versions import packed
from solver.commands.apply import Outcome, apply_command
from solver.commands.command import Command, Context
from solver.commands.data import SetSettings, UsePlan
from solver.commands.effect import Effect, effect_between
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.travel import Travel, travel_for


@dataclass(frozen=True)
class Request:
    """A planner's wish to change a scenario. However often it arrives, it is carried out once."""

    scenario: int
    version: int | None = None
    """The version that the planner saw. None is whichever is the newest."""
    token: str = field(default_factory=lambda: secrets.token_hex(12))
    answers: Mapping[str, str] = field(default_factory=dict)
    is_confirmed: bool = False
    """Whether the planner has seen the effect on that version."""


class Saved(NamedTuple):
    outcome: Outcome | None
    """None if the request had been carried out already."""


class Held(NamedTuple):
    """A command that was not saved, because the planner must see its effect first."""

    outcome: Outcome
    version: int
    """The version that the effect was worked out on."""
    missed: list[HistoryLine] | None = None
    """What was done or undone meanwhile, if that has given the command another effect."""


class Editor:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def preview(self, request: Request, command: Command) -> Outcome:
        """Apply a command to the version that the planner saw, and store nothing."""
        entry = self.workspace.scenarios.entry(request.scenario)
        return self._applied(command, request, request.version or entry.version, entry)

    def save(self, request: Request, command: Command) -> Saved | Held:
        """Apply a command to the newest version, unless its effect there would be a surprise."""
        self.workspace.runs.latest()  # notices a dead worker, which would hold its scenario
        while not self.workspace.history.has_done(request.token):
            entry = self.workspace.scenarios.entry(request.scenario)
            outcome = self._applied(command, request, entry.version, entry)
            if not outcome.changes_anything:
                return Saved(outcome)
            has_moved_on = request.version not in (None, entry.version, entry.drawn_version)
            if has_moved_on and not self._has_same_effect(command, request, entry, outcome):
                return Held(outcome, entry.version, self._lines_since(request, entry))
            if not request.is_confirmed and outcome.needs_a_look:
                return Held(outcome, entry.version)
            with suppress(OutdatedError):  # another save came between, so it is applied again
                return self._stored(outcome, command, request, entry)
        return Saved(None)

    def step(self, request: Request, *, is_redo: bool = False) -> HistoryLine | None:
        """Undo or redo one change. It is refused if the planner has not seen the newest version."""
        self.workspace.runs.latest()
        seen = request.version or self.workspace.scenarios.entry(request.scenario).version
        return self.workspace.history.step(request.scenario, seen, request.token, is_redo=is_redo)

    def effect_of(self, line: HistoryLine, *, backwards: bool = False) -> Effect:
        """Work out what a line of history did, or what undoing it does."""
        if line.earlier_version is None:
            raise InputError("That is how the scenario began, so it changed nothing.")
        ends = [self.workspace.versions.load(end) for end in (line.earlier_version, line.version)]
        return effect_between(ends[backwards], ends[not backwards], travel_of)

    def _applied(
        self, command: Command, request: Request, version: int, entry: ScenarioEntry
    ) -> Outcome:
        before = self.workspace.versions.load(version, entry.name)
        return apply_command(command, before, Context(request.token, request.answers, travel_of))

    def _has_same_effect(
        self, command: Command, request: Request, entry: ScenarioEntry, outcome: Outcome
    ) -> bool:
        try:
            return self._applied(command, request, request.version or 0, entry).is_same_as(outcome)
        except InputError:
            return False

    def _lines_since(self, request: Request, entry: ScenarioEntry) -> list[HistoryLine]:
        """List the lines that lead to only one of the seen version and the newest."""
        lines = {line.version: line for line in self.workspace.history.lines(entry.id)}

        def path_to(version: int | None) -> set[HistoryLine]:
            path = set()
            while line := lines.get(version or 0):
                path.add(line)
                version = line.earlier_version
            return path

        return sorted(path_to(request.version) ^ path_to(entry.version))

    def _stored(
        self, outcome: Outcome, command: Command, request: Request, entry: ScenarioEntry
    ) -> Saved:
        only_settings = isinstance(command, SetSettings)
        if entry.draft and not only_settings:
            self.workspace.scenarios.keep(entry.id)  # or it would be dropped with the change
        version = self.workspace.history.append(
            *(entry.id, entry.version, request.token, packed(outcome.after)),
            *(outcome.change.title, outcome.effect.summary),
            only_settings=only_settings,
        )
        if version is None:
            return Saved(None)
        self.workspace.versions.remember(version, outcome.after)
        return Saved(outcome)


def planned_from(start: Scenario, plan: Scenario) -> Scenario:
    """Make a version of the plan that the solver has made from the `start` version."""
    return apply_command(UsePlan(plan), start, Context(secrets.token_hex(12))).after


def newest_if_gone(workspace: Workspace, entry: ScenarioEntry, version: int) -> Scenario:
    """Load a version of a scenario, or its newest if a running solve has replaced that one."""
    try:
        return workspace.versions.load(version, entry.name)
    except GoneError:
        return workspace.scenarios.load(entry.id)


def travel_of(district: District, rules: Rules) -> Travel:
    """Find travel times that every version with these places and rules shares."""
    places = replace(district, name="", roster=None, as_loaded=None, warnings=())
    return _travel(district.key, places, rules)


@lru_cache(maxsize=3)
def _travel(_key: str, district: District, rules: Rules) -> Travel:
    return travel_for(district, rules)


def forget_travel() -> None:
    _travel.cache_clear()
