"""Give a new plan the changes that were made to its source while the solver worked on it."""

import secrets
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from dashboard.storage import Workspace
from dashboard.storage.database import GoneError
from dashboard.storage.runs import Run
from solver.commands.command import Context
from solver.model.errors import InputError
from solver.model.findings import Finding
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.service.later_data import with_later_data

CHANGED_MEANWHILE = "changed meanwhile"


class WithChanges(NamedTuple):
    """A new plan, and the id of the later version of its source whose data it has, if any."""

    scenario: Scenario
    caught_up_with: int | None = None


def with_changes_made_meanwhile(
    workspace: Workspace, run: Run, start: Scenario, solved: Scenario
) -> WithChanges:
    """Bring into a run's plan the changes to students and other data since the run's `start`.

    Changes to trips cannot be carried to other trips, so a warning says where they are.
    """
    if run.scenario or run.source is None or run.version is None:
        return WithChanges(solved)
    try:
        source = workspace.scenarios.entry(run.source)
        if source.drawn_version == workspace.versions.drawn(run.version):
            return WithChanges(solved)
        newest = workspace.versions.load(source.version)
    except GoneError:
        return WithChanges(solved)
    version_id, outcome = None, "This plan does not have those changes. Solve again to get them."
    with suppress(InputError):
        context = Context(secrets.token_hex(12))
        solved, missed_stops = with_later_data(solved, start, newest, context)
        version_id = source.version
        outcome = "This plan has its changes to the data, but not to trips or settings."
        if missed_stops:
            stops = counted(missed_stops, "stop")
            outcome += f" It lacks the edits to {stops} that it does not use."
    text = f'"{source.name}" was changed while this plan was being made from it. {outcome}'
    findings = Finding(CHANGED_MEANWHILE, text), *solved.findings
    return WithChanges(replace(solved, findings=findings), version_id)
