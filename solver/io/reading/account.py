"""The reader's account of itself: what it assumed, merged, left out and doubts."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from solver.io.reading.choices import Choices, said_of
from solver.io.reading.vocabulary import words_of
from solver.io.tables import Table
from solver.model.errors import InputError
from solver.model.wording import listed

Topic = Literal["question", "doubt", "assumed", "merged", "left out"]

TOPICS: dict[Topic, str] = {
    "question": "Questions",
    "doubt": "Doubts",
    "left out": "Left out",
    "merged": "Merged",
    "assumed": "Assumed",
}


@dataclass(frozen=True)
class Question:
    """Something that the files leave open, and that the user may settle."""

    table: str
    key: str
    options: Mapping[str, str]
    """What each answer means. With none, the answer is free text."""
    answer: str | None
    """The user's, or else the reader's guess if it has one."""
    is_settled: bool


@dataclass(frozen=True)
class Remark:
    topic: Topic
    text: str
    """It names rows by number, and never holds a student's name, id or address."""
    is_warning: bool
    question: Question | None = None

    @property
    def sentence(self) -> str:
        asked = self.question
        if not asked or not asked.answer:
            return self.text
        meaning = asked.options.get(asked.answer, asked.answer)
        return f"{self.text} {'Chosen' if asked.is_settled else 'Taken as'}: {meaning}."


class Account:
    def __init__(self, choices: Choices) -> None:
        self.choices = choices
        self._remarks: dict[str, Remark] = {}

    @property
    def remarks(self) -> list[Remark]:
        order = list(TOPICS)
        return sorted(self._remarks.values(), key=lambda remark: order.index(remark.topic))

    def about(self, topic: Topic) -> list[Remark]:
        return [remark for remark in self._remarks.values() if remark.topic == topic]

    def warn(self, topic: Topic, text: str) -> None:
        """Say something that goes into the plan's warnings too."""
        self._remarks[text] = Remark(topic, text, True)

    def note(self, topic: Topic, text: str) -> None:
        self._remarks[text] = Remark(topic, text, False)

    def answer(self, table: Table, key: str, options: Mapping[str, str]) -> str | None:
        """What the user has said, if anything. A remembered answer that no longer fits is none."""
        if (given := said_of(table, self.choices.answers).get(key)) is not None:
            if options and given not in options:
                choice = " or ".join(list(options)[:20])
                raise InputError(f'"{given}" does not answer {key}. Say {choice}.')
            return given
        kept = self.choices.of(table).answers.get(key)
        return kept if not options or kept in options else None

    def ask(
        self,
        table: Table,
        key: str,
        text: str,
        options: Mapping[str, str],
        guess: str | None,
        *,
        is_sure: bool = False,
    ) -> str | None:
        """The user's answer, or else the guess. Without either, the files will be refused."""
        given = self.answer(table, key, options)
        answer = guess if given is None else given
        topic: Topic = "question" if answer is None else "doubt"
        topic = "assumed" if is_sure or given is not None else topic
        question = Question(table.name, key, options, answer, given is not None)
        self._remarks[text] = Remark(topic, text, topic == "doubt", question)
        return answer

    def unasked(self) -> list[str]:
        """The keys of the answers for which there was no question."""
        asked = {own.question.key for own in self._remarks.values() if own.question}
        return [key for key in self.choices.answers if key.rpartition(":")[2] not in asked]


def key_of(*parts: str) -> str:
    """A question's key, such as "rides.transport.car-rider", which a shell takes unquoted."""
    return ".".join("-".join(words_of(part)) or part.encode().hex()[:24] for part in parts)


def rows_text(numbers: Iterable[int], most: int = 10) -> str:
    rows = list(map(str, numbers))
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(rows, most)}"
