"""Find the columns about a child's care, and what to keep of each note, alert and contact."""

import re
from functools import partial

from solver.io.reading.fields import CARE_FIELDS, CONDITION_FIELDS, KIND_FIELDS, PRIVATE_FIELDS
from solver.io.reading.report import question_key
from solver.io.reading.sheets import UNREAD, Column, Sheet, labels
from solver.io.reading.suggest.grades import parse_grade
from solver.io.reading.suggest.headings import before_brackets
from solver.io.reading.values import is_error, yes_or_no
from solver.io.reading.vocabulary import (
    PATTERNS,
    patterns,
    run_together,
    word_index,
    words_of,
)
from solver.model.student import KINDERGARTEN

LONGEST_HEADING = 48
EXTRAS = {name: pattern.pattern for name, pattern in patterns("care_extras").items()}
HEADINGS = {
    name: re.compile(rf"({EXTRAS[name]})*({word.pattern})({EXTRAS[name]}|{word.pattern})*")
    for name, word in patterns("care_headings").items()
}
TELLING_WORDS, CUT_HEADINGS = patterns("telling_words"), word_index("cut_headings")


def is_headed(column: Column, pattern: re.Pattern[str]) -> bool:
    """Return whether a heading's words, run together as written or in English, fit a pattern."""
    heading = column.heading
    forms = run_together(heading), "".join(column.words), run_together(before_brackets(heading))
    return any(len(form) <= LONGEST_HEADING and pattern.fullmatch(form) for form in forms)


def care_field_of(column: Column) -> str | None:
    """Return the field about a child's care that a column's heading names, if any."""
    if cut := CUT_HEADINGS.get(column.heading.lower()):
        return cut
    name = next((name for name in HEADINGS if is_headed(column, HEADINGS[name])), None)
    if name == "guardian" and column.mostly(PATTERNS["phone_number"].search):
        # "Contact" may head numbers alone, or names with their numbers.
        return name if column.share(re.compile(r"[^\W\d]{3}").match) else "phone"
    if name in ("guardian", "phone"):
        is_flag_or_id = column.mostly(
            lambda text: yes_or_no(text) or re.fullmatch(r"\d{1,3}", text)
        )
        return None if is_flag_or_id or column.holds_only_yes_or_no else name
    if name or not is_headed(column, PATTERNS["vague_grade_heading"]):
        return name
    grades = (parse_grade(text) for text in column.tally if not text.isdigit())
    has_youngest = any(grade is not None and grade <= KINDERGARTEN for grade in grades)
    return "grade" if has_youngest and _is_mostly_grades(column) else None


def _is_mostly_grades(column: Column) -> bool:
    return column.share(lambda text: parse_grade(text) is not None) >= 0.5


def _spaced(heading: str) -> str:
    return " ".join(words_of(heading))


def assign_care_columns(sheet: Sheet) -> None:
    """Find the columns about the care of the children in a table of students or stops."""
    wanted = set(CARE_FIELDS).intersection(KIND_FIELDS[sheet.kind]) - sheet.barred_fields
    for column in sheet.unread_columns() if wanted else ():
        name, words = care_field_of(column), _spaced(column.heading)
        if name == "grade" and name in wanted and not _is_mostly_grades(column):
            if not sheet.has("grade"):
                column.ask_use([name], "does not hold grades such as PK, K or 3", UNREAD)
        elif name in wanted and not (name == "grade" and sheet.has("grade")):
            column.read_as(name)
        elif not name and not PATTERNS["off_the_bus"].search(words):
            name = next((name for name in TELLING_WORDS if TELLING_WORDS[name].search(words)), None)
            if name in wanted:
                column.ask_use([name], "has a heading that was only partly understood", name)
    phones = [column for column in sheet.columns_of("phone") if column.is_open]
    emergency = [column for column in phones if "emergency" in column.heading.lower()]
    for column in emergency if emergency != phones else ():  # It may be a neighbor's number.
        column.unread()
    _leave_out_contacts_without_custody(sheet)


