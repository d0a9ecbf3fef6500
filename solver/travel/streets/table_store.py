"""Keep tables of drives, so that a table with a new stop needs only that stop's drives.

A table is made from the most similar one in memory or on disk. The disk gets a new one only when
many searches have added up, so that an edit usually writes nothing.
"""

import io
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.model.arrays import Array
from solver.runtime.cache_files import read_cached, write_cached
from solver.travel.streets.cache import cache_key
from solver.travel.streets.engine import Engine, Location, LocationId, edge_of
from solver.travel.streets.router import Router

SEARCHES_PER_REQUEST = 50
MOST_UNSAVED_SEARCHES = 100
TABLES_IN_MEMORY, TABLES_ON_DISK = 2, 6
"""How many tables of one name are kept. Scenarios with other stops have different ones."""

Locations = dict[LocationId, Location]


class _Table(NamedTuple):
    """The drives from some locations to others. An empty id marks drives that no longer hold."""

    sources: list[LocationId]
    targets: list[LocationId]
    cells: Array
    unsaved_searches: int = 0
    """How many searches it took to make this from a table on disk."""


class TableStore:
    """The tables of drives on one street network, for one bus."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._recent = defaultdict[str, list[_Table]](list)

    @property
    def is_unused(self) -> bool:
        """Whether it has no table in memory or on disk."""
        return not (self._recent or self._folder.exists())

    def inherit(self, other: "TableStore", changed_blocks: set[int]) -> None:
        """Take another network's tables in memory, but no drive from or to a changed block."""

        def kept(ids: list[LocationId]) -> list[LocationId]:
            return [() if each and edge_of(each) // 2 in changed_blocks else each for each in ids]

        for name, tables in list(other._recent.items()):
            self._recent[name] = [
                table._replace(sources=kept(table.sources), targets=kept(table.targets))
                for table in tables
            ]

    def table(
        self,
        name: str,
        router: Router | Engine,
        sources: Locations,
        targets: Locations,
        on_progress: Callable[[float], None],
    ) -> Array:
        """Return what `router.matrix` would, as 32-bit numbers. Do not change the result.

        Only earlier tables with this `name` are drawn on. `on_progress` gets the share done.
        """
        source_ids, target_ids = list(sources), list(targets)
        candidates = self._recent[name]
        for table in candidates:
            if (table.sources, table.targets) == (source_ids, target_ids):
                return table.cells

        def searches_after(table: _Table) -> int:
            new_sources, new_targets = (
                sources.keys() - table.sources,
                targets.keys() - table.targets,
            )
            return min(len(sources), len(new_sources) + len(new_targets))

        if min(map(searches_after, candidates), default=np.inf) > MOST_UNSAVED_SEARCHES:
            candidates = [*candidates, *self._saved_tables(name)]
        empty = _Table([], [], np.empty((0, 0, 2), np.float32))
        known = min(candidates, key=searches_after, default=empty)
        cells = _extended(known, router, sources, targets, on_progress)
        searches = searches_after(known)
        table = _Table(source_ids, target_ids, cells, known.unsaved_searches + searches)
        if known is empty or table.unsaved_searches > MOST_UNSAVED_SEARCHES:
            self._save(name, table)
            table = table._replace(unsaved_searches=0)
        self._recent[name] = [table, *self._recent[name]][:TABLES_IN_MEMORY]
        return cells

    def _saved_tables(self, name: str) -> Iterator[_Table]:
        """Read the tables with this name from the disk, except damaged or deleted ones."""
        for file in self._folder.glob(f"{name}-*.npz"):
            data = read_cached(file)
            if data is None:
                continue
            with np.load(io.BytesIO(data)) as arrays:
                sources, targets = (
                    list(map(tuple, arrays[side].tolist())) for side in ("sources", "targets")
                )
                yield _Table(sources, targets, arrays["cells"])

    def _save(self, name: str, table: _Table) -> None:
        """Write a table to the disk, and delete the oldest with its name if there are too many."""
        sources, targets = np.array(table.sources, float), np.array(table.targets, float)
        buffer = io.BytesIO()
        np.savez(buffer, sources=sources, targets=targets, cells=table.cells)
        key = cache_key(sources.tobytes(), targets.tobytes())
        write_cached(self._folder / f"{name}-{key}.npz", buffer.getvalue())
        with suppress(OSError):  # Another process may be reading or deleting them.
            files = sorted(
                self._folder.glob(f"{name}-*.npz"), key=lambda file: file.stat().st_mtime
            )
            for file in files[:-TABLES_ON_DISK]:
                file.unlink()


def _extended(
    known: _Table,
    router: Router | Engine,
    sources: Locations,
    targets: Locations,
    on_progress: Callable[[float], None],
) -> Array:
    """Return the drives from sources to targets, searching only for those that are not `known`."""
    rows, columns = _indexes_in(known.sources, sources), _indexes_in(known.targets, targets)
    old_rows, new_rows = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
    old_columns, new_columns = np.flatnonzero(columns >= 0), np.flatnonzero(columns < 0)
    cells = np.empty((len(sources), len(targets), 2), np.float32)
    if len(old_rows) and len(old_columns):
        cells = known.cells.take(rows, axis=0).take(columns, axis=1)

    all_columns = np.arange(len(targets))
    parts = [(batch, all_columns) for batch in _batches(new_rows)]
    if len(new_columns) < len(old_rows):
        parts += [(old_rows, batch) for batch in _batches(new_columns)]
    else:
        parts += [(batch, new_columns) for batch in _batches(old_rows)]
    starts, ends = list(sources.values()), list(targets.values())
    for done, (part_rows, part_columns) in enumerate(parts):
        on_progress(done / len(parts))
        cells[np.ix_(part_rows, part_columns)] = router.matrix(
            [starts[row] for row in part_rows], [ends[column] for column in part_columns]
        )
    return cells


def _indexes_in(known: list[LocationId], wanted: Locations) -> Array:
    """Return the index of each wanted location among the known ones, or -1 if it is new."""
    indexes = {location: index for index, location in enumerate(known)}
    return np.array([indexes.get(location, -1) for location in wanted], int)


def _batches(indexes: Array) -> list[Array]:
    starts = range(0, len(indexes), SEARCHES_PER_REQUEST)
    return [indexes[start : start + SEARCHES_PER_REQUEST] for start in starts]
