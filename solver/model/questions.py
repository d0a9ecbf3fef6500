"""Questions about a change that only the planner can answer."""

from collections.abc import Callable
from typing import NamedTuple


class Question(NamedTuple):
    """A multiple-choice question for the planner, with its current answer."""

    key: str
    """Identifies the question, so that an answer can be matched to it."""
    text: str
    """The question. It may name a student, so show it on the planner's screen and never log it."""
    options: dict[str, str]
    """Each possible answer, with the words that explain it."""
    answer: str
    """The planner's answer, or the safest one until they give theirs."""
    consequences: tuple[str, ...] = ()
    """Whom each of the options affects, in their order. A screen then shows them all at once."""


Ask = Callable[[Question], str]
"""A function that takes a question with its default answer, and returns the answer to act on."""
