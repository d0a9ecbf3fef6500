"""Turn the ids that a browser holds into the things that they name.

Most of these functions work only while the server is handling a request.
"""

from dataclasses import replace
from datetime import date
from functools import lru_cache
from threading import RLock
from typing import Any, TypedDict

from flask import current_app, g

from dashboard.access import OWNER, NotAllowedError, Person, Right
from dashboard.editing import Editor, clear_edit_caches, load_version_or_newest, shared_travel
from dashboard.jobs.bound import Prover
from dashboard.jobs.documents import Printer
from dashboard.jobs.on_time_cost import latest_on_time_cost
from dashboard.jobs.trade_off import latest_trade_off
from dashboard.jobs.trials import TrialQueue, clear_trial_cache
from dashboard.jobs.ways_to_save import latest_ways
from dashboard.preferences import Preferences
from dashboard.service import Service
from dashboard.state.dates import TODAY
from dashboard.state.days import closest_day, parse_day
from dashboard.state.lookup import look_up
from dashboard.state.search import SearchEntry, build_search_entries
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from dashboard.storage import Workspace
from dashboard.storage.entries import ScenarioEntry
from solver.evaluation.on_time_cost import holds_for
from solver.evaluation.ways import is_about
from solver.model.days import Day
from solver.model.district import District, Period
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.reports.report_data import ReportData

EARLIER_STAGE_MESSAGE = (
    "You are viewing an earlier stage of the plan, which cannot be edited or printed. Go back to "
    "the final plan, or save this stage as a scenario."
)
READ_ONLY_MESSAGE = (
    "You are looking up a date, which is read only. Open the draft to make a change."
)
_cache_lock = RLock()


class Opened(TypedDict):
    """The ids of the district, scenario and version that a page draws."""

    district: int
    scenario: int
    version: int
    edition: str
    """A hash that changes when the scenario or its district is renamed, or the baseline changes."""
    date: str | None
    """`TODAY` or an ISO date, if the version is the one issued for it. `scenario` is the draft."""
    cover: bool
    """Whether the version is that date's cover, and not its regular plan."""


class View(Opened):
    """An open version, with the stage, day and period that the page shows, and its preferences."""

    stage: str | None
    """The name of an earlier stage of the solve, or None for the final plan."""
    day: str | None
    """The kind of day, for `day_of`. It is None if all days are alike, or there is no plan."""
    period: Period | None
    """Morning or afternoon, or None if there is no plan."""
    preferences: dict[str, Any]


class _ByIdentity:
    """Wraps a scenario as a cache key that is compared by identity.

    Hashing a city's roster would take longer than most uses of it.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def __hash__(self) -> int:
        return id(self.scenario)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.scenario is self.scenario


def current_person() -> Person:
    """Return the person who made the request, whom the guard has put in `g`.

    Raise `NotAllowedError` if nobody is signed in.
    """
    person: Person | None = g.get("person", None if current_app.config.get("IS_SHARED") else OWNER)
    if person is None:
        raise NotAllowedError("Sign in first.")
    return person


def workspace() -> Workspace:
    """Return the server's database, with only the rights of the person who made the request."""
    owners: Workspace = current_app.extensions["workspace"]
    return owners.for_person(current_person())


def may_edit() -> bool:
    """Tell whether the person who made the request may change plans and data."""
    return current_person().may(Right.EDIT)


def editor() -> Editor:
    """Return the object that previews, saves and undoes edits to the stored scenarios."""
    return Editor(workspace())


def service() -> Service:
    """Return the object that issues plans, and knows which is in service when."""
    return Service(workspace())


def refuse_read_only(opened: Opened) -> None:
    """Raise `InputError` if the page shows a looked-up date or a cover, or is a dispatcher's."""
    current_person().require(Right.EDIT)
    if opened.get("cover") or opened.get("date") not in (None, TODAY):
        raise InputError(READ_ONLY_MESSAGE)


