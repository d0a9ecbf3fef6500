"""Merge a new file's stops with those of a district that has no roster."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from solver.model.district import Stop
from solver.model.questions import Ask
from solver.scenarios.fields import STOP_FIELDS
from solver.scenarios.merging import (
    Merge,
    add_absent,
    merged_record,
    stays_removed,
    unstated_attributes,
)

BLANKS: dict[str, tuple[str, object]] = {
    "wheelchairs": ("wheelchair", 0),
    "max_ride_minutes": ("ride limit", None),
}


def merge_stops(
    loaded: Sequence[Stop], current: Sequence[Stop], filed: Sequence[Stop], ask: Ask
) -> Merge[Stop]:
    ours, old = _by_identity(current, current), _by_identity(filed, current)
    known = ours | old
    pairs = dict(_stop_pairs(loaded, known))
    refiled = [old[identity] for identity in pairs.values() if identity in old]
    unstated = unstated_attributes(loaded, refiled, BLANKS, "stop", ask)
    stated_ids = {stop.id for stop in loaded if not stop.is_numbered}
    taken = stated_ids | {stop.id for stop in known.values()}
    free_ids = (str(number) for number in count(1) if str(number) not in taken)
    merge = Merge[Stop]()
    for position, stop in enumerate(loaded):
        identity = pairs.get(position)
        was = known.get(identity)
        if stop.is_numbered:
            stop = _with_id(stop, was.id if was and was.id not in stated_ids else next(free_ids))
        if was:
            stop = _completed(stop, was, unstated if identity in old else ())
        merge.filed.append(stop)
        if was and (mine := ours.get(identity)):
            merged = merged_record(was, mine, stop, STOP_FIELDS, mine.name, ask)
            merge.merged.append(replace(merged, curb_side=merged.curb_side or mine.curb_side))
        elif not (was and stays_removed(str(identity), stop.name, ask)):
            merge.merged.append(stop)
    paired, in_use = set(pairs.values()), {(stop.school, stop.id) for stop in merge.filed}
    absent = []
    for identity, was in known.items():
        if identity not in paired:
            stop_id = next(free_ids) if (was.school, was.id) in in_use else was.id
            mine, as_filed = ours.get(identity), old.get(identity)
            absent.append(
                (mine and _with_id(mine, stop_id), as_filed and _with_id(as_filed, stop_id))
            )
    add_absent(merge, absent, "stop", ask)
    return merge


def _by_identity(stops: Sequence[Stop], current: Sequence[Stop]) -> dict[Hashable, Stop]:
    """Stops have keys only once they have been in a workspace, and filed ones may lag behind."""
    keys = {(stop.school, stop.id): stop.key for stop in current}
    keyed = (s if s.key else replace(s, key=keys.get((s.school, s.id), "")) for s in stops)
    return {stop.key or (stop.school, stop.id): stop for stop in keyed}


def _stop_pairs(
    loaded: Sequence[Stop], known: dict[Hashable, Stop]
) -> Iterator[tuple[int, Hashable]]:
    """Pair each new stop's position with a known stop's identity.

    A place counts for more than an id, and a number that the reader gave counts for nothing alone.
    """
    unpaired, free = dict(enumerate(loaded)), dict(known)
    for names in ("school", "id", "x", "y"), ("school", "x", "y"), ("school", "id"):
        alike = {tuple(getattr(stop, n) for n in names): i for i, stop in reversed(free.items())}
        for position, stop in list(unpaired.items()):
            identity = alike.pop(tuple(getattr(stop, n) for n in names), None)
            if identity and ("x" in names or not (stop.is_numbered or free[identity].is_numbered)):
                del unpaired[position], free[identity]
                yield position, identity


def _with_id(stop: Stop, stop_id: str) -> Stop:
    name = f"Stop {stop_id}" if stop.name == f"Stop {stop.id}" else stop.name
    return replace(stop, id=stop_id, name=name)


def _completed(loaded: Stop, was: Stop, unstated: Sequence[str]) -> Stop:
    """The file's record under its known key, and as it was in all that the file is silent on."""
    stop = replace(loaded, key=was.key, **{name: getattr(was, name) for name in unstated})
    return replace(stop, wheelchairs=min(stop.wheelchairs, stop.students))
