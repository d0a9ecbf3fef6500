"""Saved districts, scenarios and runs, in one SQLite file."""

from pathlib import Path

import platformdirs

from dashboard.storage.bounds import Bounds
from dashboard.storage.database import Database
from dashboard.storage.districts import Districts
from dashboard.storage.notes import Notes
from dashboard.storage.runs import Runs
from dashboard.storage.scenarios import Scenarios


def default_folder() -> Path:
    return platformdirs.user_data_path("bellroute", appauthor=False)


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        database = Database(folder / "workspace.sqlite3")
        self.districts = Districts(database)
        self.scenarios = Scenarios(database)
        self.runs = Runs(database)
        self.bounds = Bounds(database)
        self.notes = Notes(database)
