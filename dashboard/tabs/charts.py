"""The Buses and Rides tabs, which hold only charts."""

from typing import Any

from dash import Input, Output, State, callback, dcc, no_update

from dashboard.figures.buses import buses_by_stage, buses_during_search_chart, buses_on_road_chart
from dashboard.figures.rides import ride_times, seats_used
from dashboard.panels.controls import graph
from dashboard.state.session import View, load_drawn_if_solved, shown_plan, shown_week, workspace
from dashboard.state.shown_plan import ShownPlan
from solver.model.scenario import Milestone, Scenario


def buses_tab(shown: ShownPlan, view: View) -> list[dcc.Graph]:
    """Build charts of the buses after each solver stage, during the search, and on the road."""
    # `shown.scenario` ends at the stage on screen, and these charts cover the later ones too.
    full_scenario = load_drawn_if_solved(view) or shown.week.scenario
    return [
        graph(_stages_chart(full_scenario, shown), "stages-chart"),
        graph(
            buses_during_search_chart(
                full_scenario.milestones, full_scenario.seconds, shown.week.period_titles
            ),
            "falling-chart",
        ),
        graph(buses_on_road_chart(shown), "road-chart"),
    ]


def _stages_chart(full_scenario: Scenario, shown: ShownPlan) -> Any:
    """Chart the buses after each solver stage, with the proven minimum number of buses.

    The stage of the plan on screen (`shown`) is highlighted. `full_scenario` has every stage.
    """
    shown_stage = shown.scenario.stages[-1].name
    return buses_by_stage(workspace().bounds.with_stored_bound(full_scenario), shown_stage)


@callback(
    Output("stages-chart", "figure"),
    Input("bound", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def update_stages_chart(_bound: Any, view: View) -> Any:
    """Redraw the chart of buses by solver stage when the lower bound on buses changes."""
    full_scenario, shown = load_drawn_if_solved(view), shown_plan(view)
    return _stages_chart(full_scenario, shown) if full_scenario and shown else no_update


@callback(
    Output("falling-chart", "figure"),
    Input("run", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def update_search_chart(_run: Any, view: View) -> Any:
    """Redraw the chart of buses during the search, while the open scenario is being solved.

    It reads the background job's progress, since the count also falls between the plans that the
    job saves.
    """
    run = workspace().runs.latest()
    if not run or run.state != "running" or run.scenario != view["scenario"]:
        return no_update
    milestones = [Milestone(**milestone) for milestone in run.progress["milestones"]]
    titles = shown_week(view).period_titles
    return buses_during_search_chart(milestones, run.progress["seconds"], titles)


def rides_tab(shown: ShownPlan, _view: View) -> list[dcc.Graph]:
    """Build charts of the students' ride times and of how full the buses are."""
    return [graph(ride_times(shown), "rides-chart"), graph(seats_used(shown), "seats-chart")]
