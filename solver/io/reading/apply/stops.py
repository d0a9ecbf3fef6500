"""Build the district's stops from rows of stops or students."""

import math
from collections import Counter, defaultdict
from itertools import count

from solver.io import limits
from solver.io.reading.apply.care import combined_care
from solver.io.reading.apply.records import Record, remark_on_rows
from solver.io.reading.apply.schools import SAME_PLACE_DISTANCE, SchoolDirectory, SchoolEntry
from solver.io.reading.report import ReadingReport, question_key, rows_text
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import Stop
from solver.model.errors import InputError
from solver.model.roster import KINDERGARTEN
from solver.model.stop import StopRiders
from solver.model.wording import counted, listed

RiderRows = list[tuple[Record, SchoolEntry]]
"""The records of stops or students, each with its school."""
GROUNDS_DEGREES, GROUNDS_ON_A_PLANE = 0.002, 200
"""How far from a school's point its buses may unload."""
REPEAT_OPTIONS = {
    "add": "their students are added up",
    "once": "a row that repeats the same count is ignored",
}
DROP_OFF_OPTIONS = {
    "school": "that is the end of the morning ride, and they ride home to their own stop",
    "afternoon": "they get off there in the afternoon",
}


def find_school(
    record: Record, directory: SchoolDirectory, report: ReadingReport, *, may_add: bool
) -> SchoolEntry | None:
    """Return the school that a stop's or student's row names, or mark the row bad if none.

    `directory` has the known schools. With `may_add`, there is no schools table, so an unknown
    school is added to it. A bad row gives None. Any questions or messages go to the
    `report`.
    """
    if record.is_shifted and record.sheet.kind == "roster":
        return None  # The row is refused already, and its school cell may hold a private note.
    text = record.text("school") or record.text("school_name")
    if not text:
        if len(directory.entries) == 1 and not record.sheet.columns_of("school", "school_name"):
            return directory.entries[0]
        record.problems.append("the school is missing")
        return None
    found = directory.matches(text)
    if not found and may_add:
        found = [directory.add(text, record.text("school_name") or text, record)]
    if not found and record.text("school_name"):
        found = directory.matches(record.text("school_name"))
    if not found and directory.should_ask_about(text):
        found = _ask_which_school(text, record, directory, report)
    if len(found) != 1:
        record.problems.append(directory.why_no_match(text))
        return None
    found[0].update_from(record, record.school_point)
    return found[0]


def _ask_which_school(
    text: str, record: Record, directory: SchoolDirectory, report: ReadingReport
) -> list[SchoolEntry]:
    """Ask which school an unknown name means, guessing only if it is a short form of one.

    `text` is the name, `record` is its row, and `directory` has the known schools. Returns a list
    of the one school, or an empty list. Questions go to the `report`.
    """
    options = {"unknown": "none of the listed schools, so its rows cannot be used"}
    options |= {entry.id: entry.name for entry in directory.entries}
    question = f"{record.sheet.name}: which school is {quoted(text)}?"
    likely_id = directory.names.find_id(text)
    guess = likely_id if likely_id in options else "unknown"
    key = question_key("school", text)
    answer = report.ask(record.sheet.table, key, question, options, guess, is_sure=not likely_id)
    found = [] if answer in (None, "unknown") else directory.matches(str(answer))
    directory.record_answer(text, found)
    return found


def undo_drop_offs_at_school(
    rider_rows: RiderRows, report: ReadingReport, *, geographic: bool
) -> RiderRows:
    """Remove afternoon stops that came from a "drop-off" column which means the school itself.

    Such a column gives the end of the morning ride. The afternoon riders go back to their morning
    stop, unless the user says otherwise. `rider_rows` pairs each parsed row with its school, and
    the corrected list is returned. `geographic` is whether points are in degrees. Any questions or
    messages go to the `report`.
    """
    grounds_radius = GROUNDS_DEGREES if geographic else GROUNDS_ON_A_PLANE
    distances_by_sheet: dict[Sheet, list[tuple[Record, float]]] = {}
    for record, school in rider_rows:
        if record.morning and record.point and school.point:
            distance = math.dist(record.point, school.point)
            distances_by_sheet.setdefault(record.sheet, []).append((record, distance))
    for sheet, distances in distances_by_sheet.items():
        near_count = sum(distance <= grounds_radius for _, distance in distances)
        radius = grounds_radius if 2 * near_count > len(distances) else SAME_PLACE_DISTANCE
        at_school = [record for record, distance in distances if distance <= radius]
        if not at_school:
            continue
        numbers = dict.fromkeys(record.number for record in at_school)
        text = f"{sheet.name}, {rows_text(numbers)}: the drop-off location is the school itself."
        is_sure = len(at_school) == len(distances) and 2 * len(numbers) > len(sheet.rows)
        answer = report.ask(
            sheet.table, "drop-off", text, DROP_OFF_OPTIONS, "school", is_sure=is_sure
        )
        if answer == "school":
            for record in at_school:
                assert record.morning is not None
                record.morning.pm, record.pm = record.pm, 0
    halves = {
        id(half) for record, _ in rider_rows if record.morning for half in (record, record.morning)
    }
    return [
        (record, school)
        for record, school in rider_rows
        if record.students or id(record) not in halves
    ]


