"""A shared server whose district has something for every route and callback to act on."""

import sqlite3
from contextlib import closing
from datetime import timedelta

from dashboard.access import Role
from dashboard.covering import CoverRequest, make_covers
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.sweep import SweepJob
from dashboard.jobs.trade_off import TradeOffJob, latest_trade_off
from dashboard.jobs.ways_to_save import WaysToSaveJob, latest_ways
from dashboard.pages import PAGES
from dashboard.state.session import clear_server_caches
from dashboard.storage.scenarios import TRIAL
from solver import Rules
from solver.commands.road_notes import AddRoadNote
from solver.commands.streets import CloseStreet
from solver.commands.students import ChangeStudent, RemoveStudent
from solver.model.road_notes import RoadNote
from solver.model.scenario import Scenario
from solver.travel.streets.closures import Roads
from solver.travel.streets.osm import OsmData
from tests.dashboard.roles.page import Page, callbacks_of
from tests.dashboard.service.office import START, Office
from tests.dashboard.signing_in import client_as, shared_app
from tests.dashboard.tabs import QUICK
from tests.dashboard.village import STUDENTS, village
from tests.solver.students.rosters import grid, on_streets
from tests.solver.travel.streets.networks import point

PLANTED = "90817263", "Zebulon Xanthos", "4471 Quagga Way"
"""The id, name and address of a child at Birch School. The school staff work at Alder School."""
PLANTED_NOTE = "Carries an epinephrine pen"


class SharedDistrict(Office):
    """A plan in service, a cover, a waiting issue, a changed draft, what-ifs, and each role."""

    def __init__(self, folder):
        district = on_streets(village([*STUDENTS, (*PLANTED, 300, 15, "B")]), grid(), folder)
        super().__init__(folder, Scenario(district, Rules(capacity=4, max_stop_students=3), QUICK))
        tab, store = self.tab, self.workspace
        self.child = tab.student(PLANTED[0]).key
        store.notes.put("preferences", {"bound_seconds": 0})
        self.what_if, self.deleted = tab.copy(), tab.copy()
        store.scenarios.delete(self.deleted.number)
        tab.do(ChangeStudent(self.child, note=PLANTED_NOTE))
        self.in_service = self.issue(START, accepts=True)
        self.covered_day = START + timedelta(1)
        request = CoverRequest(self.district, ["1"], self.covered_day, self.covered_day, "first", 1)
        [self.cover] = make_covers(self.service, request)
        tab.do(RemoveStudent(tab.student("Hal Roe").key))
        self.waiting = self.issue(START + timedelta(7), accepts=True)
        tab.do(ChangeStudent(tab.student("Ada Quill").key, note="Waits on the porch"))

        self._search(tab.copy())
        self.closure = Roads(OsmData.read(district.streets.data)).closure_of_block(point(500, 200))
        self.road_note = RoadNote("sidewalk", "Ash St", "line", (point(400, 0), point(600, 0)))
        tab.do(CloseStreet(self.closure))
        tab.do(AddRoadNote(self.road_note))
        self.trial = store.scenarios.add(
            self.district, tab.scenario, draft=TRIAL, source=tab.number
        )

        self.app = shared_app(store, takes_paths=True)
        self.callbacks = callbacks_of(self.app)
        self.clients = {
            role: client_as(self.app, role, None, self.district, [tab.school("A")]) for role in Role
        }
        self.staff = store.accounts.named(f"The {Role.SCHOOL_STAFF}")
        self.clients[None] = self.app.server.test_client()
        self.page = self._planners_page()
        store.notes.put("opened", {})  # so that whoever looks first has something to store
        self._file, self._saved = folder / "workspace.sqlite3", None
        self._first_rows = self.stored()
        self._saved = self._file.read_bytes()

    def call(self, role, page, name, pressed=None):
        """Call a callback as this role, and apply its answer to the page."""
        body = page.request(self.callbacks[name], pressed)
        answer = self.clients[role].post("/_dash-update-component", json=body)
        page.take_in(answer.json if answer.is_json else {})
        return answer

    def queue_a_solve(self):
        queue_job(self.workspace, self.tab.number, SolveJob(Rules(), QUICK))

    def stored(self):
        """Return the rows of each table, by its name."""
        if self._saved and self._file.read_bytes() == self._saved:
            return self._first_rows
        with closing(sqlite3.connect(self._file)) as connection:
            names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            return {
                name: connection.execute(f"SELECT * FROM {name}").fetchall()
                for [name] in names.fetchall()
                if name != "sqlite_sequence"
            }

    def changed_since(self, before):
        """Name the tables that differ from an earlier result of `stored`."""
        now = self.stored()
        return {name for name in now | before if now.get(name) != before.get(name)}

    def reset(self):
        """Put back everything that was stored at the start."""
        if self.changed_since(self._first_rows) & {"versions", "chunks"}:
            self.workspace.versions.clear_cache()  # the versions' ids will be given out again
            clear_server_caches()
        self._file.write_bytes(self._saved)

    def _search(self, tab):
        """Run each search whose results a planner can open, and keep one result of each."""
        rules = tab.scenario.rules
        tab.another().run(SweepJob(rules, QUICK, "capacity", 1, [], [], [8, 8, 1]))
        tab.another().run(TradeOffJob(rules, QUICK))
        self.trade_off_plans = list(latest_trade_off(self.workspace, self.district).drafts)
        tab.another().run(WaysToSaveJob(QUICK, None))
        self.way = latest_ways(self.workspace, self.district).result.ways[-1].figures.fingerprint

    def _planners_page(self):
        """Return a page with the draft open, and with the components of every other page."""
        page, planner = Page(), self.clients[Role.PLANNER]
        page.draw(planner.get("/_dash-layout").json)
        self.view = planner.post("/_view", json={"scenario": self.tab.number}).json["view"]
        for store in "view", "opened", "mapped-view":
            page.set(store, data=self.view)
        for name in PAGES:
            page.set("page", value=name)
            self.call(Role.ADMINISTRATOR, page, "pages.open_page")
            page.set("other-page", children=None)
        return page
