"""Commands that wait for the planner to look at their effect. They stay in memory."""

from collections import OrderedDict
from threading import Lock
from typing import Any, NamedTuple

from dashboard.editing import Request
from solver.commands.command import Command
from solver.model.errors import InputError

MOST_HELD = 16


class Submission(NamedTuple):
    request: Request
    command: Command
    then: dict[str, dict[str, Any]] | None = None
    """Properties to give the page's components once it is saved, such as closing a dialog."""


class HeldCommands:
    def __init__(self) -> None:
        self._held, self._lock = OrderedDict[str, Submission](), Lock()

    def hold(self, submission: Submission) -> None:
        with self._lock:
            self._held[submission.request.token] = submission
            if len(self._held) > MOST_HELD:
                self._held.popitem(last=False)

    def require(self, token: str) -> Submission:
        with self._lock:
            if submission := self._held.get(token):
                return submission
        raise InputError("That change is no longer waiting, and was not saved. Make it again.")

    def drop(self, token: str) -> None:
        with self._lock:
            self._held.pop(token, None)


held_commands = HeldCommands()
