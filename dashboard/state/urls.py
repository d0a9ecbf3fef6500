"""The addresses at which a page fetches what it shows. `dashboard/web/` answers them."""

import json
from urllib.parse import urlencode

from dashboard.state.session import View
from solver.model.district import Streets


def layer_url(view: View) -> str:
    return "/_layer?" + urlencode(
        {"view": json.dumps({**view, "edition": "", "preferences": {}}, sort_keys=True)}
    )


def base_map_url(streets: Streets | None) -> str | None:
    return f"/_base/{streets.digest}{'?made-up' * streets.made_up}" if streets else None


def slides_url(view: View, *, show_stops: bool) -> str:
    query = {"view": json.dumps(view), "stops": int(show_stops)}
    return f"/_slides?{urlencode(query)}"


LOCAL_HOSTS = "127.0.0.1", "localhost", "::1"
