"""Everything that a page shows about its scenario. Only `assets/view.js` fetches and keeps it."""

from collections.abc import Iterable
from contextlib import suppress
from operator import attrgetter
from threading import Lock
from typing import Any, TypedDict

from dashboard.editing import load_version_or_newest
from dashboard.state.days import closest_day, day_value, parse_day
from dashboard.state.samples import find_or_add_sample
from dashboard.state.session import View, load_entry_version, preferences, workspace
from dashboard.state.settings import form_values
from dashboard.storage.database import DiskFullError
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, Period
from solver.model.findings import holding_on
from solver.model.keys import key_from
from solver.model.period_names import period_titles
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted

Options = list[dict[str, str]]
"""The options of a dropdown, each with a "value" and a "label"."""
_sample_lock = Lock()


class Page(TypedDict):
    """The state of a browser page that has one scenario open."""

    view: View
    newest: int
    """The id of the scenario's newest version, which has the drawn version's data and plan."""
    home: int
    """The id of the scenario or, if it is a draft, of the saved scenario that it was made from."""
    choices: dict[str, Options]
    """The options of the district, scenario, stage, day and period choosers, by their ids."""
    settings: dict[str, dict[str, Any]]
    """The values for the sidebar's form."""
    undo: dict[str, Any] | None
    redo: dict[str, Any] | None
    """The line id and title of the change that Undo, or Redo, would act on."""


def open_scenario_page(
    district: int | None = None,
    scenario: int | None = None,
    stage: str | None = None,
    period: Period | None = None,
    day: str | None = None,
) -> Page:
    """Open a scenario, remember it for next time, and return the browser page's state for it.

    `district` and `scenario` are ids. If either is not given or no longer exists, the newest one is
    opened. An empty database first gets the sample district. `stage` names the step of the solve
    whose plan to show, `period` is morning or afternoon, and `day` is the kind of day.
    """
    store = workspace()
    with _sample_lock:
        if not store.districts.entries():
            find_or_add_sample(store)
    districts = store.districts.entries()
    if district not in districts:
        district = next(iter(districts))
    scenarios = store.scenarios.entries(district or 0, scenario)
    entry = scenarios.get(scenario or 0) or next(iter(scenarios.values()))
    opened = {"district": district, "scenario": entry.id}
    if store.notes.get("opened") != opened:
        with suppress(DiskFullError):  # a full disk must not keep the planner from looking
            store.notes.put("opened", opened)
    return build_page(entry, stage, period, day)


def build_page(
    entry: ScenarioEntry, stage: str | None, period: Period | None, day: str | None
) -> Page:
    """Return what a browser page needs to show the newest version of the scenario `entry`.

    It shows the plan after this stage of the solve, in this period (morning or afternoon), if the
    scenario has them, and otherwise the final plan and its first period. It shows the kind of day
    that is closest to `day`.
    """
    store = workspace()
    scenario = load_entry_version(entry)
    baseline = store.districts.baseline(entry.district)
    baseline_label = (baseline.id, baseline.district, baseline.name) if baseline else None
    periods = _periods_of_week(scenario)
    days = _days_to_choose_from(scenario)
    earlier_stages = [earlier_stage.name for earlier_stage in scenario.stages[:-1]]
    view = View(
        district=entry.district,
        scenario=entry.id,
        version=entry.drawn_version,
        edition=key_from(scenario.district.name, entry.name, baseline_label),
        stage=stage if stage in earlier_stages else None,
        day=day_value(closest_day(days, parse_day(day))) if days else None,
        period=period if period in periods else next(iter(periods), None),
        preferences=preferences().model_dump(),
    )
    line_to_undo, line_to_redo = store.history.next_undo_and_redo(entry.id)
    return Page(
        view=view,
        newest=entry.version,
        home=(entry.source or entry.id) if entry.draft else entry.id,
        choices=_chooser_options(entry, scenario, baseline, periods),
        settings=form_values(load_version_or_newest(store, entry, entry.version)),
        undo=_id_and_title(line_to_undo),
        redo=_id_and_title(line_to_redo),
    )


def _periods_of_week(scenario: Scenario) -> list[Period]:
    """List the periods in which buses run on any day."""
    plans = scenario.plan.each_day() if scenario.has_plan else ()
    return [period for period in PERIOD_NAMES if any(period in plan.periods for plan in plans)]


def _days_to_choose_from(scenario: Scenario) -> tuple[Day, ...]:
    """Return a plan's kinds of day, or none if its days are all alike."""
    days = scenario.district.days if scenario.has_plan else ()
    return days if len(days) > 1 else ()


def _chooser_options(
    entry: ScenarioEntry,
    scenario: Scenario,
    baseline: ScenarioEntry | None,
    periods: Iterable[Period],
) -> dict[str, Options]:
    """Return the options of the controls that choose what the page shows, by control id.

    They choose the district, the scenario, the stage of the solve, the day, and the period.
    `entry` is the open scenario's row in the list, and `baseline` is that of the one marked for
    comparisons.
    """
    districts = workspace().districts.entries().values()
    entries = workspace().scenarios.entries(entry.district, entry.id).values()
    titles = period_titles(scenario.district)
    days = sorted(_days_to_choose_from(scenario), key=attrgetter("order"))
    return {
        "district": [_option(district.id, district.name) for district in districts],
        "scenario": [_option(other.id, _scenario_label(other, baseline)) for other in entries],
        "stage": [
            _option(stage.name, f"{STAGE_LABELS[stage.name]} {stage.plan.fleet:,}")
            for stage in scenario.stages
        ],
        "day": [_option(day_value(day), _day_label(day, scenario)) for day in days],
        "period": [_option(period, titles[period]) for period in periods],
    }


def _option(value: int | str, label: str) -> dict[str, str]:
    """Return one option of a dropdown."""
    return {"value": str(value), "label": label}


def _day_label(day: Day, scenario: Scenario) -> str:
    """Name a kind of day in the chooser, with the number of rules that are broken on it."""
    broken_count = len(holding_on(day, scenario.broken_rules))
    title = day.short_title
    return f"{title} · {counted(broken_count, 'broken rule')}" if broken_count else title


def _scenario_label(entry: ScenarioEntry, baseline: ScenarioEntry | None) -> str:
    """Return a label like "Plan 1 · 12 buses", starred if it is the baseline for comparisons."""
    star = "★ " if baseline and baseline.id == entry.id else ""
    buses = counted(entry.buses, "bus", "buses") if entry.buses else "no plan yet"
    return f"{star}{entry.name} · {buses}"


def _id_and_title(line: HistoryLine | None) -> dict[str, Any] | None:
    """Return the id and title of a change in the history, for the Undo or Redo button, or None."""
    return {"line": line.id, "title": line.title} if line else None
