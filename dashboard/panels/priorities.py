"""The priorities: sliders for what the final plan should favor once it has its buses."""

from dash import Input, Output, callback, html

from dashboard.panels.controls import folded_section, setting_field
from dashboard.panels.sliders import link_slider_and_box, slider_row
from dashboard.state.session import View, shown_plan, workspace
from solver.model.rules import Rules
from solver.model.search import Search

RIDES_BOX = {"group": "search", "name": "ride_weight", "holds": "value"}
LAYOVER_BOX = {"group": "rules", "name": "spare_minutes", "holds": "value"}
KEEP_BOX = {"group": "search", "name": "keep_minutes", "holds": "value"}
RIDE_STEPS = 0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2
LAYOVER_STEPS = range(16)
KEEP_STEPS = 0, 1, 2, 5, 10, 20, 30, 60


def priorities_section(rules: Rules, search: Search) -> html.Details:
    """Build the collapsed section of sliders for what a plan should favor besides few buses.

    They are for shorter rides, layover between trips, and keeping today's routes. A field sets the
    number of buses to use.
    """
    introduction = (
        "These priorities apply when you next press Solve. Only a layover (time between trips) "
        "can add buses."
    )
    rides_help = (
        "Drive farther so that students ride less. At 1, a minute of one student's ride counts as "
        "much as a minute of driving."
    )
    layover_help = [
        "Extra minutes between a bus's trips, such as for checking the seats. The on-time target "
        "already allows for delays. ",
        html.B(id="spare-price"),
    ]
    keep_help = [
        "Extra minutes of driving you would accept to leave one stop as it is today. ",
        html.B(id="todays-plan"),
    ]
    contents = [
        html.Div(introduction, className="help"),
        slider_row(RIDES_BOX, "Shorter rides", search.ride_weight, RIDE_STEPS, rides_help),
        slider_row(LAYOVER_BOX, "Layover", rules.spare_minutes, LAYOVER_STEPS, layover_help),
        slider_row(KEEP_BOX, "Keep today's routes", search.keep_minutes, KEEP_STEPS, keep_help),
        setting_field("search", search.describe()["buses"], search.buses),
    ]
    return folded_section(
        "Priorities",
        "Shorter rides, layover, keeping today's routes",
        html.Div(contents, className="sliders"),
        "priorities-section",
    )


@callback(
    Output("spare-price", "children"), Output("todays-plan", "children"), Input("view", "data")
)
def explain_priorities(view: View) -> tuple[str, str]:
    """Return the notes for two sliders: time between trips, and keeping today's routes.

    The first says how many buses the required time between trips adds to the plan on screen. The
    second names the scenario that stands for the routes driven today.
    """
    shown = shown_plan(view)
    layover_cost = shown.week.scenario.layover_cost_sentence if shown else ""
    todays_plan = workspace().todays_plan(view["district"], view["scenario"])
    if not todays_plan:
        return layover_cost, "There is no plan to keep yet."
    return layover_cost, f"Today's plan is {todays_plan.name}."


for box_id in RIDES_BOX, LAYOVER_BOX, KEEP_BOX:
    link_slider_and_box(box_id)
