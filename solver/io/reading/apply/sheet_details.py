"""Collect drivers' and aides' names from the rows of buses, and notes from the rows of stops."""

from collections import defaultdict
from collections.abc import Sequence

from solver.io.reading.apply.buses import Buses
from solver.io.reading.apply.records import Record, remark_on_rows
from solver.io.reading.values import is_error, yes_or_no
from solver.model.sheet_details import MOST_LETTERS, Entry, SheetDetails, Topic
from solver.model.wording import shortened

NAME_FIELDS: dict[Topic, str] = {"driver": "driver_name", "aide": "aide_name"}


def read_sheet_details(buses: Buses, stop_rows: Sequence[Record] = ()) -> SheetDetails:
    """Return the names and notes that these rows give. Several notes at one place are joined."""
    texts = defaultdict[Entry, list[str]](list)
    unplaced, cut_short = [], []

    def add(record: Record, entry: Entry, text: str) -> None:
        if len(text) > MOST_LETTERS[entry[0]]:
            cut_short.append(record)
        texts[entry].append(shortened(text, MOST_LETTERS[entry[0]]))

    for record, bus_type in buses.items():
        for topic, field in NAME_FIELDS.items():
            if not _is_name(name := record.text(field)):
                continue
            if len(bus_type.numbers) == 1:
                add(record, (topic, bus_type.numbers[0]), name)
            else:
                unplaced.append(record)
    for record in stop_rows:
        for note in record.said("stop_note"):
            if record.home.point:
                add(record, ("note", record.home.point), note)
    advice = "Give each bus its own row, with its number."
    remark_on_rows(unplaced, "left out", f"a driver's or aide's name was not used. {advice}")
    text = "a name or a note is too long for a driver's sheet, so its end was left off."
    remark_on_rows(cut_short, "left out", text)
    return SheetDetails().updated(
        {entry: "; ".join(dict.fromkeys(parts)) for entry, parts in texts.items()}
    )


def _is_name(text: str) -> bool:
    """Tell a person's name from a blank, a number, and a yes or no."""
    return any(map(str.isalpha, text)) and yes_or_no(text) is None and not is_error(text)
