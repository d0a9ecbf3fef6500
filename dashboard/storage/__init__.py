"""The workspace: one SQLite file that holds districts, scenarios, their history, and runs."""

from collections.abc import Callable
from copy import copy
from datetime import date
from pathlib import Path

import platformdirs

from dashboard.access import OWNER, Person, Right
from dashboard.storage.accounts import Accounts
from dashboard.storage.bookings import Bookings
from dashboard.storage.bounds import Bounds
from dashboard.storage.covers import Covers
from dashboard.storage.database import Database
from dashboard.storage.districts import Districts
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.events import Events
from dashboard.storage.exports import Exports
from dashboard.storage.history import History
from dashboard.storage.issues import Issues
from dashboard.storage.notes import Notes
from dashboard.storage.runs import Runs
from dashboard.storage.scenarios import Scenarios
from dashboard.storage.told import Told
from dashboard.storage.versions import Versions

DATABASE_FILE = "workspace.sqlite3"


def default_folder() -> Path:
    """Return the folder for the dashboard's database when none is given: the user data folder."""
    return platformdirs.user_data_path("bellroute", appauthor=False)


class Workspace:
    """Everything that the dashboard stores, with one attribute for each kind of record.

    Making one opens the database in `folder`, and creates or upgrades it if necessary. `today`
    gives the date, which decides what is in service. Requests and jobs take theirs from it too.
    It belongs to its owner, who may do anything. A request gets `for_person` instead.
    """

    def __init__(self, folder: Path, today: Callable[[], date] = date.today) -> None:
        self.folder = folder
        self.today = today
        database = Database(folder / DATABASE_FILE)
        self._by_person: dict[Person, Workspace] = {OWNER: self}
        self._open(database, Versions(database))

    def _open(self, database: Database, versions: Versions) -> None:
        """Reach every kind of record through this database, and so with its person's rights."""
        self._database = database
        self.person = database.person
        self.versions = versions.through(database)
        self.districts = Districts(database, self.versions)
        self.scenarios = Scenarios(database, self.versions)
        self.history = History(database)
        self.issues = Issues(database)
        self.bookings = Bookings(database)
        self.covers = Covers(database)
        self.runs = Runs(database)
        self.told = Told(database)
        self.bounds = Bounds(database)
        self.notes = Notes(database)
        self.accounts = Accounts(database)
        self.events = Events(database)
        self.exports = Exports(database)

    def for_person(self, person: Person) -> "Workspace":
        """Return the workspace as one person has it. Only the owner's workspace can give one.

        It raises `NotAllowedError` for whatever their role may not read or write.
        """
        if self.person != OWNER:
            raise self.person.refusal(Right.MANAGE_ACCOUNTS)
        if person not in self._by_person:
            self._by_person.setdefault(person, self._through(self._database.for_person(person)))
        return self._by_person[person]

    def for_school_view(self, district_id: int) -> "Workspace":
        """Return a workspace in which school staff can read, to look up their own district.

        Only `dashboard/school_view.py` may call this. It picks out their own schools' children.
        """
        if district_id != self.person.district:
            self.person.require(Right.READ)
        return self._through(self._database.granting(Right.READ))

    def _through(self, database: Database) -> "Workspace":
        other = copy(self)
        other._open(database, self.versions)
        return other

    def saved_scenario(self, district_id: int, open_scenario_id: int | None) -> ScenarioEntry:
        """Return the open scenario or, if that is only temporary, the one it was made from.

        If neither is a saved scenario of the district, return its newest saved scenario.
        """
        entries = self.scenarios.entries(district_id, open_scenario_id)
        saved = {entry.id: entry for entry in entries.values() if not entry.draft}
        open_entry = entries.get(open_scenario_id or 0)
        source_id = open_entry.source if open_entry else None
        candidate_ids = [open_scenario_id, source_id, *saved]
        return next(saved[scenario_id] for scenario_id in candidate_ids if scenario_id in saved)

    def todays_plan(self, district_id: int, open_scenario_id: int | None) -> ScenarioEntry | None:
        """Return the scenario that stands for the routes driven today, or None if it has no plan.

        That is the one marked as the district's baseline for comparisons. Without one, it is the
        open scenario or, if that is only temporary, the one it was made from.
        """
        baseline = self.districts.baseline(district_id)
        entry = baseline or self.saved_scenario(district_id, open_scenario_id)
        return entry if entry.buses else None
