"""Settle on which weekdays a student rides from and to each of the places in their rows."""

from collections import defaultdict
from dataclasses import replace

from solver.io.reading.apply.homes import NOT_A_HOME
from solver.io.reading.apply.records import Record, remark_on_rows
from solver.io.reading.apply.school_week import is_open
from solver.io.reading.apply.stops import RiderRows
from solver.io.reading.report import ReadingReport
from solver.io.reading.vocabulary import mentions
from solver.io.reading.weekdays import holds_days, parse_days
from solver.model.days import EVERY_WEEKDAY, Day, in_week_order
from solver.model.district import PERIOD_NAMES, Period

TWO_HOMES_OPTIONS = {
    "first": "they ride from the first location only",
    "each": "they get a seat at each location every day, as for alternate weeks",
}
NO_DAYS_OPTIONS = {
    "rest": "the row with no days is for the days that their other rows leave out",
    "refuse": "that is a mistake in the file",
}
OTHER_DAYS_OPTIONS = {
    "home": "they use their home address on the other days",
    "none": "they do not ride that way on the other days",
}


def share_out_days(records: list[Record], report: ReadingReport) -> list[Record]:
    """Leave one student's rows with one pickup and one drop-off on each weekday.

    A row that names a day that another place has is marked bad. Returns the rows that give a second
    place, with no days to tell it from the first.
    """
    second_homes = {}
    stated = {id(record): set(record.days) for record in records}
    for period in PERIOD_NAMES:
        # Rows that name their days choose first, and then those that name none in either direction.
        ranks = {
            key: 0 if period in periods else 1 + bool(periods) for key, periods in stated.items()
        }
        taken: list[Record] = []
        for record in sorted(
            records, key=lambda row: (row.place_in(period) is None, ranks[id(row)])
        ):
            rank, weekdays = ranks[id(record)], record.weekdays(period)
            if rank and record.place_in(period) is None and 0 in ranks.values():
                weekdays = ""  # A row that only adds a contact adds no days.
            overlapping = [other for other in taken if set(weekdays) & set(other.weekdays(period))]
            rivals = [
                other
                for other in overlapping
                if record.place_in(period) not in (None, other.place_in(period))
            ]
            equals = [other for other in rivals if ranks[id(other)] == rank]
            table, name = record.sheet.table, record.sheet.name
            if equals and not stated[id(record)]:
                second_homes[id(record)] = record
                if _rides_from_each(record, equals[0], report):
                    overlapping = [other for other in overlapping if other not in rivals]
            elif rivals:
                text = f"{name}: some students have a row with days and a row with none."
                if equals or report.ask(table, "no-days", text, NO_DAYS_OPTIONS, "rest") != "rest":
                    _refuse_second_ride(record, (equals or rivals)[0], period)
            used = "".join(other.weekdays(period) for other in overlapping)
            record.set_weekdays(period, "".join(day for day in weekdays if day not in used))
            taken.append(record)
    return list(second_homes.values())


def _rides_from_each(record: Record, first: Record, report: ReadingReport) -> bool:
    """Ask whether a student rides from both of two places that have no days.

    A second address is often only a guardian's, where no bus should leave the child. But if the
    file shows that both are in use, to guess the first would leave them without a ride.
    """
    sheet = record.sheet
    are_both_used = any(map(_is_daycare, (record, first))) or any(
        cells[column]
        for column, heading in enumerate(sheet.headings)
        if mentions(heading, "day week") and not mentions(heading, "birth half full")
        for cells in (record.cells, first.cells)
        if column < len(cells)
    )
    text = (
        f"{sheet.name}: some students are listed at two locations, with no days for each. To plan "
        'both, give each row its weekdays in a column "Days".'
    )
    guess = None if are_both_used else "first"
    return report.ask(sheet.table, "two-homes", text, TWO_HOMES_OPTIONS, guess) == "each"


def _is_daycare(record: Record) -> bool:
    """Return whether a row's type of place says so, even if its students are only counted."""
    cells = zip(record.sheet.headings, record.cells, strict=False)
    return any(
        NOT_A_HOME.search(cell) and mentions(heading, "type kind") for heading, cell in cells
    )


