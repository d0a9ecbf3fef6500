"""What every command has, and what it may use while it is applied."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from solver.model.days import Day
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keys import Key, fresh_keys
from solver.model.questions import Question
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.travel import Travel, travel_for

FindTravel = Callable[[District, Rules], Travel]
"""Returns a district's travel times under some rules. A caller may supply one that caches them."""

NOBODY_LEFT = (
    "That change would leave no students to ride in the morning or afternoon, so it cannot be made."
)


class PointNeededError(InputError):
    """The command needs a point on the map. Its text is what to ask the planner."""


class Change(NamedTuple):
    """The new version of a scenario that a command makes, and what the command was about."""

    scenario: Scenario
    title: str
    """What it does, such as "Remove Ada Quill". The history shows this."""
    students: tuple[Key, ...] = ()
    stops: tuple[Key, ...] = ()
    """The students and stops that the command is about. Other ride changes are side effects."""
    is_by_hand: bool = True
    """Whether its changes to the data are the planner's edits, which survive loading new files."""


@dataclass
class Context:
    """What a command may use while it is applied, and where it leaves questions and remarks."""

    request: str
    """A token that seeds `keys`, so that the same request always gives new things the same keys."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """The option that the planner has chosen for each question, by the question's key."""
    find_travel: FindTravel = travel_for
    day: Day | None = None
    """The kind of day that the planner is looking at. None means the usual one."""
    questions: list[Question] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
    """Sentences that the planner must see before the change is saved."""
    notes: list[str] = field(default_factory=list)
    """Sentences to show with the effect, which are no reason to hold the change up."""

    def __post_init__(self) -> None:
        self.keys = fresh_keys(self.request)

    def ask(self, question: Question) -> str:
        """Record a question for the planner, and return their answer or else its default."""
        if self.answers.get(question.key) in question.options:
            question = question._replace(answer=self.answers[question.key])
        if question not in self.questions:
            self.questions.append(question)
        return question.answer


class Command(ABC):
    """A change to a scenario. Each kind is a frozen dataclass that names things by their keys."""

    always_asks: ClassVar[bool] = False
    """Whether the planner sees its effect first, even if that holds no surprise."""
    only_adds: ClassVar[bool] = False
    """Whether it adds a record and no more, so that it cannot undo what another planner did."""

    @abstractmethod
    def apply(self, before: Scenario, context: Context) -> Change:
        """Return the scenario with this edit made, or raise `InputError`. Nothing is stored here.

        `context` supplies travel times, and collects questions and remarks for the planner.
        """
