"""The addresses at which a page fetches what it shows. `dashboard/web/` answers them."""

import json
from urllib.parse import urlencode

from dashboard.state.session import View
from solver.model.district import Streets


def layer_url(view: View) -> str:
    return "/_layer?" + urlencode({"view": json.dumps({**view, "preferences": {}})})


def base_map_url(streets: Streets | None) -> str | None:
    return f"/_base/{streets.digest}{'?made-up' * streets.made_up}" if streets else None


def slides_url(view: View, baseline: str, *, show_stops: bool) -> str:
    """`baseline` is there only so that the address changes with it."""
    query = {"view": json.dumps(view), "stops": int(show_stops), "baseline": baseline}
    return f"/_slides?{urlencode(query)}"


LOCAL_HOSTS = "127.0.0.1", "localhost", "::1"
