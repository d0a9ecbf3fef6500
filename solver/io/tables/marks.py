"""A script: read a workbook from standard input, and write as JSON what its cells' values omit.

That is what is hidden, struck out or merged, and the cells that hold errors. Rows and columns are
counted from 0. It imports nothing of Bellroute's, so that it starts at once.
"""

import io
import json
import re
import sys
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

TOO_DEEP = 3
"""The exit status for XML that is nested past the limit."""
MOST_REPEATS = 250_000
CHUNK_BYTES = 2**20
ROW_START = b'<row r="'
NO_VALUE = "#NOT CALCULATED"
Attributes = dict[str, str]


@dataclass
class Marks:
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    struck: list[tuple[int, int]] = field(default_factory=list)
    errors: list[tuple[int, int, str]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The first row and column of each range, and those just past it."""


def scan(
    chunks: Iterable[bytes],
    start: Callable[[str, Attributes], object],
    text: Callable[[str], object] | None = None,
) -> None:
    """Call `start` for each element, and `text` for text. Only attributes keep their prefixes."""
    depth, deepest = 0, int(sys.argv[1])

    def enter(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > deepest:
            sys.exit(TOO_DEEP)
        start(tag.rpartition(":")[2], attributes)

    def leave(_tag: str) -> None:
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.buffer_text = text, True
    for chunk in chunks:
        parser.Parse(chunk)


def chunks_of(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    with archive.open(part) as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def marked_rows(chunk: bytes, struck_styles: set[str]) -> bytes:
    """A large sheet's XML without the whole rows that have no mark, since parsing them is slow."""
    first, last = chunk.find(ROW_START), chunk.rfind(ROW_START)
    if len(chunk) < CHUNK_BYTES or first == last:
        return chunk
    signs = [
        b't="e"',
        b"</f></c>",
        b"/></c>",
        b"<v></v>",
        *(f's="{own}"'.encode() for own in struck_styles),
    ]
    signs = [sign for sign in signs if sign in chunk]
    kept = []
    for row in chunk[first:last].split(ROW_START)[1:] if signs or b"hidden=" in chunk else ():
        tag = row[: row.find(b">")].rstrip(b"/")
        if any(sign in row for sign in signs):
            kept.append(ROW_START + row)
        elif b"hidden=" in tag:
            kept.append(ROW_START + tag + b"/>")
    return b"".join([chunk[:first], *kept, chunk[last:]])


def elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    if part in archive.namelist():
        scan(chunks_of(archive, part), lambda *element: found.append(element))
    return found


def is_on(value: str | None) -> bool:
    return value in ("1", "true")


def position(reference: str) -> tuple[int, int]:
    """The row and column of a cell such as "AB12"."""
    letters, digits = re.findall(r"([A-Z]+)\$?(\d+)", reference.upper())[0]
    column = sum((ord(own) - 64) * 26**power for power, own in enumerate(letters[::-1]))
    return int(digits) - 1, column - 1


class ExcelSheet:
    def __init__(self, struck_styles: set[str]) -> None:
        self.marks, self._struck_styles = Marks(), struck_styles
        self._row = self._column = -1
        self._attributes: Attributes = {}
        self._tag, self._awaits_value = "", False

    def text(self, value: str) -> None:
        if self._tag == "v" and value.strip():
            if self._awaits_value:
                self.marks.errors.pop()
                self._awaits_value = False
            if self._attributes.get("t") == "e":
                self.marks.errors.append((*self._cell(), value.strip()))

    def start(self, tag: str, own: Attributes) -> None:
        self._tag = tag
        if tag == "f" and self._attributes.get("t") != "str":
            self.marks.errors.append((*self._cell(), NO_VALUE))
            self._awaits_value = True
        elif tag == "c":
            self._column, self._attributes, self._awaits_value = self._column + 1, own, False
            if own.get("s") in self._struck_styles:
                self.marks.struck.append(self._cell())
        elif tag == "row":
            self._row, self._column = int(own.get("r", self._row + 2)) - 1, -1
            if is_on(own.get("hidden")):
                self.marks.hidden_rows.append(self._row)
        elif tag == "col" and is_on(own.get("hidden")):
            self.marks.hidden_columns += range(int(own["min"]) - 1, min(int(own["max"]), 1000))
        elif tag == "mergeCell" and ":" in own["ref"]:
            first, (row, column) = map(position, own["ref"].split(":"))
            self.marks.merged.append((*first, row + 1, column + 1))

    def _cell(self) -> tuple[int, int]:
        reference = self._attributes.get("r")
        return position(reference) if reference else (self._row, self._column)


def excel_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    fonts: list[bool] = []
    styles: list[bool] = []
    section = ""
    for tag, own in elements(archive, "xl/styles.xml"):
        section = tag if tag in ("fonts", "fills", "cellStyleXfs", "cellXfs", "dxfs") else section
        if (section, tag) == ("fonts", "font"):
            fonts.append(False)
        elif (section, tag) == ("fonts", "strike"):
            fonts[-1] = is_on(own.get("val", "1"))
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(any(fonts[int(own.get("fontId", 0)) :][:1]))
    links = elements(archive, "xl/_rels/workbook.xml.rels")
    parts = {own["Id"]: own["Target"] for tag, own in links if tag == "Relationship"}
    found = {}
    for tag, own in elements(archive, "xl/workbook.xml"):
        if tag == "sheet" and own.get("state", "visible") == "visible":
            target = parts[next(value for key, value in own.items() if key.endswith(":id"))]
            part = target[1:] if target.startswith("/") else f"xl/{target}"
            struck = {str(number) for number, is_struck in enumerate(styles) if is_struck}
            sheet, chunks = ExcelSheet(struck), chunks_of(archive, part)
            scan((marked_rows(own, struck) for own in chunks), sheet.start, sheet.text)
            found[own["name"]] = sheet.marks
    return found


class OpenDocument:
    def __init__(self) -> None:
        self.found: dict[str, Marks] = {}
        self._marks, self._style, self._struck_styles = Marks(), "", set[str]()
        self._rows = self._columns = self._cells = range(0)

    def start(self, tag: str, own: Attributes) -> None:
        marks, is_hidden = self._marks, own.get("table:visibility", "visible") != "visible"
        repeats = int(
            own.get(f"table:number-{'rows' if tag == 'table-row' else 'columns'}-repeated", 1)
        )
        if tag == "style":
            self._style = own.get("style:name", "")
        elif own.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif tag == "table":
            self._marks = self.found[own.get("table:name", "")] = Marks()
            self._rows = self._columns = range(0)
        elif tag == "table-column":
            self._columns = range(self._columns.stop, self._columns.stop + repeats)
            marks.hidden_columns += self._columns[: 1000 * is_hidden]
        elif tag == "table-row":
            self._rows, self._cells = range(self._rows.stop, self._rows.stop + repeats), range(0)
            marks.hidden_rows += self._rows[: MOST_REPEATS * is_hidden]
        elif tag in ("table-cell", "covered-table-cell"):
            self._cells = range(self._cells.stop, self._cells.stop + repeats)
            self._note_cell(own)

    def _note_cell(self, own: Attributes) -> None:
        row, column = self._rows.start, self._cells.start
        down, across = (
            int(own.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns")
        )
        if down * across > 1:
            self._marks.merged.append((row, column, row + down, column + across))
        if own.get("calcext:value-type") == "error":
            self._marks.errors += [(row, each, "#ERROR") for each in self._cells[:1000]]
        if own.get("table:style-name") in self._struck_styles:
            self._marks.struck += [(row, each) for each in self._cells[:1000]]


def old_excel_marks(data: bytes) -> dict[str, Marks]:
    import xlrd

    book: Any = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    struck = {n for n, own in enumerate(book.xf_list) if book.font_list[own.font_index].struck_out}
    found = {}
    for sheet in book.sheets():
        marks = found[sheet.name] = Marks(
            [row for row, about in sheet.rowinfo_map.items() if about.hidden],
            [column for column, about in sheet.colinfo_map.items() if about.hidden],
            merged=[(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells],
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.errors.append((row, column, xlrd.error_text_from_code[cell.value]))
                if cell.xf_index in struck:
                    marks.struck.append((row, column))
    return found


def marks_of(data: bytes) -> dict[str, Marks]:
    if not data.startswith(b"PK"):
        return old_excel_marks(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" not in archive.namelist():
        return excel_marks(archive)
    document = OpenDocument()
    scan(chunks_of(archive, "content.xml"), document.start)
    return document.found


if __name__ == "__main__":
    print(json.dumps(marks_of(sys.stdin.buffer.read()), default=vars))
