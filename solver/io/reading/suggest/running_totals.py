"""Tell a stop's own count from a running total beside it, and check a table's total rows."""

from itertools import accumulate, permutations

from solver.io.reading.headings import HARMLESS_WORDS, RUNNING_TOTAL_WORDS, YEAR
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.suggest.cells import counts_in
from solver.io.reading.values import is_small_count
from solver.io.reading.vocabulary import english_words, mentions

MIN_RISES = 4
"""How many times a column must rise from row to row to be clearly a running total."""
MAX_COMPARED_COLUMNS = 40
RUNNING_TOTAL_OPTIONS = {
    "each": "each number is that stop's own count",
    "running": "it is a running total",
}


def decide_students_column(sheet: Sheet, report: ReadingReport) -> None:
    """Make sure that the students column has each stop's own count for the year being planned.

    It may instead be the load of the bus so far, or one of several years' counts. Any questions or
    messages go to the `report`.
    """
    column = sheet.columns.get("students")
    if column is None or column in sheet.decided:
        return
    rivals = sheet.rivals.get("students", [column])
    others = [
        other
        for other in sheet.unread_columns()
        if not mentions(sheet.headings[other], HARMLESS_WORDS)
        and sheet.share_passing(other, is_small_count) >= 0.8
    ]
    counts = {other: counts_in(sheet, other) for other in rivals + others[:MAX_COMPARED_COLUMNS]}
    for total, own in permutations(counts, 2):
        steps = _matching_steps(counts[total], counts[own]) if column in (total, own) else 0
        if steps and (total not in rivals or _confirm_total(sheet, total, own, steps, report)):
            sheet.assign(own, "students")
            sheet.settled.add(total)
            if rest := [rival for rival in rivals if rival not in (total, own)]:
                sheet.rivals["students"] = [own, *rest]
            report.note(
                "left out",
                f"{sheet.name}: the column {sheet.label(total)} was not used, because it is the "
                f"running total of {sheet.label(own)}.",
            )
            return
    if len(rivals) == 1:
        _ask_if_running_total(sheet, column, counts[column], report)
    else:
        _ask_which_year(sheet, rivals, report)


def _ask_which_year(sheet: Sheet, columns: list[int], report: ReadingReport) -> None:
    """Ask which column of counts to read if each heading names a year, guessing the latest.

    Questions go to the `report`.
    """
    years_and_columns = []
    for column in columns:
        year = YEAR.search(sheet.headings[column])
        if not year:
            return
        years_and_columns.append((int(year[0][-2:]), column))
    _, latest = max(years_and_columns)
    keys = {column: question_key(sheet.headings[column]) for column in columns}
    options = {keys[column]: sheet.headings[column] for column in columns}
    text = f"{sheet.name} has student counts for several years. Which do you want to plan?"
    answer = report.ask(sheet.table, "year", text, options, keys[latest])
    sheet.assign(next(column for column in columns if keys[column] == answer), "students")
    sheet.settled.update(columns)


def _confirm_total(sheet: Sheet, total: int, own: int, steps: int, report: ReadingReport) -> bool:
    """Return whether a column headed as counts is really the running total of the column `own`.

    `steps` is how many rows fit that pattern. Similar counts may add up by chance, so the user is
    asked unless the heading says so too.
    """
    heading = sheet.headings[total]
    if mentions(heading, f"{RUNNING_TOTAL_WORDS} board load"):
        return True
    fits_most_rows = steps > max(1, (len(sheet.rows) - 1) / 2)
    text = (
        f"{sheet.name}: the column {sheet.label(total)} may be the running total of "
        f"{sheet.label(own)}."
    )
    guess = "running" if fits_most_rows else "each"
    is_sure = fits_most_rows and steps >= MIN_RISES
    key = question_key("running", heading)
    answer = report.ask(sheet.table, key, text, RUNNING_TOTAL_OPTIONS, guess, is_sure=is_sure)
    return answer == "running"


def _matching_steps(totals: list[int], counts: list[int]) -> int:
    """Count the rows in which `totals` rises, or falls, by the stop's count in `counts`.

    A load that falls is one that rises when it is read from the last row up. It may be written as
    it is before each stop, or after it.
    """
    if totals == counts:
        return 0
    before_stops = [total + count for total, count in zip(totals, counts, strict=True)]
    rises = _rises(totals, counts) if totals[0] == counts[0] else 0
    falls = max(_rises(loads[::-1], counts[::-1]) for loads in (totals, before_stops))
    return rises or (falls if falls > 1 else 0)


