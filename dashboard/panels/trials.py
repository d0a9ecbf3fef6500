"""Trying the weights as their sliders move, and the bar that says what a trial is and did."""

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

from dashboard.editing import planned_from, travel_of
from dashboard.figures.trials import described, effects_of, what_changed
from dashboard.jobs.solve import SolveJob
from dashboard.jobs.trials import TRIAL_TITLE, TrialJob, answers_at_once
from dashboard.panels.controls import labeled
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import notify
from dashboard.panels.solve import launch_plan, refuse_unplaced
from dashboard.panels.view import refresh, show, show_trial
from dashboard.state.session import (
    Opened,
    View,
    district_of,
    listed_version,
    newest_of,
    prover,
    shown_plan,
    trial_turns,
    view_of,
    workspace,
)
from dashboard.state.shown_plan import ShownPlan
from dashboard.storage.entries import ScenarioEntry
from dashboard.storage.scenarios import TRIAL
from solver.model.errors import InputError
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted
from solver.precompile import load_kernels
from solver.runtime.progress import Progress


def trial_bar() -> html.Div:
    small = {"size": "compact-xs"}
    buttons = [
        dmc.Button("Hand it to the fleet search", id="hand-over", **small),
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
            html.Div("Trying these weights…", id="trying", className="banner trying", hidden=True),
            *(dcc.Store(id=name) for name in ("weights-chosen", "weights-neared")),
        ],
        className="trials",
    )


@callback(Output("try-weights", "display"), Input("opened", "data"))
def offer_the_button(opened: Opened) -> str:
    return "none" if answers_at_once(district_of(opened)) else "block"


def _is_solving() -> bool:
    return workspace().runs.running() is not None


def _newest_run() -> int | None:
    run = workspace().runs.latest()
    return run.id if run else None


def _try(opened: Opened, job: TrialJob) -> None:
    """A trial is dropped if a newer one begins meanwhile, or if a run does."""
    run_before = _newest_run()
    refuse_unplaced(opened)
    store, start = workspace(), newest_of(opened)
    home = store.saved_scenario(opened["district"], opened["scenario"])
    district = job.district_to_plan(start, Progress())
    job.rules.periods(district)
    prover().stop()  # it goes on once a saved plan is open again
    with trial_turns().take() as is_overtaken:
        if is_overtaken():
            return
        travel = travel_of(district, job.rules)
        found = job.plan(start, district, Progress(should_stop=is_overtaken), travel)
        if not (is_overtaken() or _is_solving() or _newest_run() != run_before):
            trial = planned_from(start, found)
            number = store.scenarios.add(
                home.district, trial, title=TRIAL_TITLE, draft=TRIAL, source=home.id
            )
            show_trial(home.district, number, home.id)


@callback(
    Input("weights-chosen", "data"),
    State("opened", "data"),
    *form_fields(State),
    running=[(Output("trying", "hidden"), False, True)],
    prevent_initial_call=True,
)
def try_at_once(_chosen: int, opened: Opened, *_form: Any) -> None:
    if not answers_at_once(district_of(opened)):
        return
    if _is_solving():
        notify("The solver is busy, so these weights were not tried.", "yellow")
    else:
        _try(opened, TrialJob(*read_form(ctx.states_list)))


@callback(
    Input("weights-neared", "data"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def warm_up(_neared: int, opened: Opened, *_form: Any) -> None:
    """Load the solver and the travel times. Whatever is wrong, a real trial will say."""
    if answers_at_once(district_of(opened)) and not _is_solving():
        with suppress(InputError):
            job = TrialJob(*read_form(ctx.states_list))
            travel_of(job.district_to_plan(newest_of(opened), Progress()), job.rules)
        load_kernels(["matching", "annealing"])


@callback(
    Input("try-weights", "n_clicks"),
    Input("hand-over", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def launch_job(_tries: int, _hands: int, opened: Opened, *_form: Any) -> None:
    rules, search = read_form(ctx.states_list)
    if ctx.triggered_id == "try-weights":
        launch_plan(opened, TrialJob(rules, search))
    else:
        launch_plan(opened, SolveJob(rules, search.replace(until="fleet")))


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
def describe(_mapped: View, view: View) -> tuple[Any, ...]:
    scenarios, shown = workspace().scenarios, shown_plan(view)
    trials = scenarios.drafts(view["district"], TRIAL)
    if not shown or view["scenario"] not in trials:
        return True, None, None, None, "none"
    saved = workspace().saved_scenario(view["district"], view["scenario"])
    ours, stage = effects_of(shown), STAGE_LABELS[shown.scenario.stages[-1].name].lower()
    fleet = counted(ours.buses, "bus", "buses")
    lines: list[list[Any]] = [
        [html.B(f"{shown.scenario.name}, not saved: {fleet} after {stage}. "), _final(view, saved)],
        [described(ours)],
    ]
    earlier = next((own for own in trials.values() if own.id < view["scenario"]), saved)
    if theirs := _at_the_same_stage(view, shown, earlier):
        change = what_changed(effects_of(theirs), ours, shown.preferences.distance_unit)
        then = "" if earlier.draft else f" after {stage}"
        lines.insert(1, [f"Against {earlier.name}{then}: {change}."])
    back = f"Back to {saved.name}", "inline-block"
    return False, list(map(html.Div, lines)), _trail(trials, view["scenario"]), *back


def _final(view: View, saved: ScenarioEntry) -> str:
    scenario = listed_version(saved)
    if not scenario.has_plan:
        return "The fleet search has not run yet, and usually finds fewer."
    shown = shown_plan(view)
    other = ", under other rules or data" * bool(
        shown and shown.scenario.premises != scenario.premises
    )
    after = " after the fleet search" * scenario.is_searched
    return f"{saved.name} has {saved.buses:,}{after}{other}."


def _at_the_same_stage(view: View, ours: ShownPlan, entry: ScenarioEntry) -> ShownPlan | None:
    """Another plan as the view would show it, if it has that stage and the same rules and data."""
    stage = ours.scenario.stages[-1].name
    other = shown_plan(view_of(entry, view["period"], view["preferences"]) | {"stage": stage})
    if not other or other.scenario.stages[-1].name != stage:
        return None
    return other if other.scenario.premises == ours.scenario.premises else None


def _trail(trials: dict[int, ScenarioEntry], current: int | None) -> list[Any]:
    buttons = [
        html.Button(
            f"{own.buses:,}",
            id={"trial": own.id},
            title=own.name,
            disabled=own.id == current,
            **labeled(f"{own.name}: {counted(own.buses or 0, 'bus', 'buses')}"),
        )
        for own in reversed(trials.values())
    ]
    return ["Buses in each trial:", *buttons]


@callback(Input({"trial": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def go_back(_clicks: list[int | None], opened: Opened) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        show(opened["district"], ctx.triggered_id["trial"])


@callback(
    Input("keep-trial", "n_clicks"),
    Input("leave-trial", "n_clicks"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def keep_or_leave(_keeps: int, _leaves: int, opened: Opened) -> None:
    if ctx.triggered_id == "keep-trial":
        workspace().scenarios.keep(opened["scenario"])
        refresh()
    else:
        saved = workspace().saved_scenario(opened["district"], opened["scenario"])
        show(saved.district, saved.id)


clientside_callback(
    ClientsideFunction("trials", "changed"),
    Input({"group": "weight", "name": ALL}, "value"),
    State({"group": "weight steps", "name": ALL}, "data"),
    prevent_initial_call=True,
)
