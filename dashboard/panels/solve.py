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
from dashboard.panels.controls import labelled
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.header import reopen
from dashboard.state.polling import RunStatus, run_status
from dashboard.state.session import Opened, district_of, prover, scenario_of, workspace
from dashboard.storage.runs import Run
from solver.model.errors import InputError
from solver.model.search import LIMITS, PRIORITIES, Search
from solver.model.wording import counted
from solver.precompile import is_compiled
from solver.runtime.progress import Progress
from solver.students.stage import UnlocatedError, refuse_unlocated


def solve_panel(run: Run | None, search: Search) -> html.Div:
    # A failure is news to each visit, which then opens the plan that was kept.
    seen = dict(run_status(run)) if run and run.state != "failed" else None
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
            dcc.Store(id="run", data=seen),
        ],
        className="solve-panel",
    )


def launch(district: int, job: Job) -> None:
    """Start a run from inside any callback."""
    runs = workspace().runs
    run = queue(runs, district, job)
    prover().stop()
    set_props("launch", {"data": run})
    set_props("run", {"data": run_status(runs.get(run))})


@callback(
    Input("solve", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def solve(_clicks: int, opened: Opened, *_form: Any) -> None:
    launch_plan(opened, SolveJob(*read_form(ctx.states_list), opened["scenario"]))


def launch_plan(opened: Opened, job: SearchJob) -> None:
    """Rules that cannot apply to the district are refused here and now."""
    if not isinstance(job, ImproveJob):
        refuse_unplaced(opened)
        job.rules.periods(district_of(opened))
    launch(opened["district"], job)


def refuse_unplaced(opened: Opened) -> None:
    """Lead the planner to the homes that are not located, if that keeps them from solving."""
    try:
        refuse_unlocated(district_of(opened))
    except UnlocatedError as error:
        set_props("tabs", {"value": "students"})
        raise InputError(
            f"{counted(len(error.problems), 'student is', 'students are')} not located. Place them "
            "in the Students tab, or choose there to plan without them."
        ) from None


@callback(
    Input("update-plan", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def update(_clicks: int, opened: Opened, *_form: Any) -> None:
    """Update the open plan here, or in a worker if it may have to wait for streets or kernels."""
    (rules, search), district, old = (
        read_form(ctx.states_list),
        district_of(opened),
        scenario_of(opened),
    )
    if old is None:
        return
    name = workspace().scenarios.later_name(opened["district"], old.name, "updated")
    if district.streets or district.roster or not is_compiled("repair"):
        launch_plan(opened, UpdateJob(rules, search, opened["scenario"], name))
    else:
        from solver.scenarios.update import update_plan  # the server starts without the solver

        added = workspace().scenarios.add(
            opened["district"], update_plan(old, district, rules, Progress()), name
        )
        reopen(opened["district"], added)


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
        launch_plan(opened, ImproveJob(scenario.rules, search, opened["scenario"]))


@callback(Output("improve", "disabled"), Input("solve", "disabled"), Input("opened", "data"))
def offer_improving(busy: bool, opened: Opened) -> bool:
    return bool(busy) or opened["scenario"] is None


callback(Input("launch", "data"), background=True, prevent_initial_call=True)(work_in_background)


@callback(Input("stop", "n_clicks"), prevent_initial_call=True)
def stop(_clicks: int) -> None:
    workspace().runs.ask_to_stop()


clientside_callback(ClientsideFunction("polling", "follow"), Input("run", "id"))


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
    if (
        seen
        and run
        and run.district == opened["district"]
        and run.scenario in (None, opened["scenario"])
    ):
        return seen["text"], f"status {seen['state']}", 0, False, True
    return "Press Solve to plan with these settings.", "status", 0, False, True
