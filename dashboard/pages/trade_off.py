"""The Trade-off page: what more buses would buy."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from dashboard.figures.trade_off import lateness_curve, ride_curve
from dashboard.jobs.trade_off import TradeOffJob, latest_trade_off
from dashboard.panels.controls import graph, labeled
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import empty_state
from dashboard.panels.solve import launch_plan
from dashboard.panels.view import show
from dashboard.preferences import Preferences
from dashboard.state.polling import RunStatus
from dashboard.state.session import Opened, scenario_of, workspace
from solver.evaluation.trade_off import trade_off_sentence, trade_off_table
from solver.model.wording import counted

CURVES = {"rides": ride_curve, "lateness": lateness_curve}
INTRODUCTION = (
    "It plans with the fewest buses and with several more, each for short rides. Everything else "
    "is as in the sidebar."
)


def trade_off_page(_opened: Opened) -> list[Any]:
    button = dmc.Button("Work out the trade-off", id="run-trade-off", size="xs")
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
    if clicks:
        launch_plan(opened, TradeOffJob(*read_form(ctx.states_list)))


@callback(
    Output("trade-off", "children"),
    Output("trade-off-drawn", "data"),
    Output("run-trade-off", "disabled"),
    Input("run", "data"),
    Input("preferences", "data"),
    Input("opened", "data"),
    State("trade-off-drawn", "data"),
)
def draw(
    run: RunStatus | None, preferences: dict[str, Any], opened: Opened, drawn: Any
) -> tuple[Any, Any, bool]:
    latest, display = latest_trade_off(workspace(), opened["district"]), Preferences(**preferences)
    busy = bool(run and run["state"] == "running")
    if drawn == (key := [list(latest.drafts), preferences, opened, busy]):
        return no_update, no_update, busy
    if not latest.points:
        told = (
            "The fleets appear here as they are planned."
            if busy
            else "What would one more bus buy? Work out the trade-off to see."
        )
        return empty_state(told), key, busy
    points, scenario = latest.points, scenario_of(opened)
    costs = (own.fleet_cost for own in points)
    notes = [f"{display.assumptions(*costs)}. Lateness is simulated as in the Delays tab."]
    if scenario and not latest.holds_for(scenario):
        notes.append("The open plan has other rules or data, so its slides leave this out.")
    elif len(points) > 1:
        notes.append("The board's slides and report show this too.")
    charts = [
        html.Div(graph(curve(points, display), {"fleets": name})) for name, curve in CURVES.items()
    ]
    content = [
        html.H2(trade_off_sentence(points, display)),
        html.Div(charts, className="curves"),
        _table(trade_off_table(points, display)),
        html.Div(" ".join(notes), className="help"),
    ]
    return content, key, busy


def _table(cells: list[list[str]]) -> html.Table:
    headings, *rows = cells

    def opener(number: int, buses: str) -> html.Td:
        label = labeled(f"Open the plan with {buses} buses")
        return html.Td(html.Button("Open", id={"fleet": number}, className="link", **label))

    body = [html.Tr([*map(html.Td, row), opener(at, row[0])]) for at, row in enumerate(rows)]
    head = html.Tr([*map(html.Th, headings), html.Td()])
    return html.Table([html.Thead(head), html.Tbody(body)])


@callback(
    Input({"fleet": ALL}, "n_clicks"),
    Input({"fleets": ALL}, "clickData"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def open_point(_buttons: Any, _points: Any, opened: Opened) -> None:
    if not ctx.triggered_id or not (click := ctx.triggered[0]["value"]):
        return
    at = ctx.triggered_id["fleet"] if isinstance(click, int) else click["points"][0]["pointIndex"]
    latest, scenarios = latest_trade_off(workspace(), opened["district"]), workspace().scenarios
    if at < len(latest.drafts):
        plan = replace(scenarios.load(latest.drafts[at]), trade_off=latest.points)
        name = f"Short rides with {counted(plan.plan.fleet, 'bus', 'buses')}"
        added = scenarios.add(opened["district"], plan, name, title="Open a point of the trade-off")
        show(opened["district"], added)
        set_props("page", {"value": "plan"})
