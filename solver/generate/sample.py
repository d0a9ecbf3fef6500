"""Turn a made-up district and its streets into the files of a sample's folder."""

from solver.generate.rosters import add_houses, roster_files
from solver.io.district_tables import district_files
from solver.model.district import District
from solver.runtime.scratch import scratch_folder
from solver.travel.streets.osm import OsmData

SEED = 11


def sample_folder_files(
    district: District,
    streets: OsmData,
    families: int,
    walk_zone_miles: dict[str, float],
    dead_end_weight: float = 1,
    *,
    has_week: bool = False,
) -> dict[str, bytes]:
    """Return a made-up district's files by path: its tables, a roster and its street map.

    It adds a house to `streets` for each of the roster's `families`, and a few daycares.
    `walk_zone_miles` gives the distance within which students walk to school, for each level of
    school, such as "Middle", that has one. A `dead_end_weight` below 1 puts fewer homes in dead
    ends. With `has_week`, the roster's days differ.
    """
    homes, daycares = add_houses(streets, district, families, dead_end_weight, SEED)
    roster = roster_files(district, homes, daycares, walk_zone_miles, SEED, has_week=has_week)
    with scratch_folder() as scratch:
        map_file = scratch / "streets.osm.pbf"
        streets.write(map_file)
        return {**district_files(district), **roster, map_file.name: map_file.read_bytes()}
