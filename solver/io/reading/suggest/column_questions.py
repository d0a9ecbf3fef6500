"""Ask the user what a column holds, where its heading does not say."""

from solver.io.reading.fields import FIELDS
from solver.io.reading.headings import HARMLESS_WORDS
from solver.io.reading.report import ReadingReport, question_key
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import mentions

UNREAD = "unread"
"""The answer that leaves a column out."""


def ask_about_column(
    sheet: Sheet,
    column: int,
    candidate_fields: list[str],
    observation: str,
    report: ReadingReport,
    *,
    guess: str | None,
    is_sure: bool = False,
) -> None:
    """Ask the user what an unclear column holds, and use it as the answer or guess says.

    `candidate_fields` are the possibilities, such as "students". `observation` is what was noticed,
    worded to follow "the column", as in "holds times". `guess` is one of them or `UNREAD`, and
    causes a warning unless `is_sure`. With no guess, the user must answer. Nothing is asked if the
    user has ruled them all out. The question replaces any earlier one about the column.
    """
    names = [name for name in candidate_fields if name not in sheet.barred_fields]
    if not names:
        return
    options = {UNREAD: "leave it out", **{name: f'use it as "{FIELDS[name]}"' for name in names}}
    if guess and guess not in options:
        guess = UNREAD
    key = question_key("column", sheet.headings[column])
    is_answered = bool(report.user_answer(sheet.table, key, options))
    if is_answered:
        sheet.chosen |= {column}
    else:
        sheet.settled.add(column)
    is_left_out_by_guess = guess == UNREAD and not is_answered
    text = f"{sheet.name}: the column {sheet.label(column)} {observation}."
    if is_left_out_by_guess:
        text += " It was not used. Choose what it means, or leave it out."
    elif guess is None and not is_answered:
        text += " Choose what it means, or leave it out."
    report.withdraw_question(sheet.table, key)
    answer = report.ask(
        sheet.table,
        key,
        text,
        options,
        guess,
        is_sure=is_sure,
        text_gives_answer=is_left_out_by_guess,
    )
    sheet.fields.pop(column, None)
    if answer in names:
        sheet.assign(column, answer)


def has_harmless_heading(sheet: Sheet, column: int) -> bool:
    """Return whether a heading, such as "Phone", shows that its column can safely go unread."""
    return mentions(sheet.headings[column], HARMLESS_WORDS)


def has_one_value_per_school(sheet: Sheet, column: int) -> bool:
    """Return whether all the rows of each school agree in this column, ignoring empty cells."""
    school_columns = sheet.columns_of("school", "school_name")
    pairs = {
        (cells[school_columns[0]] if school_columns else "", cells[column])
        for _, cells in sheet.rows
        if cells[column]
    }
    return len(pairs) == len({school for school, _ in pairs})
