"""Closing a street or an area on the map, and opening it again; and drawing a hazard.

`assets/closures.js` takes the clicks.
"""

from dataclasses import replace
from functools import lru_cache
from itertools import count
from typing import Any, Literal

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
)

from dashboard.figures.map_layers import closure_layer
from dashboard.panels.changes import submit
from dashboard.state.session import Opened, district_of
from solver.commands.lookup import roster_of
from solver.commands.roster import AddHazard
from solver.commands.streets import CloseStreet, OpenStreet
from solver.model.district import Closure, Streets
from solver.model.errors import InputError
from solver.reports.palette import ALERT
from solver.travel.streets.cache import key_of
from solver.travel.streets.closures import Roads
from solver.travel.streets.osm import OsmData

HAZARD_SHAPES: dict[str, Literal["line", "area"]] = {"hazard-line": "line", "hazard-area": "area"}
CLOSED = {"color": ALERT, "weight": 6, "opacity": 0.9, "dashArray": "2 8", "fillOpacity": 0.2}


def closures_on_map() -> dl.GeoJSON:
    point = {"variable": "bellrouteMap.closedPoint"}
    return dl.GeoJSON(id="closure-layer", style=CLOSED, pointToLayer=point, interactive=False)


def closure_menu() -> dmc.Menu:
    button = dmc.Button(
        "Close a street…", id="close-menu", size="xs", variant="default", display="none"
    )
    hazards = [
        dmc.MenuLabel("A hazard for those who walk"),
        dmc.MenuItem("A line not to cross", id="hazard-line"),
        dmc.MenuItem("An area to keep out of", id="hazard-area"),
    ]
    items = [
        dmc.MenuItem("One block", id="close-street"),
        dmc.MenuItem("All streets in an area", id="close-area"),
        html.Div(hazards, id="hazard-items"),
    ]
    return dmc.Menu([dmc.MenuTarget(button), dmc.MenuDropdown(items)], shadow="md", zIndex=1100)


def closure_prompt() -> html.Div:
    """The script fills it while the planner is choosing what to close."""
    prompt = html.Div(id="closure-prompt", className="banner", role="status")
    return html.Div([prompt, dcc.Store(id="closure-drawn")])


@callback(
    Output("closure-layer", "data"),
    Output("close-menu", "display"),
    Output("closures", "children"),
    Output("hazard-items", "hidden"),
    Input("opened", "data"),
)
def show_closures(opened: Opened) -> tuple[Any, str, list[html.Div], bool]:
    district = district_of(opened)
    lines = [
        html.Div(
            [
                f"Closed: {closure.name}. ",
                html.Button("Open it", id={"reopen": key_of(closure)}, className="link"),
            ]
        )
        for closure in dict.fromkeys(district.closures)
    ]
    may_draw = district.streets or (district.roster and district.geographic)
    return closure_layer(district), "block" if may_draw else "none", lines, not district.roster


@callback(Input("closure-drawn", "data"), State("opened", "data"), prevent_initial_call=True)
def close(drawn: dict[str, Any], opened: Opened) -> None:
    district, points = district_of(opened), tuple((x, y) for x, y in drawn["points"])
    if (shape := HAZARD_SHAPES.get(drawn["shape"])) is not None:
        taken = {hazard.name for hazard in roster_of(district).hazards}
        name = next(n for k in count(1) if (n := f"{shape.capitalize()} {k}") not in taken)
        submit(opened, AddHazard(Closure(name, shape, points)))
        return
    if district.streets is None:
        raise InputError("This district has no streets to close.")
    roads = _roads(replace(district.streets, closures=()))
    closure = roads.block_at(points[0]) if len(points) == 1 else roads.area_of(points)
    if closure is None:
        raise InputError("There is no street there. Zoom in, and try again.")
    submit(opened, CloseStreet(closure))


@lru_cache(maxsize=1)
def _roads(streets: Streets) -> Roads:
    return Roads(OsmData.read(streets.data))


@callback(Input({"reopen": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_again(_clicks: list[int | None], opened: Opened) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        for closure in dict.fromkeys(district_of(opened).closures):
            if key_of(closure) == ctx.triggered_id["reopen"]:
                submit(opened, OpenStreet(closure))


clientside_callback(
    ClientsideFunction("closures", "begin"),
    Input("close-street", "n_clicks"),
    Input("close-area", "n_clicks"),
    Input("hazard-line", "n_clicks"),
    Input("hazard-area", "n_clicks"),
    prevent_initial_call=True,
)
