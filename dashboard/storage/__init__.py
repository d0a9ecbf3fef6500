"""The workspace: districts, their scenarios' versions and history, and runs, in one SQLite file."""

from pathlib import Path

import platformdirs

from dashboard.storage.bounds import Bounds
from dashboard.storage.database import Database
from dashboard.storage.districts import Districts
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import History
from dashboard.storage.notes import Notes
from dashboard.storage.runs import Runs
from dashboard.storage.scenarios import Scenarios
from dashboard.storage.versions import Versions


def default_folder() -> Path:
    return platformdirs.user_data_path("bellroute", appauthor=False)


class Workspace:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        database = Database(folder / "workspace.sqlite3")
        self.versions = Versions(database)
        self.districts = Districts(database, self.versions)
        self.scenarios = Scenarios(database, self.versions)
        self.history = History(database)
        self.runs = Runs(database)
        self.bounds = Bounds(database)
        self.notes = Notes(database)

    def saved_scenario(self, district: int, opened: int | None) -> ScenarioEntry:
        """The open scenario, or if that is a draft, the saved one that it was made from."""
        entries = self.scenarios.entries(district, opened)
        entry = entries.get(opened or 0)
        saved = {number: entry for number, entry in entries.items() if not entry.draft}
        numbers = opened, entry and entry.source, *saved
        return next(saved[number] for number in numbers if number in saved)

    def todays_plan(self, district: int, opened: int | None) -> ScenarioEntry | None:
        """The baseline, or else the `saved_scenario` if it has a plan."""
        entry = self.districts.baseline(district) or self.saved_scenario(district, opened)
        return entry if entry.buses else None
