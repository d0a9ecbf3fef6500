"""A table with headings, and what the reader takes it and each of its columns for."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice

from solver.io.reading.fields import REPEATABLE, Kind
from solver.io.reading.headings import Meaning
from solver.io.reading.values import quoted, yes_or_no
from solver.io.tables import Table
from solver.io.tables.table import Row

SAMPLE_ROWS, SAMPLE_VALUES = 1000, 300
NO_HEADINGS = -1


@dataclass(eq=False)
class Sheet:
    table: Table
    heading_row: int
    """`NO_HEADINGS` if its columns are only numbered. A GIS layer's is 0."""
    headings: list[str]
    """Each is unique, and none is empty."""
    rows: list[Row]
    """Each has a cell for every heading."""
    overfull: set[int] = field(default_factory=set)
    """The numbers of the rows that had more."""
    meanings: dict[int, Meaning] = field(default_factory=dict)
    kind: Kind = "other"
    fields: dict[int, str] = field(default_factory=dict)
    """What each column that is read is taken for."""
    chosen: set[int] = field(default_factory=set)
    """The columns that the user has settled, read or not."""
    barred: set[str] = field(default_factory=set)
    """The fields that the user wants left unread."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    """Columns with equal claims to one field."""
    units: dict[int, str] = field(default_factory=dict)
    added: set[int] = field(default_factory=set)
    """The columns that the reader made, from titles or from another table."""
    totals: list[Row] = field(default_factory=list)
    """The rows that add up others. They are not among `rows`."""
    stops: str = "homes"
    """For a roster, what its stops are to be: a key of `homes.STOPS`."""
    _tallies: dict[int, Counter[str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.table.name

    @property
    def has_riders(self) -> bool:
        return self.kind in ("stops", "roster")

    @property
    def keeps_students(self) -> bool:
        return self.stops != "homes"

    @property
    def has_addresses(self) -> bool:
        return self.keeps_students and bool(self.columns_of("address", "street", "am_address"))

    @property
    def own_headings(self) -> list[str]:
        return [own for column, own in enumerate(self.headings) if column not in self.added]

    @property
    def columns(self) -> dict[str, int]:
        """The column of each field that can have only one."""
        return {name: column for column, name in self.fields.items() if name not in REPEATABLE}

    def columns_of(self, *names: str) -> list[int]:
        return sorted(column for column, name in self.fields.items() if name in names)

    def unread(self) -> list[int]:
        """The columns that hold something, and that neither the reader nor the user has settled."""
        return [
            column
            for column in range(len(self.headings))
            if column not in self.fields and column not in self.chosen and self.is_filled(column)
        ]

    def unknown(self) -> list[int]:
        """Those of the unread columns whose headings say nothing to the reader."""
        return [column for column in self.unread() if column not in self.meanings]

    def label(self, column: int) -> str:
        return quoted(self.headings[column])

    def cells(self, column: int) -> list[str]:
        return [row[1][column] for row in self.rows]

    def is_filled(self, column: int) -> bool:
        if column in self._tallies:
            return bool(self._tallies[column])
        return any(row[1][column] for row in self.rows[:SAMPLE_ROWS]) or bool(self.tally(column))

    def tally(self, column: int) -> Counter[str]:
        """How often each text stands in a column, without the empty cells."""
        if column not in self._tallies:
            self._tallies[column] = Counter(filter(None, self.cells(column)))
        return self._tallies[column]

    def share(self, column: int, test: Callable[[str], object]) -> float:
        """The share of a column's filled cells that pass, judged by a few hundred texts."""
        spread = self.rows[:: len(self.rows) // SAMPLE_ROWS + 1]
        some = Counter(filter(None, (row[1][column] for row in spread)))
        tally = some if some.total() > SAMPLE_VALUES else self.tally(column)
        sample = list(islice(tally.items(), SAMPLE_VALUES))
        return sum(n for text, n in sample if test(text)) / max(1, sum(n for _, n in sample))

    def holds_flags(self, column: int) -> bool:
        """Whether it has nothing but yes and no, in any form such as 1 and 0."""
        return all(yes_or_no(text) is not None for text in self.tally(column))

    def keep_rows(self, rows: list[Row]) -> None:
        """Go on with only these of its rows."""
        if len(rows) != len(self.rows):
            self.replace_rows(rows)

    def replace_rows(self, rows: list[Row]) -> None:
        self.rows = rows
        self._tallies.clear()

    def add_column(self, heading: str, name: str, texts: Iterable[str]) -> int:
        """Add a column that is read as this field. The table's own rows stay as they are."""
        column = len(self.headings)
        self.headings.append(heading)
        pairs = zip(self.rows, texts, strict=True)
        self.rows = [(number, [*cells, text]) for (number, cells), text in pairs]
        self.added.add(column)
        self.take(column, name)
        return column

    def take(self, column: int, name: str) -> None:
        """Read a column as this field, in place of any other that was."""
        if name not in REPEATABLE:
            self.fields = {own: other for own, other in self.fields.items() if other != name}
            self.rivals.pop(name, None)
        self.fields[column] = name

    def place_fields(self, prefix: str = "") -> tuple[str, ...]:
        """The fields that give a place: the row's, or with a prefix the school's or afternoon's."""
        forms, columns = [("longitude", "latitude"), ("position",), ("x", "y")], self.columns
        named = (tuple(prefix + name for name in form) for form in forms)
        return next((form for form in named if all(name in columns for name in form)), ())

    def says(self, subjects: Sequence[str], attributes: Iterable[str] | None = None) -> bool:
        return any(
            meaning.subject in subjects and (attributes is None or meaning.attribute in attributes)
            for meaning in self.meanings.values()
        )
