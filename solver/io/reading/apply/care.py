"""Read what each row says about a child's care. No message here quotes a note or an alert."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.io.reading.fields import CARE_FIELDS, CONDITION_FIELDS, PRIVATE_FIELDS
from solver.io.reading.grades import grades_by_text
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import (
    AIDE,
    CONDITION,
    FOR_THE_DRIVER,
    MAY_BE_ALONE,
    NEED,
    joined_forms,
)
from solver.io.reading.suggest.column_questions import has_harmless_heading
from solver.io.reading.values import FORMULA_ERROR, yes_or_no
from solver.io.reading.vocabulary import english_words, folded, mentions, words_of

NEED_OPTIONS = {
    "aide": {"yes": "they need an aide", "no": "they do not need an aide"},
    "must_be_met": {"yes": "they must be met", "no": "they need not be met"},
}
PLAIN_NO = re.compile(
    rf"na|null|nil|unchecked|(no|not|none)({NEED}|applicable|met|{AIDE})*"
    rf"|({AIDE})not({NEED})"
)
PLAIN_YES = re.compile(
    rf"[1-9]\d?|(yes|checked|{NEED}|{AIDE}|met|mbm|bus|an?|am|pm|only|both|always|11|onetoone)+"
)
NOTHING_TO_TELL = re.compile(r"na|null|nil|nkd?a|(no|none)(known)?(allergies|alerts?|concerns)?")
NOT_DENIED = r"(?<!\bno )(?<!\bnot )(?<!\bno bus )(?<!\bnot need an )(?<!\blonger needs an )"
SAYS_NEED = {
    "aide": re.compile(
        rf"(?i){NOT_DENIED}(?<!hearing )(?<!classroom )"
        r"(\b(aide|attendant|paraprofessional|matron|bus (aid|monitor|para|assistant))\b"
        r"|\b(needs?|requires?|with) (an? )?(monitor|para)\b|\b(monitor|para) (required|needed)"
        r"|(^|[,;/+] ?)(monitor|para) ?($|[,;/+]))(?!:? (is )?(not|no)\b)"
    ),
    "must_be_met": re.compile(
        rf"(?i){NOT_DENIED}\b((must|needs to|has to) be met|mbm|hand\W?to\W?hand"
        r"|(parent|guardian|adult|mom|dad|someone) (must|required|needs to) "
        r"(meet|be (present|at|home|there)|at)|must (meet|have) (an? )?(parent|guardian|adult)"
        r"|(parent|guardian|adult|mom|dad) (will meet|meets)"
        r"|(not|cannot|can.?t|never|don.?t) (be )?(leave|left|released?|drop|dropped)( off)? "
        r"(alone|unattended|without))\b(?!: no\b)"
    ),
}
"""How a note, or a list of special needs, states each need."""
NAME_PARTS = re.compile(r"(first|last|given|sur|f|l)name|first|last")
ALERT_WITHOUT_DETAILS = "Yes (the roster gives no details)"


class Care(NamedTuple):
    """What a row, or all of one student's rows, say about the child's care."""

    grade: int | None = None
    must_be_met: bool = False
    aide: bool = False
    notes: tuple[str, ...] = ()
    medical_alerts: tuple[str, ...] = ()
    guardians: tuple[str, ...] = ()
    phones: tuple[str, ...] = ()


NO_CARE = Care()


def combined_care(rows: Sequence[Care]) -> Care:
    """Combine one student's rows. Any row's need holds, and so does the lowest grade."""
    return Care(
        min((care.grade for care in rows if care.grade is not None), default=None),
        any(care.must_be_met for care in rows),
        any(care.aide for care in rows),
        _distinct(text for care in rows for text in care.notes),
        _distinct(text for care in rows for text in care.medical_alerts),
        _distinct(text for care in rows for text in care.guardians),
        _distinct(text for care in rows for text in care.phones),
    )


def _distinct(texts: Iterable[str]) -> tuple[str, ...]:
    """Return the texts on one line each, without blanks or repeats, in their first spelling."""
    first_spellings: dict[str, str] = {}
    for text in filter(None, texts):
        is_number = not re.search(r"[^\d\s()+.-]", text)
        key = re.sub(r"\D", "", text) if is_number else folded(text)
        first_spellings.setdefault(key, " ".join(text.split()))
    return tuple(first_spellings.values())


class CareReader:
    """Reads the care in one sheet's rows. Making one asks the questions about unclear values."""

    def __init__(self, sheet: Sheet, report: ReadingReport) -> None:
        self._grades = {
            column: grades_by_text(sheet, column, report) for column in sheet.columns_of("grade")
        }
        self._yeses = {name: _yeses_by_column(sheet, name, report) for name in NEED_OPTIONS}
        self._texts = {
            name: {column: _kept_texts(sheet, column, report) for column in sheet.columns_of(name)}
            for name in PRIVATE_FIELDS
        }
        for column in sheet.columns_of(*NEED_OPTIONS):
            self._texts["note"][column] = _words_about_need(sheet, column)
        self._guardians = _columns_by_guardian(sheet)
        self._has_columns = bool(sheet.columns_of(*CARE_FIELDS) or any(self._yeses.values()))

    def read(self, cells: list[str]) -> Care:
        """Return what a row says about its child, or about the children at its stop."""
        if not self._has_columns:
            return NO_CARE
        name_parts = self._texts["guardian"]
        guardians = (
            " ".join(name_parts[column].get(cells[column], "") for column in columns).strip()
            for columns in self._guardians
        )
        return Care(
            next((grades.get(cells[column]) for column, grades in self._grades.items()), None),
            self._has_need("must_be_met", cells),
            self._has_need("aide", cells),
            self._texts_in("note", cells),
            self._texts_in("medical_alert", cells),
            _distinct(guardians),
            self._texts_in("phone", cells),
        )

    def _has_need(self, name: str, cells: list[str]) -> bool:
        """Return whether any cell of a row states the need `name`, such as "aide"."""
        return any(cells[column] in yeses for column, yeses in self._yeses[name].items())

    def _texts_in(self, name: str, cells: list[str]) -> tuple[str, ...]:
        """Return a row's texts for a field that may have several columns, such as "phone"."""
        columns = self._texts[name].items()
        return _distinct(kept.get(cells[column], "") for column, kept in columns) if columns else ()


