"""What the browser fetches outside any callback, where Dash's round trip would be too slow."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, request

from dashboard.figures.details import detail_lines, plan_state_lines
from dashboard.figures.map_layers import (
    base_layer,
    collection,
    district_layer,
    plan_layer,
    selection_layer,
    stop_handle,
)
from dashboard.figures.previews import preview_lines
from dashboard.figures.student_layers import home_features
from dashboard.figures.timeline import trip_mark
from dashboard.state.polling import poll_bound, poll_run
from dashboard.state.search import search
from dashboard.state.session import district_of, search_entries, shown_plan, workspace
from dashboard.state.shown_plan import selected_stop, selected_trip
from dashboard.state.urls import layer_url
from dashboard.storage import Workspace
from dashboard.web.district_edits import PointNeededError
from dashboard.web.edits import apply_edit, crossing_notice, move_in
from solver.model.errors import InputError

routes = Blueprint("routes", __name__)


@routes.get("/_base/<digest>")
def base(digest: str) -> Response:
    return _json(_base_layer(workspace(), digest, made_up="made-up" in request.args))


@lru_cache(maxsize=2)
def _base_layer(store: Workspace, digest: str, *, made_up: bool) -> dict[str, Any]:
    return base_layer(replace(store.districts.streets(digest), made_up=made_up))


@routes.get("/_layer")
def layer() -> Response:
    view = json.loads(request.args["view"])
    shown = shown_plan(view)
    return _json(plan_layer(shown) if shown else district_layer(district_of(view)))


@routes.get("/_selection")
def selection() -> Response:
    """All that a click changes: the map's overlay, the side panel and the timeline's mark."""
    view, selected = json.loads(request.args["view"]), json.loads(request.args["selection"])
    shown = shown_plan(view)
    district = shown.district if shown else district_of(view)
    lines, features, mark = detail_lines(district, shown, selected), [], None
    if shown and (entry := workspace().scenarios.entries(view["district"]).get(view["scenario"])):
        lines += plan_state_lines(shown, entry)
    if shown and (trip := selected_trip(shown, selected)):
        with_compatible = request.args["tab"] == "compatibility"
        features = selection_layer(shown, trip, with_compatible)["features"]
        mark = trip_mark(shown, trip)
    stop, roster = selected_stop(district, selected), district.roster
    if stop and (shown or not roster):
        features.append(stop_handle(district, stop))
    if roster and 0 <= selected.get("student", -1) < len(roster.students):
        features += home_features(district, roster.students[selected["student"]])
    return _json({"lines": lines, "layer": collection(features), "mark": mark})


@routes.post("/_search")
def find() -> Response:
    """A post, so that no name is ever part of an address."""
    asked = request.get_json()
    found = search(search_entries(asked["view"]), asked["query"])
    return _json([own._replace(text="")._asdict() for own in found])


@routes.post("/_preview")
def preview() -> Response:
    asked = request.get_json()
    try:
        if (shown := shown_plan(asked["view"])) is None:
            raise InputError("There is no plan to edit.")
        lines = preview_lines(shown, move_in(asked["edit"]), suggests=asked["suggests"])
    except InputError as error:
        return _json({"refusal": str(error)})
    return _json({"lines": lines})


@routes.post("/_edit")
def edit() -> Response:
    asked = request.get_json()
    try:
        view, selected = apply_edit(asked["view"], asked["edit"])
    except PointNeededError as error:
        return _json({"question": str(error)})
    except InputError as error:
        return _json({"refusal": str(error)})
    return _json(
        {"view": view, "selection": selected, "notice": crossing_notice(view, asked["edit"])}
    )


@routes.post("/_poll")
def poll() -> Response:
    """From what a page's stores hold, to those that should change."""
    held = request.get_json()
    opened, view = held["opened"], held["view"]
    is_drawn = bool(view) and held["layer"] == layer_url(view) and opened.items() <= view.items()
    changes = poll_run(held["run"], opened, is_drawn=is_drawn)
    if is_drawn:  # work on the bound would slow the drawing
        changes |= poll_bound(held["bound"], view)
    return _json(changes)


@routes.errorhandler(InputError)
def gone(error: InputError) -> Response:
    return Response(str(error), 404, mimetype="text/plain")


def _json(value: Any) -> Response:
    text = json.dumps(value, separators=(",", ":"))
    return Response(text, mimetype="application/json", headers={"Cache-Control": "no-store"})
