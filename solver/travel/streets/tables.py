"""The drives that a plan can need, worked out once and cached.

They are those within each school, and those between every place and every *hub*: a school or the
yard. Never all stops to all stops.
"""

import io
from dataclasses import dataclass

import numpy as np

from solver.model.arrays import Array
from solver.runtime.files import write_files
from solver.runtime.progress import Progress
from solver.travel.streets.cache import key_of
from solver.travel.streets.engine import Engine, Location

ROWS_AT_ONCE = 40
HUBS_AT_ONCE = 8


@dataclass
class DriveTables:
    """Each cell is seconds and metres; NaN where there is no way, or a place is off the streets."""

    near_street: Array
    from_hubs: Array
    to_hubs: Array
    """Both have a row a hub and a column a place."""
    within: Array
    """Each school's square of stops by stops, one after another."""


def drive_tables(
    engine: Engine, locations: list[Location], hubs: Array, groups: list[Array], progress: Progress
) -> DriveTables:
    """`groups` has each school's stops."""
    file = engine.folder / f"{key_of(locations, hubs.tolist(), [g.tolist() for g in groups])}.npz"
    if not file.exists():
        buffer = io.BytesIO()
        np.savez(buffer, **vars(_work_out(engine, locations, hubs, groups, progress)))
        write_files(file.parent, {file.name: buffer.getvalue()})
    with np.load(file) as saved:
        return DriveTables(**saved)


def _work_out(
    engine: Engine, locations: list[Location], hubs: Array, groups: list[Array], progress: Progress
) -> DriveTables:
    places = np.arange(len(locations))
    near = np.array(engine.near_streets(locations))
    searches, done = 8 * len(hubs) + len(places), 0

    def table(origins: Array, destinations: Array, effort: int) -> Array:
        nonlocal done
        progress.checkpoint(min(1, done / searches))
        done += effort
        cells = np.full((len(origins), len(destinations), 2), np.nan, np.float32)
        rows, columns = near[origins], near[destinations]
        if rows.any() and columns.any():
            ends = (
                [locations[place] for place in kept]
                for kept in (origins[rows], destinations[columns])
            )
            cells[np.ix_(rows, columns)] = engine.matrix(*ends)
        return cells

    def batches(members: Array, size: int) -> list[Array]:
        return [members[at : at + size] for at in range(0, len(members), size)]

    some_hubs = batches(hubs, HUBS_AT_ONCE)
    return DriveTables(
        near,
        np.concatenate([table(batch, places, 4 * len(batch)) for batch in some_hubs]),
        np.concatenate(
            [table(places, batch, 4 * len(batch)).swapaxes(0, 1) for batch in some_hubs]
        ),
        np.concatenate(
            [
                table(batch, own, len(batch)).reshape(-1, 2)
                for own in groups
                for batch in batches(own, ROWS_AT_ONCE)
            ]
        ),
    )
