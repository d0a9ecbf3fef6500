"""The largest input that Bellroute reads. Anything larger is refused."""

FILE_BYTES = 50_000_000
GIS_FILE_BYTES = 500_000_000
GIS_SUFFIXES = (
    *(".zip", ".gz", ".gpkg", ".gdb", ".shp", ".dbf"),
    *(".geojson", ".geojsonl", ".geojsons", ".ndjson", ".jsonl"),
)
"""Files with these suffixes may be as large as `GIS_FILE_BYTES`, and not just `FILE_BYTES`."""
TEXT_SUFFIXES = ".csv", ".tsv", ".txt"
"""An address file with one of these suffixes may be that large too, since it is read in batches."""
UNPACKED_BYTES = 500_000_000
"""The size of a workbook's parts, once unpacked."""
UNPACKED_TABLE_BYTES = 200_000_000
"""The size of the archived files that are read whole as tables, once unpacked."""
UNPACKED_GIS_BYTES = 3_000_000_000
"""The size of a GIS file that is clipped as it is read. A shapefile pads every cell with spaces."""
SCENARIO_BYTES = 500_000_000
"""The size of a plan folder's scenario, which holds a whole roster twice, and a street map."""
FEATURES = 2_000_000
"""The points or lines in one layer of such a file."""
ARCHIVED_FILES = 2_000
KML_DEPTH = 100
TABLES = 1_000
COLUMNS = 1_000
ROWS = 200_000
CELLS = 40_000_000
STOPS = 100_000
SCHOOLS = 5_000
STOPS_PER_SCHOOL = 5_000
STUDENTS_PER_STOP = 10_000
BUSES = 10_000
BUS_TYPES = 200
