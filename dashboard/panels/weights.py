"""The six sliders of the α and γ weights. `trials.py` shows what they do."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    MATCH,
    Input,
    callback,
    html,
)

from dashboard.panels.controls import fill_fields
from dashboard.panels.sliders import keep_in_step, slider_row
from dashboard.state.settings import weight_values
from solver.model.search import Search

DECADE = 1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8
STEPS = [0, *(round(own * 10**power, 3) for power in range(-1, 5) for own in DECADE), 100_000]
"""Zero, and then ten to a decade."""
WEIGHTS = {
    "alpha": (
        ("αQ", "Fill the buses", "Give each trip its large stops first."),
        (
            "αC",
            "Finish in time for other schools",
            "Matching looks only one stop ahead, so this changes little. γC does more.",
        ),
        ("αT", "Keep trips short", "Give each trip the stops on its way."),
    ),
    "gamma": (
        (
            "γN",
            "Use fewer trips",
            "Empty a trip, if the others have room. Where buses are full, this changes little.",
        ),
        ("γC", "Let trips share buses", "More pairs of trips that one bus can drive."),
        ("γT", "Drive less", "Move stops to where they add least."),
    ),
}
HEADINGS = {"alpha": "Building trips: matching (α)", "gamma": "Improving them: annealing (γ)"}


def weight_sliders(search: Search) -> html.Div:
    rows: list[Any] = []
    for kind, weights in WEIGHTS.items():
        rows.append(html.H3(HEADINGS[kind], className="subheading"))
        for index, (symbol, name, help_text) in enumerate(weights):
            box = {"group": "weight", "name": f"{kind}-{index}"}
            value = getattr(search, kind)[index]
            rows.append(slider_row(box, name, value, STEPS, help_text, symbol))
    restore = dmc.Button(
        "Restore the usual weights", id="usual-weights", variant="default", size="xs"
    )
    button = dmc.Button("Try these weights", id="try-weights", size="xs", display="none")
    return html.Div([*rows, button, restore], id="weights", className="sliders")


@callback(Input("usual-weights", "n_clicks"), prevent_initial_call=True)
def restore_usual_weights(_clicks: int) -> None:
    fill_fields({"weight": weight_values(Search())})


keep_in_step({"group": "weight", "name": MATCH})
