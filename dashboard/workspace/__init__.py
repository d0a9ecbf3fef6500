"""Saved districts, scenarios and runs, in one SQLite file."""

from pathlib import Path

import platformdirs

from dashboard.workspace.bounds import Bounds
from dashboard.workspace.database import Database
from dashboard.workspace.districts import Districts
from dashboard.workspace.notes import Notes
from dashboard.workspace.runs import Runs
from dashboard.workspace.scenarios import Scenarios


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
