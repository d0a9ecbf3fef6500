"""The link between Dash and `assets/view.js`, which owns what the page shows and has selected.

The script writes the `opened`, `view` and `selection` stores, and callbacks only read them. A
callback that wants another view asks the script for it with `open_in_page` or `go_to`.
"""

import time
from typing import Any

from dash import ClientsideFunction, Input, clientside_callback, dcc, set_props

from dashboard.state.pages import Page
from dashboard.state.session import Opened
from dashboard.state.targets import Target

CHOOSERS = "district", "scenario", "stage", "day", "period"


def view_stores(page: Page) -> list[dcc.Store]:
    """Build the Dash stores that say what the browser shows and has selected.

    `assets/view.js` keeps them up to date. `page` has their starting values.
    """
    view: Any = page["view"]
    return [
        dcc.Store(id="first-page", data=dict(page)),
        dcc.Store(id="opened", data={key: view[key] for key in Opened.__annotations__}),
        dcc.Store(id="view", data=view),
        *(dcc.Store(id=name) for name in ("selection", "wanted-view", "go-to", "command-answer")),
    ]


def tell_page(store: str, **message: Any) -> None:
    """Send the browser's scripts a message by writing it to the Dash store whose id is `store`.

    A timestamp is added, so that a message that repeats the last one is still noticed.
    """
    set_props(store, {"data": {**message, "sent": time.time()}})


def open_in_page(district: int | None, scenario: int | None = None) -> None:
    """Have the browser open the district or scenario with this id, and show its settings."""
    tell_page("wanted-view", district=district, scenario=scenario)


def show_trial(district: int, trial: int, home: int) -> None:
    """Open a trial (a quick, unsaved plan for some solver weights), leaving the sliders alone.

    The arguments are ids. `home` is the scenario that the trial was made from. Nothing happens if
    the page has left that one.
    """
    tell_page("wanted-view", district=district, scenario=trial, home=home)


def refresh() -> None:
    """Have the page reload its scenario now, without waiting for its next poll."""
    tell_page("wanted-view")


def go_to(target: Target, *, zooms: bool = True) -> None:
    """Have the page show a trip, stop, student, school or tab, and zoom the map to it if asked."""
    tell_page("go-to", target=target, zooms=zooms)


clientside_callback(ClientsideFunction("view", "start"), Input("first-page", "data"))
clientside_callback(
    ClientsideFunction("navigation", "follow"), Input("page", "value"), Input("tabs", "value")
)
for chooser in CHOOSERS:
    clientside_callback(
        ClientsideFunction("view", "choose"), Input(chooser, "value"), prevent_initial_call=True
    )
for store_id, handler in {
    "wanted-view": ClientsideFunction("view", "want"),
    "go-to": ClientsideFunction("navigation", "go"),
    "command-answer": ClientsideFunction("changes", "answer"),
}.items():
    clientside_callback(handler, Input(store_id, "data"), prevent_initial_call=True)
