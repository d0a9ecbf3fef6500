"""Everything that a page shows about its scenario. Only `assets/view.js` fetches and keeps it."""

from collections.abc import Iterable
from contextlib import suppress
from operator import attrgetter
from threading import Lock
from typing import Any, TypedDict

from dashboard.editing import load_version_or_newest
from dashboard.leavers import free_seats
from dashboard.state.dates import TODAY, date_text, kind_of_day
from dashboard.state.days import closest_day, day_value, parse_day
from dashboard.state.lookup import Lookup, look_up
from dashboard.state.samples import find_or_add_sample
from dashboard.state.service_bar import ServiceBar, bar_for_date, bar_for_scenario
from dashboard.state.session import View, may_edit, preferences, service, workspace
from dashboard.state.settings import form_values
from dashboard.storage.database import DiskFullError
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine
from solver.model.days import Day
from solver.model.district import PERIOD_NAMES, Period
from solver.model.errors import InputError
from solver.model.findings import holding_on
from solver.model.keys import key_from
from solver.model.period_names import period_titles
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted

Options = list[dict[str, str]]
"""The options of a dropdown, each with a "value" and a "label"."""
NO_DISTRICT_MESSAGE = "There is no district to show. Ask a planner to load one, and then reload."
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
    service: ServiceBar
    may_edit: bool
    """Whether to offer the controls that make changes. The workspace refuses them regardless."""
    role: str
    """The person's role. The layout is built for one, so the browser reloads if it changes."""


def open_scenario_page(
    district: int | None = None,
    scenario: int | None = None,
    stage: str | None = None,
    period: Period | None = None,
    day: str | None = None,
    date: str | None = None,
    *,
    shows_cover: bool = False,
) -> Page:
    """Open a scenario, remember it for next time, and return the browser page's state for it.

    `district` and `scenario` are ids. If either is not given or no longer exists, the newest one is
    opened. An empty database first gets the sample district. `stage` names the step of the solve
    whose plan to show, `period` is morning or afternoon, and `day` is the kind of day.

    With a `date`, or `TODAY`, it opens the plan in service then, or that date's cover if it
    `shows_cover`. Without a scenario or a date, it opens the plan in service if there is one.
    """
    store = workspace()
    with _sample_lock:
        if not store.districts.entries():
            if not may_edit():
                raise InputError(NO_DISTRICT_MESSAGE)
            find_or_add_sample(store)
    districts = store.districts.entries()
    if district not in districts:
        district = next(iter(districts))
    scenarios = store.scenarios.entries(district or 0, scenario)
    entry = scenarios.get(scenario or 0) or next(iter(scenarios.values()))
    if scenario is None and date is None and service().on(entry.district):
        date = TODAY
    lookup = look_up(service(), entry.district, date, shows_cover=shows_cover) if date else None
    if lookup:
        entry = lookup.draft
    opened = {"district": district, "scenario": entry.id}
    if may_edit() and store.notes.get("opened") != opened:
        with suppress(DiskFullError):  # a full disk must not keep the planner from looking
            store.notes.put("opened", opened)
    return build_page(entry, stage, period, day, lookup)


def open_first_page() -> Page:
    """Open the last district's plan in service or, if it has none, the last scenario."""
    opened = workspace().notes.get("opened")
    if not may_edit():  # a dispatcher needs what is running, whatever a planner has been trying out
        districts = sorted(
            workspace().districts.entries(), key=lambda id_: id_ != opened.get("district")
        )
        if in_service := next((id_ for id_ in districts if service().on(id_)), None):
            return open_scenario_page(in_service, date=TODAY)
    is_in_service = "district" in opened and service().on(opened["district"])
    return open_scenario_page(**opened, date=TODAY if is_in_service else None)