def _rises(totals: list[int], counts: list[int]) -> int:
    """Count the rows that add their count to the total, if nearly all others start a new trip."""
    steps = list(zip(totals, totals[1:], counts[1:], strict=False))
    rises = sum(bool(last and count) and total == last + count for last, total, count in steps)
    explained = sum(total in (count, last + count) for last, total, count in steps)
    return rises if rises > len(steps) / 4 and explained >= 0.95 * len(steps) else 0


def _trip_keys(sheet: Sheet) -> list[tuple[str, ...]]:
    """Return each row's school, period and route, which are equal for the stops of one trip."""
    columns = sheet.columns_of("school", "school_name", "period")
    for column, heading in enumerate(sheet.headings):
        words = set(english_words(heading)) - {"number", "id"}
        if words in ({"route"}, {"run"}, {"service"}, {"bus"}, {"trip"}):
            columns.append(column)
    return [tuple(cells[column] for column in columns) for _, cells in sheet.rows]


def _ask_if_running_total(
    sheet: Sheet, column: int, totals: list[int], report: ReadingReport
) -> None:
    """Ask whether the only column of student counts is a running total, if it looks like one.

    `totals` has its numbers. If it is, each stop's count becomes the rise from the row above.
    Questions go to the `report`.
    """
    heading, trips = sheet.headings[column], _trip_keys(sheet)
    continuing_rows = [index for index in range(1, len(totals)) if trips[index] == trips[index - 1]]
    changes = {index: totals[index] - totals[index - 1] for index in continuing_rows}
    rises = sum(change > 0 for change in changes.values())
    falls = sum(change < 0 for change in changes.values())
    if mentions(heading, "load total"):
        min_rises, max_falls = MIN_RISES, len(changes) / 5
    else:
        min_rises, max_falls = 2 * MIN_RISES, 0
    is_rising = rises >= min_rises and rises >= 0.8 * len(changes) and falls <= max_falls
    is_headed_as_running = mentions(heading, f"{RUNNING_TOTAL_WORDS} board")
    if not is_headed_as_running and not is_rising:
        return
    text = (
        f"{sheet.name}: the count under {sheet.label(column)} rises from stop to stop, so it may "
        "be the number on the bus so far."
    )
    guess = "running" if is_headed_as_running else "each"  # the stops may be sorted by their counts
    key = question_key("running", heading)
    if report.ask(sheet.table, key, text, RUNNING_TOTAL_OPTIONS, guess) == "running":
        texts = sheet.cells(column)
        for index, change in changes.items():
            if change >= 0 and is_small_count(texts[index]):
                texts[index] = str(change)
        sheet.add_column(f"{heading} (what each stop adds)", "students", texts)
        sheet.settled.add(column)


def check_total_rows(sheet: Sheet, report: ReadingReport) -> None:
    """Warn of each total row that does not match the students column.

    A total should be the sum of the rows between it and another total, or an end of the table. Any
    questions or messages go to the `report`.
    """
    column = sheet.columns.get("students")
    if column is None or column in sheet.added or not sheet.total_rows:
        return
    counts = dict(zip((number for number, _ in sheet.rows), counts_in(sheet, column), strict=True))
    total_numbers = [number for number, _ in sheet.total_rows]
    numbers = sorted([*counts, *total_numbers])
    running_sums = accumulate(counts.get(number, 0) for number in numbers)
    sum_through_row = dict(zip(numbers, running_sums, strict=True))
    grand_total = sum(counts.values())
    boundaries = {0, grand_total, *(sum_through_row[number] for number in total_numbers)}
    wrong_numbers = []
    for number, cells in sheet.total_rows:
        if cells[column].isdecimal() and len(cells[column]) < 9:
            stated, sum_above = int(cells[column]), sum_through_row[number]
            if boundaries.isdisjoint({sum_above - stated, sum_above + stated}):
                wrong_numbers.append(number)
    if wrong_numbers:
        report.warn(
            "doubt",
            f"{sheet.name}, {rows_text(wrong_numbers)}: the total under {sheet.label(column)} does "
            f"not match the rows, which add up to {grand_total:,}. Check for missing rows.",
        )