def _says_yes(text: str) -> bool | None:
    """Return whether a cell under a heading such as "Aide" says yes, or None if it is unclear."""
    if (answer := yes_or_no(text)) is not None:
        return answer
    word = "".join(words_of(text))
    if FORMULA_ERROR.fullmatch(text) or len(word) > 30:
        return None
    if PLAIN_NO.fullmatch(word):
        return False
    return True if PLAIN_YES.fullmatch(word) else None


def _yeses_by_column(sheet: Sheet, name: str, report: ReadingReport) -> dict[int, set[str]]:
    """Find the texts that state the need `name`, in its own columns and in notes.

    Whatever is unclear is put to the user, and is taken as yes until they say otherwise.
    """
    if not sheet.has_riders or name in sheet.barred_fields:
        return {}
    yeses = {
        column: _yeses_under_heading(sheet, column, report) for column in sheet.columns_of(name)
    }
    for column in _columns_of_remarks(sheet):
        texts = set(filter(SAYS_NEED[name].search, sheet.tally(column)))
        numbers = [
            number
            for number, cells in (sheet.rows if texts else ())
            if cells[column] in texts
            and not any(cells[other] in known for other, known in yeses.items())
        ]
        observation = (
            "mentions an aide" if name == "aide" else "seems to ask for an adult at the stop"
        )
        if numbers and _ask_if_needed(sheet, column, name, numbers, observation, report):
            yeses[column] = texts
    return yeses


