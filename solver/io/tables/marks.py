"""A script: read a workbook from standard input, and write as JSON what its cells' values omit.

Those "marks" are what is hidden, struck out or merged, and the cells that hold errors. Rows and
columns are counted from 0. It imports nothing of Bellroute's, so that it starts at once.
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
MOST_REPEATED_ROWS = 250_000
MOST_COLUMNS = 1000
CHUNK_BYTES = 2**20
ROW_START = b'<row r="'
ERROR_SIGNS = b't="e"', b"</f></c>", b"/></c>", b"<v></v>"
"""The XML of a cell that holds an error, or a formula with no value, has one of these."""
NO_VALUE = "#NOT CALCULATED"
"""The error that stands for a formula whose value was not saved."""
Attributes = dict[str, str]


@dataclass
class Marks:
    """What one sheet has hidden, struck out or merged, and its cells that hold errors."""

    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    struck: list[tuple[int, int]] = field(default_factory=list)
    errors: list[tuple[int, int, str]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    """The first row and column of each range, and those just past it."""


def scan_xml(
    chunks: Iterable[bytes],
    on_start: Callable[[str, Attributes], object],
    on_text: Callable[[str], object] | None = None,
) -> None:
    """Parse XML, giving `on_start` each element's tag and attributes, and `on_text` its text.

    Tags lose their namespace prefixes, and attributes keep theirs. The script exits if elements are
    nested deeper than its command-line argument allows.
    """
    depth, most_depth = 0, int(sys.argv[1])

    def enter(tag: str, attributes: Attributes) -> None:
        """Pass an opening XML tag to `on_start`, or exit if elements are nested too deeply."""
        nonlocal depth
        depth += 1
        if depth > most_depth:
            sys.exit(TOO_DEEP)
        on_start(tag.rpartition(":")[2], attributes)

    def leave(_tag: str) -> None:
        """Note that an XML element has closed, to keep count of the nesting depth."""
        nonlocal depth
        depth -= 1

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler, parser.buffer_text = on_text, True
    for chunk in chunks:
        parser.Parse(chunk)


def read_chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Yield the bytes of one file in an archive, a chunk at a time."""
    with archive.open(part) as file:
        while chunk := file.read(CHUNK_BYTES):
            yield chunk


def drop_unmarked_rows(chunk: bytes, struck_styles: set[str]) -> bytes:
    """Cut the ordinary rows out of a chunk of a large .xlsx sheet's XML, to parse it faster.

    A row stays if it may hold an error such as #N/A, or a cell in one of the `struck_styles` (those
    with strikethrough). A row that is only hidden keeps its tag, and loses its cells.
    """
    first, last = chunk.find(ROW_START), chunk.rfind(ROW_START)
    if len(chunk) < CHUNK_BYTES or first == last:
        return chunk
    struck_signs = [f's="{style}"'.encode() for style in struck_styles]
    signs = [sign for sign in (*ERROR_SIGNS, *struck_signs) if sign in chunk]
    kept = []
    if signs or b"hidden=" in chunk:
        for row in chunk[first:last].split(ROW_START)[1:]:
            tag = row[: row.find(b">")].rstrip(b"/")
            if any(sign in row for sign in signs):
                kept.append(ROW_START + row)
            elif b"hidden=" in tag:
                kept.append(ROW_START + tag + b"/>")
    return b"".join([chunk[:first], *kept, chunk[last:]])


def list_elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """List the tag and attributes of each element of an XML file in an archive, if it is there."""
    elements: list[tuple[str, Attributes]] = []
    if part in archive.namelist():
        scan_xml(read_chunks(archive, part), lambda *element: elements.append(element))
    return elements


def is_true(value: str | None) -> bool:
    """Read an XML attribute as a boolean."""
    return value in ("1", "true")


def cell_position(reference: str) -> tuple[int, int]:
    """Return the row and column, counted from 0, of a cell such as "AB12"."""
    letters, digits = re.findall(r"([A-Z]+)\$?(\d+)", reference.upper())[0]
    column = 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(digits) - 1, column - 1


