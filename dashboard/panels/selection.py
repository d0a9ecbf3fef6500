"""The one selection, and the side panel that describes it. `assets/selection.js` draws both."""

from dash import ClientsideFunction, Input, clientside_callback, html


def details_panel() -> html.Aside:
    return html.Aside(html.Div(id="details"), className="details")


clientside_callback(
    ClientsideFunction("selection", "follow"),
    Input("selection", "data"),
    Input("view", "data"),
    Input("tabs", "value"),
)
