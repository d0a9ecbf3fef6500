"""Find the columns of a table of schools that say, in less usual ways, which days a bell is for."""

from solver.io.reading.bells import holds_time
from solver.io.reading.sheets import Sheet
from solver.io.reading.vocabulary import english_words, mentions
from solver.io.reading.weekdays import days_in, holds_days, parse_days
from solver.model.days import EVERY_WEEKDAY, WEEKDAY_NAMES


def find_bell_day_columns(sheet: Sheet) -> None:
    """Read a schedule's name beside its days, a bell beside its day, and a delay's own column."""
    _join_name_and_days(sheet)
    time_columns = [
        column for column in sheet.unread_columns() if sheet.share_passing(column, holds_time) > 0.5
    ]
    for column in time_columns:
        if (day_column := _day_column_of(sheet, column)) is not None:
            _split_by_days(sheet, column, day_column)
        elif mentions(sheet.headings[column], "delay delayed"):
            sheet.assign(column, "day_times")


def _join_name_and_days(sheet: Sheet) -> None:
    """Make one column of two, such as "Schedule" with "Early release" and "Days" with "Wed"."""
    columns = sheet.rivals.get("day", [])
    with_days = [column for column in columns if sheet.share_passing(column, days_in) > 0.5]
    if len(columns) != 2 or len(with_days) != 1:
        return
    [name_column] = set(columns) - set(with_days)
    texts = [
        name if holds_days(days) and parse_days(days) == EVERY_WEEKDAY else f"{name} {days}".strip()
        for name, days in zip(sheet.cells(name_column), sheet.cells(with_days[0]), strict=True)
    ]
    headings = " and ".join(sheet.headings[column] for column in columns)
    sheet.add_column(f"{headings} (joined)", "day", texts)
    sheet.settled.update(columns)


def _day_column_of(sheet: Sheet, time_column: int) -> int | None:
    """Return the column that gives each time's weekdays, as "Late start day" may."""

    def subject(column: int) -> set[str]:
        return set(english_words(sheet.headings[column])) - {"day", "weekday", "time"}

    for column in sheet.unread_columns():
        pairs = zip(sheet.cells(time_column), sheet.cells(column), strict=True)
        if subject(column) == subject(time_column) and all(
            holds_days(days) for time, days in pairs if holds_time(time)
        ):
            return column
    return None


def _split_by_days(sheet: Sheet, time_column: int, day_column: int) -> None:
    """Replace a column of times and one of their days with a column of times for each weekday."""
    pairs = list(zip(sheet.cells(time_column), sheet.cells(day_column), strict=True))
    for letter, name in WEEKDAY_NAMES.items():
        texts = [
            time if holds_days(days) and letter in parse_days(days) else "" for time, days in pairs
        ]
        if any(texts):
            sheet.add_column(f"{sheet.headings[time_column]} ({name})", "day_times", texts)
    sheet.settled.update((time_column, day_column))
