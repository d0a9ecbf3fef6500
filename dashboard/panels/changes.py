"""Hand a command to the editor, and put its answer in the form that `assets/changes.js` draws."""

from typing import Any

from dashboard.editing import Held, Request
from dashboard.figures.effects import effect_lines
from dashboard.figures.lines import Line, line
from dashboard.panels.view import tell_page
from dashboard.state.held import Submission, held_commands
from dashboard.state.session import Opened, editor, preferences
from solver.commands.apply import Outcome
from solver.commands.command import Command
from solver.commands.stops import AddStop
from solver.commands.students import AddStudent
from solver.model.questions import Question

KIND_ADDED_BY: dict[type[Command], str] = {AddStudent: "student", AddStop: "stop"}


def submit_command(
    opened: Opened, command: Command, then: dict[str, dict[str, Any]] | None = None
) -> None:
    """Apply an edit to the open scenario from inside any callback, and show its effect.

    The planner may be asked to confirm it first. `then` maps element ids to properties that the
    page sets once the edit is saved.
    """
    request = Request(opened["scenario"], opened["version"])
    tell_page("command-answer", **save_or_hold(Submission(request, command, then)))


def save_or_hold(submission: Submission) -> dict[str, Any]:
    """Save a submitted edit, or keep it until the planner confirms it.

    Return the JSON for the page, which describes either what was saved or the dialog that asks for
    confirmation.
    """
    request, command, then = submission
    result = editor().save(request, command)
    if isinstance(result, Held):
        held_commands.hold(submission)
        return {"held": _confirmation(result, request.token)}
    held_commands.drop(request.token)
    if result.outcome is None or not result.outcome.changes_anything:
        return {"saved": None, "token": request.token, "then": then}
    return {
        "saved": {"title": result.outcome.change.title, "lines": outcome_lines(result.outcome)},
        "token": request.token,
        "select": _added_selection(command, result.outcome),
        "then": then,
    }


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


def _confirmation(held: Held, token: str) -> dict[str, Any]:
    """Build the contents of the dialog that asks the planner to confirm an edit.

    `held` is the unsaved edit with its effect, and `token` is the id that the reply must quote.
    """
    return {
        "token": token,
        "version": held.version,
        "title": held.outcome.change.title,
        "questions": [_question_json(question) for question in held.outcome.questions],
        "lines": [*_missed_change_lines(held), *outcome_lines(held.outcome)],
        "is_unsafe": held.outcome.effect.does_harm,
    }


def _question_json(question: Question) -> dict[str, Any]:
    """Describe a question for the page. Its options are a list, since their order matters."""
    return question._asdict() | {"options": list(question.options.items())}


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
    missed = [
        line("fact", change.title if change.state == "done" else f"Undone: {change.title}")
        for change in held.missed
    ]
    return [
        line("caution", caution),
        line("fold", "Changed since you looked", lines=missed, open=True),
    ]
