"""The Buses and Rides tabs, which hold only charts."""

from typing import Any

from dash import Input, Output, State, callback, dcc, no_update

from dashboard.figures.buses import buses_by_stage, falling_count, on_the_road
from dashboard.figures.rides import ride_times, seats_used
from dashboard.panels.controls import graph
from dashboard.state.session import View, scenario_of, shown_plan, workspace
from dashboard.state.shown_plan import ShownPlan
from solver.model.scenario import Milestone, Scenario


def buses_tab(shown: ShownPlan, view: View) -> list[dcc.Graph]:
    """Build charts of the buses after each solver stage, during the search, and on the road."""
    # `shown.scenario` ends at the stage on screen, and these charts cover the later ones too.
    full_scenario = scenario_of(view) or shown.scenario
    return [
        graph(_stages_chart(full_scenario, shown), "stages-chart"),
        graph(falling_count(full_scenario.milestones, full_scenario.seconds), "falling-chart"),
        graph(on_the_road(shown), "road-chart"),
    ]


def _stages_chart(full_scenario: Scenario, shown: ShownPlan) -> Any:
    """Chart the buses after each solver stage and the lower bound, marking the open stage."""
    shown_stage = shown.scenario.stages[-1].name
    return buses_by_stage(workspace().bounds.added_to(full_scenario), shown_stage)


@callback(
    Output("stages-chart", "figure"),
    Input("bound", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def update_stages_chart(_bound: Any, view: View) -> Any:
    """Redraw the chart of buses by solver stage when the lower bound on buses changes."""
    full_scenario, shown = scenario_of(view), shown_plan(view)
    return _stages_chart(full_scenario, shown) if full_scenario and shown else no_update


@callback(
    Output("falling-chart", "figure"),
    Input("run", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def update_search_chart(_run: Any, view: View) -> Any:
    """Redraw the chart of buses during the search, while the open scenario is being solved.

    It reads the run's progress, since the count also falls between the plans that the run saves.
    """
    run = workspace().runs.latest()
    if not run or run.state != "running" or run.scenario != view["scenario"]:
        return no_update
    milestones = [Milestone(**milestone) for milestone in run.progress["milestones"]]
    return falling_count(milestones, run.progress["seconds"])


def rides_tab(shown: ShownPlan, _view: View) -> list[dcc.Graph]:
    """Build charts of the students' ride times and of how full the buses are."""
    return [graph(ride_times(shown), "rides-chart"), graph(seats_used(shown), "seats-chart")]
