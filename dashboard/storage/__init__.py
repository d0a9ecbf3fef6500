"""Saved districts, scenarios and runs, in one SQLite file."""

from pathlib import Path

import platformdirs

from dashboard.storage.bounds import Bounds
from dashboard.storage.database import Database
from dashboard.storage.districts import Districts
from dashboard.storage.notes import Notes
from dashboard.storage.runs import Runs
from dashboard.storage.scenarios import ScenarioEntry, Scenarios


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

    def saved_plan(self, district: int, opened: int | None) -> ScenarioEntry | None:
        """The open plan, or if that is a draft, the saved one that was open before it."""
        entries, before = self.scenarios.entries(district), self.notes.get(f"plan of {district}")
        numbers = opened, before.get("scenario"), *entries
        return next((entries[number] for number in numbers if number in entries), None)

    def todays_plan(self, district: int, opened: int | None) -> ScenarioEntry | None:
        """The baseline, or else `saved_plan`."""
        baselines = (own for own in self.scenarios.entries(district).values() if own.is_baseline)
        return next(baselines, None) or self.saved_plan(district, opened)
