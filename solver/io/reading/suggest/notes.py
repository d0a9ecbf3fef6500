"""Suggest what to keep of each note, medical alert and contact. No message quotes one."""

import re

from solver.io.reading.fields import PRIVATE_FIELDS
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.care_columns import CONDITION, FOR_THE_DRIVER
from solver.io.reading.suggest.cells import cells_text, rows_with
from solver.io.reading.suggest.needs import says_yes
from solver.io.reading.values import FORMULA_ERROR, yes_or_no
from solver.io.reading.vocabulary import english_words, words_of

NOTHING_TO_TELL = re.compile(r"na|null|nil|nkd?a|(no|none)(known)?(allergies|alerts?|concerns)?")
NAME_PARTS = re.compile(r"(first|last|given|sur|f|l)name|first|last")
ALERT_WITHOUT_DETAILS = "Yes (the roster gives no details)"


def suggest_notes(sheet: Sheet, report: ReadingReport) -> None:
    """Record in a sheet's mapping what is kept of each private text."""
    values = sheet.riders.values
    for column in sheet.columns_of(*PRIVATE_FIELDS):
        values[sheet.fields[column]][column] = _kept_texts(sheet, column, report)
    for column in sheet.columns_of("aide", "must_be_met"):
        values["note"][column] = _words_about_need(sheet, column)
    sheet.riders.guardians = _columns_by_guardian(sheet)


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
        cells = cells_text(sheet, column, rows_with(sheet, column, ruined))
        report.warn(
            "doubt",
            f"{cells} has a formula error or a rounded number, which was read as an empty cell. "
            "Type the value in again.",
        )
    return kept


def _words_about_need(sheet: Sheet, column: int) -> dict[str, str]:
    """Map each text that says more than yes or no about a need, such as who meets, to a note."""
    heading = sheet.headings[column].partition(" (from ")[0]
    return {
        text: f"{heading}: {text}"
        for text in sheet.tally(column)
        if says_yes(text, sheet.fields[column]) is None
        and words_of(text)
        and not FORMULA_ERROR.fullmatch(text)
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
