"""Suggest which cells state a need: a wheelchair, an aide, an adult at the stop or a home stop.

Every need is read by one rule. In its own column, whatever is not a plain no counts. In any other
column, the words for it count. The user is asked about both, and no message quotes a cell.
"""

import re

from solver.io.reading.fields import CONDITION_FIELDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import AIDE, MAY_BE_ALONE, NEED, joined_forms
from solver.io.reading.suggest.cells import cells_text, rows_with
from solver.io.reading.suggest.column_questions import UNREAD, has_harmless_heading
from solver.io.reading.values import FORMULA_ERROR, is_small_count, parse_count, yes_or_no
from solver.io.reading.vocabulary import english_words, mentions, words_of

NEED_OPTIONS = {
    "aide": {"yes": "they need an aide", "no": "they do not need an aide"},
    "must_be_met": {"yes": "they must be met", "no": "they need not be met"},
    "door_to_door": {"yes": "they need a home stop", "no": "they may walk to a stop"},
    "curb_side": {"yes": "they must not cross the street", "no": "they may cross the street"},
}
PLAIN_NO = re.compile(
    rf"na|null|nil|unchecked|(no|not|none)({NEED}|applicable|met|{AIDE})*|({AIDE})not({NEED})"
)
PLAIN_YES = re.compile(
    rf"[1-9]\d?|(yes|checked|{NEED}|{AIDE}|met|mbm|bus|an?|am|pm|only|both|always|11|onetoone)+"
)
DOOR = r"d2d|dtd|door|doortodoor|doorstop|home|homepickup|house|curb|curbtocurb|kerbtokerb|c2c"
CORNER = r"corner|cornerstop|stop|busstop|group|groupstop|regular|standard|neighborhood|hub|walk"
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
    "door_to_door": re.compile(
        rf"(?i){NOT_DENIED}\b(door\W?to\W?door|d2d|[ck][eu]rb\W?to\W?[ck][eu]rb)\b"
    ),
}
"""How a note, or a list of special needs, states each need."""
OBSERVATIONS = {
    "aide": "mentions an aide",
    "must_be_met": "seems to ask for an adult at the stop",
    "door_to_door": "asks for door-to-door service",
}


def suggest_needs(sheet: Sheet, report: ReadingReport) -> None:
    """Record in a sheet's mapping the texts that state each need."""
    for name in NEED_OPTIONS:
        if name not in sheet.barred_fields and (name != "door_to_door" or sheet.keeps_students):
            _suggest_need(sheet, name, report)
    _suggest_wheelchairs(sheet, report)


def says_yes(text: str, name: str) -> bool | None:
    """Return whether a cell in the column of the need `name` says yes, or None if it is unclear."""
    word = "".join(words_of(text))
    if name == "door_to_door" and re.fullmatch(f"{DOOR}|{CORNER}", word):
        return bool(re.fullmatch(DOOR, word))
    if (answer := yes_or_no(text)) is not None:
        return answer
    if FORMULA_ERROR.fullmatch(text) or len(word) > 30:
        return None
    if PLAIN_NO.fullmatch(word):
        return False
    return True if PLAIN_YES.fullmatch(word) else None


def _suggest_need(sheet: Sheet, name: str, report: ReadingReport) -> None:
    yeses = sheet.riders.values[name]

    def confirm(column: int, texts: set[str], observation: str, *, is_sure: bool = False) -> None:
        """Take these texts for the need unless the user says no, if they add any student to it."""
        numbers = [
            number
            for number, cells in (sheet.rows if texts else ())
            if cells[column] in texts and not sheet.riders.said(name, cells)
        ]
        if numbers:
            text = f"{cells_text(sheet, column, numbers)} {observation}."
            key, options = question_key(name, sheet.headings[column]), NEED_OPTIONS[name]
            if report.ask(sheet.table, key, text, options, "yes", is_sure=is_sure) == "yes":
                yeses[column] = yeses.get(column, {}) | dict.fromkeys(texts, True)

    for column in sheet.columns_of(name):
        answers = {text: says_yes(text, name) for text in sheet.tally(column)}
        if any(re.search(MAY_BE_ALONE, form) for form in joined_forms(sheet.headings[column])):
            answers = {text: None if says is None else not says for text, says in answers.items()}
            if False in answers.values():  # Where others have permission, a blank may mean none.
                answers[""] = None
        yeses[column] = {text: True for text, says in answers.items() if says}
        unclear = {text for text, says in answers.items() if says is None}
        confirm(column, unclear, "says neither yes nor no")
    for column in _columns_of_remarks(sheet, name) if name in SAYS_NEED else ():
        texts = set(filter(SAYS_NEED[name].search, sheet.tally(column)))
        confirm(column, texts, OBSERVATIONS[name], is_sure=name == "door_to_door")


