"""What the reader's first step hands to its second."""

from dataclasses import dataclass, field

from solver.io.reading.report import ReadingReport
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.model.errors import InputError


@dataclass(frozen=True)
class TableMapping:
    """What each table and column holds, which rows are data, and how questions were answered."""

    sheets: tuple[Sheet, ...]
    report: ReadingReport
    """The account of every guess and question. The user's own choices are in `report.choices`."""
    refusal: InputError | None = None
    """Why the tables cannot be read as they are mapped, such as a missing column."""
    school_names: SchoolNames = field(default_factory=lambda: SchoolNames([]))
    """The schools' ids and names, by which other tables refer to them."""

    def __post_init__(self) -> None:
        for sheet in self.sheets:
            sheet.freeze()

    def usable_sheets(self) -> tuple[Sheet, ...]:
        """Return the sheets, or raise the error with which they were refused."""
        if self.refusal:
            raise self.refusal
        return self.sheets
