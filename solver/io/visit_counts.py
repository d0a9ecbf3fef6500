"""Work out how many students each row of a table of routes carries on one day."""

from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from solver.io.visit_rows import VisitRow
from solver.model.district import District, Period, Stop

StopInPeriod = tuple[Period, str, str]


def with_counts(rows: Sequence[VisitRow], district: District) -> list[VisitRow]:
    """Fill in each visit's counts, for the day that the district shows.

    A blank number of students means all of the stop's riders. A blank number of wheelchairs means
    those that earlier rows have not taken, but no more than the row's students.
    """
    carried = Counter[StopInPeriod]()
    counted = []
    for row in rows:
        students, wheelchairs = row.students, row.wheelchairs
        if stop := _stop_of(row.stop, district):
            if students is None:
                students = stop.riders(row.period)
            if wheelchairs is None:
                left = stop.wheelchairs_in(row.period) - carried[row.stop]
                wheelchairs = max(0, min(students, left))
        visit = replace(row.visit, students=students or 0, wheelchairs=wheelchairs or 0)
        carried[row.stop] += visit.wheelchairs
        counted.append(row._replace(visit=visit))
    return counted


def fitted_to_day(
    rows: Sequence[VisitRow], district: District, week: Sequence[District]
) -> list[VisitRow]:
    """Change the counts in rows that name no day, to those of the day that the district shows.

    That is done only at a stop whose rows add up to its riders on some day of the `week`, or to all
    who ever ride. Any other total is a mistake, and is left for the check to report.
    """
    positions_by_stop = defaultdict[StopInPeriod, list[int]](list)
    for position, row in enumerate(rows):
        positions_by_stop[row.stop].append(position)
    fitted = list(rows)
    for key, positions in positions_by_stop.items():
        stop, period = _stop_of(key, district), key[0]
        at_stop = [rows[position] for position in positions]
        if stop is None or any(row.day or row.students is None for row in at_stop):
            continue
        students = [row.students or 0 for row in at_stop]
        known = {day.stop(stop.school, stop.id).riders(period) for day in week}
        if stop.riders(period) and sum(students) not in known:
            continue
        if all(row.wheelchairs is None for row in at_stop):
            for position, count in zip(
                positions, _fitted(students, stop.riders(period)), strict=True
            ):
                fitted[position] = rows[position]._replace(students=count)
            continue
        chairs = [row.wheelchairs or 0 for row in at_stop]
        seated = [
            max(0, count - in_chairs) for count, in_chairs in zip(students, chairs, strict=True)
        ]
        if not stop.riders(period) or sum(chairs) in {
            day.stop(stop.school, stop.id).wheelchairs_in(period) for day in week
        }:
            chairs = _fitted(chairs, stop.wheelchairs_in(period))
        seated = _fitted(seated, max(0, stop.riders(period) - sum(chairs)))
        for position, in_seats, in_chairs in zip(positions, seated, chairs, strict=True):
            fitted[position] = rows[position]._replace(
                students=in_seats + in_chairs, wheelchairs=in_chairs
            )
    return fitted


def skipped_stops(rows: Sequence[VisitRow], week: Sequence[District]) -> Container[StopInPeriod]:
    """Find the stops that a bus passes by on a day when it has nobody there.

    Those are the stops whose riders differ by day, unless a row gives both its days and a count.
    """
    keys = {row.stop for row in rows if row.day is None or row.students is None}
    return {
        (period, school, stop)
        for period, school, stop in keys
        if (school, stop) in week[0].stop_places
        and len({day.stop(school, stop).riders(period) for day in week}) > 1
    }


def _stop_of(key: StopInPeriod, district: District) -> Stop | None:
    _, school_id, stop_id = key
    return (
        district.stop(school_id, stop_id) if (school_id, stop_id) in district.stop_places else None
    )


def _fitted(counts: list[int], total: int) -> list[int]:
    """Make the counts add up to a total, by taking from the last or adding to the largest."""
    fitted = []
    for count in counts:
        fitted.append(min(count, total))
        total -= fitted[-1]
    fitted[counts.index(max(counts))] += total
    return fitted
