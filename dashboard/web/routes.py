"""What the browser fetches outside any callback, where Dash's round trip would be too slow."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, request

from dashboard.figures.details import broken_rule_lines, detail_lines
from dashboard.figures.forms import new_rider_lines
from dashboard.figures.map_layers import (
    base_layer,
    collection,
    district_layer,
    plan_layer,
    selection_layer,
    stop_handle,
)
from dashboard.figures.student_layers import home_features
from dashboard.figures.timeline import trip_mark
from dashboard.state.pages import opened_page
from dashboard.state.polling import poll
from dashboard.state.search import search
from dashboard.state.selection import selected_in
from dashboard.state.session import district_of, search_entries, shown_plan, workspace
from dashboard.state.urls import layer_url
from dashboard.storage import Workspace
from solver.model.errors import InputError

routes = Blueprint("routes", __name__)


@routes.get("/_base/<digest>")
def base(digest: str) -> Response:
    return _json(_base_layer(workspace(), digest, made_up="made-up" in request.args))


@lru_cache(maxsize=2)
def _base_layer(store: Workspace, digest: str, *, made_up: bool) -> dict[str, Any]:
    return base_layer(replace(store.versions.streets(digest), made_up=made_up))


@routes.get("/_layer")
def layer() -> Response:
    view = json.loads(request.args["view"])
    shown = shown_plan(view)
    return _json(plan_layer(shown) if shown else district_layer(district_of(view)))


@routes.get("/_selection")
def selection() -> Response:
    """All that a click changes: the map's overlay, the side panel and the timeline's mark."""
    view, wanted = json.loads(request.args["view"]), json.loads(request.args["selection"])
    shown = shown_plan(view)
    district = shown.district if shown else district_of(view)
    selected = trip, stop, student, _ = selected_in(district, shown, wanted)
    is_adding = wanted.get("adding")
    lines = new_rider_lines(district) if is_adding else detail_lines(district, shown, selected)
    features, mark = [], None
    if shown:
        lines += broken_rule_lines(shown)
    if shown and trip:
        with_compatible = request.args["tab"] == "compatibility"
        features = selection_layer(shown, trip.key, with_compatible)["features"]
        mark = trip_mark(shown, trip.key)
    if stop and (shown or not district.roster):
        features.append(stop_handle(district, stop))
    if student:
        features += home_features(district, student)
    trip_key = trip.key if trip else None
    return _json({"lines": lines, "layer": collection(features), "mark": mark, "trip": trip_key})


@routes.post("/_search")
def find() -> Response:
    """A post, so that no name is ever part of an address."""
    asked = request.get_json()
    found = search(search_entries(asked["view"]), asked["query"])
    return _json([own._replace(text="")._asdict() for own in found])


@routes.post("/_view")
def open_view() -> Response:
    asked = request.get_json()
    wanted = (asked.get(name) for name in ("district", "scenario", "stage", "period"))
    try:
        return _json(opened_page(*wanted))
    except InputError as error:
        return _json({"refusal": str(error)})


@routes.post("/_poll")
def answer_poll() -> Response:
    held = request.get_json()
    view = held["view"]
    return _json(poll(view, is_drawn=held["mapped"] == view and held["layer"] == layer_url(view)))


@routes.errorhandler(InputError)
def gone(error: InputError) -> Response:
    return Response(str(error), 404, mimetype="text/plain")


def _json(value: Any) -> Response:
    text = json.dumps(value, separators=(",", ":"))
    return Response(text, mimetype="application/json", headers={"Cache-Control": "no-store"})
