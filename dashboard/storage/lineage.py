"""Which versions come from which, across all of a district's scenarios.

A version's parent is the one that it was edited, solved or copied from. One that has caught up with
another's students has that as a parent too.
"""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable


def link(connection: sqlite3.Connection, version_id: int, parent_ids: Iterable[int]) -> None:
    """Record that a version comes from these. Any that is no longer stored is passed over."""
    connection.executemany(
        "INSERT OR IGNORE INTO parents SELECT ?, id FROM versions WHERE id = ?",
        [(version_id, parent_id) for parent_id in parent_ids],
    )


class Lineage:
    """A district's versions and their parents, as they were when this was made."""

    def __init__(self, connection: sqlite3.Connection, district_id: int) -> None:
        self._parents = defaultdict[int, list[int]](list)
        rows = connection.execute(
            "SELECT version, parent FROM parents JOIN versions ON id = version WHERE district = ?",
            (district_id,),
        )
        for version_id, parent_id in rows:
            self._parents[version_id].append(parent_id)

    def ancestors(self, *version_ids: int) -> set[int]:
        """Return these versions, and all that they come from."""
        found, unvisited = set[int](), list(version_ids)
        while unvisited:
            if (version_id := unvisited.pop()) not in found:
                found.add(version_id)
                unvisited += self._parents.get(version_id, ())
        return found

    def are_related(self, targets: Iterable[int], source: int) -> bool:
        return not self.ancestors(*targets).isdisjoint(self.ancestors(source))

    def base(self, targets: Iterable[int], source: int) -> int:
        """Return the last version of the `source`'s past that any of the `targets` comes from.

        If they have none in common, as when one was imported, it is the last one made before that.
        """
        own, sources = self.ancestors(*targets), self.ancestors(source)
        if not (common := own & sources):
            imported = min(own)
            return max((each for each in sources if each < imported), default=min(sources))
        outdone = {parent for each in common for parent in self._parents.get(each, ())}
        return max(common - outdone or common)
