"""The part of a table's mapping that says who rides, how many, and what they need."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.model.district import Period

BOTH_WAYS = frozenset[Period](("am", "pm"))


class Count(NamedTuple):
    """One term in the sum of a row's riders."""

    period: Period
    columns: tuple[int, ...]
    """The count is in the first of these columns whose cell is filled."""
    school: str = ""
    """The riders' school, if the column's heading names it."""


class Identity(NamedTuple):
    """The columns that name a roster's students, and how to tell that two rows are one student."""

    id: int | None = None
    given_names: tuple[int, ...] = ()
    family_names: tuple[int, ...] = ()
    merges_by_id: bool = False
    merges_by_name: bool = False
    """Whether rows with no id are one student if they have the same names and location."""
    names: tuple[int, ...] = ()
    """The columns, such as names and dates of birth, in which one student's rows must agree."""
    grades: tuple[int, ...] = ()
    """The columns that tell apart students who have the same name and no id."""


@dataclass
class RiderMapping:
    """How to read the riders in each row of one table, with nothing left to judge."""

    values: defaultdict[str, dict[int, dict[str, Any]]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    """What cells say, as `values[topic][column][text]`. A topic is "grade" or "aide", say."""
    counts: list[Count] = field(default_factory=list)
    adds_wheelchairs: bool = False
    """Whether wheelchair riders come on top of the counts, rather than among them."""
    identity: Identity = field(default_factory=Identity)
    guardians: list[list[int]] = field(default_factory=list)
    """The columns of each guardian's name, with the first name before the last."""
    walk_units: dict[str, str] = field(default_factory=dict)
    """The unit of "max_walk" and of "walk_zone", for the cells that name none."""
    empty_days_ride: bool = True
    """Whether a row that gives days for only one direction rides in the other."""

    def said(self, topic: str, cells: list[str]) -> list[Any]:
        """Return what each of a row's cells says about a topic, leaving out those that do not."""
        columns = self.values[topic].items()
        return [by_text[cells[column]] for column, by_text in columns if cells[column] in by_text]
