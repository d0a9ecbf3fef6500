"""The route that tells the History dialog what was done, and by whom."""

from typing import Any

from flask import Blueprint, request

from dashboard.figures.activity import author_text, district_activity, student_exports
from dashboard.leavers import frees_seats
from dashboard.state.session import workspace
from dashboard.storage.history import HistoryLine
from dashboard.web.edits import Answer, answer_input_error
from solver.model.errors import InputError

history_routes = Blueprint("history", __name__)
history_routes.register_error_handler(InputError, answer_input_error)


@history_routes.post("/_history")
def list_history() -> Answer:
    """Return a scenario's changes, and its district's activity and exports, each newest first."""
    entry = workspace().scenarios.entry(request.get_json()["scenario"])
    changes = reversed(workspace().history.lines(entry.id))
    return {
        "name": entry.name,
        "history": [_described(change) for change in changes],
        "activity": [deed._asdict() for deed in district_activity(workspace(), entry.district)],
        "exports": [deed._asdict() for deed in student_exports(workspace(), entry.district)],
    }


def _described(change: HistoryLine) -> dict[str, Any]:
    author = "automatic" if frees_seats(change) else author_text(change.author)
    return change._asdict() | {"author": author, "marked_by": author_text(change.marked_by)}
