"""Merge a new file's stops with those of a district that has no roster."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from operator import attrgetter

from solver.model.district import Stop
from solver.model.questions import Ask
from solver.scenarios.fields import STOP_FIELDS
from solver.scenarios.merging import (
    Merge,
    ask_to_keep_removed,
    keep_absent_records,
    merge_record,
    unstated_attributes,
)

OPTIONAL_COLUMNS: dict[str, tuple[str, object]] = {
    "wheelchairs": ("wheelchair", 0),
    "max_ride_minutes": ("ride limit", None),
    "aide": ("need for an aide", False),
    "must_be_met": ("must-be-met mark", False),
}
"""For each attribute that a file may leave out: its label, and the value that it then has."""

MATCHING_ATTRIBUTES = ("school", "id", "x", "y"), ("school", "x", "y"), ("school", "id")
"""What a new stop and a known one must share to be the same stop, with the surest test first."""


def merge_stops(
    loaded: Sequence[Stop], current: Sequence[Stop], filed: Sequence[Stop], ask: Ask
) -> Merge[Stop]:
    """Merge a new file's stops (`loaded`) with the `current` ones, keeping the planner's edits.

    `filed` has the stops as the old files gave them, and `ask` settles each conflict.
    """
    current_stops, filed_stops = _by_identity(current, current), _by_identity(filed, current)
    known = current_stops | filed_stops
    identities = dict(_match_stops(loaded, known))
    refiled = [filed_stops[identity] for identity in identities.values() if identity in filed_stops]
    unstated = unstated_attributes(loaded, refiled, OPTIONAL_COLUMNS, "stop", ask)
    stated_ids = {stop.id for stop in loaded if not stop.is_numbered}
    taken_ids = stated_ids | {stop.id for stop in known.values()}
    free_ids = (str(number) for number in count(1) if str(number) not in taken_ids)

    merge = Merge[Stop]()
    for position, stop in enumerate(loaded):
        identity = identities.get(position)
        old_stop = known.get(identity)
        if stop.is_numbered:  # The file gave it no id, so it keeps its old one if that is free.
            if old_stop and old_stop.id not in stated_ids:
                stop = _with_id(stop, old_stop.id)
            else:
                stop = _with_id(stop, next(free_ids))
        if old_stop:
            stop = _fill_in_from_old(stop, old_stop, unstated if identity in filed_stops else ())
        merge.filed.append(stop)
        if old_stop and (edited := current_stops.get(identity)):
            merged = merge_record(old_stop, edited, stop, STOP_FIELDS, edited.name, ask)
            merged = replace(merged, curb_side=merged.curb_side or edited.curb_side)
            merge.merged.append(_with_wheelchairs_all_week(merged))
        elif not (old_stop and ask_to_keep_removed(str(identity), stop.name, ask)):
            merge.merged.append(stop)

    matched = set(identities.values())
    ids_in_use = {(stop.school, stop.id) for stop in merge.filed}
    absent = []
    for identity, stop in known.items():
        if identity not in matched:
            stop_id = next(free_ids) if (stop.school, stop.id) in ids_in_use else stop.id
            edited, as_filed = current_stops.get(identity), filed_stops.get(identity)
            edited = _with_id(edited, stop_id) if edited else None
            as_filed = _with_id(as_filed, stop_id) if as_filed else None
            absent.append((edited, as_filed))
    keep_absent_records(merge, absent, "stop", ask)
    return merge


def _by_identity(stops: Sequence[Stop], current: Sequence[Stop]) -> dict[Hashable, Stop]:
    """Index stops by their permanent keys, or by school and id if they have none.

    This lets versions of a stop from different files be matched up. A stop with no key first takes
    that of the stop with the same school and id in `current`, the district's present stops.
    """
    current_keys = {(stop.school, stop.id): stop.key for stop in current}
    indexed: dict[Hashable, Stop] = {}
    for stop in stops:
        if not stop.key:
            stop = replace(stop, key=current_keys.get((stop.school, stop.id), ""))
        indexed[stop.key or (stop.school, stop.id)] = stop
    return indexed


def _match_stops(
    loaded: Sequence[Stop], known: dict[Hashable, Stop]
) -> Iterator[tuple[int, Hashable]]:
    """Match the stops `loaded` from a new file with the `known` ones that the district already has.

    Yields each match as an index in `loaded` and a key of `known`. The same location counts for
    more than the same id. An id that was made up, for a file that had none, is no evidence by
    itself.
    """
    unmatched_loaded, unmatched_known = dict(enumerate(loaded)), dict(known)
    for attributes in MATCHING_ATTRIBUTES:
        facts_of = attrgetter(*attributes)
        # Going backward lets the first of several like stops win.
        candidates = {
            facts_of(stop): identity for identity, stop in reversed(unmatched_known.items())
        }
        for position, stop in list(unmatched_loaded.items()):
            identity = candidates.pop(facts_of(stop), None)
            if not identity:
                continue
            has_made_up_id = stop.is_numbered or unmatched_known[identity].is_numbered
            if "x" in attributes or not has_made_up_id:
                del unmatched_loaded[position], unmatched_known[identity]
                yield position, identity


def _with_id(stop: Stop, stop_id: str) -> Stop:
    """Give a stop another id. A default name, such as "Stop 12", changes with it."""
    name = f"Stop {stop_id}" if stop.name == f"Stop {stop.id}" else stop.name
    return replace(stop, id=stop_id, name=name)


def _fill_in_from_old(loaded: Stop, old_stop: Stop, unstated: Sequence[str]) -> Stop:
    """Give a new file's stop the permanent key of the `old_stop` that it matches.

    It also keeps the old values of the `unstated` attributes, for which the file has no column.
    """
    stop = replace(loaded, key=old_stop.key, **{name: getattr(old_stop, name) for name in unstated})
    return _with_wheelchairs_all_week(
        replace(stop, wheelchairs=min(stop.wheelchairs, stop.students))
    )


def _with_wheelchairs_all_week(stop: Stop) -> Stop:
    """Put a stop's wheelchairs on each of its days, if the two came from different versions."""
    if not stop.week or stop.wheelchairs == max(row.wheelchairs for row in stop.week):
        return stop
    week = (
        row._replace(wheelchairs=min(stop.wheelchairs, max(row.am, row.pm))) for row in stop.week
    )
    return replace(stop, week=tuple(week))