def build_page(
    entry: ScenarioEntry,
    stage: str | None,
    period: Period | None,
    day: str | None,
    lookup: Lookup | None = None,
) -> Page:
    """Return what a browser page needs to show the newest version of the scenario `entry`.

    It shows the plan after this stage of the solve, in this period (morning or afternoon), if the
    scenario has them, and otherwise the final plan and its first period. It shows the kind of day
    that is closest to `day`.

    With a `lookup`, `entry` is the draft, and the page shows the plan for that date in its place.
    The draft first loses any student whose last day has passed.
    """
    store = workspace()
    entry = free_seats(store, entry)
    version_id = lookup.version if lookup else entry.drawn_version
    scenario = load_version_or_newest(store, entry, version_id)
    baseline = store.districts.baseline(entry.district)
    baseline_label = (baseline.id, baseline.district, baseline.name) if baseline else None
    periods = _periods_of_week(scenario)
    days = _days_to_choose_from(scenario)
    earlier_stages = [] if lookup else [earlier.name for earlier in scenario.stages[:-1]]
    wanted_day = parse_day(day) or (kind_of_day(lookup.day) if lookup else None)
    view = View(
        district=entry.district,
        scenario=entry.id,
        version=version_id,
        edition=key_from(scenario.district.name, entry.name, baseline_label),
        date=lookup.value if lookup else None,
        cover=bool(lookup and lookup.cover),
        stage=stage if stage in earlier_stages else None,
        day=day_value(closest_day(days, wanted_day)) if days else None,
        period=period if period in periods else next(iter(periods), None),
        preferences=preferences().model_dump(),
    )
    line_to_undo, line_to_redo = store.history.next_undo_and_redo(entry.id)
    if lookup:
        bar = bar_for_date(service(), lookup)
    else:
        bar = bar_for_scenario(service(), entry, is_final=not view["stage"])
    return Page(
        view=view,
        newest=entry.version,
        home=(entry.source or entry.id) if entry.draft else entry.id,
        choices=_chooser_options(entry, scenario, baseline, periods, lookup, bar["draft"]),
        settings=form_values(load_version_or_newest(store, entry, entry.version)),
        undo=_id_and_title(line_to_undo),
        redo=_id_and_title(line_to_redo),
        service=bar,
        may_edit=may_edit(),
        role=store.person.role.value,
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
    lookup: Lookup | None,
    draft_id: int | None,
) -> dict[str, Options]:
    """Return the options of the controls that choose what the page shows, by control id.

    They choose the district, the scenario, the stage of the solve, the day, and the period.
    `entry` is the open scenario's row in the list, and `baseline` is that of the one marked for
    comparisons. `draft_id` is the scenario that was last issued.
    """
    districts = workspace().districts.entries().values()
    entries = workspace().scenarios.entries(entry.district, entry.id).values()
    titles = period_titles(scenario.district)
    days = sorted(_days_to_choose_from(scenario), key=attrgetter("order"))
    scenarios = [_option(other.id, _scenario_label(other, baseline, draft_id)) for other in entries]
    return {
        "district": [_option(district.id, district.name) for district in districts],
        "scenario": [*_date_options(entry.district, lookup), *scenarios],
        "stage": [
            _option(stage.name, f"{STAGE_LABELS[stage.name]} {stage.plan.fleet:,}")
            for stage in (scenario.stages[-1:] if lookup else scenario.stages)
        ],
        "day": [_option(day_value(day), _day_label(day, scenario)) for day in days],
        "period": [_option(period, titles[period]) for period in periods],
    }


def _date_options(district_id: int, lookup: Lookup | None) -> Options:
    """Return the scenario chooser's options for the plan in service and a looked-up date."""
    options = [_option(TODAY, "In service today")] if service().on(district_id) else []
    if lookup and lookup.value != TODAY:
        options.append(_option(lookup.value, date_text(lookup.day)))
    return options


def _option(value: int | str, label: str) -> dict[str, str]:
    """Return one option of a dropdown."""
    return {"value": str(value), "label": label}


def _day_label(day: Day, scenario: Scenario) -> str:
    """Name a kind of day in the chooser, with the number of rules that are broken on it."""
    broken_count = len(holding_on(day, scenario.broken_rules))
    title = day.short_title
    return f"{title} · {counted(broken_count, 'broken rule')}" if broken_count else title


def _scenario_label(
    entry: ScenarioEntry, baseline: ScenarioEntry | None, draft_id: int | None
) -> str:
    """Return a label like "Plan 1 · 12 buses", starred if it is the baseline for comparisons."""
    star = "★ " if baseline and baseline.id == entry.id else ""
    buses = counted(entry.buses, "bus", "buses") if entry.buses else "no plan yet"
    role = "Draft: " if entry.id == draft_id else ""
    return f"{star}{role}{entry.name} · {buses}"


def _id_and_title(line: HistoryLine | None) -> dict[str, Any] | None:
    """Return the id and title of a change in the history, for the Undo or Redo button, or None."""
    return {"line": line.id, "title": line.title} if line else None
