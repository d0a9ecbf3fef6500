"""The largest input that Bellroute reads. Anything larger is refused."""

FILE_BYTES = 50_000_000
UNPACKED_BYTES = 500_000_000
"""The total size of the files in a zip archive or a workbook, once unpacked."""
ARCHIVED_FILES = 2_000
XML_DEPTH = 100
"""How many levels deep the elements of a workbook or a KML file may be nested."""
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
