"""The URLs from which a page fetches what it shows. `dashboard/web/` answers them."""

import json
from urllib.parse import urlencode

from dashboard.state.session import View
from solver.model.district import Streets

LOCAL_HOSTS = ("127.0.0.1", "localhost", "::1")
"""The host names that only this machine can reach."""


def layer_url(view: View) -> str:
    """Return the URL of the map layer with the trips and stops of the plan on screen (`view`).

    It leaves out names and display preferences, so that changing them does not reload the layer.
    """
    layer_view = {**view, "edition": "", "preferences": {}}
    return "/_layer?" + urlencode({"view": json.dumps(layer_view, sort_keys=True)})


def base_map_url(streets: Streets | None) -> str | None:
    """Return the URL of the background map drawn from a street file, or None without streets."""
    if not streets:
        return None
    query = "?made-up" if streets.made_up else ""
    return f"/_base/{streets.digest}{query}"


def slides_url(view: View, *, show_stops: bool) -> str:
    """Return the URL of the school board's slides for the plan on screen (`view`)."""
    query = {"view": json.dumps(view), "stops": int(show_stops)}
    return f"/_slides?{urlencode(query)}"
