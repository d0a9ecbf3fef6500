"""Trials, and the bar above the map that describes one.

A trial is a quick, unsaved plan that shows what the α and γ weights do as their sliders move.
"""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
)

from dashboard.editing import shared_travel, version_for_new_plan
from dashboard.figures.trials import measure_trial, trial_difference_text, trial_summary
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.trials import (
    TRIAL_TITLE,
    TrialJob,
    district_for_live_trial,
    is_small_enough_for_live_trials,
)
from dashboard.panels.controls import aria_label, clicked_id
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import notify
from dashboard.panels.solve import launch_planning_job, require_located_homes
from dashboard.panels.view import open_in_page, refresh, show_trial
from dashboard.state.session import (
    Opened,
    View,
    district_of,
    load_entry_version,
    load_newest_version,
    preferences,
    prover,
    shown_plan,
    trial_queue,
    view_of,
    workspace,
)
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.shown_week import ShownWeek
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.scenarios import TRIAL
from dashboard.storage.trial_origins import record_trial_origin, trial_origin
from solver.model.district import Period
from solver.model.errors import InputError
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted
from solver.precompile import load_kernels
from solver.runtime.progress import Progress


def trial_bar() -> html.Div:
    """Build the bar that describes a trial: a quick, unsaved plan that tries the solver's weights.

    Its buttons solve in full with those weights, save the trial, or leave it.
    """
    small = {"size": "compact-xs"}
    buttons = [
        dmc.Button("Finish solving it", id="hand-over", **small),
        dmc.Button("Keep it", id="keep-trial", variant="default", **small),
        dmc.Button(id="leave-trial", variant="default", **small),
    ]
    bar = [
        html.Div(id="trial-text", role="status"),
        html.Div([html.Div(buttons), html.Div(id="trail")], className="trial-controls"),
    ]
    return html.Div(
        [
            html.Div(bar, id="trial-bar", className="trial-bar", hidden=True),
            html.Div(
                "Trying these slider settings…", id="trying", className="banner trying", hidden=True
            ),
            *(dcc.Store(id=name) for name in ("weights-chosen", "weights-neared")),
        ],
        className="trials",
    )


@callback(Output("try-weights", "display"), Input("opened", "data"))
def offer_try_button(opened: Opened) -> str:
    """Show the "Try these weights" button only if the district is too large to re-plan live.

    A smaller district is re-planned whenever a slider for one of the solver's weights moves.
    """
    return "none" if is_small_enough_for_live_trials(district_of(opened)) else "block"


def _is_solving() -> bool:
    """Return whether any background job is running."""
    return workspace().runs.running() is not None


def _latest_run_id() -> int | None:
    """Return the id of the newest background job, or None if there has been none."""
    run = workspace().runs.latest()
    return run.id if run else None


def _run_trial(view: View, job: TrialJob) -> None:
    """Make a quick, unsaved plan of the open scenario with the job's weights, and show it.

    This runs in the server's own process. The plan is dropped if a newer such trial or a background
    job starts before it is done.
    """
    run_before = _latest_run_id()
    require_located_homes(view)
    start = load_newest_version(view)
    home = workspace().saved_scenario(view["district"], view["scenario"])
    district = district_for_live_trial(start, job.rules)
    job.rules.periods(district)  # refuses rules that do not fit the district
    prover().stop()  # it resumes once a saved plan is open again
    with trial_queue().wait_in_line() as is_overtaken:
        if is_overtaken():
            return
        travel = shared_travel(district, job.rules)
        planned = job.plan(start, district, Progress(should_stop=is_overtaken), travel)
        if is_overtaken():
            return
        trial = version_for_new_plan(start, planned)
        _find_lines(trial, view["period"])
        if is_overtaken() or _is_solving() or _latest_run_id() != run_before:
            return
        show_trial(home.district, _store_trial(trial, home, view["scenario"]), home.id)


