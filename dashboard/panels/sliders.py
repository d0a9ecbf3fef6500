"""A slider over chosen values, with a number box. `assets/form.js` keeps the two in step."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from dashboard.panels.controls import labeled


def slider_row(
    box: dict[str, str],
    name: str,
    value: float,
    steps: Sequence[float],
    told: Any,
    symbol: str = "",
) -> html.Div:
    """`box` is the id under which the form reads the value, and `told` stands under the slider."""
    label = f"{name} ({symbol})" if symbol else name
    slider = dmc.Slider(
        id={**box, "group": f"{box['group']} slider"},
        min=0,
        max=len(steps) - 1,
        step=1,
        size="sm",
        label=None,
        thumbLabel=label,
        updatemode="drag",
    )
    number = dmc.NumberInput(
        id=box,
        value=value,
        size="xs",
        hideControls=True,
        # Otherwise it sends back each value that it is given, late, and undoes a drag on a slow
        # machine. `assets/form.js` sends what is typed.
        debounce=True,
        allowedDecimalSeparators=["."],
        **labeled(label),
    )
    return html.Div(
        [
            html.Div([name, html.Span(symbol, className="symbol")], className="name"),
            slider,
            number,
            html.Div(told, className="help"),
            dcc.Store(id={**box, "group": f"{box['group']} steps"}, data=list(steps)),
        ],
        className="weight",
    )


def keep_in_step(box: dict[str, Any]) -> None:
    """Tie a row's slider and box together. It is called once for each row, or pattern of rows."""
    slider, steps = ({**box, "group": f"{box['group']} {part}"} for part in ("slider", "steps"))
    clientside_callback(
        ClientsideFunction("form", "keepInStep"),
        Output(slider, "value"),
        Output(box, "value"),
        Input(slider, "value"),
        Input(box, "value"),
        State(steps, "data"),
    )
