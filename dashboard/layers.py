"""The map's large layer, fetched by the browser outside any callback."""

import json
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, abort, request

from dashboard.figures.map_layers import district_layer, plan_layer
from dashboard.session import View, district_of, showing
from solver.model.errors import InputError

layers = Blueprint("layers", __name__)


def layer_url(view: View) -> str:
    return "/_layer?" + urlencode({"view": json.dumps({**view, "preferences": {}})})


@layers.get("/_layer")
def layer() -> Response:
    features: dict[str, Any]
    try:
        view = json.loads(request.args["view"])
        shown = showing(view)
        features = plan_layer(shown) if shown else district_layer(district_of(view))
    except (InputError, ValueError, KeyError, TypeError):
        abort(404)
    return Response(
        json.dumps(features, separators=(",", ":")),
        mimetype="application/json",
        headers={"Cache-Control": "no-store"},
    )
