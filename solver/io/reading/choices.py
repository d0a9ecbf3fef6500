"""What a user may tell the reader about the files."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.io.reading.fields import FIELDS, KINDS, Kind
from solver.io.reading.finding import PlaceFinder
from solver.io.tables import Table
from solver.model.district import LengthUnit
from solver.model.errors import InputError
from solver.model.wording import listed


@dataclass(frozen=True)
class TableChoices:
    """What the user has decided about one table. It also applies to tables with like headings."""

    kind: Kind | None = None
    """What the table holds. With None, the reader decides."""
    fields: dict[str, str] = field(default_factory=dict)
    """The field to read from each heading. An empty field leaves that column unread."""
    answers: dict[str, str] = field(default_factory=dict)
    """The answer to each of the reader's questions, by its key."""
    unread_fields: tuple[str, ...] = ()
    """The fields for which no column is to be found."""

    def __post_init__(self) -> None:
        if self.kind and self.kind not in KINDS:
            raise ValueError(f"there is no kind of table called {self.kind}")


@dataclass(frozen=True)
class Choices:
    """Everything that the user has told the reader, by flags, arguments or the dashboard."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The heading for each "field" or "file:field". An empty heading leaves that field unread."""
    answers: Mapping[str, str] = field(default_factory=dict)
    """The answer to each question, by "key" or "file:key"."""
    tables: Mapping[str, TableChoices] = field(default_factory=dict)
    """The choices for each table, by its name. `columns` and `answers` overrule them."""
    roster: bool = False
    """Whether each row of the stops table is one student."""
    place_stops: bool | None = False
    """Whether to place stops for a roster. None does so if it has addresses but no coordinates."""
    skip_bad_rows: bool = False
    swap_coordinates: bool = False
    encoding: str | None = None
    period: str = "auto"
    """The period to plan. With "am" or "pm", a school needs no bell for the other."""
    plane_unit: LengthUnit = "feet"
    """The unit that the rules give for x and y. It is used to judge the district's width."""
    place_finder: PlaceFinder | None = None
    """Where to look up the schools, stops and yards that are given by address or corner."""

    def __post_init__(self) -> None:
        for key in self.columns:
            name = key.rpartition(":")[2]
            if name not in FIELDS:
                raise InputError(
                    f'There is no field "{name}" to read a column into. The fields are '
                    f"{listed(list(FIELDS), 99)}."
                )

    def for_table(self, table: Table) -> TableChoices:
        """Return what the user chose about how to read this table. It is empty if nothing."""
        return self.tables.get(table.name, TableChoices())


def entries_for_table(table: Table, entries: Mapping[str, str]) -> dict[str, str]:
    """Return those of the user's column choices or answers that apply to this table.

    In `entries`, a plain "key" applies to every table. A "file:key" applies to one file or sheet,
    and overrules the plain one. The result's keys have no "file:" part.
    """
    general, specific = {}, {}
    for full_key, value in entries.items():
        scope, _, key = full_key.rpartition(":")
        if not scope:
            general[key] = value
        elif scope in (table.name, table.file, table.title):
            specific[key] = value
    return general | specific