class XlsxSheetScanner:
    """Collects the marks of one .xlsx sheet while its XML is parsed."""

    def __init__(self, struck_styles: set[str]) -> None:
        self.marks = Marks()
        self._struck_styles = struck_styles
        self._row = self._column = -1
        self._cell_attributes: Attributes = {}
        self._tag = ""
        self._formula_awaits_value = False

    def on_text(self, value: str) -> None:
        """Note a spreadsheet cell's value, which shows that any formula in it was calculated.

        The value may be an error, such as #N/A.
        """
        if self._tag == "v" and value.strip():
            if self._formula_awaits_value:
                self.marks.errors.pop()
                self._formula_awaits_value = False
            if self._cell_attributes.get("t") == "e":
                self.marks.errors.append((*self._current_cell(), value.strip()))

    def on_start(self, tag: str, attributes: Attributes) -> None:
        """Note what an opening XML tag shows to be hidden, struck out, merged or an error.

        An error is a value such as #N/A. The tag may be a formula ("f"), a cell ("c"), a row, a
        column or a merged range.
        """
        self._tag = tag
        if tag == "f" and self._cell_attributes.get("t") != "str":
            # A formula counts as not calculated until its value turns up.
            self.marks.errors.append((*self._current_cell(), NO_VALUE))
            self._formula_awaits_value = True
        elif tag == "c":
            self._column += 1
            self._cell_attributes = attributes
            self._formula_awaits_value = False
            if attributes.get("s") in self._struck_styles:
                self.marks.struck.append(self._current_cell())
        elif tag == "row":
            self._row = int(attributes["r"]) - 1 if "r" in attributes else self._row + 1
            self._column = -1
            if is_true(attributes.get("hidden")):
                self.marks.hidden_rows.append(self._row)
        elif tag == "col" and is_true(attributes.get("hidden")):
            first, last = int(attributes["min"]), int(attributes["max"])
            self.marks.hidden_columns += range(first - 1, min(last, MOST_COLUMNS))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            (top, left), (bottom, right) = map(cell_position, attributes["ref"].split(":"))
            self.marks.merged.append((top, left, bottom + 1, right + 1))

    def _current_cell(self) -> tuple[int, int]:
        """Return the row and column, counted from 0, of the spreadsheet cell that is being scanned.

        They come from its address in the XML, such as "B3", or else from counting rows and cells.
        """
        reference = self._cell_attributes.get("r")
        return cell_position(reference) if reference else (self._row, self._column)


