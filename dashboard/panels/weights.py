"""The six sliders. `assets/form.js` keeps each in step with its number box."""

import dash_mantine_components as dmc
from dash import (
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    callback,
    clientside_callback,
    html,
)

from dashboard.panels.controls import fill_fields, labelled
from solver.model.search import Search

SLIDER_STEPS = 61
WEIGHTS = {
    "alpha": (
        ("αQ", "Fill the buses", "The cost of each seat left empty."),
        ("αC", "Finish in time for other schools", "The cost of each school missed."),
        ("αT", "Keep trips short", "The cost of each second of a trip."),
    ),
    "gamma": (
        ("γN", "Use fewer trips", "The cost of each trip."),
        ("γC", "Let trips share buses", "The reward for each compatible pair."),
        ("γT", "Drive less", "The cost of each second of driving."),
    ),
}
HEADINGS = {"alpha": "Building trips (α)", "gamma": "Improving them (γ)"}


def weight_id(kind: str, index: int, part: str = "weight") -> dict[str, str]:
    return {"group": part, "name": f"{kind}-{index}"}


def weight_sliders(search: Search) -> list[object]:
    rows: list[object] = []
    for kind, weights in WEIGHTS.items():
        rows.append(html.H3(HEADINGS[kind], className="subheading"))
        for index, (symbol, name, help_text) in enumerate(weights):
            label = f"{name} ({symbol})"
            rows.append(
                html.Div(
                    [
                        html.Div([name, html.Span(symbol, className="symbol")], className="name"),
                        dmc.Slider(
                            id=weight_id(kind, index, "slider"),
                            min=0,
                            max=SLIDER_STEPS,
                            step=1,
                            size="sm",
                            label=None,
                            thumbLabel=label,
                            updatemode="drag",
                        ),
                        dmc.NumberInput(
                            id=weight_id(kind, index),
                            value=getattr(search, kind)[index],
                            size="xs",
                            hideControls=True,
                            allowedDecimalSeparators=["."],
                            **labelled(label),
                        ),
                        html.Div(help_text, className="help"),
                    ],
                    className="weight",
                )
            )
    restore = dmc.Button(
        "Restore the paper's values", id="paper-weights", variant="default", size="xs"
    )
    return [*rows, restore]


def weight_values(search: Search) -> dict[str, float]:
    return {
        f"{kind}-{index}": getattr(search, kind)[index] for kind in WEIGHTS for index in range(3)
    }


@callback(Input("paper-weights", "n_clicks"), prevent_initial_call=True)
def restore_paper_weights(_clicks: int) -> None:
    fill_fields({"weight": weight_values(Search())})


clientside_callback(
    ClientsideFunction("form", "keepInStep"),
    Output({"group": "slider", "name": MATCH}, "value"),
    Output({"group": "weight", "name": MATCH}, "value"),
    Input({"group": "slider", "name": MATCH}, "value"),
    Input({"group": "weight", "name": MATCH}, "value"),
)
