"""Something that only the planner can decide about a change."""

from collections.abc import Callable
from typing import NamedTuple


class Question(NamedTuple):
    key: str
    text: str
    """It may name a student, so it belongs on the planner's screen and never in a log."""
    options: dict[str, str]
    """What each possible answer means."""
    answer: str
    """The planner's answer, or the safest one until they give theirs."""


Ask = Callable[[Question], str]
"""Takes a question with its default answer, and returns the answer to act on."""
