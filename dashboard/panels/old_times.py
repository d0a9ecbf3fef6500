"""The notice on a plan whose street times are those of release 0.1.0."""

from dash import Input, Output, State, callback, html

from dashboard.jobs.solve import SolveJob
from dashboard.panels.form import fill_form
from dashboard.panels.solve import launch_plan
from dashboard.state.session import Opened, scenario_of
from solver.model.rules import Rules


def old_times_banner() -> html.Div:
    again = html.Button("Solve it again", id="solve-again", className="link")
    text = "Bellroute 0.1.0 made this plan, and its street times may be too short to drive. "
    return html.Div([text, again], id="old-times", className="banner", hidden=True, role="status")


@callback(Output("old-times", "hidden"), Input("opened", "data"))
def hide_unless_old(opened: Opened) -> bool:
    scenario = scenario_of(opened)
    return not (scenario and scenario.has_old_street_times)


@callback(Input("solve-again", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def solve_again(_clicks: int, opened: Opened) -> None:
    """Under its own rules, but for the two that only kept 0.1.0's ways."""
    if scenario := scenario_of(opened):
        rules = scenario.rules.replace(
            turn_at_stops=False, far_stop_minutes=Rules().far_stop_minutes
        )
        fill_form(rules, scenario.search)
        launch_plan(opened, SolveJob(rules, scenario.search, opened["scenario"]))
