"""Make users' text safe to write: as XML, and in cells that must not become formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def xml_text(text: str) -> str:
    """Replace each character that XML cannot hold, even escaped, with a space."""
    return _NOT_XML.sub(" ", text)


def to_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def from_cell(cell: str) -> str:
    """Remove the apostrophe that `to_cell` puts before text that looks like a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Encode rows as a UTF-8 CSV file, with any text that looks like a formula escaped.

    The byte order mark that Excel needs is added only if some character is not ASCII.
    """
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        [to_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