def _find_lines(trial: Scenario, period: Period | None) -> None:
    """Find the streets that a trial's trips follow in the `period` on screen, which caches them.

    If the map's own request did this, it would compete with all the other panels' requests.
    """
    periods = trial.plan.periods
    shown_period = period if period in periods else periods[0]
    week = ShownWeek(trial, shared_travel)
    shown = ShownPlan(week, week.days[0], shown_period, preferences())
    for _, trip in shown.plan.trips():
        shown.path(shown.route(trip))


def _store_trial(trial: Scenario, home: ScenarioEntry, origin_id: int) -> int:
    """Store a trial of the saved scenario `home`, and return its id.

    `origin_id` is the scenario that was on screen, which is `home` or an earlier trial.
    """
    store = workspace()
    trial_id = store.scenarios.add(
        home.district, trial, title=TRIAL_TITLE, draft=TRIAL, source=home.id, parent=home.version
    )
    store.versions.add_to_cache(store.scenarios.entry(trial_id).version, trial)
    record_trial_origin(store, home.district, trial_id, origin_id)
    return trial_id


@callback(
    Input("weights-chosen", "data"),
    State("view", "data"),
    *form_fields(State),
    running=[(Output("trying", "hidden"), False, True)],
    prevent_initial_call=True,
)
def try_moved_weights(_chosen: int, view: View, *_form: Any) -> None:
    """Make a quick, unsaved plan when the planner lets go of a slider for a solver weight.

    Nothing happens if the open district is too large for that.
    """
    if not is_small_enough_for_live_trials(district_of(view)):
        return
    if _is_solving():
        notify("The solver is busy, so these slider settings were not tried.", "yellow")
    else:
        _run_trial(view, TrialJob(*read_form(ctx.states_list)))


