"""Set aside the rows that are no stop or student, and learn what the titles among them say."""

import re
from collections.abc import Callable

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.bells import TIME
from solver.io.reading.fields import COUNT_FIELDS, TIME_FIELDS
from solver.io.reading.headings import period_of
from solver.io.reading.school_names import SchoolNames
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import mentions
from solver.io.tables.table import Row
from solver.model.wording import counted, listed

TOTAL = re.compile(
    r"\b(grand ?|sub-? ?|sous-?|zwischen|gesamt)?(totals?|sum|summe|totaux|totales|gesamt)\b",
    re.IGNORECASE,
)
TITLE = re.compile(r"(?i)(route|bus|run|trip|school|driver|tier|ruta|rota|ligne|linie)\b")
MARKED = {"read": "they are read like the others", "skip": "they are left out"}

Titles = list[tuple[int, str]]


def heed_marks(sheet: Sheet, account: Account) -> None:
    """A filter may be only a way of looking at the rows, so hidden ones are read unless told."""
    for mark, marked in sheet.table.marked_rows.items():
        if numbers := [number for number, _ in sheet.rows if number in marked]:
            verb = "is" if len(numbers) == 1 else "are"
            also = " or filtered out" * (mark == "hidden")
            text = f"{sheet.name}: {rows_text(numbers)} {verb} {mark}{also}."
            guess = "read" if mark == "hidden" else "skip"
            if account.ask(sheet.table, key_of(f"{mark} rows"), text, MARKED, guess) == "skip":
                sheet.keep_rows([row for row in sheet.rows if row[0] not in marked])
    if hidden := [sheet.label(c) for c in sheet.fields if c in sheet.table.hidden_columns]:
        account.note("assumed", f"{sheet.name}: {listed(hidden)} is read, though it is hidden.")
    if merged := sorted({row for row, _ in sheet.table.merged if row > sheet.heading_row + 1}):
        account.note(
            "assumed",
            f"{sheet.name}: a merged cell holds for every row that it covers, as in "
            f"{rows_text(merged, 3)}.",
        )


def set_aside(sheet: Sheet, names: SchoolNames, account: Account) -> Titles:
    """Take out the totals, titles and notes. Returns the titles, each with its row."""
    titles = [(-1, sheet.table.title)]
    titles += [
        (n, " - ".join(filter(None, cells)))
        for n, cells in sheet.table.rows[:60]
        if n < sheet.heading_row
    ]
    columns = sheet.columns
    if not sheet.place_fields() and sheet.kind != "schools":
        return titles
    telling = [columns[name] for name in sheet.place_fields()[-1:]] or sheet.columns_of(
        *TIME_FIELDS
    )
    own, of_school = (
        sheet.columns_of("id", "name"),
        sheet.columns_of("school", "school_name", *TIME_FIELDS),
    )
    counts, has_digit = sheet.columns_of(*COUNT_FIELDS), re.compile(r"\d").search
    kept: list[Row] = []
    totals: list[Row] = []
    notes: list[int] = []
    sums = 0
    for row in sheet.rows:
        number, cells = row
        is_called_total = own and any(TOTAL.fullmatch(cells[column].rstrip(":")) for column in own)
        if is_called_total and not any(cells[column] for column in of_school):
            totals.append(row)
        elif telling and (
            has_digit(cells[telling[0]]) or any(has_digit(cells[c]) for c in telling)
        ):
            kept.append(row)
            if counts and values.is_small_count(cells[counts[0]]):
                sums += values.count(cells[counts[0]])
        elif not (
            filled := [
                cell
                for c, cell in enumerate(cells)
                if cell and (number, c) not in sheet.table.merged
            ]
        ):
            continue
        elif any(TOTAL.search(cell) for cell in filled) or filled == [str(sums)]:
            totals.append(row)
        elif sheet.has_riders and _is_title(filled, cells, counts, names):
            titles.append((number, " - ".join(filled)))
        elif len(filled) == 1 and " " in filled[0] and _is_note(sheet, row):
            notes.append(number)
        else:
            kept.append(row)
    sheet.keep_rows(kept)
    between = [number for number, _ in titles if number > sheet.heading_row]
    for numbers, what in ([number for number, _ in totals], "totals"), (between, "titles"):
        if numbers:
            account.note("left out", f"{sheet.name}: {rows_text(numbers)}, as {what}.")
    if notes:
        verb = "was taken for a note" if len(notes) == 1 else "were taken for notes"
        account.warn("left out", f"{sheet.name}, {rows_text(notes)} {verb}, and left out.")
    sheet.totals = totals
    return titles


def _is_title(filled: list[str], cells: list[str], counts: list[int], names: SchoolNames) -> bool:
    if any(values.is_number(cells[column]) for column in counts):
        return False
    first = filled[0]
    is_alone = len(filled) == 1
    return bool(
        (
            TITLE.match(first)
            and len(filled) < 5
            and not re.match(r"(?i)(school|route \d+) (st|rd|&|at)\b", first)
        )
        or (is_alone and not first.isdigit() and (names.mentioned(first) or period_of(first)))
    )


def _is_note(sheet: Sheet, row: Row) -> bool:
    """One text in the column of names is a stop that lacks all else, unless it is a sentence."""
    number, cells = row
    name = cells[sheet.columns["name"]] if "name" in sheet.columns else ""
    is_merged = any(sheet.table.spans.get((number, column), 1) > 1 for column in range(len(cells)))
    return (
        not name or is_merged or bool(re.match(r"(?i)[*†]|(notes?|printed|updated|page)\b", name))
    )


def apply_titles(titles: dict[Sheet, Titles], names: SchoolNames, account: Account) -> None:
    """Where no column gives a row's school or period, the nearest title above it may."""

    def period(title: str) -> str | None:
        if mentions(title, "bell start end dismissal hours"):
            return None
        return period_of(TIME.sub(lambda own: "" if own["minutes"] else own[0], title))

    riders = {sheet: own for sheet, own in titles.items() if sheet.has_riders}
    for sheet, own in riders.items():
        if not sheet.columns_of("school", "school_name", "school_students") and len(names) > 1:
            _add_from_titles(sheet, own, "school", names.mentioned, account)
    plain = {s: own for s, own in riders.items() if not s.columns_of("period", "pm_rides")}
    if {"am", "pm"} <= {period(title) for own in plain.values() for _, title in own}:
        for sheet, own in plain.items():
            if len(sheet.columns_of("am_students", "pm_students")) < 2:
                _add_from_titles(sheet, own, "period", period, account)


def _add_from_titles(
    sheet: Sheet, titles: Titles, name: str, read: Callable[[str], str | None], account: Account
) -> None:
    said = [(number, value) for number, title in titles if (value := read(title))]
    if not said or name in sheet.barred:
        return
    texts, current = [], ""
    for number, _ in sheet.rows:
        while said and said[0][0] < number:
            current = said.pop(0)[1]
        texts.append(current)
    found = [values.quoted(text) for text in dict.fromkeys(texts) if text]
    options = {"yes": "they hold for the rows under them", "no": "they do not"}
    text = f"{sheet.name}: its name and titles give {counted(len(found), name)}, {listed(found)}."
    if account.ask(sheet.table, f"{name}-from-titles", text, options, "yes", is_sure=True) == "yes":
        sheet.add_column(f"{name.capitalize()} (from the titles)", name, texts)
