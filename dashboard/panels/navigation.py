"""Each view has an address. `assets/navigation.js` keeps it, and goes to one."""

from typing import Any

from dash import ClientsideFunction, Input, callback, clientside_callback, dcc

from dashboard.panels.header import switch_to


def navigation_stores() -> list[dcc.Store]:
    return [dcc.Store(id="wanted-plan"), dcc.Store(id="go-to")]


@callback(Input("wanted-plan", "data"), prevent_initial_call=True)
def open_wanted(wanted: dict[str, Any]) -> None:
    switch_to(wanted["district"], wanted["plan"])


clientside_callback(
    ClientsideFunction("navigation", "follow"),
    Input("view", "data"),
    Input("page", "value"),
    Input("tabs", "value"),
    Input("selection", "data"),
)
clientside_callback(
    ClientsideFunction("navigation", "go"), Input("go-to", "data"), prevent_initial_call=True
)
