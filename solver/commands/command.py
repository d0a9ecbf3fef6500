"""What every command has, and what it may use while it is applied."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple

from solver.model.district import District
from solver.model.errors import InputError
from solver.model.keys import Key, fresh_keys
from solver.model.questions import Question
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.travel import Travel, travel_for

FindTravel = Callable[[District, Rules], Travel]


class PointNeededError(InputError):
    """The command needs a point on the map. Its text is what to ask the planner."""


class Change(NamedTuple):
    """What a command makes of a version."""

    scenario: Scenario
    title: str
    """What it does, such as "Remove Ada Quill". The history shows this."""
    students: tuple[Key, ...] = ()
    stops: tuple[Key, ...] = ()
    """Whom and what the command is about. A change to any other ride is a side effect."""
    is_by_hand: bool = True
    """Whether its changes to the data are the planner's, which outlive a new file."""


@dataclass
class Context:
    """One application of a command. The same request always makes the same keys."""

    request: str
    answers: Mapping[str, str] = field(default_factory=dict)
    find_travel: FindTravel = travel_for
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
    """Each kind is a frozen dataclass that names things by key."""

    always_asks: ClassVar[bool] = False
    """Whether the planner sees its effect first, even if that holds no surprise."""

    @abstractmethod
    def apply(self, before: Scenario, context: Context) -> Change:
        """Return the next version, or raise `InputError`. Nothing is stored here."""
