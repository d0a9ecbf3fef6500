"""The Ways to save page, which lists the choices for making the open plan cheaper."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from dashboard.jobs.ways_to_save import FoundWays, WaysToSaveJob, latest_ways
from dashboard.panels.controls import aria_label, clicked_id
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import empty_state
from dashboard.panels.solve import launch_job, require_located_homes
from dashboard.panels.view import open_in_page
from dashboard.preferences import Preferences
from dashboard.state.polling import RunStatus
from dashboard.state.session import Opened, load_newest_version, workspace
from dashboard.state.ways import scenario_of_way, why_out_of_date
from solver.evaluation.ways import (
    lightest_way_to_goal,
    meets_goal,
    refuse_unfit_start,
    shown_ways,
)
from solver.evaluation.ways_text import schools_phrase, ways_notes, ways_sentence, ways_table
from solver.model.bound import digest_of
from solver.model.errors import InputError
from solver.model.wording import counted

INTRODUCTION = (
    "This starts from the open plan. It tries a few new bells, longer rides and walks, wider walk "
    "zones, shared trips and a lower on-time target, alone and in pairs. It never changes a safety "
    "rule."
)


def ways_to_save_page(opened: Opened) -> list[Any]:
    """Build the page, with the goal of the district's last search."""
    run = workspace().runs.latest_of_kind(opened["district"], WaysToSaveJob.kind)
    controls = [
        dmc.NumberInput(
            id="ways-goal",
            label="Amount to save each year",
            placeholder="Optional",
            value=(run.request["goal_dollars"] if run else None) or "",
            prefix="$",
            thousandSeparator=",",
            allowNegative=False,
            allowDecimal=False,
            hideControls=True,
            size="xs",
        ),
        dmc.Button("Find ways to save", id="find-ways", size="xs"),
    ]
    return [
        dmc.Group(controls, gap="xs", align="end"),
        html.Div(INTRODUCTION, className="help"),
        html.Div(id="ways", className="fills"),
        dcc.Store(id="ways-drawn"),
    ]


@callback(
    Input("find-ways", "n_clicks"),
    State("ways-goal", "value"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def find_ways(clicks: int | None, goal: float | str | None, opened: Opened, *_form: Any) -> None:
    """Start the search, unless the sidebar shows rules that it would not use."""
    if not clicks:
        return
    goal_dollars = None if goal is None or goal == "" else float(goal)
    scenario = load_newest_version(opened)
    refuse_unfit_start(scenario, goal_dollars)
    require_located_homes(opened)
    rules, search = read_form(ctx.states_list)
    if rules != scenario.rules:
        raise InputError(
            "The rules in the sidebar are not those of the open plan. Solve, or restore this "
            "plan's settings, and then find ways to save."
        )
    launch_job(opened["scenario"], WaysToSaveJob(search, goal_dollars))


@callback(
    Output("ways", "children"),
    Output("ways-drawn", "data"),
    Output("find-ways", "disabled"),
    Input("run", "data"),
    Input("preferences", "data"),
    Input("opened", "data"),
    *form_fields(Input),
    State("ways-drawn", "data"),
)
def draw_ways(
    run: RunStatus | None, preference_values: dict[str, Any], opened: Opened, *form_and_drawn: Any
) -> tuple[Any, Any, bool]:
    """Draw the district's newest ways to save, unless they are drawn already.

    Return them, a hash of what they were drawn from, and whether a background job is running. The
    last argument is that hash from the call before.
    """
    is_running = bool(run and run["state"] == "running")
    newest_run = workspace().runs.latest_of_kind(opened["district"], WaysToSaveJob.kind)
    is_searching = bool(newest_run and newest_run.state == "running")
    is_waiting = bool(newest_run and is_searching and not newest_run.progress.get("results"))
    found = None if is_waiting else latest_ways(workspace(), opened["district"])
    version = workspace().scenarios.entry(opened["scenario"]).version
    *form_values, drawn = form_and_drawn
    inputs = digest_of([repr(found), is_waiting, version, preference_values, form_values])
    if inputs == drawn:
        return no_update, no_update, is_running
    if found is None:
        prompt = "What could be saved, and whom would it affect? Find ways to save to see."
        waiting = "Each choice will appear here when it is ready."
        return empty_state(waiting if is_waiting else prompt), inputs, is_running
    try:
        rules, _ = read_form(ctx.inputs_list)
        warning = why_out_of_date(workspace(), found, load_newest_version(opened), rules)
    except InputError as error:
        warning = " ".join(error.problems)
    return _ways_layout(found, warning, Preferences(**preference_values)), inputs, is_running


def _ways_layout(found: FoundWays, warning: str, preferences: Preferences) -> list[Any]:
    """Lay out the answer, the table with a link to open each plan, and the notes."""
    result = found.result
    ways, lightest = shown_ways(result, preferences), lightest_way_to_goal(result, preferences)
    headings, *rows = ways_table(result, ways, preferences)
    body = []
    for way, (title, *figures, how) in zip(ways, rows, strict=True):
        reaches = html.Div("Saves enough", className="enough")
        schools = html.Summary(f"At {counted(len(way.burden.by_school), 'school')}")
        link = html.Button(
            "Open",
            id={"way": way.figures.fingerprint},
            className="link",
            **aria_label(f"Open this plan: {title}"),
        )
        cells: list[Any] = [
            [title, reaches if meets_goal(result, way, preferences) else None],
            *figures,
            [how, html.Details([schools, schools_phrase(way)]) if way.burden.by_school else None],
            link,
        ]
        class_name = "chosen" if way == lightest else None
        body.append(html.Tr([*map(html.Td, cells)], className=class_name))
    return [
        html.Div(warning or None, className="banner", role="status"),
        html.H2(ways_sentence(result, preferences)),
        html.Table([html.Thead(html.Tr([*map(html.Th, headings), html.Td()])), html.Tbody(body)]),
        html.Div(" ".join(ways_notes(result, preferences)), className="help"),
    ]


@callback(Input({"way": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_clicked_way(_clicks: Any, opened: Opened) -> None:
    """Open the plan of the row that was clicked."""
    if element_id := clicked_id():
        district_id = opened["district"]
        open_in_page(district_id, scenario_of_way(workspace(), district_id, element_id["way"]))
        set_props("page", {"value": "plan"})
