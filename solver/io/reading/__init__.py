"""Read a district from the tables that planners have. One reader serves every front end.

The reader works in two halves. `layout.py` decides what each table and column holds, and
`reader.py` builds a district from their rows. Every step reports to one `ReadingReport`
what it assumed, merged, left out or wants the user to check.
"""

from solver.io.reading.apply.reader import Reading, read_tables_into_district
from solver.io.reading.choices import Choices
from solver.io.reading.inputs import read_district, read_paths

__all__ = ["Choices", "Reading", "read_district", "read_paths", "read_tables_into_district"]
