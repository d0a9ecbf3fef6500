"""The Buses and Rides tabs."""

from dash import dcc

from dashboard.figures.buses import buses_by_stage, falling_count, on_the_road
from dashboard.figures.rides import ride_times, seats_used
from dashboard.figures.showing import Showing
from dashboard.session import View, scenario_of
from dashboard.views.controls import graph


def buses_tab(shown: Showing, view: View) -> list[dcc.Graph]:
    whole = scenario_of(view) or shown.scenario
    seconds = sum(stage.seconds for stage in whole.stages)
    return [
        graph(buses_by_stage(whole, shown.scenario.stages[-1].name), "stages-chart"),
        graph(falling_count(whole.milestones, seconds), "falling-chart"),
        graph(on_the_road(shown), "road-chart"),
    ]


def rides_tab(shown: Showing, _view: View) -> list[dcc.Graph]:
    return [graph(ride_times(shown), "rides-chart"), graph(seats_used(shown), "seats-chart")]
