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


def submit(opened: Opened, command: Command, then: dict[str, dict[str, Any]] | None = None) -> None:
    """Make a change from inside any callback. `then` has properties to set once it is saved."""
    request = Request(opened["scenario"], opened["version"])
    tell_page("command-answer", **answer_to(Submission(request, command, then)))


def answer_to(submission: Submission) -> dict[str, Any]:
    """Save a command, or hold it until the planner has seen its effect."""
    request, command, then = submission
    result = editor().save(request, command)
    if isinstance(result, Held):
        held_commands.hold(submission)
        return {"held": _held(result, request.token)}
    held_commands.drop(request.token)
    if result.outcome is None or not result.outcome.changes_anything:
        return {"saved": None, "token": request.token, "then": then}
    change = result.outcome.change
    added = {AddStudent: "student", AddStop: "stop"}.get(type(command))
    return {
        "saved": {"title": change.title, "lines": outcome_lines(result.outcome)},
        "token": request.token,
        "select": added and {added: (*change.students, *change.stops)[0]},
        "then": then,
    }


def outcome_lines(outcome: Outcome) -> list[Line]:
    remarks = [line("caution", remark) for remark in outcome.remarks]
    return [*remarks, *effect_lines(outcome.effect, preferences())]


def _held(held: Held, token: str) -> dict[str, Any]:
    lines = outcome_lines(held.outcome)
    if held.missed is not None:
        text = "This scenario changed after you last saw it, so your change now has another effect."
        missed = [
            line("fact", past.title if past.state == "done" else f"Undone: {past.title}")
            for past in held.missed
        ]
        lines[:0] = [
            line("caution", text),
            line("fold", "Changed meanwhile", lines=missed, open=True),
        ]
    return {
        "token": token,
        "version": held.version,
        "title": held.outcome.change.title,
        "questions": [question._asdict() for question in held.outcome.questions],
        "lines": lines,
        "is_unsafe": bool(held.outcome.effect.broken),
    }
