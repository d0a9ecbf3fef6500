"""Keeps the open plan's lower bound coming, and tells the page when it changes."""

from typing import Any, TypedDict

from dash import Input, Output, State, callback, no_update

from dashboard.preferences import Preferences
from dashboard.session import View, prover, scenario_of, workspace


class BoundNews(TypedDict):
    buses: int
    proving: bool


NO_NEWS = BoundNews(buses=0, proving=False)


@callback(
    Output("bound", "data"),
    Input("poll", "n_intervals"),
    State("view", "data"),
    State("bound", "data"),
    prevent_initial_call=True,
)
def follow_the_bound(_ticks: int, view: View | None, seen: BoundNews) -> Any:
    news = NO_NEWS
    # Another tab may have deleted it, and a poll must not complain of that twice a second.
    is_kept = view and view["scenario"] in workspace().scenarios.entries(view["district"])
    if view and is_kept and view["scenario"] and (scenario := scenario_of(view)):
        seconds = Preferences(**view["preferences"]).bound_seconds
        proving = prover().follow(view["district"], view["scenario"], scenario, seconds)
        news = BoundNews(buses=workspace().bounds.get(scenario.premises).buses, proving=proving)
    return no_update if news == seen else news
