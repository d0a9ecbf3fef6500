"""Ask which column holds the house numbers, where a roster's addresses name only streets."""

import re

from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.column_questions import ask_about_column
from solver.io.reading.vocabulary import WORDS, mentions

HOUSE_NUMBER = re.compile(r"(?i)([nsew]\d+ ?)?[nsew]?\d{1,6}(\.0|-\d+|[ -]?[a-z]| \d/\d| ?½)?")
NUMBER_OR_CORNER = re.compile(rf"{HOUSE_NUMBER.pattern}\b|[&/@]| and | at ")


def ask_for_house_numbers(sheet: Sheet, report: ReadingReport) -> None:
    """Ask about each column of such numbers, until one is said to hold them. There is no guess."""
    streets = sheet.columns_of("address", "street")
    if not sheet.has_addresses or not streets or sheet.place_fields():
        return
    if any(sheet.share_passing(column, NUMBER_OR_CORNER.search) > 0.5 for column in streets):
        return
    columns = [
        column
        for column, heading in enumerate(sheet.headings)
        if column not in sheet.chosen
        and sheet.fields.get(column) in (None, "student")
        and not mentions(heading, WORDS["other_number"])
        and sheet.share_passing(column, HOUSE_NUMBER.fullmatch) > 0.8
    ]
    for column in sorted(columns, key=lambda column: abs(column - streets[0])):
        if sheet.columns_of("house_number") or report.remarks_under("question"):
            return
        fields = ["house_number", "student"] if column in sheet.fields else ["house_number"]
        observation = f"may hold the house numbers that {sheet.label(streets[0])} lacks"
        ask_about_column(sheet, column, fields, observation, report, guess=None)
