"""Find a plan that is already saved, so that opening a result twice makes no second copy."""

from collections.abc import Callable
from threading import Lock

from dashboard.storage import Workspace
from solver.model.scenario import Scenario

_saving = Lock()
"""Keeps a double click, whose requests run side by side, from saving a plan twice."""


def find_saved_plan(
    workspace: Workspace, district_id: int, buses: int, is_wanted: Callable[[Scenario], bool]
) -> int | None:
    """Return the id of a listed scenario that has this many buses and passes the test, or None."""
    for entry in workspace.scenarios.entries(district_id).values():
        if entry.buses == buses and is_wanted(workspace.scenarios.load(entry.id)):
            return entry.id
    return None


def save_unless_saved(
    workspace: Workspace,
    district_id: int,
    scenario: Scenario,
    is_same: Callable[[Scenario], bool],
    *,
    name: str,
    title: str,
    draft_id: int,
) -> int:
    """Return the id of a listed scenario that `is_same` as this one, which is saved if none is.

    `draft_id` is the temporary scenario that it comes from.
    """
    with _saving:
        saved_id = find_saved_plan(workspace, district_id, scenario.plan.fleet, is_same)
        parent = workspace.scenarios.entry(draft_id).version
        return saved_id or workspace.scenarios.add(
            district_id, scenario, name, title=title, parent=parent
        )