def _yeses_under_heading(sheet: Sheet, column: int, report: ReadingReport) -> set[str]:
    """Return the texts that state the need in a column such as "Aide" or "Must be met"."""
    answers = {text: _says_yes(text) for text in sheet.tally(column)}
    if any(re.search(MAY_BE_ALONE, form) for form in joined_forms(sheet.headings[column])):
        answers = {text: None if says is None else not says for text, says in answers.items()}
        if False in answers.values():  # Where others have permission, a blank may mean none.
            answers[""] = None
    yeses = {text for text, says in answers.items() if says}
    unclear = {text for text, says in answers.items() if says is None}
    numbers = [number for number, cells in sheet.rows if cells[column] in unclear]
    name = sheet.fields[column]
    if numbers and _ask_if_needed(sheet, column, name, numbers, "says neither yes nor no", report):
        return yeses | unclear
    return yeses


def _ask_if_needed(
    sheet: Sheet,
    column: int,
    name: str,
    numbers: list[int],
    observation: str,
    report: ReadingReport,
) -> bool:
    """Ask whether the students in the rows with these `numbers` have the need `name`."""
    text = f"{sheet.name}, {rows_text(numbers)}: the column {sheet.label(column)} {observation}."
    key = question_key(name, sheet.headings[column])
    return report.ask(sheet.table, key, text, NEED_OPTIONS[name], "yes") == "yes"


def _columns_of_remarks(sheet: Sheet) -> list[int]:
    """Return the columns that may state a need in words, such as "Notes" and "Special needs"."""
    unread = [
        column
        for column in sheet.unread_columns()
        if not has_harmless_heading(sheet, column)
        or mentions(sheet.headings[column], "notes code iep transport bus")
    ]
    read = sheet.columns_of(
        "note", "medical_alert", "wheelchairs", "door_to_door", *CONDITION_FIELDS
    )
    return [column for column in (*read, *unread) if column not in sheet.added]


def _kept_texts(sheet: Sheet, column: int, report: ReadingReport) -> dict[str, str]:
    """Map each text in a column of notes, alerts or contacts to what is kept of it.

    A text such as "None" is left out. The `report` is told of any that a spreadsheet has ruined.
    """
    name, heading = sheet.fields[column], sheet.headings[column].partition(" (from ")[0]
    names_condition = name == "medical_alert" and re.search(CONDITION, "".join(words_of(heading)))
    needs_heading = names_condition or FOR_THE_DRIVER.search(" ".join(words_of(heading)))
    kept, ruined = {}, set()
    for text in sheet.tally(column):
        says = yes_or_no(text)
        if FORMULA_ERROR.fullmatch(text) or (name == "phone" and "E+" in text.upper()):
            ruined.add(text)
        elif says is False or NOTHING_TO_TELL.fullmatch("".join(words_of(text))):
            continue
        elif name == "phone":
            kept[text] = text.removesuffix(".0")
        elif needs_heading or (says and name == "note"):
            kept[text] = heading if says else f"{heading}: {text}"
        else:
            kept[text] = ALERT_WITHOUT_DETAILS if says and name == "medical_alert" else text
    if ruined:
        rows = rows_text(number for number, cells in sheet.rows if cells[column] in ruined)
        report.warn(
            "doubt",
            f"{sheet.name}, {rows}: the column {sheet.label(column)} has a formula error or a "
            "rounded number, which was read as an empty cell. Type the value in again.",
        )
    return kept


def _words_about_need(sheet: Sheet, column: int) -> dict[str, str]:
    """Map each text that says more than yes or no about a need, such as who meets, to a note."""
    heading = sheet.headings[column].partition(" (from ")[0]
    return {
        text: f"{heading}: {text}"
        for text in sheet.tally(column)
        if _says_yes(text) is None and words_of(text) and not FORMULA_ERROR.fullmatch(text)
    }


def _columns_by_guardian(sheet: Sheet) -> list[list[int]]:
    """Group the columns of guardians' names, so that a first and a last name make one person."""
    groups: dict[object, list[int]] = {}
    last_name_columns = set()
    for column in sheet.columns_of("guardian"):
        heading = "".join(english_words(sheet.headings[column]))
        parts = NAME_PARTS.findall(heading)
        groups.setdefault(NAME_PARTS.sub("", heading) if parts else column, []).append(column)
        if re.search("last|surname", heading):
            last_name_columns.add(column)
    return [sorted(group, key=last_name_columns.__contains__) for group in groups.values()]
