"""Read a district from the tables that planners have. One reader serves every front end.

`layout.py` settles what each table and column is, and `reader.py` makes a district of their rows.
Every step writes what it assumed, merged, left out or doubts to one `Account`.
"""

from solver.io.reading.choices import Choices
from solver.io.reading.inputs import read_district, read_paths
from solver.io.reading.reader import Reading, reading_of

__all__ = ["Choices", "Reading", "read_district", "read_paths", "reading_of"]
