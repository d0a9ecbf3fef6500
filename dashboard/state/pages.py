"""All that a page shows about its scenario. `assets/view.js` asks for it, and alone keeps it."""

from contextlib import suppress
from threading import Lock
from typing import Any, TypedDict

from dashboard.editing import newest_if_gone
from dashboard.state.samples import sample_in
from dashboard.state.session import View, listed_version, preferences, workspace
from dashboard.state.settings import form_values
from dashboard.storage.database import DiskFullError
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.history import HistoryLine
from solver.model.district import PERIOD_NAMES, Period
from solver.model.keys import key_from
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted

Options = list[dict[str, str]]
_adding_sample = Lock()


class Page(TypedDict):
    view: View
    newest: int
    """The scenario's newest version. It has the drawn one's data and plan."""
    home: int
    """The scenario itself, or for a draft the saved one that it was made from."""
    choices: dict[str, Options]
    """The options of each chooser, by the chooser's id."""
    settings: dict[str, dict[str, Any]]
    undo: dict[str, Any] | None
    redo: dict[str, Any] | None


def opened_page(
    district: int | None = None,
    scenario: int | None = None,
    stage: str | None = None,
    period: Period | None = None,
) -> Page:
    """Open these, or else the newest that there are, and remember them for the next visit."""
    store = workspace()
    with _adding_sample:
        if not store.districts.entries():
            sample_in(store)
    districts = store.districts.entries()
    district = district if district in districts else next(iter(districts))
    scenarios = store.scenarios.entries(district or 0, scenario)
    entry = scenarios.get(scenario or 0) or next(iter(scenarios.values()))
    if store.notes.get("opened") != (opened := {"district": district, "scenario": entry.id}):
        with suppress(DiskFullError):  # a full disk must not keep the planner from looking
            store.notes.put("opened", opened)
    return page_of(entry, stage, period)


def page_of(entry: ScenarioEntry, stage: str | None, period: Period | None) -> Page:
    """Describe a scenario's newest version, in this stage and period if it has them."""
    store, drawn = workspace(), listed_version(entry)
    districts, baseline = store.districts.entries(), store.districts.baseline(entry.district)
    periods = drawn.plan.periods if drawn.has_plan else ()
    view = View(
        district=entry.district,
        scenario=entry.id,
        version=entry.drawn_version,
        edition=key_from(drawn.district.name, entry.name, baseline and baseline[:3]),
        stage=stage if stage in [earlier.name for earlier in drawn.stages[:-1]] else None,
        period=period if period in periods else next(iter(periods), None),
        preferences=preferences().model_dump(),
    )
    scenarios = store.scenarios.entries(entry.district, entry.id).values()
    choices = {
        "district": [(district.id, district.name) for district in districts.values()],
        "scenario": [(other.id, _scenario_label(other, baseline)) for other in scenarios],
        "stage": [(s.name, f"{STAGE_LABELS[s.name]} {s.plan.fleet:,}") for s in drawn.stages],
        "period": [(name, PERIOD_NAMES[name].capitalize()) for name in periods],
    }
    undo, redo = map(_step, store.history.next_steps(entry.id))
    return Page(
        view=view,
        newest=entry.version,
        home=(entry.source or entry.id) if entry.draft else entry.id,
        choices={name: _options(pairs) for name, pairs in choices.items()},
        settings=form_values(newest_if_gone(store, entry, entry.version)),
        undo=undo,
        redo=redo,
    )


def _options(pairs: Any) -> Options:
    return [{"value": str(value), "label": label} for value, label in pairs]


def _scenario_label(entry: ScenarioEntry, baseline: ScenarioEntry | None) -> str:
    star = "★ " if baseline and baseline.id == entry.id else ""
    buses = counted(entry.buses, "bus", "buses") if entry.buses else "no plan yet"
    return f"{star}{entry.name} · {buses}"


def _step(line: HistoryLine | None) -> dict[str, Any] | None:
    return {"line": line.id, "title": line.title} if line else None
