"""Build the district's stops from rows of stops, or of students who are only counted."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import count, groupby
from typing import NamedTuple

from solver.io import limits
from solver.io.reading.apply.records import Record, Ride, combined_care, lowest, remark_on_rows
from solver.io.reading.apply.schools import SAME_PLACE_DISTANCE, Schools
from solver.io.reading.report import ReadingReport
from solver.io.reading.sheets import Sheet
from solver.io.reading.values import quoted
from solver.model.days import EVERY_WEEKDAY
from solver.model.district import Point
from solver.model.errors import InputError
from solver.model.stop import Stop, StopRiders
from solver.model.student import KINDERGARTEN
from solver.model.wording import counted, listed

GROUNDS_DEGREES, GROUNDS_ON_A_PLANE = 0.002, 200
"""How far from a school's point its buses may unload."""


class _Listing(NamedTuple):
    """One stop that a row gives, its own or its afternoon stop, with the rides there."""

    record: Record
    id: str
    name: str
    point: Point | None
    rides: list[Ride]


def _listings(records: Sequence[Record]) -> list[_Listing]:
    own, afternoon = [], []
    for record in records:
        rides = [ride for ride in record.rides if not ride.is_elsewhere]
        if rides or not record.rides:
            own.append(
                _Listing(record, record.text("id"), record.text("name"), record.home.point, rides)
            )
        for ride in (ride for ride in record.rides if ride.is_elsewhere):
            texts = record.text("pm_id"), record.text("pm_name")
            afternoon.append(_Listing(record, *texts, ride.place.point, [ride]))
    return own + afternoon


def undo_drop_offs_at_school(
    records: Sequence[Record], schools: Schools, *, geographic: bool
) -> None:
    """Bring students home whose "drop-off" is their school, and so ends the morning ride."""
    grounds = GROUNDS_DEGREES if geographic else GROUNDS_ON_A_PLANE
    rides = (ride for record in records for ride in record.rides if ride.is_elsewhere)
    for sheet, group in groupby(rides, lambda ride: ride.record.sheet):
        ends = ((ride, ride.place.point, schools[ride.record.school_id].point) for ride in group)
        distances = {ride: math.dist(end, school) for ride, end, school in ends if end and school}
        is_usual = 2 * sum(distance <= grounds for distance in distances.values()) > len(distances)
        radius = grounds if is_usual else SAME_PLACE_DISTANCE
        at_school = [ride for ride, distance in distances.items() if distance <= radius]
        rows = sorted({ride.record.number for ride in at_school})
        is_sure = len(at_school) == len(distances) and 2 * len(rows) > len(sheet.numbers)
        text = "the drop-off location is the school itself."
        if rows and sheet.ask("drop-off", text, "school", is_sure=is_sure, rows=rows) == "school":
            for ride in at_school:
                ride.place, ride.is_elsewhere = ride.record.home, False


def flag_reused_stop_ids(records: Sequence[Record]) -> None:
    """Mark as bad each row whose stop id an earlier row uses for a different location."""
    firsts: dict[str, tuple[Record, Point]] = {}
    for record, stop_id, _, point, _ in _listings(records):
        if stop_id and point and not record.problems:
            first, first_point = firsts.setdefault(stop_id, (record, point))
            if math.dist(first_point, point) > SAME_PLACE_DISTANCE:
                record.problems.append(
                    f"the ID {quoted(stop_id)} is already used for a stop at another location in "
                    f"{first.where}. Give each stop its own ID"
                )


def build_stops(
    records: Sequence[Record], schools: Schools, report: ReadingReport
) -> tuple[Stop, ...]:
    """Build the stops that have students. One with no id takes its name, or else a number."""
    listings = _listings(records)
    groups = _group_by_stop(listings, schools)
    refuse_too_many_stops(Counter(school_id for school_id, _ in groups))
    name_counts = Counter(group[0].name for group in groups.values())
    given_ids = {listing.id for listing in listings}
    numbers = (
        text for text in map(str, count(1)) if text not in given_ids and text not in name_counts
    )
    stops, empty_stops, repeats = [], [], list[Record]()
    for (school_id, _), group in groups.items():
        first = group[0]
        is_name_unique = name_counts[first.name] == 1 and first.name not in given_ids
        stop_id = first.id or (is_name_unique and first.name) or next(numbers)
        week = _riders_by_weekday(group, repeats)
        if any(row.am or row.pm for row in week):
            stops.append(_make_stop(stop_id, school_id, group, week))
        else:
            empty_stops.append(f"{quoted(stop_id)} ({first.record.where})")
    _warn_of_overlapping_tables(listings, report)
    if len(groups) < len(listings):
        text = f"{len(listings):,} rows of riders were combined into {counted(len(groups), 'stop')}"
        report.note("merged", f"{text}, by school and location.")
    text = "the stop is already listed in an earlier row, so the rows were combined."
    remark_on_rows(repeats, "merged", text)
    if empty_stops:
        text = f"Left out {counted(len(empty_stops), 'stop')} with no students"
        report.warn("left out", f"{text}: {listed(empty_stops, 20)}.")
    return tuple(stops)


