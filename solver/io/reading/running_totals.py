"""Tell a stop's own count from a total beside it, and test the totals that a table states."""

from itertools import accumulate, pairwise

from solver.io.reading import values
from solver.io.reading.account import Account, key_of, rows_text
from solver.io.reading.headings import HARMLESS, RUNNING, YEAR
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english, mentions

LEAST_RISES = 4
MOST_COMPARED = 40
READINGS = {"each": "each is the stop's own count", "running": "it is a running total"}


def counts_in(sheet: Sheet, column: int) -> list[int]:
    """With 0 for a cell that holds no count."""
    known = {text: _count(text) for text in sheet.tally(column)}
    return [known.get(text, 0) for text in sheet.cells(column)]


def _count(text: str) -> int:
    try:
        return values.count(text)
    except ValueError:
        return 0


def settle_students(sheet: Sheet, account: Account) -> None:
    """Make sure that the column of students is not the load of the bus so far."""
    column = sheet.columns.get("students")
    if column is None or column in sheet.chosen:
        return
    rivals = sheet.rivals.get("students", [column])
    unread = (own for own in sheet.unread() if not mentions(sheet.headings[own], HARMLESS))
    others = [own for own in unread if sheet.share(own, values.is_small_count) >= 0.8]
    counts = {own: counts_in(sheet, own) for own in [*rivals, *others[:MOST_COMPARED]]}
    for total in counts:
        for each in counts:
            steps = column in (total, each) and _steps_with(counts[total], counts[each])
            if steps and _is_running(sheet, total, each, steps, account):
                rest = [own for own in rivals if own not in (total, each)]
                sheet.take(each, "students")
                sheet.chosen.add(total)
                sheet.rivals |= {"students": [each, *rest]} if rest else {}
                account.note(
                    "left out",
                    f"{sheet.name}: {sheet.label(total)}, as the running total of "
                    f"{sheet.label(each)}.",
                )
                return
    if len(rivals) == 1:
        _ask_if_running(sheet, column, counts[column], account)
    elif all(years := [YEAR.search(sheet.headings[own]) for own in rivals]):
        latest = max(zip((int(own[0][-2:]) for own in years if own), rivals, strict=True))[1]
        options = {key_of(sheet.headings[own]): sheet.headings[own] for own in rivals}
        text = f"{sheet.name}: students are counted for several years. Which is planned?"
        answer = account.ask(sheet.table, "year", text, options, key_of(sheet.headings[latest]))
        sheet.take(next(own for own in rivals if key_of(sheet.headings[own]) == answer), "students")
        sheet.chosen.update(rivals)


def _is_running(sheet: Sheet, total: int, each: int, steps: int, account: Account) -> bool:
    """Two columns of like counts may add up by chance, so a column of students needs proof."""
    heading = sheet.headings[total]
    is_counted = total in sheet.rivals.get("students", sheet.columns_of("students"))
    if not is_counted or mentions(heading, f"{RUNNING} board load"):
        return True
    is_usual = steps > max(1, (len(sheet.rows) - 1) / 2)
    text = f"{sheet.name}: {sheet.label(total)} may be the running total of {sheet.label(each)}."
    guess, is_sure = "running" if is_usual else "each", is_usual and steps >= LEAST_RISES
    key = key_of("running", heading)
    return account.ask(sheet.table, key, text, READINGS, guess, is_sure=is_sure) == "running"


def _steps_with(totals: list[int], each: list[int]) -> int:
    """How often the totals rise by each count, or fall by it; 0 unless they otherwise restart."""
    if totals == each:
        return 0
    steps = list(zip(pairwise(totals), pairwise(each), strict=True))
    rises = sum(bool(before and own) and now == before + own for (before, now), (_, own) in steps)
    starts = sum(now == own or (not own and now == before) for (before, now), (_, own) in steps)
    if rises > len(steps) / 4 and totals[0] == each[0] and rises + starts >= 0.95 * len(steps):
        return rises
    for at in 0, 1:  # the load after the stop, or before it
        falls = sum(now == before - own[1 - at] and now != before for (before, now), own in steps)
        ends = sum(before == own[0] * at for (before, _), own in steps)
        if falls > max(1, len(steps) / 4) and falls + ends >= 0.95 * len(steps):
            return falls
    return 0


def _ask_if_running(sheet: Sheet, column: int, totals: list[int], account: Account) -> None:
    heading = sheet.headings[column]
    trips = [
        c
        for c, own in enumerate(sheet.headings)
        if set(english(own)) - {"number", "id"}
        in ({"route"}, {"run"}, {"service"}, {"bus"}, {"trip"})
    ]
    groups = sheet.columns_of("school", "school_name", "period") + trips
    keys = [tuple(cells[own] for own in groups) for _, cells in sheet.rows]
    steps = [
        now - before
        for (before, now), (a, b) in zip(pairwise(totals), pairwise(keys), strict=True)
        if a == b
    ]
    rises, falls = sum(step > 0 for step in steps), sum(step < 0 for step in steps)
    is_named = mentions(heading, f"{RUNNING} board")
    is_load = mentions(heading, "load total")
    is_rising = (
        rises >= (LEAST_RISES if is_load else 2 * LEAST_RISES)
        and rises >= 0.8 * len(steps)
        and falls <= is_load * len(steps) / 5
    )
    if not is_named and not is_rising:
        return
    text = f"{sheet.name}: {sheet.label(column)} rises from stop to stop."
    guess = "running" if is_named else "each"  # the stops may be sorted by their counts
    if account.ask(sheet.table, key_of("running", heading), text, READINGS, guess) == "running":
        texts = sheet.cells(column)
        for at in range(1, len(totals)):
            if (
                keys[at] == keys[at - 1]
                and totals[at] >= totals[at - 1]
                and values.is_small_count(texts[at])
            ):
                texts[at] = str(totals[at] - totals[at - 1])
        sheet.add_column(f"{heading} (what each stop adds)", "students", texts)
        sheet.chosen.add(column)


def doubt_stated_totals(sheet: Sheet, account: Account) -> None:
    """A total should be that of the rows between it and another total, or an end of the table."""
    column = sheet.columns.get("students")
    if column is None or column in sheet.added or not sheet.totals:
        return
    counts = dict(zip((number for number, _ in sheet.rows), counts_in(sheet, column), strict=True))
    numbers = sorted([*counts, *(number for number, _ in sheet.totals)])
    sums = dict(zip(numbers, accumulate(counts.get(own, 0) for own in numbers), strict=True))
    marks = {0, sum(counts.values()), *(sums[number] for number, _ in sheet.totals)}
    wrong = [
        number
        for number, cells in sheet.totals
        if cells[column].isdecimal()
        and len(cells[column]) < 9
        and not {sums[number] - int(cells[column]), sums[number] + int(cells[column])} & marks
    ]
    if wrong:
        account.warn(
            "doubt",
            f"{sheet.name}, {rows_text(wrong)}: the total of {sheet.label(column)} is not that of "
            f"the rows, which add up to {sum(counts.values()):,}.",
        )
