"""What the samples' generators have in common."""

import tempfile
from pathlib import Path

from solver.io.district_tables import district_files
from solver.model.district import District
from solver.travel.streets.osm import OsmData


def files_of(district: District, streets: OsmData) -> dict[str, bytes]:
    """The contents of a sample's folder, by name."""
    with tempfile.TemporaryDirectory() as scratch:
        extract = Path(scratch, "streets.osm.pbf")
        streets.write(extract)
        return {**district_files(district), extract.name: extract.read_bytes()}
