"""Do the slow part of a large plan's first edit while the planner is still filling in the form.

The first edit after a start builds the street network, and measures every stop and walk. Later
ones reuse all of that.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from threading import Lock, Thread

from dashboard.access import Right
from dashboard.editing import Editor, Request, saving_lock
from dashboard.storage import Workspace
from solver.commands.command import Command
from solver.commands.stops import PlaceStop
from solver.commands.students import AddStudent
from solver.model.district import District
from solver.model.errors import InputError

FEWEST_STOPS = 500
"""With fewer stops than this, even the first edit is quick."""
NUDGE = 1e-6
"""In degrees this is a few inches, which is enough to make a point a new one."""


def warm_up(workspace: Workspace, scenario_id: int, district: District) -> None:
    """Start to prepare for edits to a scenario that has a plan, unless that has been done."""
    if (
        district.streets
        and len(district.stops) >= FEWEST_STOPS
        and workspace.person.may(Right.EDIT)
    ):
        subject = workspace.folder, scenario_id, district.streets.digest
        if _first_time(subject).acquire(blocking=False):
            Thread(target=rehearse_edits, args=[workspace, scenario_id], daemon=True).start()


@lru_cache(maxsize=1)
def _first_time(_subject: object) -> Lock:
    """Return a lock that is never released, so only the first planner to look can take it."""
    return Lock()


def rehearse_edits(workspace: Workspace, scenario_id: int) -> None:
    """Preview moving a stop and adding a student. Nothing is stored."""
    # A real save waits for this, and does not do the same work beside it.
    with suppress(InputError), saving_lock(scenario_id):
        entry = workspace.scenarios.entry(scenario_id)
        with workspace.districts.working_on(entry.district):
            for command in _usual_edits(workspace.scenarios.load(scenario_id).district):
                with suppress(InputError):
                    _ = Editor(workspace).preview(Request(scenario_id), command).effect


def _usual_edits(district: District) -> Iterator[Command]:
    stop = district.stops[0]
    yield PlaceStop(stop.key, (stop.x + NUDGE, stop.y))
    if district.roster:
        # An address that is not found has been looked for everywhere.
        school, point = district.real_school(stop.school), (stop.x + NUDGE, stop.y)
        yield AddStudent(school.key, "New student", address="1 Unknown Street", point=point)