def prover() -> Prover:
    """Return the server's `Prover`, which proves lower bounds on the number of buses."""
    current_person().require(Right.EDIT)  # it stores them with the owner's rights
    current: Prover = current_app.extensions["prover"]
    return current


def trial_queue() -> TrialQueue:
    """Return the queue that lets one quick solve, to try the solver's weights, run at a time."""
    current_person().require(Right.EDIT)
    current: TrialQueue = current_app.extensions["trials"]
    return current


def printer() -> Printer:
    """Return the server's `Printer`, which makes documents in the background."""
    current_person().require(Right.READ)
    current: Printer = current_app.extensions["printer"]
    return current


def preferences() -> Preferences:
    """Load the planner's preferences from the workspace."""
    return Preferences(**workspace().notes.get("preferences"))


def load_drawn_version(opened: Opened) -> Scenario:
    """Load the version of the scenario that is on screen, whether or not it has a plan.

    `opened` has the ids of the district, scenario and version that the browser shows.
    """
    entry = workspace().scenarios.entry(opened["scenario"])
    return load_version_or_newest(workspace(), entry, opened["version"])


def load_newest_version(opened: Opened) -> Scenario:
    """Load the newest version of the scenario open in the browser, which may show an older one."""
    return workspace().scenarios.load(opened["scenario"])


def district_of(opened: Opened) -> District:
    """Load the district's data from the scenario version that is open in the browser (`opened`)."""
    return load_drawn_version(opened).district


def load_drawn_if_solved(opened: Opened) -> Scenario | None:
    """Load the scenario version that is open in the browser, or return None if it has no plan."""
    scenario = load_drawn_version(opened)
    return scenario if scenario.has_plan else None


def load_entry_version(entry: ScenarioEntry) -> Scenario:
    """Load the scenario that `entry`, a summary row in the list of scenarios, stands for.

    It is loaded as of the last change to its data or plan. Later versions, which changed only its
    settings, are ignored.
    """
    return load_version_or_newest(workspace(), entry, entry.drawn_version)


def day_of(view: View) -> Day | None:
    """Return the kind of day on screen, or None if all days are alike or there is no plan."""
    return parse_day(view.get("day"))


def view_of(entry: ScenarioEntry, period: Period | None, preference_values: dict[str, Any]) -> View:
    """Return the ids and display choices needed to draw a scenario that is not the open one.

    They select its final plan, on its usual day, in this `period` (morning or afternoon).
    """
    return View(
        district=entry.district,
        scenario=entry.id,
        version=entry.drawn_version,
        edition="",
        date=None,
        cover=False,
        stage=None,
        day=None,
        period=period,
        preferences=preference_values,
    )


def shown_plan(view: View | None) -> ShownPlan | None:
    """Return the plan on screen, or None if there is no plan.

    `view` says what the browser shows: which version of which scenario, after which stage of the
    solve, on which day, and morning or afternoon. Callbacks that fire together share one result.
    """
    if not view or view["period"] is None:
        return None
    scenario = load_drawn_if_solved(view)
    if scenario is None:
        return None
    with _cache_lock:
        display = Preferences(**view["preferences"])
        week = _cached_shown_week(_ByIdentity(scenario), view["stage"])
        day = closest_day(week.days, day_of(view))
        return _cached_shown_plan(week, day, view["period"], display)


@lru_cache(maxsize=6)
def _cached_shown_plan(
    week: ShownWeek, day: Day, period: Period, display: Preferences
) -> ShownPlan:
    """Return the morning or afternoon of one day of a plan, ready to draw."""
    return ShownPlan(week, day, period, display)


def shown_week(view: View) -> ShownWeek:
    """Return the whole week of the scenario on screen, whether or not it has a plan."""
    scenario = load_drawn_version(view)
    with _cache_lock:
        return _cached_shown_week(_ByIdentity(scenario), view["stage"])