def _columns_of_remarks(sheet: Sheet, name: str) -> list[int]:
    """Return the columns that may state a need in words, such as "Notes" and "Special needs"."""
    unread = [
        column
        for column in sheet.unread_columns()
        if name == "door_to_door"
        or not has_harmless_heading(sheet, column)
        or mentions(sheet.headings[column], "notes code iep transport bus")
    ]
    fields = {"note", "medical_alert", "wheelchairs", "door_to_door", *CONDITION_FIELDS}
    if name == "door_to_door":
        fields |= {"id", "name", "address_type", *NEED_OPTIONS}
    return [*sheet.columns_of(*fields - {name}), *unread]


def _wheelchairs_in(text: str) -> int | None:
    """Return the wheelchair riders in a count, a yes or "2 wheelchairs", or None if unclear."""
    if is_small_count(text):
        return parse_count(text)
    if (answer := yes_or_no(text)) is not None:
        return int(answer)
    words = " ".join(english_words(text))
    found = re.search(r"(?:\b(no|not|non|\d\d?) (?:x |in a |in )?)?\bwheelchair", words)
    if not found:
        return None
    return 0 if found[1] in ("no", "not", "non") else int(found[1] or 1)


def _suggest_wheelchairs(sheet: Sheet, report: ReadingReport) -> None:
    """Record how many wheelchair riders each text stands for, in counts and in words.

    Words describe the same riders as a count does, so they have a topic of their own.
    """
    values = sheet.riders.values
    for column in sheet.columns_of("wheelchairs", "note", "medical_alert", *CONDITION_FIELDS):
        name, tally = sheet.fields[column], sheet.tally(column)
        worded = {text for text in tally if mentions(text, "wheelchair")}
        is_headed = name == "wheelchairs" and (
            not worded or mentions(sheet.headings[column], "wheelchair")
        )
        if name in ("note", "medical_alert") and not _ask_if_notes_count(sheet, column, report):
            continue
        counts = {text: _wheelchairs_in(text) for text in (tally if is_headed else worded)}
        unclear = {text for text, count in counts.items() if count is None}
        if unclear:
            report.warn(
                "doubt",
                f"{cells_text(sheet, column, rows_with(sheet, column, unclear))} is not a number, "
                "yes or no. To be safe, it was read as one wheelchair.",
            )
        if counts:
            topic = "wheelchair_words" if worded else "wheelchairs"
            values[topic][column] = counts | dict.fromkeys(unclear, 1)


def _ask_if_notes_count(sheet: Sheet, column: int, report: ReadingReport) -> bool:
    """Ask whether notes that mention a wheelchair say who uses one. They stay notes either way."""
    if "wheelchairs" in sheet.barred_fields or not adds_wheelchairs(sheet, column):
        return False
    text = f"{sheet.name}: the column {sheet.label(column)} mentions wheelchairs."
    options = {UNREAD: "it is only a note", "wheelchairs": "those students use a wheelchair"}
    key = question_key("column", sheet.headings[column])
    return report.ask(sheet.table, key, text, options, "wheelchairs") == "wheelchairs"


def adds_wheelchairs(sheet: Sheet, column: int) -> bool:
    """Return whether a column mentions a wheelchair in some row where none is counted."""
    wheelchair_columns = sheet.columns_of("wheelchairs")
    worded = {text for text in sheet.tally(column) if mentions(text, "wheelchair")}
    return any(
        all(yes_or_no(cells[other]) is False for other in wheelchair_columns)
        for _, cells in (sheet.rows if worded else ())
        if cells[column] in worded
    )
