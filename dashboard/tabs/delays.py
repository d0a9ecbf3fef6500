"""The Delays tab."""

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
    html,
    no_update,
)

from dashboard.figures.delays import late_chances
from dashboard.panels.controls import field, graph, group_values
from dashboard.state.session import View, shown_plan
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.delays import Traffic, simulate_delays

WEAKEST = 8


def delays_tab(_shown: ShownPlan, _view: View) -> list[Any]:
    fields = [
        field("traffic", about, about.default, debounce=400, description="")
        for about in Traffic.describe().values()
    ]
    return [
        dmc.Stack(fields, gap=4, className="traffic"),
        graph(None, "delays-chart"),
        html.Div(id="weakest", className="around", tabIndex=0),
    ]


@callback(
    Output("delays-chart", "figure"),
    Output("weakest", "children"),
    Input({"group": "traffic", "name": ALL, "holds": "value"}, "value"),
    State("view", "data"),
)
def simulate(_values: list[float], view: View) -> Any:
    shown = shown_plan(view)
    if shown is None:
        return no_update
    risks = simulate_delays(
        shown.scenario, shown.period, Traffic(**group_values("traffic", ctx.inputs_list))
    )
    links = [
        html.P(
            f"Bus {risk.bus}, trip {risk.earlier.id} makes trip {risk.trip.id} late on "
            f"{risk.inherited:.0%} of days."
        )
        for risk in sorted(risks, key=lambda risk: -risk.inherited)[:WEAKEST]
        if risk.earlier and risk.inherited >= 0.005
    ]
    advice = (
        'Raise "Spare time", under Priorities, to buy reliability.'
        if links
        else "No trip makes another late."
    )
    return late_chances(shown, risks), [html.Strong("The weakest links"), *links, html.P(advice)]


clientside_callback(ClientsideFunction("tabs", "selectPoint"), Input("delays-chart", "clickData"))
