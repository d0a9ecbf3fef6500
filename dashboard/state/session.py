"""From the ids that a browser holds to the things that they name."""

from dataclasses import replace
from functools import lru_cache, partial
from threading import RLock
from typing import Any, NotRequired, TypedDict

from flask import current_app

from dashboard.jobs.bound import Prover
from dashboard.jobs.documents import Printer
from dashboard.jobs.trade_off import latest_trade_off
from dashboard.jobs.trials import Turns
from dashboard.preferences import Preferences
from dashboard.state.samples import sample_in
from dashboard.state.search import Entry, entries_of
from dashboard.state.shown_plan import ShownPlan
from dashboard.storage import Workspace
from dashboard.storage.scenarios import ScenarioEntry
from solver.model.district import District, Period
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.reports.report_data import ReportData, why_not_comparable
from solver.students.stage import with_stops
from solver.travel import Travel, travel_for

_loading = RLock()


class Opened(TypedDict):
    """A district, and one of its scenarios if it has any."""

    district: int
    edition: int
    scenario: int | None
    revision: int
    by_edit: NotRequired[bool]
    """An edit keeps the trips' ids, so the selection outlives it."""


class View(Opened):
    """What the page shows of it."""

    stage: str | None
    period: Period | None
    preferences: dict[str, Any]


def workspace() -> Workspace:
    current: Workspace = current_app.extensions["workspace"]
    return current


def prover() -> Prover:
    current: Prover = current_app.extensions["prover"]
    return current


def open_in_workspace(district: int | None = None, scenario: int | None = None) -> Opened:
    """Open these, or else the newest that there are, and remember them for the next visit."""
    store = workspace()
    with _loading:
        if not store.districts.entries():
            sample_in(store)
    districts = store.districts.entries()
    entry = districts.get(district or 0) or next(iter(districts.values()))
    scenarios = store.scenarios.entries(entry.id, scenario)
    saved = scenarios.get(scenario or 0) or next(iter(scenarios.values()), None)
    store.notes.put("opened", {"district": entry.id, "scenario": saved.id if saved else None})
    if saved and not saved.draft:
        store.notes.put(f"plan of {entry.id}", {"scenario": saved.id})
    return Opened(
        district=entry.id,
        edition=entry.edition,
        scenario=saved.id if saved else None,
        revision=saved.revision if saved else 0,
    )


def preferences() -> Preferences:
    return Preferences(**workspace().notes.get("preferences"))


def district_of(opened: Opened) -> District:
    with _loading:
        return _district(workspace(), opened["district"], opened["edition"])


def scenario_of(opened: Opened) -> Scenario | None:
    with _loading:
        if opened["scenario"] is None:
            return None
        return _scenario(workspace(), opened["scenario"], opened["revision"], opened["edition"])


def placed_district(opened: Opened, rules: Rules) -> District:
    """The open district with stops for any roster: the open plan's, if those still hold."""
    district = district_of(opened)
    scenario = scenario_of(opened) if district.roster else None
    return with_stops(district, rules, earlier=scenario.district if scenario else None)


def shown_plan(view: View | None) -> ShownPlan | None:
    """The plan on screen, if there is one. Callbacks that fire together share one load."""
    if not view or view["scenario"] is None or view["period"] is None:
        return None
    with _loading:
        return _showing(
            workspace(),
            view["district"],
            view["scenario"],
            view["revision"],
            view["edition"],
            view["stage"],
            view["period"],
            Preferences(**view["preferences"]),
        )


def saved_scenario(opened: Opened, entry: ScenarioEntry) -> Opened:
    """Another scenario of the open district."""
    return Opened(
        district=opened["district"],
        edition=opened["edition"],
        scenario=entry.id,
        revision=entry.revision,
    )


def search_entries(view: View) -> list[Entry]:
    """Those of the plan on screen, or without one of the district."""
    with _loading:
        return _search_entries(
            workspace(),
            view["district"],
            view["edition"],
            view["scenario"],
            view["revision"],
            view["stage"],
        )


@lru_cache(maxsize=1)
def _search_entries(
    store: Workspace,
    district: int,
    edition: int,
    scenario: int | None,
    revision: int,
    stage: str | None,
) -> list[Entry]:
    if scenario is None:
        return entries_of(_district(store, district, edition), None)
    shown = _scenario(store, scenario, revision, edition).up_to(stage)
    return entries_of(shown.district, shown.plan)


def baseline_of(opened: Opened) -> Scenario | None:
    """The district's baseline, unless that is the open scenario itself."""
    for entry in workspace().scenarios.entries(opened["district"]).values():
        if entry.is_baseline and entry.id != opened["scenario"]:
            return scenario_of(saved_scenario(opened, entry))
    return None


def report_data(view: View, *, show_stops: bool = False) -> ReportData:
    """The plan on screen, for a document. A baseline that cannot be compared is left out."""
    shown, baseline = shown_plan(view), baseline_of(view)
    if shown is None:
        raise InputError("There is no plan yet. Press Solve first.")
    if baseline and why_not_comparable(shown.scenario, baseline):
        baseline = None
    scenario = workspace().bounds.added_to(shown.scenario)
    latest = latest_trade_off(workspace(), view["district"])
    if latest.holds_for(scenario) and not scenario.trade_off:
        scenario = replace(scenario, trade_off=latest.points)
    return ReportData(scenario, shown.preferences, baseline, show_stops)


@lru_cache(maxsize=2)
def _district(store: Workspace, district: int, _edition: int) -> District:
    return store.districts.load(district)


@lru_cache(maxsize=6)
def _scenario(store: Workspace, scenario: int, _revision: int, _edition: int) -> Scenario:
    return store.scenarios.load(scenario)


@lru_cache(maxsize=6)
def _showing(
    store: Workspace,
    district: int,
    scenario: int,
    revision: int,
    edition: int,
    stage: str | None,
    period: Period,
    chosen: Preferences,
) -> ShownPlan:
    shown = _scenario(store, scenario, revision, edition).up_to(stage)
    return ShownPlan(shown, period, chosen, partial(_travel, store, district))


def travel_of(opened: Opened, district: District, rules: Rules) -> Travel:
    """Shared by all plans with this data and these rules, so that a route is read only once."""
    return _travel(workspace(), opened["district"], district, rules)


@lru_cache(maxsize=3)
def _travel(_store: Workspace, _number: int, district: District, rules: Rules) -> Travel:
    return travel_for(district, rules)


def trial_turns() -> Turns:
    current: Turns = current_app.extensions["trials"]
    return current


def printer() -> Printer:
    current: Printer = current_app.extensions["printer"]
    return current


def is_made_for(scenario: Scenario, district: District) -> bool:
    """Whether it was made for this data. How far bells may move does not change a plan."""

    def data(own: District) -> tuple[Any, ...]:
        schools = [
            replace(school, earlier_minutes=None, later_minutes=None) for school in own.schools
        ]
        riders = own.roster.digest if own.roster else own.stops
        return schools, riders, own.yard, own.yards, own.fleet, own.streets

    return data(district) in (data(scenario.district), data(scenario.district_as_given))
