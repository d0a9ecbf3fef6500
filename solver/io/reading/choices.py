"""What a user may tell the reader."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.io.reading.fields import FIELDS, Kind
from solver.io.tables import Table
from solver.model.district import LengthUnit
from solver.model.errors import InputError
from solver.model.wording import listed


@dataclass(frozen=True)
class TableChoices:
    """What has been settled about one table. It holds for any other with such headings."""

    kind: Kind | None = None
    fields: dict[str, str] = field(default_factory=dict)
    """Fields by heading. An empty field leaves that column unread."""
    answers: dict[str, str] = field(default_factory=dict)
    """By the key of the reader's question."""


@dataclass(frozen=True)
class Choices:
    columns: Mapping[str, str] = field(default_factory=dict)
    """Headings by "field" or "file:field". An empty heading leaves that field unread."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """By "key" or "file:key"."""
    tables: Mapping[str, TableChoices] = field(default_factory=dict)
    """By the table's name. `columns` and `answers` overrule them."""
    roster: bool = False
    place_stops: bool | None = False
    """None places them for a roster that has only addresses."""
    skip_bad_rows: bool = False
    swap_coordinates: bool = False
    encoding: str | None = None
    period: str = "auto"
    """With "am" or "pm", a school needs no bell for the other."""
    plane_unit: LengthUnit = "feet"
    """The rules' own, by which the width of a district on a plane is judged."""

    def __post_init__(self) -> None:
        for key in self.columns:
            if (name := key.rpartition(":")[2]) not in FIELDS:
                raise InputError(
                    f'There is no field "{name}". There are {listed(list(FIELDS), 99)}.'
                )

    def of(self, table: Table) -> TableChoices:
        return self.tables.get(table.name, TableChoices())


def said_of(table: Table, said: Mapping[str, str]) -> dict[str, str]:
    """What applies to a table, by bare key. What is said of it alone comes last, and so wins."""
    parts = ((key.rpartition(":"), value) for key, value in said.items())
    return {
        key: value
        for (place, _, key), value in sorted(parts, key=lambda part: bool(part[0][0]))
        if place in ("", table.name, table.file, table.title)
    }
