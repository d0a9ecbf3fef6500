"""Solve, its progress and Stop. The page only ever watches the workspace."""

from typing import Any, TypedDict

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from dashboard.running.worker import work_in_background
from dashboard.session import Opened, district_of, prover, scenario_of, workspace
from dashboard.views.controls import labelled
from dashboard.views.form import form_fields, read_form
from dashboard.views.header import reopen
from dashboard.workspace.runs import Run
from solver import Rules, Search
from solver.model.search import LIMITS
from solver.model.wording import counted
from solver.monitor import ACTIVITIES, Monitor
from solver.whatif.updating import update_plan

BUSY_POLL_MS, IDLE_POLL_MS = 500, 1500


class Watched(TypedDict):
    """The newest run as this page last saw it."""

    run: int
    state: str
    text: str
    percent: float
    revision: int


def solve_panel(run: Run | None, search: Search) -> html.Div:
    unseen = run is None or run.state in ("running", "failed")
    return html.Div(
        [
            html.Div(id="run-status", className="status", role="status"),
            dmc.Progress(id="run-progress", value=0, size="sm", **labelled("Progress")),
            dmc.SegmentedControl(
                id={"group": "search", "name": "effort", "holds": "value"},
                value=search.effort,
                size="xs",
                data=[
                    {"value": e, "label": e.capitalize()}
                    for e in search.describe()["effort"].choices
                ],
                **labelled("Effort"),
            ),
            dmc.Group(
                [
                    dmc.Button("Solve", id="solve", flex=1),
                    dmc.Button("Keep improving", id="improve", variant="default", disabled=True),
                    dmc.Button("Stop", id="stop", variant="default", disabled=True),
                ],
                gap="xs",
            ),
            dcc.Store(id="launch"),
            dcc.Store(id="watched", data=None if unseen or run is None else dict(_watched(run))),
            dcc.Interval(id="poll", interval=BUSY_POLL_MS),
        ],
        className="solve-panel",
    )


def launch(district: int, request: dict[str, Any]) -> None:
    """Start a run from inside any callback."""
    runs = workspace().runs
    run = runs.queue(district, request)
    prover().stop()
    set_props("launch", {"data": run})
    set_props("watched", {"data": _watched(runs.get(run))})


@callback(
    Input("solve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def solve(_clicks: int, opened: Opened, *_form: Any) -> None:
    launch_solve(opened, *read_form(ctx.states_list))


def launch_solve(opened: Opened, rules: Rules, search: Search, **more: str) -> None:
    """From the open plan, whose locked trips it keeps."""
    rules.periods(district_of(opened))
    settings = {"rules": rules.model_dump(), "search": search.model_dump()}
    launch(opened["district"], {**settings, "start": opened["scenario"], **more})


@callback(
    Input("update-plan", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def update(_clicks: int, opened: Opened, *_form: Any) -> None:
    """It is quicker than starting a worker, unless street times may have to be worked out."""
    (rules, search), district, old = (
        read_form(ctx.states_list),
        district_of(opened),
        scenario_of(opened),
    )
    if old is None:
        return
    name = f"{old.name}, updated"
    if district.streets:
        launch_solve(opened, rules, search, do="update", name=name)
    else:
        added = workspace().scenarios.add(
            opened["district"], update_plan(old, district, rules, Monitor()), name
        )
        reopen(opened["district"], added)


@callback(
    Input("improve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def improve(_clicks: int, opened: Opened, *_form: Any) -> None:
    """Search on from the open plan, under its own rules, for as long as the form says."""
    _, wanted = read_form(ctx.states_list)
    if scenario := scenario_of(opened):
        search = scenario.search.replace(**{name: getattr(wanted, name) for name in LIMITS})
        launch_solve(opened, scenario.rules, search, do="improve")


@callback(Output("improve", "disabled"), Input("solve", "disabled"), Input("opened", "data"))
def offer_improving(busy: bool, opened: Opened) -> bool:
    return bool(busy) or opened["scenario"] is None


callback(Input("launch", "data"), background=True, prevent_initial_call=True)(work_in_background)


@callback(Input("stop", "n_clicks"), prevent_initial_call=True)
def stop(_clicks: int) -> None:
    workspace().runs.ask_to_stop()


@callback(
    Output("watched", "data"),
    Input("poll", "n_intervals"),
    State("watched", "data"),
    State("opened", "data"),
)
def poll(_ticks: int, seen: Watched | None, opened: Opened) -> Any:
    """Follow the newest run, and open its plan as it first appears and whenever it improves."""
    run = workspace().runs.latest()
    now = _watched(run) if run else None
    if now == seen:
        return no_update
    if (
        run
        and "streets" in run.request
        and run.state == "done"
        and run.district == opened["district"]
    ):
        reopen(run.district, opened["scenario"])
    elif run and now and run.scenario and run.district == opened["district"]:
        first = seen is None or seen["run"] != run.id or not seen["revision"]
        if first or (opened["scenario"] == run.scenario and opened["revision"] != now["revision"]):
            reopen(run.district, run.scenario)
    return now


@callback(
    Output("run-status", "children"),
    Output("run-status", "className"),
    Output("run-progress", "value"),
    Output("solve", "disabled"),
    Output("stop", "disabled"),
    Output("poll", "interval"),
    Input("watched", "data"),
    Input("opened", "data"),
)
def show_run(seen: Watched | None, opened: Opened) -> tuple[Any, ...]:
    if seen and seen["state"] == "running":
        return seen["text"], "status running", seen["percent"], True, False, BUSY_POLL_MS
    run = workspace().runs.latest()
    if (
        seen
        and run
        and run.district == opened["district"]
        and run.scenario in (None, opened["scenario"])
    ):
        return seen["text"], f"status {seen['state']}", 0, False, True, IDLE_POLL_MS
    return "Press Solve to plan with these settings.", "status", 0, False, True, IDLE_POLL_MS


def _watched(run: Run) -> Watched:
    saved = workspace().scenarios.entries(run.district).get(run.scenario or 0)
    buses = run.progress.get("buses") if run.state == "running" else saved and saved.buses
    fleet = counted(buses, "bus", "buses") if buses else ""
    stage = "Stopping" if run.stop else ACTIVITIES[run.progress.get("stage", "starting")]
    ready = (
        "The sweep is finished."
        if "sweep" in run.request
        else "The streets are ready. Press Solve."
    )
    text = {
        "running": f"{stage}… {fleet and f'{fleet} so far'}",
        "done": f"Finished with {fleet}." if fleet else ready,
        "stopped": f"Stopped. The best plan so far is kept: {fleet}." if fleet else "Stopped.",
        "failed": run.error
        if {"streets", "sweep"} & set(run.request)
        else f"{run.error} {fleet and 'Its best plan is kept. '}Press Solve to try again.",
    }[run.state]
    return Watched(
        run=run.id,
        state=run.state,
        text=text,
        percent=round(100 * run.progress.get("fraction", 0), 1),
        revision=saved.revision if saved else 0,
    )
