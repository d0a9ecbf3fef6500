"""Remember how the planner chose to read files, such as what each column means."""

from collections.abc import Sequence

from dashboard.state.session import workspace
from dashboard.storage.notes import READING_CHOICES_NOTE
from solver.io.reading import Choices, Reading
from solver.io.reading.mapping import TableMapping
from solver.io.reading.memory import (
    SavedChoices,
    from_document,
    to_document,
    with_choices_saved,
    with_saved_choices_applied,
)
from solver.io.tables import Table


def with_remembered_choices(tables: Sequence[Table], choices: Choices) -> Choices:
    """Add the planner's earlier choices for tables with the same headings as these."""
    return with_saved_choices_applied(tables, _saved_choices(), choices)


def remember_choices(reading: Reading | TableMapping) -> None:
    """Keep the choices with which some tables were read, for later files like them."""
    saved = with_choices_saved(reading, _saved_choices())
    workspace().notes.put(READING_CHOICES_NOTE, to_document(saved))


def _saved_choices() -> SavedChoices:
    document = workspace().notes.get(READING_CHOICES_NOTE)
    return from_document(document, "The workspace") if document else []