def _make_stop(stop_id: str, school_id: str, group: list[_Listing], week: list[StopRiders]) -> Stop:
    first, care = group[0], combined_care([listing.record for listing in group])
    am, pm = max(row.am for row in week), max(row.pm for row in week)
    assert first.point is not None
    return Stop(
        stop_id,
        first.name or first.id or f"Stop {stop_id}",
        *first.point,
        school_id,
        max(am, pm),
        curb_side=bool(care.get("curb_side"))
        or any(grade <= KINDERGARTEN for grade in care.get("grade", ())),
        am_students=None if am == pm else am,
        pm_students=None if am == pm else pm,
        wheelchairs=max(row.wheelchairs for row in week),
        max_ride_minutes=lowest(care, "stop_ride_minutes"),
        aide=bool(care.get("aide")),
        must_be_met=bool(care.get("must_be_met")),
        is_numbered=stop_id not in (first.id, first.name),
        week=tuple(row for row in week if row.am or row.pm) if len(week) > 1 else (),
    )


def _group_by_stop(
    listings: list[_Listing], schools: Schools
) -> dict[tuple[str, object], list[_Listing]]:
    """Group the listings of one stop, under the id of its school, session or shuttle and a key.

    Those with one id go together, as do a roster's students at one point, and a stop's separate
    rows for the morning and the afternoon, or for different days.
    """
    ids = {(each.record.school_id, each.point): each.id for each in listings if each.id}
    with_days = {(each.name, each.point) for each in listings if each.record.days}
    groups = defaultdict[tuple[str, object], list[_Listing]](list)
    for index, listing in enumerate(listings):
        record, stop_id, name, point, rides = listing
        key: object = index
        if rides and rides[0].is_elsewhere:
            key = ids.get((record.school_id, point), point)
        elif record.sheet.kind == "roster":
            key = point
        elif len(rides) < 2 or record.sheet.table.merged or (name, point) in with_days:
            key = name, point
        sessions = [schools[record.school_id].sessions[record.session]] if record.session else []
        served_id = next((each.id for each in (*record.shuttles, *sessions)), record.school_id)
        groups[served_id, stop_id or key].append(listing)
    return groups


def _riders_by_weekday(group: list[_Listing], repeats: list[Record]) -> list[StopRiders]:
    """Add up a stop's riders on each set of weekdays. Rows that list it again join `repeats`."""
    is_uniform = all(ride.weekdays == EVERY_WEEKDAY for each in group for ride in each.rides)
    weekdays = defaultdict[tuple[int, int, int], str](str)
    for days in [EVERY_WEEKDAY] if is_uniform else EVERY_WEEKDAY:
        riders, wheelchairs, seen = {"am": 0, "pm": 0}, {"am": 0, "pm": 0}, []
        for record, *_, rides in group:
            counts = {ride.period: ride.students for ride in rides if days[0] in ride.weekdays}
            if record.sheet.kind == "stops" and any(map(riders.get, counts)):
                repeats.append(record)
                text = "some stops are listed more than once for the same school."
                if record.sheet.ask("repeated-stops", text, "add") == "once" and counts in seen:
                    continue
            seen.append(counts)
            for period, students in counts.items():
                riders[period] += students
                wheelchairs[period] += min(students, record.wheelchairs)
        weekdays[riders["am"], riders["pm"], max(wheelchairs.values())] += days
    return [StopRiders(days, *counts) for counts, days in weekdays.items()]


def _warn_of_overlapping_tables(listings: list[_Listing], report: ReadingReport) -> None:
    firsts: dict[object, Sheet] = {}
    for record, _, _, point, rides in listings:
        rides_in_am = bool(rides) and rides[0].period == "am"
        first = firsts.setdefault((record.school_id, point, rides_in_am), record.sheet)
        if first is not record.sheet:
            report.warn(
                "doubt",
                f"{first.name} and {record.sheet.name} both have riders for the same school at the "
                "same location, and both were counted. Check that one is not an old copy.",
            )


def refuse_too_many_stops(stops_by_school: Counter[str]) -> None:
    """Raise an `InputError` if the district, or one school, has more stops than can be planned."""
    if (total := stops_by_school.total()) > limits.STOPS:
        raise InputError(
            f"The district has {total:,} stops, which is over the limit of {limits.STOPS:,}."
        )
    for school, total in stops_by_school.most_common(1):
        if total > limits.STOPS_PER_SCHOOL:
            limit = f"the limit of {limits.STOPS_PER_SCHOOL:,} per school"
            raise InputError(f"School {quoted(school)} has {total:,} stops, which is over {limit}.")
