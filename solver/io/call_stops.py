"""Complete what each row of today's routes says about its stop, from the other rows."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from solver.io.reading.vocabulary import folded, id_key
from solver.io.route_calls import Call, StopKey
from solver.model.roster import Roster


def with_stops_described(calls: Sequence[Call]) -> list[Call]:
    """Complete each call's stop from the other rows that give the same number or name.

    Numbers that only count the stops of each run, from 1, are taken for their order.
    """
    if _are_positions(calls):
        calls = [
            replace(call, stop="", sequence=call.sequence or float(call.stop))
            if call.stop.isdecimal() and call.has_bus and not call.is_for_student
            else call
            for call in calls
        ]
    by_label = defaultdict[tuple[str, str], dict[StopKey, Call]](dict)
    for call in calls:
        if not call.is_at_school:
            by_label["id", id_key(call.stop)].setdefault(call.stop_key, call)
            by_label["name", folded(call.stop_name)].setdefault(call.stop_key, call)

    def described(call: Call) -> Call:
        label = _label_of(call)
        if call.is_at_school or not label[1]:
            return call
        alike = [
            other
            for other in by_label[label].values()
            if not (call.point and other.point) or call.point == other.point
        ]
        if len({other.point for other in alike} - {None}) > 1:
            alike = [other for other in alike if set(other.schools) & set(call.schools)]
        points = {other.point for other in alike} - {None}
        if len(points) > 1 or len({id_key(other.stop) for other in alike} - {""}) > 1:
            return call
        return replace(
            call,
            stop=_first(other.stop for other in alike) or call.stop,
            stop_name=_first(other.stop_name for other in alike) or call.stop_name,
            point=points.pop() if points else None,
        )

    return list(map(described, calls))


def without_homes_as_stops(calls: Sequence[Call], roster: Roster) -> list[Call]:
    """Where a student's row has a home's point, take the stop's from the rows about that stop.

    If no two students share a stop, their table alone cannot show whose its coordinates are.
    """
    homes = {point for student in roster.students for point in student.points}
    by_label = defaultdict[tuple[str, str], list[Call]](list)
    for call in calls:
        if call.point and not (call.is_for_student or call.is_at_school):
            by_label["id", id_key(call.stop)].append(call)
            by_label["name", folded(call.stop_name)].append(call)

    def at_its_stop(call: Call) -> Call:
        label = _label_of(call)
        if not (call.is_for_student and call.point and call.point in homes and label[1]):
            return call
        points = {
            other.point
            for other in by_label[label]
            if not (call.schools and other.schools) or set(call.schools) & set(other.schools)
        }
        return replace(call, point=points.pop()) if len(points) == 1 else call

    return list(map(at_its_stop, calls))


def _label_of(call: Call) -> tuple[str, str]:
    return ("id", id_key(call.stop)) if call.stop else ("name", folded(call.stop_name))


def _first(texts: Iterable[str]) -> str:
    return next(filter(None, texts), "")


def _are_positions(calls: Sequence[Call]) -> bool:
    """Return whether the stops' numbers start again in each run, and so name no stop."""
    numbers_by_run = defaultdict[object, set[int]](set)
    places = defaultdict[str, set[StopKey]](set)
    for call in calls:
        if call.stop and call.has_bus and not call.is_for_student:
            if not call.stop.isdecimal():
                return False
            numbers_by_run[call.run_label].add(int(call.stop))
            places[call.stop].add(call.stop_key)
    return any(len(keys) > 1 for keys in places.values()) and all(
        min(numbers) <= 2 and max(numbers) - min(numbers) < len(numbers)
        for numbers in numbers_by_run.values()
    )