def flag_reused_stop_ids(rider_rows: RiderRows) -> None:
    """Mark as bad each row whose stop id an earlier row uses for a different location."""
    first_by_id: dict[str, Record] = {}
    for record, _ in rider_rows:
        if (stop_id := record.text("id")) and record.point and not record.problems:
            first = first_by_id.setdefault(stop_id, record)
            if first.point and math.dist(first.point, record.point) > SAME_PLACE_DISTANCE:
                record.problems.append(
                    f"the ID {quoted(stop_id)} is already used for a stop at another location in "
                    f"{first.where}. Give each stop its own ID"
                )


def build_stops(rider_rows: RiderRows, report: ReadingReport) -> list[Stop]:
    """Build the district's stops from parsed rows of stops or students, each with its school.

    Rows for one stop are merged, and stops with no students are left out. A stop with no id takes
    its name as one if that is unique, and otherwise gets a number. Any questions or messages go to
    the `report`.
    """
    groups = _group_rows_by_stop(rider_rows)
    refuse_too_many_stops(Counter(school_id for school_id, _ in groups))

    name_counts = Counter(records[0].text("name") for records in groups.values())
    given_ids = {record.text("id") for record, _ in rider_rows}
    unused_ids = (
        text for text in map(str, count(1)) if text not in given_ids and text not in name_counts
    )
    stops, empty_stops = [], []
    repeats: list[Record] = []
    for (school_id, _), records in groups.items():
        first = records[0]
        assert first.point is not None
        name = first.text("name")
        stop_id = first.text("id")
        if not stop_id and name_counts[name] == 1 and name not in given_ids:
            stop_id = name
        name = name or stop_id
        is_numbered = not stop_id
        stop_id = stop_id or next(unused_ids)
        week = _riders_by_weekday(records, repeats, report)
        am, pm = max(row.am for row in week), max(row.pm for row in week)
        if not (am or pm):
            empty_stops.append(f"{quoted(stop_id)} ({first.where})")
            continue
        care = combined_care([record.care for record in records])
        has_young_rider = care.grade is not None and care.grade <= KINDERGARTEN
        stops.append(
            Stop(
                stop_id,
                name or f"Stop {stop_id}",
                *first.point,
                school_id,
                max(am, pm),
                curb_side=care.curb_side or has_young_rider,
                am_students=None if am == pm else am,
                pm_students=None if am == pm else pm,
                wheelchairs=max(row.wheelchairs for row in week),
                max_ride_minutes=care.max_ride_minutes,
                aide=care.aide,
                must_be_met=care.must_be_met,
                is_numbered=is_numbered,
                week=tuple(row for row in week if row.am or row.pm) if len(week) > 1 else (),
            )
        )
    _warn_of_overlapping_tables(rider_rows, report)
    _report_merges(len(rider_rows), len(groups), repeats, empty_stops, report)
    return stops


def _group_rows_by_stop(rider_rows: RiderRows) -> dict[tuple[str, object], list[Record]]:
    """Group the rows that make one stop, under (school id, a key for the stop).

    Rows with one school and stop id go together, as do a roster's students at one point, and a
    stop's separate rows for the morning and the afternoon, or for different days.
    """
    id_by_place = {
        (school.id, record.point): record.text("id")
        for record, school in rider_rows
        if record.text("id")
    }
    with_days = {(record.text("name"), record.point) for record, _ in rider_rows if record.days}
    groups: dict[tuple[str, object], list[Record]] = {}
    afternoons_last = sorted(rider_rows, key=lambda pair: pair[0].is_separate_afternoon)
    for index, (record, school) in enumerate(afternoons_last):
        key: object = index
        if record.is_separate_afternoon:
            key = id_by_place.get((school.id, record.point), record.point)
        elif record.sheet.kind == "roster":
            key = record.point
        elif (
            not (record.am and record.pm)
            or record.sheet.table.merged
            or (record.text("name"), record.point) in with_days
        ):
            key = record.text("name"), record.point
        groups.setdefault((_served_id(record, school), record.text("id") or key), []).append(record)
    return groups


