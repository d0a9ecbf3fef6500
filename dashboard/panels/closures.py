"""Close a street or an area on the map, reopen it, or draw a hazard for students who walk.

`assets/closures.js` handles the clicks on the map.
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
    dcc,
    html,
)

from dashboard.figures.map_layers import closure_layer
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import clicked_id
from dashboard.state.session import Opened, district_of
from solver.commands.lookup import roster_of
from solver.commands.roster import AddHazard
from solver.commands.streets import CloseStreet, OpenStreet
from solver.model.district import Closure, District, Streets
from solver.model.errors import InputError
from solver.reports.palette import ALERT
from solver.travel.streets.cache import cache_key
from solver.travel.streets.closures import Roads
from solver.travel.streets.osm import OsmData

HAZARD_SHAPES: dict[str, Literal["line", "area"]] = {"hazard-line": "line", "hazard-area": "area"}
CLOSED_STYLE = {"color": ALERT, "weight": 6, "opacity": 0.9, "dashArray": "2 8", "fillOpacity": 0.2}


def closures_on_map() -> dl.GeoJSON:
    """Build the map layer that shows closed streets and areas."""
    point = {"variable": "bellrouteMap.closedPoint"}
    return dl.GeoJSON(id="closure-layer", style=CLOSED_STYLE, pointToLayer=point, interactive=False)


def closure_menu() -> dmc.Menu:
    """Build the map's menu for closing a street or an area, or for drawing a hazard."""
    button = dmc.Button(
        "Close a street…", id="close-menu", size="xs", variant="default", display="none"
    )
    hazards = [
        dmc.MenuLabel("Mark a hazard for students who walk"),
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
    """Build the banner in which `assets/closures.js` tells the planner where to click."""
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
    """Draw the open scenario's street closures on the map, and list them in the sidebar.

    The menu for drawing a closure or a walking hazard is shown only if the district can use it.
    """
    district = district_of(opened)
    lines = [_closure_line(closure) for closure in dict.fromkeys(district.closures)]
    can_draw = district.streets or (district.roster and district.geographic)
    return closure_layer(district), "block" if can_draw else "none", lines, not district.roster


def _closure_line(closure: Closure) -> html.Div:
    """Build the sidebar's line that names a closed street or area, with a link to reopen it."""
    reopen = html.Button("Reopen", id={"reopen": cache_key(closure)}, className="link")
    return html.Div([f"Closed: {closure.name}. ", reopen])


@callback(Input("closure-drawn", "data"), State("opened", "data"), prevent_initial_call=True)
def save_drawn_shape(drawn: dict[str, Any], opened: Opened) -> None:
    """Save the shape that the planner drew on the map to the open scenario.

    It becomes a hazard that students must not walk across, or a block or area closed to buses.
    """
    district = district_of(opened)
    points = tuple((x, y) for x, y in drawn["points"])
    if hazard_shape := HAZARD_SHAPES.get(drawn["shape"]):
        name = _unused_hazard_name(district, hazard_shape)
        submit_command(opened, AddHazard(Closure(name, hazard_shape, points)))
        return
    if district.streets is None:
        raise InputError("This district has no streets to close. Add streets in step 1 first.")
    roads = _load_roads(replace(district.streets, closures=()))
    closure = (
        roads.closure_of_block(points[0]) if len(points) == 1 else roads.closure_of_area(points)
    )
    if closure is None:
        raise InputError("There is no street where you clicked. Zoom in and try again.")
    submit_command(opened, CloseStreet(closure))


def _unused_hazard_name(district: District, shape: str) -> str:
    """Return the first name such as "Line 1" or "Area 2" that no walking hazard has yet."""
    used_names = {hazard.name for hazard in roster_of(district).hazards}
    names = (f"{shape.capitalize()} {number}" for number in count(1))
    return next(name for name in names if name not in used_names)


@lru_cache(maxsize=1)
def _load_roads(streets: Streets) -> Roads:
    """Parse a street map file into its road network. The last result is cached."""
    return Roads(OsmData.read(streets.data))


@callback(Input({"reopen": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def reopen_street(_clicks: list[int | None], opened: Opened) -> None:
    """Remove from the open scenario the street closure whose Reopen link was clicked."""
    if button := clicked_id():
        for closure in dict.fromkeys(district_of(opened).closures):
            if cache_key(closure) == button["reopen"]:
                submit_command(opened, OpenStreet(closure))


clientside_callback(
    ClientsideFunction("closures", "begin"),
    Input("close-street", "n_clicks"),
    Input("close-area", "n_clicks"),
    Input("hazard-line", "n_clicks"),
    Input("hazard-area", "n_clicks"),
    prevent_initial_call=True,
)
