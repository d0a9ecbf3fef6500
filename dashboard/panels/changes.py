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

KIND_ADDED_BY: dict[type[Command], str] = {AddStudent: "student", AddStop: "stop"}


def submit_command(
    opened: Opened, command: Command, then: dict[str, dict[str, Any]] | None = None
) -> None:
    """Apply a command to the open scenario from inside any callback, and show its effect.

    `then` maps element ids to properties that the page sets once the change is saved.
    """
    request = Request(opened["scenario"], opened["version"])
    tell_page("command-answer", **save_or_hold(Submission(request, command, then)))


def save_or_hold(submission: Submission) -> dict[str, Any]:
    """Save a command, or hold it until the planner confirms it, and return the page's answer."""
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
    """Return a selection of the student or stop that the command added, if it added one."""
    kind = KIND_ADDED_BY.get(type(command))
    if kind is None:
        return None
    changed_keys = (*outcome.change.students, *outcome.change.stops)
    return {kind: changed_keys[0]}


def outcome_lines(outcome: Outcome) -> list[Line]:
    """List the lines that tell the planner what a command does: its cautions, then its effect."""
    cautions = [line("caution", remark) for remark in outcome.remarks]
    return [*cautions, *effect_lines(outcome.effect, preferences())]


def _confirmation(held: Held, token: str) -> dict[str, Any]:
    """Build the contents of the dialog that asks the planner to confirm a change."""
    return {
        "token": token,
        "version": held.version,
        "title": held.outcome.change.title,
        "questions": [question._asdict() for question in held.outcome.questions],
        "lines": [*_missed_change_lines(held), *outcome_lines(held.outcome)],
        "is_unsafe": bool(held.outcome.effect.broken),
    }


def _missed_change_lines(held: Held) -> list[Line]:
    """List the changes made to the scenario since the planner last saw it, if there were any."""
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
    return [line("caution", caution), line("fold", "Changed meanwhile", lines=missed, open=True)]
