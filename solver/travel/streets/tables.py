"""The drives that a plan can need, worked out once and cached.

They are those among the stops of each school or group of schools, and those between every approach
and every *hub*: a school or the yard. Never all stops to all stops.
"""

import io
from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Array
from solver.runtime.files import write_to_cache
from solver.runtime.progress import Progress
from solver.travel.streets.cache import key_of
from solver.travel.streets.engine import Engine, Location

SEARCHES_AT_ONCE = 50


@dataclass
class DriveTables:
    """Each cell is seconds and meters; NaN where there is no way."""

    from_hubs: Array
    to_hubs: Array
    """Both have a row for each hub, and a column for each location."""
    within: Array
    """Each school's square of its stops' locations, one after another."""


def drive_tables(
    engine: Engine,
    locations: list[Location],
    hubs: list[int],
    groups: list[list[int]],
    progress: Progress,
) -> DriveTables:
    """`hubs` and each school's entry in `groups` are positions in `locations`.

    It takes one search forwards from each location, and those that are alike share theirs. Each
    group has a file of its own, so that moving one stop leaves the others' as they are.
    """
    firsts: dict[str, int] = {}
    done, alike = 0, np.array([firsts.setdefault(repr(own), n) for n, own in enumerate(locations)])

    def table(origins: list[int], destinations: list[int]) -> Array:
        nonlocal done
        starts, rows = np.unique(alike[origins], return_inverse=True)
        ends, columns = np.unique(alike[destinations], return_inverse=True)
        sources, targets = ([locations[number] for number in own] for own in (starts, ends))
        file = engine.folder / f"{key_of(sources, targets, engine.costing)}.npy"
        if not file.exists():
            cells = np.empty((len(starts), len(ends), 2), np.float32)
            for first in range(0, len(starts), SEARCHES_AT_ONCE):
                progress.checkpoint((done + len(origins) * first / len(starts)) / len(locations))
                some = slice(first, first + SEARCHES_AT_ONCE)
                cells[some] = engine.matrix(sources[some], targets)
            np.save(buffer := io.BytesIO(), cells)
            write_to_cache(file, buffer.getvalue())
        done += len(origins)
        return np.asarray(np.load(file)[np.ix_(rows, columns)])

    from_hubs = table(hubs, list(range(len(locations))))
    to_hubs, within = np.empty_like(from_hubs), [np.empty((0, 2), np.float32)]
    to_hubs[:, hubs] = from_hubs[:, hubs].swapaxes(0, 1)
    for own in groups:
        cells = table(own, hubs + own)
        to_hubs[:, own] = cells[:, : len(hubs)].swapaxes(0, 1)
        within.append(cells[:, len(hubs) :].reshape(-1, 2))
    return DriveTables(from_hubs, to_hubs, np.concatenate(within))
