"""Read a district from the tables that planners have. One reader serves every front end."""

from solver.files.reading.choices import Choices
from solver.files.reading.reader import read_district, read_paths, read_sheets
from solver.files.reading.sheets import sheets_of

__all__ = ["Choices", "read_district", "read_paths", "read_sheets", "sheets_of"]
