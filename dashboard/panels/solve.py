"""Solve, its progress and Stop. The page only ever watches the workspace."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from dashboard.jobs.job import Job
from dashboard.jobs.kinds import queue
from dashboard.jobs.solve import ImproveJob, SearchJob, SolveJob, UpdateJob
from dashboard.jobs.worker import work_in_background
from dashboard.panels.controls import labeled
from dashboard.panels.form import form_fields, read_form
from dashboard.state.polling import RunStatus, run_status
from dashboard.state.session import (
    EARLIER_STAGE,
    Opened,
    View,
    newest_of,
    prover,
    scenario_of,
    workspace,
)
from dashboard.storage.runs import Run
from solver.model.errors import InputError
from solver.model.search import LIMITS, PRIORITIES, Search
from solver.model.wording import counted
from solver.students.stage import UnlocatedError, refuse_unlocated


def solve_panel(run: Run | None, search: Search) -> html.Div:
    seen = dict(run_status(run)) if run else None
    return html.Div(
        [
            html.Div(id="run-status", className="status", role="status"),
            dmc.Progress(id="run-progress", value=0, size="sm", **labeled("Progress")),
            dmc.SegmentedControl(
                id={"group": "search", "name": "effort", "holds": "value"},
                value=search.effort,
                size="xs",
                data=[
                    {"value": e, "label": e.capitalize()}
                    for e in search.describe()["effort"].choices
                ],
                **labeled("Effort"),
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
            dcc.Store(id="own-run"),
            dcc.Store(id="run", data=seen),
        ],
        className="solve-panel",
    )


def launch(scenario: int, job: Job, version: int | None = None) -> None:
    """Start a run from inside any callback. Only the page that starts it will open its plan."""
    run = queue(workspace(), scenario, job, version)
    prover().stop()
    # Dash cannot tell apart two callbacks that have the same input and no output.
    for store in "launch", "own-run":
        set_props(store, {"data": run})
    set_props("run", {"data": run_status(workspace().runs.get(run))})


@callback(
    Input("solve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def solve(_clicks: int, opened: Opened, *_form: Any) -> None:
    launch_plan(opened, SolveJob(*read_form(ctx.states_list)))


def launch_plan(opened: Opened, job: SearchJob) -> None:
    """Rules that cannot apply to the district are refused here and now."""
    refuse_unplaced(opened)
    job.rules.periods(newest_of(opened).district)
    launch(opened["scenario"], job)


def refuse_unplaced(opened: Opened) -> None:
    """Lead the planner to the homes that are not located, if that keeps them from solving."""
    try:
        refuse_unlocated(newest_of(opened).district)
    except UnlocatedError as error:
        set_props("tabs", {"value": "students"})
        raise InputError(
            f"{counted(len(error.problems), 'student is', 'students are')} not located. Place them "
            "in the Students tab, or choose there to plan without them."
        ) from None


@callback(
    Input("update-plan", "n_clicks"),
    State("view", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def update(_clicks: int, view: View, *_form: Any) -> None:
    if view["stage"]:
        raise InputError(EARLIER_STAGE)
    launch_plan(view, UpdateJob(*read_form(ctx.states_list)))


@callback(
    Input("improve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def improve(_clicks: int, opened: Opened, *_form: Any) -> None:
    """Search on from the open plan, under its own rules, with the form's time and priorities."""
    _, wanted = read_form(ctx.states_list)
    if scenario := scenario_of(opened):
        search = scenario.search.replace(
            **{name: getattr(wanted, name) for name in (*LIMITS, *PRIORITIES)}
        )
        launch_plan(opened, ImproveJob(scenario.rules, search))


@callback(Output("improve", "disabled"), Input("solve", "disabled"), Input("opened", "data"))
def offer_improving(busy: bool, opened: Opened) -> bool:
    return bool(busy) or scenario_of(opened) is None


callback(Input("launch", "data"), background=True, prevent_initial_call=True)(work_in_background)


@callback(Input("stop", "n_clicks"), State("run", "data"), prevent_initial_call=True)
def stop(_clicks: int, seen: RunStatus | None) -> None:
    if seen:
        workspace().runs.ask_to_stop(seen["run"])


clientside_callback(
    ClientsideFunction("polling", "launched"), Input("own-run", "data"), prevent_initial_call=True
)


@callback(
    Output("run-status", "children"),
    Output("run-status", "className"),
    Output("run-progress", "value"),
    Output("solve", "disabled"),
    Output("stop", "disabled"),
    Input("run", "data"),
    Input("opened", "data"),
)
def show_run(seen: RunStatus | None, opened: Opened) -> tuple[Any, ...]:
    if seen and seen["state"] == "running":
        return seen["text"], "status running", seen["percent"], True, False
    run = workspace().runs.latest()
    if seen and run and opened["scenario"] == (seen["scenario"] or run.source):
        return seen["text"], f"status {seen['state']}", 0, False, True
    return "Press Solve to plan with these settings.", "status", 0, False, True
