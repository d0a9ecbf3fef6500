"""The Buses and Rides tabs."""

from typing import Any

from dash import Input, Output, State, callback, dcc, no_update

from dashboard.figures.buses import buses_by_stage, falling_count, on_the_road
from dashboard.figures.rides import ride_times, seats_used
from dashboard.panels.controls import graph
from dashboard.state.session import View, scenario_of, shown_plan, workspace
from dashboard.state.shown_plan import ShownPlan
from solver.model.scenario import Milestone, Scenario


def buses_tab(shown: ShownPlan, view: View) -> list[dcc.Graph]:
    whole = scenario_of(view) or shown.scenario
    return [
        graph(_stages_chart(whole, shown), "stages-chart"),
        graph(falling_count(whole.milestones, whole.seconds), "falling-chart"),
        graph(on_the_road(shown), "road-chart"),
    ]


def _stages_chart(whole: Scenario, shown: ShownPlan) -> Any:
    return buses_by_stage(workspace().bounds.added_to(whole), shown.scenario.stages[-1].name)


@callback(
    Output("stages-chart", "figure"),
    Input("bound", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def show_the_bound(_bound: Any, view: View) -> Any:
    whole, shown = scenario_of(view), shown_plan(view)
    return _stages_chart(whole, shown) if whole and shown else no_update


def rides_tab(shown: ShownPlan, _view: View) -> list[dcc.Graph]:
    return [graph(ride_times(shown), "rides-chart"), graph(seats_used(shown), "seats-chart")]


@callback(
    Output("falling-chart", "figure"),
    Input("run", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def follow_the_count(_run: Any, view: View) -> Any:
    """The count falls between the plans that a running solve saves."""
    run = workspace().runs.latest()
    if not run or run.state != "running" or run.scenario != view["scenario"]:
        return no_update
    milestones = [Milestone(**milestone) for milestone in run.progress["milestones"]]
    return falling_count(milestones, run.progress["seconds"])