@callback(
    Input("weights-neared", "data"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def warm_up(_neared: int, opened: Opened, *_form: Any) -> None:
    """Load the solver and the travel times when the pointer nears the solver's weight sliders.

    That speeds up the quick plan that moving one makes. Bad settings are ignored here, because
    making that plan will report them.
    """
    if is_small_enough_for_live_trials(district_of(opened)) and not _is_solving():
        with suppress(InputError):
            job = TrialJob(*read_form(ctx.states_list))
            shared_travel(
                district_for_live_trial(load_newest_version(opened), job.rules), job.rules
            )
        load_kernels(["matching", "annealing"])


@callback(
    Input("try-weights", "n_clicks"),
    Input("hand-over", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def launch_trial_or_full_solve(
    _try_clicks: int, _finish_clicks: int, opened: Opened, *_form: Any
) -> None:
    """Start a background job with the sidebar's settings, according to the button clicked.

    "Try these weights" makes a quick, unsaved plan (a trial). The other button solves in full.
    """
    rules, search = read_form(ctx.states_list)
    if ctx.triggered_id == "try-weights":
        launch_planning_job(opened, TrialJob(rules, search))
    else:
        launch_planning_job(opened, SolveJob(rules, search.replace(until="fleet")))


@callback(
    Output("trial-bar", "hidden"),
    Output("trial-text", "children"),
    Output("trail", "children"),
    Output("leave-trial", "children"),
    Output("leave-trial", "display"),
    Input("mapped-view", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def describe_trial(_mapped: View, view: View) -> tuple[Any, ...]:
    """Fill in the bar that describes the quick, unsaved plan (trial) on screen.

    The bar is hidden if `view` shows a saved scenario.
    """
    shown = shown_plan(view)
    trials = workspace().scenarios.drafts(view["district"], TRIAL)
    if not shown or view["scenario"] not in trials:
        return True, None, None, None, "none"
    saved = workspace().saved_scenario(view["district"], view["scenario"])
    previous = trial_origin(workspace(), view["district"], view["scenario"])
    lines = _trial_lines(view, shown, previous, saved)
    source = trials[view["scenario"]].source
    related = {trial.id: trial for trial in trials.values() if trial.source == source}
    buttons = _trial_buttons(related, view["scenario"])
    return False, lines, buttons, f"Back to {saved.name}", "inline-block"


def _trial_lines(
    view: View, shown: ShownPlan, previous: ScenarioEntry, saved: ScenarioEntry
) -> list[html.Div]:
    """Describe the quick, unsaved plan on screen (`shown`): its buses and its other numbers.

    It is compared with the `previous` plan, and with `saved`, the scenario that it was made from.
    """
    effects = measure_trial(shown)
    stage = STAGE_LABELS[shown.week.scenario.stages[-1].name].lower()
    buses = counted(effects.buses, "bus", "buses")
    title = html.B(f"{shown.week.scenario.name}, not saved: {buses} after {stage}. ")
    lines = [html.Div([title, _saved_plan_sentence(shown, saved)])]
    if comparable := _comparable_plan(view, shown, previous):
        change = trial_difference_text(
            measure_trial(comparable), effects, shown.preferences.distance_unit
        )
        name = previous.name if previous.draft else f"{previous.name} after {stage}"
        lines.append(html.Div(f"Compared with {name}: {change}."))
    lines.append(html.Div(trial_summary(effects)))
    return lines


def _saved_plan_sentence(shown: ShownPlan, saved: ScenarioEntry) -> str:
    """Say how many buses the `saved` scenario has, beside the quick, unsaved plan `shown`.

    A quick plan skips the search that removes buses, so its own count is not final.
    """
    scenario = load_entry_version(saved)
    if not scenario.has_plan:
        return "The solver's last stage has not run yet. It usually finds a plan with fewer buses."
    sentence = f"{saved.name} has {saved.buses:,}"
    if scenario.is_searched:
        sentence += " after the fleet search"
    if shown.week.scenario.premises != scenario.premises:
        sentence += ", with different rules or data"
    return f"{sentence}."


def _comparable_plan(view: View, shown: ShownPlan, entry: ScenarioEntry) -> ShownPlan | None:
    """Return the scenario `entry`'s plan from the same stage of its solve as the plan `shown`.

    It is None unless that scenario has the stage, and the same rules and data. `view` says whether
    to take the morning or the afternoon.
    """
    stage = shown.week.scenario.stages[-1].name
    other = shown_plan(view_of(entry, view["period"], view["preferences"]) | {"stage": stage})
    if not other or other.scenario.stages[-1].name != stage:
        return None
    return other if other.week.scenario.premises == shown.week.scenario.premises else None


def _trial_buttons(trials: dict[int, ScenarioEntry], open_trial: int | None) -> list[Any]:
    """Build a button for each quick, unsaved plan, oldest first, to show its buses and open it."""
    buttons = [
        html.Button(
            f"{trial.buses:,}",
            id={"trial": trial.id},
            title=trial.name,
            disabled=trial.id == open_trial,
            **aria_label(f"{trial.name}: {counted(trial.buses or 0, 'bus', 'buses')}"),
        )
        for trial in reversed(trials.values())
    ]
    return ["Buses in each trial:", *buttons]


@callback(Input({"trial": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_clicked_trial(_clicks: list[int | None], opened: Opened) -> None:
    """Open the quick, unsaved plan whose button was clicked."""
    if button := clicked_id():
        open_in_page(opened["district"], button["trial"])


@callback(
    Input("keep-trial", "n_clicks"),
    Input("leave-trial", "n_clicks"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def keep_or_leave_trial(_keep_clicks: int, _leave_clicks: int, opened: Opened) -> None:
    """Save the quick, unsaved plan on screen, or go back to the scenario that it was made from."""
    if ctx.triggered_id == "keep-trial":
        workspace().scenarios.keep(opened["scenario"])
        refresh()
    else:
        saved = workspace().saved_scenario(opened["district"], opened["scenario"])
        open_in_page(saved.district, saved.id)


clientside_callback(
    ClientsideFunction("trials", "changed"),
    Input({"group": "weight", "name": ALL}, "value"),
    State({"group": "weight steps", "name": ALL}, "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("trials", "barChanged"),
    Input("trial-bar", "hidden"),
    prevent_initial_call=True,
)
