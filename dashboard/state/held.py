"""Commands that are waiting for the planner to confirm their effect. They stay in memory."""

from collections import OrderedDict
from threading import Lock
from typing import Any, NamedTuple

from dashboard.editing import Request
from solver.commands.command import Command
from solver.model.errors import InputError

MAX_HELD_COMMANDS = 16


class Submission(NamedTuple):
    """A command as a page has submitted it."""

    request: Request
    command: Command
    then: dict[str, dict[str, Any]] | None = None
    """Properties to set once it is saved, by component id. They may close a dialog, for example."""
    is_for_draft: bool = False
    """Whether the planner made it while looking at the plan in service."""


class HeldCommands:
    """The commands that await the planner's confirmation, by their requests' tokens."""

    def __init__(self) -> None:
        self._submissions = OrderedDict[str, Submission]()
        self._lock = Lock()

    def hold(self, submission: Submission) -> None:
        """Keep an edit until the planner confirms it. If too many are waiting, drop the oldest."""
        with self._lock:
            self._submissions[submission.request.token] = submission
            if len(self._submissions) > MAX_HELD_COMMANDS:
                self._submissions.popitem(last=False)

    def require(self, token: str) -> Submission:
        """Return the unconfirmed edit with this request id. Raise `InputError` if it is gone."""
        with self._lock:
            if submission := self._submissions.get(token):
                return submission
        raise InputError(
            "That change expired before you confirmed it, so it was not saved. Make it again."
        )

    def drop(self, token: str) -> None:
        """Forget the edit with this request id that awaits confirmation, if there is one."""
        with self._lock:
            self._submissions.pop(token, None)

    def clear(self) -> None:
        with self._lock:
            self._submissions.clear()


held_commands = HeldCommands()
