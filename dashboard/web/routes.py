"""The routes that the browser calls directly, where a round trip through Dash would be too slow."""

import json
from dataclasses import replace
from functools import lru_cache
from typing import Any

from flask import Blueprint, Response, request

from dashboard.access import NotAllowedError, Right
from dashboard.figures.cover_note import cover_note
from dashboard.figures.details import broken_rule_lines, detail_lines
from dashboard.figures.forms import new_student_or_stop_form
from dashboard.figures.lines import Line
from dashboard.figures.map_layers import (
    base_layer,
    district_layer,
    feature_collection,
    plan_layer,
    selection_layer,
    stop_handle,
)
from dashboard.figures.safety_card import safety_card, safety_features
from dashboard.figures.student_layers import home_features
from dashboard.figures.timeline import trip_bar_box
from dashboard.preferences import Preferences
from dashboard.state.lookup import look_up
from dashboard.state.pages import open_scenario_page
from dashboard.state.polling import poll
from dashboard.state.search import search, with_buses, with_weeks
from dashboard.state.selection import resolve_selection
from dashboard.state.sent_files import sent_files
from dashboard.state.session import (
    View,
    current_person,
    district_of,
    search_entries,
    service,
    shown_plan,
    shown_week,
    workspace,
)
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.urls import layer_url
from dashboard.storage import Workspace
from dashboard.warming import warm_up
from solver.io import limits
from solver.model.errors import InputError
from solver.model.keys import Key

routes = Blueprint("routes", __name__)


@routes.get("/_base/<digest>")
def get_base_map(digest: str) -> Response:
    """Return the background map that is drawn from the stored street file with this hash."""
    is_made_up = "made-up" in request.args
    return _json_response(_cached_base_layer(workspace(), digest, made_up=is_made_up))


@lru_cache(maxsize=2)
def _cached_base_layer(store: Workspace, digest: str, *, made_up: bool) -> dict[str, Any]:
    """Build the background map of a stored street file. `made_up` marks a fictional place."""
    return base_layer(replace(store.versions.streets(digest), made_up=made_up))


@routes.get("/_layer")
def get_map_layer() -> Response:
    """Return the GeoJSON of the page's trips and stops, or only its stops if it has no plan."""
    view = json.loads(request.args["view"])
    shown = shown_plan(view)
    return _json_response(plan_layer(shown) if shown else district_layer(district_of(view)))


@routes.get("/_selection")
def get_selection() -> Response:
    """Return JSON that shows the trip, stop, student or safety item that is selected.

    It has the side panel's content, the map's overlay and the timeline's highlight.
    """
    view = json.loads(request.args["view"])
    selection = json.loads(request.args["selection"])
    shown = shown_plan(view)
    district = shown.district if shown else district_of(view)
    selected = resolve_selection(district, shown, selection)

    if shown and (selection.get("adding") or selected.stop or selected.student):
        warm_up(workspace(), view["scenario"], district)
    if selection.get("adding"):
        lines = new_student_or_stop_form(district)
    elif shown and "item" in selection:
        lines = safety_card(shown, selection["item"])
    else:
        lines = detail_lines(shown_week(view), shown, selected)
    if shown and selected.student:
        lines[1:1] = _cover_lines(view, shown, selected.student.key)
    if shown:
        lines += broken_rule_lines(shown)

    features, timeline_mark = [], None
    if shown and selected.trip:
        with_compatible = request.args["tab"] == "compatibility"
        features = selection_layer(shown, selected.trip.key, with_compatible)["features"]
        timeline_mark = trip_bar_box(shown, selected.trip.key)
    if selected.stop and (shown or not district.roster):
        features.append(stop_handle(district, selected.stop))
    if shown and "item" in selection:
        features += safety_features(shown, selection["item"])
    if selected.student:
        features += home_features(district, selected.student)
    return _json_response(
        {
            "lines": lines,
            "layer": feature_collection(features),
            "mark": timeline_mark,
            "trip": selected.trip.key if selected.trip else None,
        }
    )


def _cover_lines(view: View, shown: ShownPlan, student: Key) -> list[Line]:
    """Say how a student's ride differs, if the page shows the regular plan for a covered date."""
    value = view.get("date")
    if not value or view["cover"]:
        return []
    lookup = look_up(service(), view["district"], value)
    cover = lookup.running.cover
    return cover_note(shown, service().load(cover), lookup.day, student) if cover else []


@routes.post("/_search")
def answer_search() -> Response:
    """Return the best matches for the text in the search box.

    This is a POST so that no student's name is ever part of a URL.
    """
    body = request.get_json()
    view = body["view"]
    matches = search(search_entries(view), body["query"])
    week = shown_week(view)
    matches = with_weeks(
        with_buses(matches, week.scenario), week, Preferences(**view["preferences"])
    )
    return _json_response([entry._replace(text="")._asdict() for entry in matches])


@routes.post("/_view")
def open_view() -> Response:
    """Open the scenario that the browser asks for, and return the page's new state as JSON.

    The request may also choose a stage of the solve, a day, morning or afternoon, and a date to
    look up.
    """
    body = request.get_json()
    try:
        page = open_scenario_page(
            *map(body.get, ("district", "scenario", "stage", "period", "day", "date")),
            shows_cover=bool(body.get("cover")),
        )
    except InputError as error:
        return _json_response({"refusal": str(error)})
    return _json_response(page)


@routes.post("/_poll")
def answer_poll() -> Response:
    """Answer the page's regular request for news, as JSON.

    That is the state of its scenario, the newest background job, and the lower bound on buses.
    """
    body = request.get_json()
    view = body["view"]
    is_drawn = body["mapped"] == view and body["layer"] == layer_url(view)
    return _json_response(poll(view, body.get("day"), is_drawn=is_drawn))


@routes.post("/_file")
def receive_large_file() -> Response:
    """Hold the file in the request's body, and return the token by which a callback takes it."""
    current_person().require(Right.EDIT)
    byte_count = request.content_length or 0
    if byte_count > limits.GIS_FILE_BYTES:
        limit = f"{limits.GIS_FILE_BYTES // 10**6} MB"
        return _json_response({"refusal": f"That file is over the limit of {limit}."})
    sent_files.make_room(byte_count)
    # Flask's own stream would make a second copy.
    return _json_response(
        {"token": sent_files.keep(request.environ["wsgi.input"].read(byte_count))}
    )


@routes.errorhandler(InputError)
def not_found_response(error: InputError) -> Response:
    """Return an error's message as a plain-text 404 response, or 403 if it is about a role."""
    status = 403 if isinstance(error, NotAllowedError) else 404
    return Response(str(error), status, mimetype="text/plain")


def _json_response(value: Any) -> Response:
    """Return a value as compact JSON that the browser must not cache."""
    text = json.dumps(value, separators=(",", ":"))
    return Response(text, mimetype="application/json", headers={"Cache-Control": "no-store"})
