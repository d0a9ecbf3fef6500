"""The Trade-off page, which shows how more buses would change ride times, lateness and cost."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from dashboard.figures.trade_off import lateness_curve, ride_curve
from dashboard.jobs.trade_off import TradeOff, TradeOffJob, latest_trade_off
from dashboard.panels.controls import aria_label, clicked_id, graph
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import empty_state
from dashboard.panels.solve import launch_planning_job
from dashboard.panels.view import open_in_page
from dashboard.preferences import Preferences
from dashboard.state.polling import RunStatus
from dashboard.state.session import Opened, load_drawn_if_solved, workspace
from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
from solver.model.scenario import Scenario
from solver.model.wording import counted

CURVES = {"rides": ride_curve, "lateness": lateness_curve}
INTRODUCTION = (
    "This makes one plan with the fewest buses and several with more, and keeps rides short in "
    "each. All other settings come from the sidebar."
)


def trade_off_page(_opened: Opened) -> list[Any]:
    """Build the page that shows how more buses would change ride times, lateness and cost."""
    button = dmc.Button("Calculate the trade-off", id="run-trade-off", size="xs")
    return [
        dmc.Group([button, html.Div(INTRODUCTION, className="help")], gap="xs"),
        html.Div(id="trade-off", className="fills"),
        dcc.Store(id="trade-off-drawn"),
    ]


@callback(
    Input("run-trade-off", "n_clicks"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def run_trade_off(clicks: int | None, opened: Opened, *_form: Any) -> None:
    """Start the job that plans with several numbers of buses, using the sidebar's settings."""
    if clicks:
        rules, search = read_form(ctx.states_list)
        launch_planning_job(opened, TradeOffJob(rules, search))


@callback(
    Output("trade-off", "children"),
    Output("trade-off-drawn", "data"),
    Output("run-trade-off", "disabled"),
    Input("run", "data"),
    Input("preferences", "data"),
    Input("opened", "data"),
    State("trade-off-drawn", "data"),
)
def draw_trade_off(
    run: RunStatus | None, preference_values: dict[str, Any], opened: Opened, drawn_inputs: Any
) -> tuple[Any, Any, bool]:
    """Draw the open district's newest comparison of plans with different numbers of buses.

    Return its charts, the inputs behind them, and whether a background job (`run`) is running.
    `drawn_inputs` is the second result of the last call. If it still holds, nothing is redrawn.
    """
    trade_off = latest_trade_off(workspace(), opened["district"])
    preferences = Preferences(**preference_values)
    is_running = bool(run and run["state"] == "running")
    inputs = [list(trade_off.drafts), preference_values, opened, is_running]
    if inputs == drawn_inputs:
        return no_update, no_update, is_running
    if trade_off.points:
        return _results(trade_off, load_drawn_if_solved(opened), preferences), inputs, is_running
    if is_running:
        prompt = "Each plan will appear here when it is ready."
    else:
        prompt = "How much would one more bus shorten rides? Calculate the trade-off to find out."
    return empty_state(prompt), inputs, is_running


def _results(
    trade_off: TradeOff, open_plan: Scenario | None, preferences: Preferences
) -> list[Any]:
    """Build the heading, charts, table and footnote that compare plans of several fleet sizes.

    The footnote says whether the comparison applies to `open_plan`, the scenario on screen.
    """
    points = trade_off.points
    costs = [point.fleet_cost for point in points]
    notes = [f"{preferences.assumptions(*costs)}. Lateness is simulated as in the Delays tab."]
    if open_plan and not trade_off.holds_for(open_plan):
        notes.append(
            "The open plan has different rules or data, so its slides leave out this trade-off."
        )
    elif len(points) > 1:
        notes.append("The slides and report for the school board include this trade-off.")
    charts = [
        html.Div(graph(draw_curve(points, preferences), {"fleets": name}))
        for name, draw_curve in CURVES.items()
    ]
    return [
        html.H2(trade_off_sentence(points, preferences)),
        html.Div(charts, className="curves"),
        _table_with_open_links(trade_off_table(points, preferences)),
        html.Div(" ".join(notes), className="help"),
    ]


def _table_with_open_links(cells: list[list[str]]) -> html.Table:
    """Build a table from rows of text, headings first, with a link to open each row's plan."""
    headings, *rows = cells
    body = []
    for index, row in enumerate(rows):
        spoken_label = aria_label(f"Open the plan with {row[0]} buses")
        link = html.Button("Open", id={"fleet": index}, className="link", **spoken_label)
        body.append(html.Tr([*map(html.Td, row), html.Td(link)]))
    head = html.Tr([*map(html.Th, headings), html.Td()])
    return html.Table([html.Thead(head), html.Tbody(body)])


@callback(
    Input({"fleet": ALL}, "n_clicks"),
    Input({"fleets": ALL}, "clickData"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def open_clicked_plan(_link_clicks: Any, _chart_clicks: Any, opened: Opened) -> None:
    """Save the plan that was clicked in the table or a chart as a new scenario, and open it."""
    element_id = clicked_id()
    if not element_id:
        return
    if "fleet" in element_id:
        index = element_id["fleet"]
    else:
        index = ctx.triggered[0]["value"]["points"][0]["pointIndex"]
    trade_off = latest_trade_off(workspace(), opened["district"])
    if index >= len(trade_off.drafts):
        return
    scenarios = workspace().scenarios
    scenario = replace(scenarios.load(trade_off.drafts[index]), trade_off=trade_off.points)
    name = f"Short rides with {counted(scenario.plan.fleet, 'bus', 'buses')}"
    scenario_id = scenarios.add(
        opened["district"], scenario, name, title="Open a plan from the trade-off"
    )
    open_in_page(opened["district"], scenario_id)
    set_props("page", {"value": "plan"})
