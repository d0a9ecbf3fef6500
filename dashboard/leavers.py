"""Free the draft's seats of the students whose last day has passed."""

from contextlib import suppress

from dashboard.access import Right
from dashboard.editing import saving_lock, shared_travel
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine
from dashboard.storage.versions import pack_version
from solver.commands.command import Context
from solver.model.errors import InputError
from solver.model.keys import key_from
from solver.model.wording import listed
from solver.service.enrollment import leavers_by, without_leavers

TITLE = "Free the seats of those who have left: "
SUMMARY = "Their last day has passed."


def free_seats(workspace: Workspace, entry: ScenarioEntry) -> ScenarioEntry:
    """Take the students who have left out of the draft, as a line of its history.

    It is done once for the same students and dates, so an undo holds. Return the scenario's entry
    as it then is. Any other scenario than the draft is left alone, and so is the draft until
    someone looks who may edit it.
    """
    if not workspace.person.may(Right.EDIT):
        return entry
    issues = workspace.issues.of_district(entry.district)
    if not issues or issues[-1].scenario != entry.id or entry.buses is None:
        return entry
    # During a solve, or after another tab's change, this waits for the next look.
    with suppress(InputError):
        draft = workspace.versions.load(entry.version, entry.name)
        leavers = leavers_by(draft.district, workspace.today())
        token = key_from(TITLE, entry.id, [(student.key, student.ends) for student in leavers])
        if not leavers or workspace.history.is_request_done(token) or workspace.runs.running():
            return entry
        with saving_lock(entry.id):
            if after := without_leavers(draft, leavers, Context(token, find_travel=shared_travel)):
                title = TITLE + listed([student.title for student in leavers], 5)
                line = token, pack_version(after), title, SUMMARY
                workspace.history.append(entry.id, entry.version, *line, only_settings=False)
                return workspace.scenarios.entry(entry.id)
    return entry


def frees_seats(line: HistoryLine) -> bool:
    """Tell whether a line of history was made by `free_seats`, and so is nothing to issue."""
    return line.title.startswith(TITLE)
