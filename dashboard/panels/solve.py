"""The Build step: Solve, its progress and Stop.

A run is a background job. The page starts one, and then only watches it in the workspace.
"""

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
from dashboard.jobs.kinds import queue_job
from dashboard.jobs.solve import ImproveJob, SearchJob, SolveJob, UpdateJob
from dashboard.jobs.worker import work_in_background
from dashboard.panels.controls import aria_label, choice_options
from dashboard.panels.form import form_fields, read_form
from dashboard.state.polling import RunStatus, run_status
from dashboard.state.session import (
    EARLIER_STAGE_MESSAGE,
    Opened,
    View,
    load_drawn_if_solved,
    load_newest_version,
    prover,
    workspace,
)
from dashboard.storage.runs import Run
from solver.model.errors import InputError
from solver.model.search import LIMITS, PRIORITIES, Search
from solver.model.wording import counted
from solver.students.stage import UnlocatedError, refuse_unlocated


def effort_control(search: Search) -> html.Div:
    """Build the switch for how long the search goes on."""
    setting = search.describe()["effort"]
    switch = dmc.SegmentedControl(
        id={"group": "search", "name": "effort", "holds": "value"},
        value=search.effort,
        size="xs",
        data=choice_options(setting),
        **aria_label("Effort"),
    )
    label = html.Span("Effort", className="help")
    return html.Div([label, switch], className="effort", title=setting.help)


def solve_panel(latest_run: Run | None) -> html.Div:
    """Build the Solve, Keep improving and Stop buttons, with the latest background job's status."""
    buttons = [
        dmc.Button("Solve", id="solve", flex=1),
        dmc.Button("Keep improving", id="improve", variant="default", disabled=True),
        dmc.Button("Stop", id="stop", variant="default", disabled=True),
    ]
    return html.Div(
        [
            html.Div(id="run-status", className="status", role="status"),
            dmc.Progress(id="run-progress", value=0, size="sm", **aria_label("Progress")),
            dmc.Group(buttons, gap="xs"),  # last, so that Solve stays put as the status grows
            dcc.Store(id="launch"),
            dcc.Store(id="own-run"),
            dcc.Store(id="run", data=dict(run_status(latest_run)) if latest_run else None),
        ],
        className="solve-panel",
    )


def launch_job(scenario: int, job: Job, version: int | None = None) -> None:
    """Start a background job on a scenario, from inside any callback.

    Only the page that starts the job will open the plan that it makes.
    """
    run_id = queue_job(workspace(), scenario, job, version)
    prover().stop()
    # Dash cannot tell apart two callbacks that have the same input and no output.
    for store in "launch", "own-run":
        set_props(store, {"data": run_id})
    set_props("run", {"data": run_status(workspace().runs.get(run_id))})


@callback(
    Input("solve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def start_solve(_clicks: int, opened: Opened, *_form: Any) -> None:
    """Start making a new plan with the settings in the form."""
    launch_planning_job(opened, SolveJob(*read_form(ctx.states_list)))


def launch_planning_job(opened: Opened, job: SearchJob) -> None:
    """Start a job that makes a plan, or raise `InputError` at once if it could not succeed."""
    require_located_homes(opened)
    job.rules.periods(
        load_newest_version(opened).district
    )  # refuses rules that do not fit the district
    launch_job(opened["scenario"], job)


def require_located_homes(opened: Opened) -> None:
    """Raise `InputError`, and open the Students tab, if homes must be located before solving."""
    try:
        refuse_unlocated(load_newest_version(opened).district)
    except UnlocatedError as error:
        set_props("tabs", {"value": "students"})
        students = counted(len(error.problems), "student is", "students are")
        raise InputError(
            f"{students} not located (address not found on the map). Place them in the Students "
            "tab, or choose there to plan without them."
        ) from None


@callback(
    Input("update-plan", "n_clicks"),
    State("view", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def start_update(_clicks: int, view: View, *_form: Any) -> None:
    """Start a job that repairs the open plan after its data or the sidebar's settings changed.

    It moves few stops between trips. Raise `InputError` if `view` (what the browser shows) is of an
    earlier stage of the solve.
    """
    if view["stage"]:
        raise InputError(EARLIER_STAGE_MESSAGE)
    launch_planning_job(view, UpdateJob(*read_form(ctx.states_list)))


@callback(
    Input("improve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def keep_improving(_clicks: int, opened: Opened, *_form: Any) -> None:
    """Start a job that searches for a better plan, beginning from the open one.

    It keeps the plan's rules. From the sidebar it takes only how long to search and what to aim
    for: shorter rides, keeping today's routes, or a set number of buses.
    """
    _, form_search = read_form(ctx.states_list)
    if scenario := load_drawn_if_solved(opened):
        from_form = {name: getattr(form_search, name) for name in (*LIMITS, *PRIORITIES)}
        launch_planning_job(
            opened, ImproveJob(scenario.rules, scenario.search.replace(**from_form))
        )


@callback(Output("improve", "disabled"), Input("solve", "disabled"), Input("opened", "data"))
def disable_improving(is_running: bool, opened: Opened) -> bool:
    """Disable "Keep improving" while a background job is running, and until there is a plan."""
    return bool(is_running) or load_drawn_if_solved(opened) is None


callback(Input("launch", "data"), background=True, prevent_initial_call=True)(work_in_background)


@callback(Input("stop", "n_clicks"), State("run", "data"), prevent_initial_call=True)
def stop_run(_clicks: int, status: RunStatus | None) -> None:
    """Ask the background job whose status the page shows to stop, when Stop is pressed."""
    if status:
        workspace().runs.ask_to_stop(status["run"])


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
def show_run(status: RunStatus | None, opened: Opened) -> tuple[Any, ...]:
    """Show any running background job's progress, or how the open scenario's last one ended."""
    if status and status["state"] == "running":
        return status["text"], "status running", status["percent"], True, False
    run = workspace().runs.latest()
    if status and run and opened["scenario"] == (status["scenario"] or run.source):
        return status["text"], f"status {status['state']}", 0, False, True
    return "Press Solve to build a plan with these settings.", "status", 0, False, True
