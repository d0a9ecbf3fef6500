"""What only drivers' sheets show: who works each bus, and notes on stops. No plan depends on it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from solver.model.places import Point

Topic = Literal["driver", "aide", "note"]
Entry = tuple[Topic, str | Point]
"""A bus's driver or aide, by the bus's number, or the note on the stops at a point."""
MOST_LETTERS: dict[Topic, int] = {"driver": 80, "aide": 80, "note": 300}


class SheetDetail(NamedTuple):
    """One name or note."""

    topic: Topic
    subject: str | Point
    text: str


@dataclass(frozen=True)
class SheetDetails:
    """A district's names and notes. None of them may reach a board's documents or a log.

    A note belongs to a place, so it serves every school there, and outlives placing stops again.
    """

    items: tuple[SheetDetail, ...] = field(default=(), repr=False)

    @cached_property
    def texts(self) -> dict[Entry, str]:
        return {(topic, subject): text for topic, subject, text in self.items}

    def text(self, topic: Topic, subject: str | Point) -> str:
        """Return a bus's driver or aide, or the note at a point. It is "" if there is none."""
        return self.texts.get((topic, subject), "")

    def updated(self, changes: Mapping[Entry, str]) -> "SheetDetails":
        """Return a copy with these texts, each on one line. An empty text removes its entry."""
        texts = self.texts | {entry: " ".join(text.split()) for entry, text in changes.items()}
        return SheetDetails(
            tuple(SheetDetail(*entry, text) for entry, text in texts.items() if text)
        )

    def with_notes_moved(self, moves: Mapping[Point, Point]) -> "SheetDetails":
        """Return a copy in which each note has followed its stop from one point to another."""
        notes = {old: self.text("note", old) for old, new in moves.items() if old != new}
        moving = {old: text for old, text in notes.items() if text}
        cleared = self.updated({("note", old): "" for old in moving})
        return cleared.updated(
            {
                ("note", moves[old]): f"{cleared.text('note', moves[old])} {text}"
                for old, text in moving.items()
            }
        )


def entry_title(entry: Entry, stop_names: Mapping[Point, str]) -> str:
    """Name the bus or the stop that an entry is about, for the planner."""
    _, subject = entry
    return f"Bus {subject}" if isinstance(subject, str) else stop_names.get(subject, "A stop")