def _served_id(record: Record, school: SchoolEntry) -> str:
    """Return the id of the school, session or shuttle that a row's stop belongs to."""
    if record.shuttles:
        return record.shuttles[0][0].id
    return school.sessions[record.session].id if record.session else school.id


def _riders_by_weekday(
    records: list[Record], repeats: list[Record], report: ReadingReport
) -> list[StopRiders]:
    """Add up one stop's rows for each set of weekdays on which it has the same riders.

    A row that lists the stop again for the same time of day is appended to `repeats`.
    """
    is_uniform = all(record.rides_all_week for record in records)
    weekdays = defaultdict[tuple[int, int, int], str](str)
    for days in [EVERY_WEEKDAY] if is_uniform else EVERY_WEEKDAY:
        am = pm = am_wheelchairs = pm_wheelchairs = 0
        seen = set()
        for record in records:
            row_am = record.am if days[0] in record.weekdays("am") else 0
            row_pm = record.pm if days[0] in record.weekdays("pm") else 0
            if record.sheet.kind == "stops" and ((am and row_am) or (pm and row_pm)):
                repeats.append(record)
                if _ignores_repeats(record.sheet, report) and (row_am, row_pm) in seen:
                    continue
            seen.add((row_am, row_pm))
            am, pm = am + row_am, pm + row_pm
            am_wheelchairs += min(row_am, record.wheelchairs)
            pm_wheelchairs += min(row_pm, record.wheelchairs)
        weekdays[am, pm, max(am_wheelchairs, pm_wheelchairs)] += days
    return [StopRiders(days, *counts) for counts, days in weekdays.items()]


def _ignores_repeats(sheet: Sheet, report: ReadingReport) -> bool:
    """Ask whether a row that lists a stop again, with the same count, is only a copy."""
    text = f"{sheet.name}: some stops are listed more than once for the same school."
    return report.ask(sheet.table, "repeated-stops", text, REPEAT_OPTIONS, "add") == "once"


def _warn_of_overlapping_tables(rider_rows: RiderRows, report: ReadingReport) -> None:
    """Warn where two tables have riders for the same school, point and period.

    Messages go to the `report`.
    """
    if len({record.sheet for record, _ in rider_rows}) < 2:
        return
    first_sheets: dict[object, Sheet] = {}
    for record, school in rider_rows:
        first = first_sheets.setdefault((school, record.point, bool(record.am)), record.sheet)
        if first is not record.sheet:
            text = (
                f"{first.name} and {record.sheet.name} both have riders for the same school at the "
                "same location, and both were counted. Check that one is not an old copy."
            )
            report.warn("doubt", text)


def _report_merges(
    row_count: int,
    stop_count: int,
    repeats: list[Record],
    empty_stops: list[str],
    report: ReadingReport,
) -> None:
    """Tell the user how many rows were merged into how many stops, and what was odd.

    `repeats` are the rows that listed a stop again. `empty_stops` names the stops that were left
    out for having no students. Messages go to the `report`.
    """
    if stop_count < row_count:
        report.note(
            "merged",
            f"{row_count:,} rows of riders were combined into {counted(stop_count, 'stop')}, by "
            "school and location.",
        )
    text = "the stop is already listed in an earlier row, so the rows were combined"
    remark_on_rows(repeats, report.warn, "merged", text)
    if empty_stops:
        report.warn(
            "left out",
            f"Left out {counted(len(empty_stops), 'stop')} with no students: "
            f"{listed(empty_stops, 20)}.",
        )


def refuse_too_many_stops(stops_by_school: Counter[str]) -> None:
    """Raise an `InputError` if the district, or one school, has more stops than can be planned."""
    total = stops_by_school.total()
    if total > limits.STOPS:
        raise InputError(
            f"The district has {total:,} stops, which is over the limit of {limits.STOPS:,}."
        )
    for school, stop_count in stops_by_school.most_common(1):
        if stop_count > limits.STOPS_PER_SCHOOL:
            raise InputError(
                f"School {quoted(school)} has {stop_count:,} stops, which is over the limit of "
                f"{limits.STOPS_PER_SCHOOL:,} per school."
            )
