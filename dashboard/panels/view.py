"""The link between Dash and `assets/view.js`, which alone keeps the page's view and selection.

The script writes the `opened`, `view` and `selection` stores, and callbacks only read them. A
callback that wants another view asks the script for it with `show` or `go_to`.
"""

import time
from typing import Any

from dash import ClientsideFunction, Input, clientside_callback, dcc, set_props

from dashboard.state.pages import Page
from dashboard.state.session import Opened
from dashboard.state.targets import Target

CHOOSERS = "district", "scenario", "stage", "period"


def view_stores(page: Page) -> list[dcc.Store]:
    view: Any = page["view"]
    return [
        dcc.Store(id="first-page", data=dict(page)),
        dcc.Store(id="opened", data={key: view[key] for key in Opened.__annotations__}),
        dcc.Store(id="view", data=view),
        *(dcc.Store(id=name) for name in ("selection", "wanted-view", "go-to", "command-answer")),
    ]


def tell_page(store: str, **message: Any) -> None:
    """Hand the page's scripts a message from inside any callback, even if it is like the last."""
    set_props(store, {"data": {**message, "sent": time.time()}})


def show(district: int | None, scenario: int | None = None) -> None:
    """Open a district or scenario, with its settings in the form."""
    tell_page("wanted-view", district=district, scenario=scenario)


def show_trial(district: int, trial: int, home: int) -> None:
    """Open a trial and leave the sliders alone, unless the page has left the trial's scenario."""
    tell_page("wanted-view", district=district, scenario=trial, home=home)


def refresh() -> None:
    """Have the page look at its scenario now, and not at its next poll."""
    tell_page("wanted-view")


def go_to(target: Target, *, zooms: bool = True) -> None:
    tell_page("go-to", target=target, zooms=zooms)


clientside_callback(ClientsideFunction("view", "start"), Input("first-page", "data"))
clientside_callback(
    ClientsideFunction("navigation", "follow"), Input("page", "value"), Input("tabs", "value")
)
for function, source in [
    *((ClientsideFunction("view", "choose"), Input(name, "value")) for name in CHOOSERS),
    (ClientsideFunction("view", "want"), Input("wanted-view", "data")),
    (ClientsideFunction("navigation", "go"), Input("go-to", "data")),
    (ClientsideFunction("changes", "answer"), Input("command-answer", "data")),
]:
    clientside_callback(function, source, prevent_initial_call=True)
