"""Write files whole or not at all, and keep users' text from becoming a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(text: str) -> str:
    """The text with a space for each character that XML cannot hold, even escaped."""
    return _NOT_XML.sub(" ", text)


def to_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. `from_cell` takes it off."""
    return "'" + text if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """UTF-8, with the mark that Excel needs only where some character needs it."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [to_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