def _refuse_second_ride(record: Record, other: Record, period: Period) -> None:
    shared = "".join(day for day in record.weekdays(period) if day in other.weekdays(period))
    ride = "pickup" if period == "am" else "drop-off"
    record.problems.append(
        f"the student already has another {ride} on {Day(shared).title}, in row {other.number}. "
        f"Give each day one {ride}"
    )


def with_other_days(rider_rows: RiderRows, report: ReadingReport) -> RiderRows:
    """Return the rows, with rides to or from home on the days that a second address leaves out.

    It also warns of students whose days leave them with a ride to school, and none home.
    """
    rows_by_student = defaultdict[object, RiderRows](list)
    for record, school in rider_rows:
        if record.sheet.kind == "roster" and record.sheet.columns_of("day", "am_days", "pm_days"):
            rows_by_student[record.student].append((record, school))
    added: RiderRows = []
    stranded: list[Record] = []
    idle: list[Record] = []
    between_homes: list[Record] = []
    for rows in rows_by_student.values():
        weekdays = {period: _weekdays(rows, period) for period in PERIOD_NAMES}
        for period in PERIOD_NAMES:
            if row := _home_row(rows, period, weekdays[period], report):
                added.append((row, rows[0][1]))
                weekdays[period] += row.weekdays(period)
        is_sound = not any(record.problems or record.shuttles for record, _ in rows)
        if is_sound and weekdays["pm"] and set(weekdays["am"]) - set(weekdays["pm"]):
            stranded.append(rows[0][0])
        elif is_sound and not any(weekdays.values()):
            idle.append(rows[0][0])
        elif is_sound and _skips_a_school_day(rows, weekdays["am"] + weekdays["pm"]):
            between_homes.append(rows[0][0])
    stranded_text = (
        "on some days the student rides to school, and has no ride home. Check their days"
    )
    remark_on_rows(stranded, report.warn, "doubt", stranded_text)
    remark_on_rows(
        [record for record, _ in rider_rows if _is_daycare_both_ways(record)],
        report.warn,
        "doubt",
        "the daycare was read as the morning pickup too, so no bus comes to the home on those "
        'days. If it is only after school, use the columns "AM days" and "PM days"',
    )
    gap_text = "the student has two addresses, and no ride from either on some school days"
    remark_on_rows(between_homes, report.warn, "doubt", f"{gap_text}. Check their days")
    remark_on_rows(idle, report.warn, "left out", "the student rides on no day, and was left out")
    return rider_rows + added


def _is_daycare_both_ways(record: Record) -> bool:
    """Return whether a daycare's row gives days, and does not say which rides it is for."""
    return bool(
        record.text("day")
        and record.am
        and record.pm
        and _is_daycare(record)
        and not record.sheet.columns_of("am_days", "pm_days", "period", "am_rides", "pm_rides")
    )


def _skips_a_school_day(rows: RiderRows, covered: str) -> bool:
    """Return whether a student who rides from two places uses neither on some day of school."""
    if len({record.place_in("am") for record, _ in rows if record.weekdays("am")}) < 2:
        return False
    bells = rows[0][1].bells.get("", {})
    return any(is_open(bells, day) for day in EVERY_WEEKDAY if day not in covered)


def _weekdays(rows: RiderRows, period: Period) -> str:
    return in_week_order("".join(record.weekdays(period) for record, _ in rows))


def _home_row(
    rows: RiderRows, period: Period, covered: str, report: ReadingReport
) -> Record | None:
    """Ask about the days that a row's "PM days" leave out for its "PM address", and likewise AM.

    Returns a row for the rides home on those days, if there are to be any.
    """
    for record, _ in rows:
        home = record.morning or record
        has_own_days = record.weekdays(period) and record.text(f"{period}_days")
        if record.problems or not has_own_days or home.place in (None, record.place_in(period)):
            continue
        week = parse_days(record.text("day")) if holds_days(record.text("day")) else EVERY_WEEKDAY
        if rest := "".join(day for day in week if day not in covered):
            text = (
                f"{record.sheet.name}: some students have a second address in the "
                f"{PERIOD_NAMES[period]} on some days only. What do they do on the other days?"
            )
            key = f"other-days.{period}"
            if report.ask(record.sheet.table, key, text, OTHER_DAYS_OPTIONS, None) == "home":
                row = replace(
                    home, am=0, pm=0, texts=home.texts | {"am_address": "", "pm_address": ""}
                )
                row.set_weekdays(period, rest)
                return row
    return None
