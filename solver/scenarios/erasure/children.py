"""Tell which records, from any number of rosters, are of the same child."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import combinations

from solver.model.keys import Key
from solver.model.student import Student
from solver.students.pairing import home_key, name_words, plain_id


def records_by_child(
    records: Iterable[Student], roster_bits: Mapping[Key, int]
) -> list[list[Student]]:
    """Group records by child, keeping their order.

    An erasure cannot be undone, so records join only if there is no doubt. They have one key, or
    one id and full name, or one full name and home and no two ids. `roster_bits` has a bit for each
    roster that a key is on, since two students of one roster are never the same child.
    """
    records = list(records)
    leaders: dict[Key, Key] = {}
    bits = dict(roster_bits)

    def leader_of(key: Key) -> Key:
        while key in leaders:
            key = leaders[key]
        return key

    alike = defaultdict[Hashable, list[Student]](list)
    for record in records:
        for mark in _marks(record):
            alike[mark].append(record)
    for group in alike.values():
        first, *others = dict.fromkeys(leader_of(record.key) for record in group)
        if not others or len({plain_id(record) for record in group if record.id}) > 1:
            continue
        rosters = [bits[key] for key in (first, *others)]
        if not any(one & other for one, other in combinations(rosters, 2)):
            leaders |= dict.fromkeys(others, first)
            bits[first] = sum(rosters)
    children = defaultdict[Key, list[Student]](list)
    for record in records:
        children[leader_of(record.key)].append(record)
    return list(children.values())


def _marks(record: Student) -> Iterator[Hashable]:
    """Yield the values that only records of the same child would share."""
    if len(name := name_words(record)) > 1:  # One word may be a family's name.
        if record.id:
            yield "id", name, plain_id(record)
        if record.home.address or record.home.point:
            yield "home", name, home_key(record)
