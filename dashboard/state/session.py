"""From the ids that a browser holds to the things that they name."""

from dataclasses import replace
from functools import lru_cache
from threading import RLock
from typing import Any, TypedDict

from flask import current_app

from dashboard.editing import Editor, forget_travel, newest_if_gone, travel_of
from dashboard.jobs.bound import Prover
from dashboard.jobs.documents import Printer
from dashboard.jobs.trade_off import latest_trade_off
from dashboard.jobs.trials import Turns
from dashboard.preferences import Preferences
from dashboard.state.search import Entry, entries_of
from dashboard.state.shown_plan import ShownPlan
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from solver.model.district import District, Period
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.reports.report_data import ReportData, why_not_comparable

EARLIER_STAGE = (
    "This is an earlier stage of the plan, which is only to look at. Go back to the final plan, or "
    "save this stage as a scenario."
)
_loading = RLock()


class Opened(TypedDict):
    """The version of a scenario that a page draws."""

    district: int
    scenario: int
    version: int
    edition: str
    """It changes whenever the scenario or its district is renamed, or the baseline changes."""


class View(Opened):
    """What the page shows of it."""

    stage: str | None
    """An earlier stage of the plan, or None for the plan itself."""
    period: Period | None
    preferences: dict[str, Any]


class Same:
    """A cache key by identity, since hashing a city's roster takes longer than most uses of it."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def __hash__(self) -> int:
        return id(self.scenario)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.scenario is self.scenario


def workspace() -> Workspace:
    current: Workspace = current_app.extensions["workspace"]
    return current


def editor() -> Editor:
    return Editor(workspace())


def prover() -> Prover:
    current: Prover = current_app.extensions["prover"]
    return current


def trial_turns() -> Turns:
    current: Turns = current_app.extensions["trials"]
    return current


def printer() -> Printer:
    current: Printer = current_app.extensions["printer"]
    return current


def preferences() -> Preferences:
    return Preferences(**workspace().notes.get("preferences"))


def version_of(opened: Opened) -> Scenario:
    """Load the version that the page draws, whether or not it has a plan."""
    entry = workspace().scenarios.entry(opened["scenario"])
    return newest_if_gone(workspace(), entry, opened["version"])


def newest_of(opened: Opened) -> Scenario:
    """Load the newest version of the page's scenario, which the page may not have seen yet."""
    return workspace().scenarios.load(opened["scenario"])


def district_of(opened: Opened) -> District:
    return version_of(opened).district


def scenario_of(opened: Opened) -> Scenario | None:
    """Load the version that the page draws, if it has a plan."""
    version = version_of(opened)
    return version if version.has_plan else None


def listed_version(entry: ScenarioEntry) -> Scenario:
    return newest_if_gone(workspace(), entry, entry.drawn_version)


def view_of(entry: ScenarioEntry, period: Period | None, chosen: dict[str, Any]) -> View:
    """Make a view of another scenario's plan, or of the baseline."""
    return View(
        district=entry.district,
        scenario=entry.id,
        version=entry.drawn_version,
        edition="",
        stage=None,
        period=period,
        preferences=chosen,
    )


def shown_plan(view: View | None) -> ShownPlan | None:
    """The plan on screen, if there is one. Callbacks that fire together share one load."""
    if not view or view["period"] is None or (scenario := scenario_of(view)) is None:
        return None
    with _loading:
        chosen = Preferences(**view["preferences"])
        return _showing(Same(scenario), view["stage"], view["period"], chosen)


@lru_cache(maxsize=6)
def _showing(version: Same, stage: str | None, period: Period, chosen: Preferences) -> ShownPlan:
    return ShownPlan(version.scenario.up_to(stage), period, chosen, travel_of)


def search_entries(view: View) -> list[Entry]:
    """List what the search box can find in the version and stage on screen."""
    with _loading:
        return _search_entries(Same(version_of(view)), view["stage"])


@lru_cache(maxsize=1)
def _search_entries(version: Same, stage: str | None) -> list[Entry]:
    return entries_of(version.scenario.up_to(stage))


def forget_loaded() -> None:
    """Drop what the server holds in memory, after a district has been deleted."""
    _showing.cache_clear()
    _search_entries.cache_clear()
    forget_travel()


def baseline_of(opened: Opened) -> Scenario | None:
    """Load the district's baseline, unless that is just what the scenario now holds."""
    baseline = workspace().districts.baseline(opened["district"])
    if baseline is None or baseline == workspace().scenarios.entry(opened["scenario"]):
        return None
    return listed_version(baseline)


def plan_to_print(view: View) -> Scenario:
    """Load the newest plan of the page's scenario, so that no document is out of date."""
    scenario = newest_of(view)
    if not scenario.has_plan:
        raise InputError("There is no plan yet. Press Solve first.")
    if view["stage"]:
        raise InputError(EARLIER_STAGE)
    return workspace().bounds.added_to(scenario)


def report_data(view: View, *, show_stops: bool = False) -> ReportData:
    """Gather what a document needs. A baseline that cannot be compared is left out."""
    scenario, baseline = plan_to_print(view), baseline_of(view)
    if baseline and why_not_comparable(scenario, baseline):
        baseline = None
    latest = latest_trade_off(workspace(), view["district"])
    if latest.holds_for(scenario) and not scenario.trade_off:
        scenario = replace(scenario, trade_off=latest.points)
    return ReportData(scenario, Preferences(**view["preferences"]), baseline, show_stops)
