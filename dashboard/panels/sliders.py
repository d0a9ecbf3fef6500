"""A slider that stops at chosen values, with a number box. `assets/form.js` keeps them equal."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, clientside_callback, dcc, html

from dashboard.panels.controls import aria_label


def slider_row(
    box_id: dict[str, str],
    name: str,
    value: float,
    steps: Sequence[float],
    help_text: Any,
    symbol: str = "",
) -> html.Div:
    """Build a named slider that stops at `steps`, with a number box beside it and help below.

    The form reads the value from the box, whose id is `box_id`. `symbol`, such as "αQ", follows
    the name.
    """
    label = f"{name} ({symbol})" if symbol else name
    slider = dmc.Slider(
        id=_part_id(box_id, "slider"),
        min=0,
        max=len(steps) - 1,
        step=1,
        size="sm",
        label=None,
        thumbLabel=label,
        updatemode="drag",
    )
    box = dmc.NumberInput(
        id=box_id,
        value=value,
        size="xs",
        hideControls=True,
        # Without this, the box sends back each value that it is given, late, which undoes a drag
        # on a slow machine. `assets/form.js` sends what is typed.
        debounce=True,
        allowedDecimalSeparators=["."],
        **aria_label(label),
    )
    return html.Div(
        [
            html.Div([name, html.Span(symbol, className="symbol")], className="name"),
            slider,
            box,
            html.Div(help_text, className="help"),
            dcc.Store(id=_part_id(box_id, "steps"), data=list(steps)),
        ],
        className="weight",
    )


def link_slider_and_box(box_id: dict[str, Any]) -> None:
    """Register the callback that makes a row's slider and number box follow each other.

    Call it once for each row, or once for a pattern that matches several rows.
    """
    slider_id = _part_id(box_id, "slider")
    clientside_callback(
        ClientsideFunction("form", "keepInStep"),
        Output(slider_id, "value"),
        Output(box_id, "value"),
        Input(slider_id, "value"),
        Input(box_id, "value"),
        State(_part_id(box_id, "steps"), "data"),
    )


def _part_id(box_id: dict[str, Any], part: str) -> dict[str, Any]:
    """Return the Dash id of another element in the row that has the number box `box_id`.

    `part` is "slider" for the slider, or "steps" for the store of the values that it stops at.
    """
    return {**box_id, "group": f"{box_id['group']} {part}"}
