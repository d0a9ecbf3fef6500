"""The sliders that reach the final plan."""

from dash import Input, Output, callback, html

from dashboard.panels.controls import field
from dashboard.panels.sliders import keep_in_step, slider_row
from dashboard.state.session import View, shown_plan, workspace
from solver.model.rules import Rules
from solver.model.search import Search

RIDES = {"group": "search", "name": "ride_weight", "holds": "value"}
SPARE = {"group": "rules", "name": "spare_minutes", "holds": "value"}
KEEP = {"group": "search", "name": "keep_minutes", "holds": "value"}
RIDE_STEPS = 0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2
KEEP_STEPS = 0, 1, 2, 5, 10, 20, 30, 60


def priorities_panel(rules: Rules, search: Search) -> html.Div:
    rides = "Drive farther for shorter rides. At 1, a student's minute counts as a bus's."
    spare = ["Minutes in hand before each later trip. ", html.B(id="spare-price")]
    keep = ["Minutes of driving that it is worth to leave a stop alone. ", html.B(id="todays-plan")]
    return html.Div(
        [
            html.Div(
                "They hold from the next Solve. Only spare time can cost a bus.", className="help"
            ),
            slider_row(RIDES, "Shorter rides", search.ride_weight, RIDE_STEPS, rides),
            slider_row(SPARE, "Spare time", rules.spare_minutes, range(16), spare),
            slider_row(KEEP, "Keep today's routes", search.keep_minutes, KEEP_STEPS, keep),
            field("search", search.describe()["buses"], search.buses),
        ],
        className="sliders",
    )


@callback(
    Output("spare-price", "children"), Output("todays-plan", "children"), Input("view", "data")
)
def explain(view: View) -> tuple[str, str]:
    shown = shown_plan(view)
    todays = workspace().todays_plan(view["district"], view["scenario"])
    named = f"Today's plan is {todays.name}." if todays else "There is no plan to keep yet."
    return shown.scenario.price_of_spare if shown else "", named


for box in RIDES, SPARE, KEEP:
    keep_in_step(box)
