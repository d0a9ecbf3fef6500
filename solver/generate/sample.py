"""What the samples' generators have in common."""

import tempfile
from pathlib import Path

from solver.generate.rosters import add_houses, roster_files
from solver.io.district_tables import district_files
from solver.model.district import District
from solver.travel.streets.osm import OsmData

SEED = 11


def files_of(
    district: District, streets: OsmData, families: int, zones: dict[str, float]
) -> dict[str, bytes]:
    """The contents of a sample's folder, by path. `zones` has the walk zones by level."""
    houses = add_houses(streets, district, families, SEED)
    roster = roster_files(district, houses, lambda name: zones.get(name.split()[-1]), SEED)
    with tempfile.TemporaryDirectory() as scratch:
        extract = Path(scratch, "streets.osm.pbf")
        streets.write(extract)
        return {**district_files(district), **roster, extract.name: extract.read_bytes()}
