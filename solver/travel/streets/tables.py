"""Calculate and cache the time and length of every drive that a plan can need.

Those are the drives among the stops of each school or group of schools, and those between every
location and every *hub*, which is a school or a yard. No table goes from all stops to all stops.
"""

from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Array
from solver.runtime.progress import Progress
from solver.travel.streets.engine import Engine, Location, LocationId, location_id
from solver.travel.streets.router import Router
from solver.travel.streets.table_store import TableStore


@dataclass
class DriveTables:
    """Tables of drives. Each cell is a pair of seconds and meters, or NaN if there is no route."""

    from_hubs: Array
    """The drives from each hub (a row) to each location (a column)."""
    to_hubs: Array
    """The drives to each hub (a row) from each location (a column)."""
    within_groups: Array
    """Each group's square table of drives among its stops, flattened, one after another."""


def build_drive_tables(
    router: Router | Engine,
    store: TableStore,
    locations: list[Location],
    hubs: list[int],
    groups: list[list[int]],
    progress: Progress,
) -> DriveTables:
    """Calculate the time and length of every drive that a plan can need, or use the cache.

    Those are the drives to and from each school and yard (`hubs`), and within each of `groups`,
    which lists the stops of one school or of schools that share trips. Both hold indexes into
    `locations`. Only the drives that `store` lacks are searched for.
    """
    ids = list(map(location_id, locations))
    first_indexes: dict[LocationId, int] = {}
    first_equal = np.array(
        [first_indexes.setdefault(each, index) for index, each in enumerate(ids)]
    )
    origins_done = 0

    def table_between(name: str, origins: list[int], destinations: list[int]) -> Array:
        """Return a table of the seconds and meters to drive from every origin to every destination.

        Both are indexes into `locations`, the points where a bus pulls up. The table is cached.
        """
        nonlocal origins_done
        distinct_origins, rows = np.unique(first_equal[origins], return_inverse=True)
        distinct_destinations, columns = np.unique(first_equal[destinations], return_inverse=True)
        sources = {ids[index]: locations[index] for index in distinct_origins.tolist()}
        targets = {ids[index]: locations[index] for index in distinct_destinations.tolist()}

        def on_progress(share: float) -> None:
            progress.checkpoint((origins_done + share * len(origins)) / len(locations))

        cells = store.table(name, router, sources, targets, on_progress)
        origins_done += len(origins)
        return cells.take(rows, axis=0).take(columns, axis=1)

    from_hubs = table_between("hubs", hubs, list(range(len(locations))))
    to_hubs = np.empty_like(from_hubs)
    to_hubs[:, hubs] = from_hubs[:, hubs].swapaxes(0, 1)
    within_groups = [np.empty((0, 2), np.float32)]
    for number, members in enumerate(groups):
        cells = table_between(f"group{number}", members, hubs + members)
        to_hubs[:, members] = cells[:, : len(hubs)].swapaxes(0, 1)
        within_groups.append(cells[:, len(hubs) :].reshape(-1, 2))
    return DriveTables(from_hubs, to_hubs, np.concatenate(within_groups))
