"""Hand a command to the editor, and put its answer in the form that `assets/changes.js` draws."""

from collections.abc import Iterable
from typing import Any

from dashboard.editing import Held, Request
from dashboard.figures.activity import by
from dashboard.figures.effects import effect_lines
from dashboard.figures.lines import Line, line
from dashboard.leavers import frees_seats
from dashboard.panels.view import tell_page
from dashboard.service import Draft
from dashboard.state.held import Submission, held_commands
from dashboard.state.session import (
    Opened,
    editor,
    preferences,
    refuse_read_only,
    service,
    workspace,
)
from dashboard.storage.history import HistoryLine
from solver.commands.apply import Outcome
from solver.commands.command import Command
from solver.commands.stops import AddStop
from solver.commands.students import AddStudent
from solver.model.errors import InputError
from solver.model.questions import Question

KIND_ADDED_BY: dict[type[Command], str] = {AddStudent: "student", AddStop: "stop"}


def submit_command(
    opened: Opened, command: Command, then: dict[str, dict[str, Any]] | None = None
) -> None:
    """Apply an edit to the open scenario from inside any callback, and show its effect.

    The planner may be asked to confirm it first. `then` maps element ids to properties that the
    page sets once the edit is saved.
    """
    refuse_read_only(opened)
    request = Request(opened["scenario"], opened["version"])
    submission = Submission(request, command, then, is_for_draft=bool(opened.get("date")))
    tell_page("command-answer", **save_or_hold(submission))


def save_or_hold(submission: Submission) -> dict[str, Any]:
    """Save a submitted edit, or keep it until the planner confirms it.

    Return the JSON for the page, which describes either what was saved or the dialog that asks for
    confirmation.
    """
    request, command, then, is_for_draft = submission
    draft = _draft_taking(request) if is_for_draft else None
    result = editor().save(request, command)
    if isinstance(result, Held):
        held_commands.hold(submission)
        return {"held": _confirmation(result, request.token, draft)}
    held_commands.drop(request.token)
    if result.outcome is None or not result.outcome.changes_anything:
        return {"saved": None, "token": request.token, "then": then}
    lines = outcome_lines(result.outcome)
    if draft:
        text = "Saved in the draft. The plan in service stays as it is until you issue the draft."
        lines.insert(0, line("caution", text))
    return {
        "saved": {"title": result.outcome.change.title, "lines": lines},
        "token": request.token,
        "select": _added_selection(command, result.outcome),
        "then": then,
    }


def _draft_taking(request: Request) -> Draft:
    """Return the draft that a request is meant for. Raise `InputError` if it has been replaced."""
    draft = service().draft(workspace().scenarios.entry(request.scenario).district)
    if draft is None or draft.entry.id != request.scenario:
        raise InputError(
            "Another scenario has just become the draft, so your change was not saved. Make it "
            "again."
        )
    return draft


def _added_selection(command: Command, outcome: Outcome) -> dict[str, str] | None:
    """Return the id of the student or stop that an edit added, for the page to select, or None."""
    kind = KIND_ADDED_BY.get(type(command))
    if kind is None:
        return None
    changed_keys = (*outcome.change.students, *outcome.change.stops)
    return {kind: changed_keys[0]}


def outcome_lines(outcome: Outcome) -> list[Line]:
    """List the rows of text that tell the planner what an edit does: cautions, then its effect."""
    cautions = [line("caution", remark) for remark in outcome.remarks]
    return [*cautions, *effect_lines(outcome.effect, preferences())]


def _confirmation(held: Held, token: str, draft: Draft | None) -> dict[str, Any]:
    """Build the contents of the dialog that asks the planner to confirm an edit.

    `held` is the unsaved edit with its effect, and `token` is the id that the reply must quote.
    `draft` is given if the edit goes there, though the planner is looking at the plan in service.
    """
    cautions = _draft_lines(held, draft) if draft else _missed_change_lines(held)
    return {
        "token": token,
        "version": held.version,
        "title": held.outcome.change.title,
        "questions": [_question_json(question) for question in held.outcome.questions],
        "lines": [*cautions, *outcome_lines(held.outcome)],
        "is_unsafe": held.outcome.effect.does_harm,
    }


def _question_json(question: Question) -> dict[str, Any]:
    """Describe a question for the page. Its options are a list, since their order matters."""
    return question._asdict() | {"options": list(question.options.items())}


def _draft_lines(held: Held, draft: Draft) -> list[Line]:
    """Say that an edit goes into the draft, and whether it has another effect there."""
    text = "This change goes into the draft, and not into the plan in service."
    if held.missed is None:
        return [line("caution", text)]
    text += " The two already differ, so check what it does to the draft, which is shown here."
    changes = history_rows(draft.changes)
    fold = [line("fold", "Changes not yet issued", lines=changes)] if changes else []
    return [line("caution", text), *fold]


def history_rows(changes: Iterable[HistoryLine]) -> list[Line]:
    """List changes by their titles, and say who made or undid each."""
    rows = []
    for change in changes:
        if change.state != "done":
            rows.append(line("fact", f"Undone{by(change.marked_by)}: {change.title}"))
        elif change.author and not frees_seats(change):
            rows.append(line("fact", f"{change.title} ({change.author})"))
        else:
            rows.append(line("fact", change.title))
    return rows


def _missed_change_lines(held: Held) -> list[Line]:
    """Build a warning that lists the changes to the scenario that the planner has not seen.

    `held` is the planner's own edit, which awaits confirmation. The result is empty unless those
    other changes have altered what it does.
    """
    if held.missed is None:
        return []
    caution = (
        "This scenario changed after you last saw it, so your change now has a different effect. "
        "Check it before you save."
    )
    return [
        line("caution", caution),
        line("fold", "Changed since you looked", lines=history_rows(held.missed), open=True),
    ]
