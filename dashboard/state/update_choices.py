"""Find in a scenario's history what is needed to offer other ways after an update."""

from dashboard.jobs.solve import UpdateJob
from dashboard.storage import Workspace
from solver.commands.data import LOAD_TITLE
from solver.commands.update_choices import ChooseOtherWays, has_other_ways


def other_ways_after(
    workspace: Workspace, scenario_id: int, line_id: int
) -> ChooseOtherWays | None:
    """Return the command that offers other ways than the update in this line of the history.

    There is none unless that update is the scenario's last change, and added a bus or disturbed
    someone.
    """
    lines = [line for line in workspace.history.lines(scenario_id) if line.state == "done"]
    update = first = lines.pop()
    if (update.id, update.title) != (line_id, UpdateJob.title):
        return None
    while lines and lines[-1].title == LOAD_TITLE:
        first = lines.pop()
    earlier = workspace.versions.load(first.earlier_version or first.version)
    is_offered = has_other_ways(earlier, workspace.versions.load(update.version))
    return ChooseOtherWays(earlier) if is_offered else None
