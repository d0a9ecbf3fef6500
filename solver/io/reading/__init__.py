"""Read a district from the tables that planners have. One reader serves every front end."""

from solver.io.reading.choices import Choices
from solver.io.reading.reader import read_district, read_paths, read_sheets
from solver.io.reading.sheets import sheets_of

__all__ = ["Choices", "read_district", "read_paths", "read_sheets", "sheets_of"]