def _leave_out_contacts_without_custody(sheet: Sheet) -> None:
    """Blank the guardian and phones of each row that says that its contact has no custody."""
    contacts = sheet.columns_of("guardian", "phone")
    for column in sheet.unread_columns() if contacts else ():
        if is_headed(column, PATTERNS["has_custody"]):
            column.is_settled, noes = True, column.texts(lambda text: yes_or_no(text) is False)
            column.doubt(
                "says no, so that contact is left off the notices and the call list.", noes
            )
            for contact in contacts:
                contact.empty_rows(column.rows_with(noes))


def has_medical_alerts(sheet: Sheet) -> bool:
    """Return whether some student in a roster has a medical alert, which their driver must see."""
    columns = sheet.columns_of("medical_alert")
    return any(yes_or_no(text) is not False for column in columns for text in column.tally)


def leave_out_private_columns(sheet: Sheet) -> None:
    """Stop reading the notes, alerts and contacts of students who are only counted, and say so."""
    columns = sheet.columns_of(*PRIVATE_FIELDS)
    if columns and not sheet.keeps_students:
        is_vital = any(PATTERNS["for_the_driver"].search(_spaced(each.heading)) for each in columns)
        remark = sheet.warn if is_vital or has_medical_alerts(sheet) else sheet.note
        remark(
            "left out",
            "no student's details are kept, so drivers' sheets and notices will have nothing from "
            f"{labels(columns)}. To use them, choose to keep the students.",
        )
        for column in columns:
            column.unread()


def interpret_notes(sheet: Sheet) -> None:
    """Record what is kept of each note, alert and contact. No message quotes one."""
    for column in sheet.columns_of(*PRIVATE_FIELDS):
        column.interpret(column.field, partial(_kept_text, column))
        column.doubt(
            "has a formula error or a rounded number, which was read as an empty cell. Type the "
            "value in again.",
            column.texts(partial(_is_ruined, column)),
        )
    guardians: dict[object, list[Column]] = {}  # A first and a last name make one person.
    for column in sheet.columns_of("guardian"):
        person, parts = PATTERNS["part_of_name"].subn("", "".join(column.words))
        guardians.setdefault(person if parts else column, []).append(column)
    for columns in guardians.values():
        columns.sort(key=lambda column: bool(re.search("last|surname", "".join(column.words))))
        sheet.guardians.append(columns)


def interpret_stop_notes(sheet: Sheet) -> None:
    """Record the notes for drivers in a table of stops. Their column may say who rides, too."""
    if "stop_note" in sheet.barred_fields:
        return
    remarks = [*sheet.unread_columns(), *sheet.columns_of("wheelchairs", *CONDITION_FIELDS)]
    guessed = [column for column in remarks if is_headed(column, HEADINGS["note"])]
    guessed = [column for column in guessed if _is_meant_for_drivers(column)]
    for column in [*sheet.columns_of("stop_note"), *guessed]:
        column.interpret("stop_note", partial(_kept_text, column))
        column.field = column.field or "stop_note"


def _is_meant_for_drivers(column: Column) -> bool:
    """Tell whether to print a column of notes. One headed just "Notes" may be the office's own."""
    if PATTERNS["note_for_drivers"].search(run_together(column.heading)):
        return True
    if not any(_kept_text(column, text) for text in column.tally if text):
        return False
    text = f"the column {column.label} may have private notes, which drivers' sheets would show."
    return column.sheet.ask(question_key("stop_note", column.heading), text, "no") == "yes"


def _is_ruined(column: Column, text: str) -> object:
    return is_error(text) or (column.field == "phone" and "E+" in text.upper())


def _kept_text(column: Column, text: str) -> str | None:
    """Return what is kept of a private text. A bare yes needs its heading to make sense."""
    name, heading, says = column.field, column.own_heading, yes_or_no(text)
    is_nothing = says is False or PATTERNS["nothing_to_tell"].fullmatch(run_together(text))
    if is_nothing or _is_ruined(column, text):
        return None
    if name == "phone":
        return text.removesuffix(".0")
    is_condition = name == "medical_alert" and PATTERNS["condition"].search(run_together(heading))
    if (
        is_condition
        or PATTERNS["for_the_driver"].search(_spaced(heading))
        or (says and name in ("note", "stop_note"))
    ):
        return heading if says else f"{heading}: {text}"
    return "Yes (the roster gives no details)" if says and name == "medical_alert" else text
