"""Tell which records, from any number of rosters, are of the same child."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

from solver.model.keys import Key
from solver.model.student import Student
from solver.students.pairing import home_key, name_words, plain_id


def records_by_child(records: Iterable[Student]) -> list[list[Student]]:
    """Group records by child, keeping their order.

    An erasure cannot be undone, so records join only if there is no doubt. They have one key, or
    one id and name, or one name and home and no two ids.
    """
    records = list(records)
    leaders: dict[Key, Key] = {}

    def leader_of(key: Key) -> Key:
        while key in leaders:
            key = leaders[key]
        return key

    alike = defaultdict[Hashable, list[Student]](list)
    for record in records:
        for mark in _marks(record):
            alike[mark].append(record)
    for first, *others in alike.values():
        if len({plain_id(record) for record in (first, *others) if record.id}) <= 1:
            for other in others:
                if (leader := leader_of(other.key)) != leader_of(first.key):
                    leaders[leader] = leader_of(first.key)
    children = defaultdict[Key, list[Student]](list)
    for record in records:
        children[leader_of(record.key)].append(record)
    return list(children.values())


def _marks(record: Student) -> Iterator[Hashable]:
    """Yield the values that only records of the same child would share."""
    if name := name_words(record):
        if record.id:
            yield "id", name, plain_id(record)
        if record.home.address or record.home.point:
            yield "home", name, home_key(record)
