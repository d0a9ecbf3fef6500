"""Find the counts of a table that seems to have none, before it is taken for a roster."""

import re

from solver.io.reading import values
from solver.io.reading.account import Account
from solver.io.reading.fields import COUNT_FIELDS
from solver.io.reading.headings import Meaning
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, mentions
from solver.model.wording import listed

NUMBERED_CHILD = re.compile(r"(child|student|pupil|rider|kid|sibling)( name| number)? ?\d( name)?")
BOTH_PERIODS = re.compile(r"(\d{1,3}) ?/ ?(\d{1,3})")


def find_counts(sheet: Sheet, account: Account) -> None:
    """A family's children in numbered columns, "6/5" under "AM/PM", or counts under "AM bus"."""
    if sheet.says(["", "stop"], COUNT_FIELDS):
        return
    columns = [c for c in range(len(sheet.headings)) if c not in sheet.chosen]
    children = [
        c for c in columns if NUMBERED_CHILD.fullmatch(" ".join(english(sheet.headings[c])))
    ]
    if len(children) > 1 and not sheet.share(children[0], values.is_small_count):
        labels = listed([sheet.label(column) for column in children])
        account.note("assumed", f"{sheet.name}: each name under {labels} is one student.")
        counts = (str(sum(bool(cells[c]) for c in children)) for _, cells in sheet.rows)
        _add(sheet, "Children named", "students", list(counts))
        return
    for column in columns:
        heading = sheet.headings[column]
        if (
            mentions(heading, "am")
            and mentions(heading, "pm")
            and sheet.share(column, BOTH_PERIODS.fullmatch) > 0.5
        ):
            sheet.meanings.pop(column, None)
            pairs = [
                own.groups() if (own := BOTH_PERIODS.fullmatch(text)) else (text, text)
                for text in sheet.cells(column)
            ]
            for at, period in enumerate(sorted(["am", "pm"], key=english(heading).index)):
                _add(
                    sheet,
                    f"{heading}: {period.upper()}",
                    f"{period}_students",
                    [own[at] for own in pairs],
                )
            return
    buses = [c for c in columns if sheet.meanings.get(c) in (("", "am_rides"), ("", "pm_rides"))]
    is_of_students = sheet.says(["student"]) or sheet.says([""], ["personal", "grade"])
    if (
        buses
        and not is_of_students
        and all(
            sheet.share(c, values.is_small_count) == 1 and len(sheet.tally(c)) > 2 for c in buses
        )
    ):
        text = (
            f"{sheet.name}: no column counts students, unless "
            f"{listed(list(map(sheet.label, buses)))} do."
        )
        options = {"counts": "they are counts", "buses": "they are the numbers of buses"}
        if account.ask(sheet.table, "bus-columns", text, options, "counts") == "counts":
            for column in buses:
                sheet.meanings[column] = Meaning(
                    "", f"{sheet.meanings[column].attribute[:2]}_students"
                )


def _add(sheet: Sheet, heading: str, name: str, texts: list[str]) -> None:
    sheet.meanings[sheet.add_column(heading, name, texts)] = Meaning("", name)


def doubt_roster(sheet: Sheet, account: Account) -> None:
    """With no student's id, name or grade, a row may as well be a stop or a family."""
    choices = account.choices
    is_chosen = choices.roster or choices.of(sheet.table).kind
    if (
        is_chosen
        or sheet.says(["student"], ["id", "name", "itself", "personal"])
        or sheet.says([""], ["personal", "grade"])
    ):
        tell = account.note if sheet.keeps_students else account.warn  # that was asked for
        tell("assumed", f"{sheet.name} was read as a roster of students.")
    else:
        account.warn(
            "doubt",
            f"{sheet.name} was read as a roster of students, one a row, since no column counts "
            "them. If one does, choose it.",
        )