def xlsx_struck_styles(archive: zipfile.ZipFile) -> set[str]:
    """Return the numbers, as text, of an .xlsx workbook's cell styles whose font is struck out."""
    font_is_struck: list[bool] = []
    style_is_struck: list[bool] = []
    section = ""
    for tag, attributes in list_elements(archive, "xl/styles.xml"):
        if tag in ("fonts", "fills", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("fonts", "font"):
            font_is_struck.append(False)
        elif (section, tag) == ("fonts", "strike"):
            font_is_struck[-1] = is_true(attributes.get("val", "1"))
        elif (section, tag) == ("cellXfs", "xf"):
            font = int(attributes.get("fontId", 0))
            style_is_struck.append(any(font_is_struck[font:][:1]))  # The font may not exist.
    return {str(number) for number, is_struck in enumerate(style_is_struck) if is_struck}


def xlsx_marks(archive: zipfile.ZipFile) -> dict[str, Marks]:
    """Find what is hidden, struck out, merged or an error (#N/A) in an .xlsx workbook.

    The result has an entry for each visible sheet, by name.
    """
    struck_styles = xlsx_struck_styles(archive)
    targets = {
        attributes["Id"]: attributes["Target"]
        for tag, attributes in list_elements(archive, "xl/_rels/workbook.xml.rels")
        if tag == "Relationship"
    }
    marks_by_sheet = {}
    for tag, attributes in list_elements(archive, "xl/workbook.xml"):
        if tag == "sheet" and attributes.get("state", "visible") == "visible":
            link_id = next(value for key, value in attributes.items() if key.endswith(":id"))
            target = targets[link_id]
            part = target[1:] if target.startswith("/") else f"xl/{target}"
            chunks = (
                drop_unmarked_rows(chunk, struck_styles) for chunk in read_chunks(archive, part)
            )
            scanner = XlsxSheetScanner(struck_styles)
            scan_xml(chunks, scanner.on_start, scanner.on_text)
            marks_by_sheet[attributes["name"]] = scanner.marks
    return marks_by_sheet


class OdsScanner:
    """Collects the marks of every sheet of an OpenDocument workbook while its XML is parsed.

    One element can stand for many repeated rows, columns or cells, so each position is a range.
    """

    def __init__(self) -> None:
        self.marks_by_sheet: dict[str, Marks] = {}
        self._marks = Marks()
        self._style = ""
        self._struck_styles: set[str] = set()
        self._rows = self._columns = self._cells = range(0)

    def on_start(self, tag: str, attributes: Attributes) -> None:
        """Handle an opening tag of an .ods file's XML, noting what is hidden, struck out or merged.

        It also notes new sheets, strikethrough styles, and cells with errors such as #N/A.
        """
        is_hidden = attributes.get("table:visibility", "visible") != "visible"
        axis = "rows" if tag == "table-row" else "columns"
        repeats = int(attributes.get(f"table:number-{axis}-repeated", 1))
        if tag == "style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)
        elif tag == "table":
            self._marks = self.marks_by_sheet[attributes.get("table:name", "")] = Marks()
            self._rows = self._columns = range(0)
        elif tag == "table-column":
            self._columns = range(self._columns.stop, self._columns.stop + repeats)
            if is_hidden:
                self._marks.hidden_columns += self._columns[:MOST_COLUMNS]
        elif tag == "table-row":
            self._rows = range(self._rows.stop, self._rows.stop + repeats)
            self._cells = range(0)
            if is_hidden:
                self._marks.hidden_rows += self._rows[:MOST_REPEATED_ROWS]
        elif tag in ("table-cell", "covered-table-cell"):
            self._cells = range(self._cells.stop, self._cells.stop + repeats)
            self._note_cell(attributes)

    def _note_cell(self, attributes: Attributes) -> None:
        """Note whether the current cell is merged, struck out, or an error such as #N/A."""
        row, left = self._rows.start, self._cells.start
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height * width > 1:
            self._marks.merged.append((row, left, row + height, left + width))
        if attributes.get("calcext:value-type") == "error":
            self._marks.errors += [(row, column, "#ERROR") for column in self._cells[:MOST_COLUMNS]]
        if attributes.get("table:style-name") in self._struck_styles:
            self._marks.struck += [(row, column) for column in self._cells[:MOST_COLUMNS]]


def xls_marks(data: bytes) -> dict[str, Marks]:
    """Find what is hidden, struck out, merged or an error (#N/A) in an .xls file, by sheet."""
    import xlrd

    book: Any = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
    struck_styles = {
        number
        for number, style in enumerate(book.xf_list)
        if book.font_list[style.font_index].struck_out
    }
    marks_by_sheet = {}
    for sheet in book.sheets():
        marks = marks_by_sheet[sheet.name] = Marks(
            hidden_rows=[row for row, info in sheet.rowinfo_map.items() if info.hidden],
            hidden_columns=[column for column, info in sheet.colinfo_map.items() if info.hidden],
            merged=[(top, left, bottom, right) for top, bottom, left, right in sheet.merged_cells],
        )
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.errors.append((row, column, xlrd.error_text_from_code[cell.value]))
                if cell.xf_index in struck_styles:
                    marks.struck.append((row, column))
    return marks_by_sheet


def workbook_marks(data: bytes) -> dict[str, Marks]:
    """Find what is hidden, struck out, merged or an error (#N/A) in a workbook, by sheet name.

    `data` is the bytes of an .xls, .xlsx or .ods file.
    """
    if not data.startswith(b"PK"):
        return xls_marks(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" not in archive.namelist():
        return xlsx_marks(archive)
    scanner = OdsScanner()
    scan_xml(read_chunks(archive, "content.xml"), scanner.on_start)
    return scanner.marks_by_sheet


if __name__ == "__main__":
    print(json.dumps(workbook_marks(sys.stdin.buffer.read()), default=vars))
