"""Suggest which cells state a need: a wheelchair, an aide, an adult at the stop or a home stop.

Every need is read by one rule. In its own column, whatever is not a plain no counts. In any other
column, the words for it count. The user is asked about both, and no message quotes a cell.
"""

import re
from functools import partial

from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.report import question_key
from solver.io.reading.sheets import UNREAD, Column, Sheet
from solver.io.reading.values import is_error, is_small_count, is_student_id, parse_count, yes_or_no
from solver.io.reading.vocabulary import (
    PATTERNS,
    VOCABULARY,
    WORDS,
    english_words,
    folded,
    mentions,
    patterns,
    run_together,
)

NEEDS = "aide", "must_be_met", "door_to_door", "curb_side"
STATED_NEEDS = patterns("stated_needs")
mentions_wheelchair = partial(mentions, words="wheelchair")


def interpret_needs(sheet: Sheet) -> None:
    """Record the texts that state each need."""
    for name in NEEDS:
        if name in sheet.barred_fields or (name == "door_to_door" and not sheet.keeps_students):
            continue
        for column in sheet.columns_of(name):
            _interpret_own_column(column)
        for column in _columns_of_remarks(sheet, name) if name in STATED_NEEDS else ():
            texts = column.texts(STATED_NEEDS[name].search)
            _confirm(column, name, texts, VOCABULARY["stated_needs"][name], name == "door_to_door")
    for column in sheet.columns_of("wheelchairs", "note", "medical_alert", *CONDITION_FIELDS):
        if column.field not in ("note", "medical_alert") or _ask_if_notes_count(sheet, column):
            _interpret_wheelchairs(column)


def share_needs(sheet: Sheet) -> None:
    """Copy each need to the empty cells of a student's other rows, in case its row is left out."""
    ids, names = sheet.identity.id, sheet.identity.names
    if not (ids and sheet.identity.merges_by_id and ids.texts(lambda text: ids.tally[text] > 1)):
        return
    students = [(key, *map(folded, name)) for key, *name in sheet.rows_of([ids, *names])]
    topics = *NEEDS, "wheelchairs", "wheelchair_words", "medical_alert"
    for column in sheet.columns_of(*topics, "note"):
        meanings = [sheet.values[topic].get(column, {}) for topic in topics]
        needs = {text for meaning in meanings for text in meaning if text and meaning[text]}
        rows = list(zip(students, column.cells, strict=True))
        stated = {each: cell for each, cell in rows if cell in needs and is_student_id(each[0])}
        column.replace_cells(cell or stated.get(student, "") for student, cell in rows)


def _says_yes(text: str, name: str) -> bool | None:
    """Return whether a cell in the column of a need says yes, or None if it is unclear."""
    word = run_together(text)
    if name == "door_to_door" and any(
        PATTERNS[kind].fullmatch(word) for kind in ("door", "corner")
    ):
        return bool(PATTERNS["door"].fullmatch(word))
    if yes_or_no(text) is not None or is_error(text) or len(word) > 30:
        return yes_or_no(text)
    if PATTERNS["plain_no"].fullmatch(word):
        return False
    return True if PATTERNS["plain_yes"].fullmatch(word) else None


def _interpret_own_column(column: Column) -> None:
    """Read a need's own column. Any other words in it, such as who meets, also become a note."""
    name, values = column.field, column.sheet.values
    answers = {text: _says_yes(text, name) for text in column.tally}
    if name in ("aide", "must_be_met"):
        worded = (text for text in answers if answers[text] is None and not is_error(text))
        notes = {text: f"{column.own_heading}: {text}" for text in worded if run_together(text)}
        values["note"][column] = notes
    if PATTERNS["may_be_alone"].search(f"{run_together(column.heading)} {''.join(column.words)}"):
        answers = {text: None if says is None else not says for text, says in answers.items()}
        if False in answers.values():  # Where others have permission, a blank may mean none.
            answers[""] = None
    values[name][column] = {text: True for text, says in answers.items() if says}
    unclear = {text for text, says in answers.items() if says is None}
    _confirm(column, name, unclear, "says neither yes nor no", is_sure=False)


def _confirm(column: Column, name: str, texts: set[str], observation: str, is_sure: bool) -> None:
    """Take these texts for a need unless the user says no, if they add any student to it."""
    sheet = column.sheet
    indexes = (index for index, cell in enumerate(column.cells if texts else ()) if cell in texts)
    if rows := [sheet.numbers[index] for index in indexes if not sheet.said(name, index)]:
        key, text = question_key(name, column.heading), f"the column {column.label} {observation}."
        if sheet.ask(key, text, "yes", is_sure=is_sure, rows=rows) == "yes":
            sheet.values[name].setdefault(column, {}).update(dict.fromkeys(texts, True))


def _columns_of_remarks(sheet: Sheet, name: str) -> list[Column]:
    """Return the columns that may state a need in words, such as "Notes" and "Special needs"."""
    fields = {
        "note",
        "stop_note",
        "medical_alert",
        "wheelchairs",
        "door_to_door",
        *CONDITION_FIELDS,
    }
    if name == "door_to_door":
        fields |= {"id", "name", "address_type", *NEEDS}
    return sheet.columns_of(*fields - {name}) + [
        column
        for column in sheet.unread_columns()
        if name == "door_to_door"
        or not column.mentions(WORDS["harmless"])
        or column.mentions("notes code iep transport bus")
    ]


def _wheelchairs_in(text: str) -> int | None:
    """Return the wheelchair riders in a count, a yes or "2 wheelchairs", or None if unclear."""
    if is_small_count(text):
        return parse_count(text)
    if (answer := yes_or_no(text)) is not None:
        return int(answer)
    words = " ".join(english_words(text))
    if found := re.search(r"(?:\b(no|not|non|\d\d?) (?:x |in a |in )?)?\bwheelchair", words):
        return 0 if found[1] in ("no", "not", "non") else int(found[1] or 1)
    return None


def _interpret_wheelchairs(column: Column) -> None:
    """Record each text's wheelchair riders. Words describe the same riders as a count does."""
    worded = column.texts(mentions_wheelchair)
    is_headed = column.field == "wheelchairs" and (not worded or column.mentions("wheelchair"))
    counts = {text: _wheelchairs_in(text) for text in (column.tally if is_headed else worded)}
    unclear = {text for text, count in counts.items() if count is None}
    column.doubt("is not a number, yes or no. To be safe, it was read as one wheelchair.", unclear)
    if counts:
        topic = "wheelchair_words" if worded else "wheelchairs"
        column.sheet.values[topic][column] = counts | dict.fromkeys(unclear, 1)


def _ask_if_notes_count(sheet: Sheet, column: Column) -> bool:
    """Ask whether notes that mention a wheelchair say who uses one. They stay notes either way."""
    if "wheelchairs" in sheet.barred_fields or not adds_wheelchairs(column):
        return False
    key = question_key("column", column.heading)
    text = f"the column {column.label} mentions wheelchairs."
    options = {UNREAD: "it is only a note", "wheelchairs": "those students use a wheelchair"}
    return sheet.ask(key, text, "wheelchairs", options=options) == "wheelchairs"


def adds_wheelchairs(column: Column) -> bool:
    """Return whether a column mentions a wheelchair in some row where none is counted."""
    sheet, worded = column.sheet, column.texts(mentions_wheelchair)
    rows = sheet.rows_of([column, *sheet.columns_of("wheelchairs")]) if worded else ()
    return any(text in worded and set(map(yes_or_no, counts)) <= {False} for text, *counts in rows)