@lru_cache(maxsize=12)
def _cached_shown_week(version: _ByIdentity, stage: str | None) -> ShownWeek:
    """Return a scenario version's week, with the figures that all of its days share.

    It is the plan as it was after this `stage` of the solve, or else the final plan.
    """
    return ShownWeek(version.scenario.up_to(stage), shared_travel)


def search_entries(view: View) -> list[SearchEntry]:
    """List what the search box can find in the scenario on screen, which `view` identifies."""
    with _cache_lock:
        return _cached_search_entries(shown_week(view), day_of(view))


@lru_cache(maxsize=12)
def _cached_search_entries(week: ShownWeek, day: Day | None) -> list[SearchEntry]:
    """List what the search box can find in a scenario while this day is on screen."""
    return build_search_entries(week.scenario.on(closest_day(week.days, day)))


def clear_server_caches() -> None:
    """Clear the cached plans, search entries and travel times, after a district is deleted."""
    _cached_shown_plan.cache_clear()
    _cached_shown_week.cache_clear()
    _cached_search_entries.cache_clear()
    clear_edit_caches()
    clear_trial_cache()


def baseline_of(opened: Opened) -> Scenario | None:
    """Load the plan that is marked for comparisons in the district open in the browser.

    Return None if there is none, or if it is exactly what the open scenario now holds.
    """
    baseline = workspace().districts.baseline(opened["district"])
    if baseline is None:
        return None
    if opened.get("date"):
        is_on_screen = load_entry_version(baseline).stages == load_drawn_version(opened).stages
    else:
        is_on_screen = baseline == workspace().scenarios.entry(opened["scenario"])
    return None if is_on_screen else load_entry_version(baseline)


def plan_to_print(view: View) -> Scenario:
    """Load the plan on screen as it is now, so that no document is out of date.

    It comes with its best lower bound on buses. Raise `InputError` if it has no plan, or if `view`
    (what the browser shows) is of an earlier stage of the solve.
    """
    return _plan_and_start(view)[0]


def _plan_and_start(view: View) -> tuple[Scenario, date | None]:
    """Return `plan_to_print`, with the date on which it takes effect, or None if it is a draft."""
    if view.get("cover"):
        raise InputError(
            "This is a cover. Print its papers on the Cover page, or show the regular plan."
        )
    if value := view.get("date"):
        running = look_up(service(), view["district"], value).running
        scenario, starts = service().load(running), running.since
        return workspace().bounds.with_stored_bound(scenario), starts
    entry = workspace().scenarios.entry(view["scenario"])
    scenario = load_version_or_newest(workspace(), entry, entry.version)
    if not scenario.has_plan:
        raise InputError("There is no plan yet. Press Solve first.")
    if view["stage"]:
        raise InputError(EARLIER_STAGE_MESSAGE)
    return workspace().bounds.with_stored_bound(scenario), service().starts(entry)


def report_data(view: View, *, show_stops: bool = False) -> ReportData:
    """Gather what a document about the plan on screen (`view`) needs.

    That is the plan, the plan marked for comparisons, and any comparison of fleet sizes, of on-time
    targets or of ways to save. `show_stops` is whether the school board's pages may show where
    stops are, and name them.
    """
    scenario, starts = _plan_and_start(view)
    baseline = baseline_of(view)
    trade_off = latest_trade_off(workspace(), view["district"])
    if trade_off.holds_for(scenario) and not scenario.trade_off:
        scenario = replace(scenario, trade_off=trade_off.points)
    display = Preferences(**view["preferences"])
    on_time_cost = latest_on_time_cost(workspace(), view["district"])
    if on_time_cost and holds_for(on_time_cost.curve, scenario, display):
        scenario = replace(scenario, on_time_curve=on_time_cost.curve)
    ways = latest_ways(workspace(), view["district"])
    if ways and is_about(ways.result, scenario):
        scenario = replace(scenario, ways_to_save=ways.result)
    office = workspace().districts.office(view["district"])
    return ReportData(scenario, display, baseline, show_stops, starts=starts, office=office)
