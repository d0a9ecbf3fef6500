"""The Delays tab, which simulates traffic to show how often each trip is on time."""

from heapq import nlargest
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

from dashboard.figures.delays import on_time_chart
from dashboard.panels.controls import graph, group_values, setting_field
from dashboard.state.session import View, shown_plan
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.delays import Risk, share_text, simulate_delays
from solver.evaluation.on_time_figures import is_below_target, target_sentence
from solver.evaluation.random_days import USUAL_TRAFFIC, Traffic

MOST_LISTED = 4
MIN_LISTED_SHARE_OF_DAYS = 0.005
"""A trip that is late on a smaller share of days is not worth listing."""


def delays_tab(_shown: ShownPlan, _view: View) -> list[Any]:
    """Build the traffic settings, and the empty chart and list that `show_delays` fills."""
    fields = [
        setting_field("traffic", setting, setting.default, debounce=400, description="")
        for setting in Traffic.describe().values()
    ]
    note = html.Div("What if traffic differs? These change only this tab.", className="help")
    return [
        dmc.Stack([note, *fields], gap=2, className="traffic"),
        graph(None, "delays-chart"),
        html.Div(id="weakest", className="around", tabIndex=0),
    ]


@callback(
    Output("delays-chart", "figure"),
    Output("weakest", "children"),
    Input({"group": "traffic", "name": ALL, "holds": "value"}, "value"),
    State("view", "data"),
)
def show_delays(_values: list[float], view: View) -> Any:
    """Simulate traffic for the plan on screen, and chart how often each trip is on time.

    It also lists the least reliable trips and connections.
    """
    shown = shown_plan(view)
    if shown is None or not shown.plan.buses:
        return no_update
    traffic = Traffic(**group_values("traffic", ctx.inputs_list))
    risks = simulate_delays(shown.scenario, shown.period, traffic)
    is_what_if = traffic != USUAL_TRAFFIC
    lists = [
        *_advice(shown, risks, is_what_if=is_what_if),
        *_least_reliable_trips(risks),
        *_least_reliable_connections(risks),
    ]
    return on_time_chart(shown, risks, is_what_if=is_what_if), lists


def _advice(shown: ShownPlan, risks: list[Risk], *, is_what_if: bool) -> list[Any]:
    """Say how these trips compare with the on-time target, and how to make them more reliable."""
    rules = shown.scenario.rules
    below_count = sum(is_below_target(rules, 1 - risk.late) for risk in risks)
    if is_what_if:
        advice = (
            "This is only a what-if. Solve and the on-time share above the map always use the "
            'usual traffic. For more margin, raise "On-time target" and press Solve.'
        )
    elif not rules.on_time_percent:
        advice = 'To leave a margin for delays, set "On-time target" in step 2 and press Solve.'
    elif below_count:
        advice = "The list of broken rules and warnings, above Solve, has the details."
    else:
        advice = 'For fewer late trips, raise "On-time target" in step 2 and press Solve.'
    scope = "What if" if is_what_if else shown.week.period_titles[shown.period]
    return [html.Strong(f"{scope}: {target_sentence(rules, below_count)}"), html.P(advice)]


def _least_reliable_trips(risks: list[Risk]) -> list[Any]:
    """Build a heading and a list of the trips that are most often late, if any are."""
    lines = [
        f"Bus {risk.bus}, trip {risk.trip.id}: on time on {share_text(1 - risk.late)} of days."
        for risk in nlargest(MOST_LISTED, risks, key=lambda risk: risk.late)
        if risk.late >= MIN_LISTED_SHARE_OF_DAYS
    ]
    return _titled_list("Least reliable trips", lines)


def _least_reliable_connections(risks: list[Risk]) -> list[Any]:
    """Build a heading and a list of the trips that most often make their bus's next trip late."""
    lines = [
        f"Bus {risk.bus}: trip {risk.earlier.id} makes trip {risk.trip.id} late on "
        f"{risk.inherited:.1%} of days."
        for risk in nlargest(MOST_LISTED, risks, key=lambda risk: risk.inherited)
        if risk.earlier and risk.inherited >= MIN_LISTED_SHARE_OF_DAYS
    ]
    return _titled_list("Least reliable connections", lines)


def _titled_list(title: str, lines: list[str]) -> list[Any]:
    """Build a list under its title, or nothing if it has no lines."""
    return [html.Strong(title), html.Ul([html.Li(text) for text in lines])] if lines else []


clientside_callback(ClientsideFunction("tabs", "selectPoint"), Input("delays-chart", "clickData"))
