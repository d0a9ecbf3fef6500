"""The map, and its filters."""

from typing import Any

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
    no_update,
)

from dashboard.figures.credit import linked_credit
from dashboard.figures.map_layers import Drawing, school_layer
from dashboard.figures.student_layers import walk_layer
from dashboard.panels.banners import stage_banner, stale_banner
from dashboard.panels.closures import closure_menu, closure_prompt, closures_on_map
from dashboard.panels.controls import icon_button, labeled
from dashboard.panels.view import go_to
from dashboard.preferences import Preferences
from dashboard.state.session import View, district_of, shown_plan, workspace
from dashboard.state.targets import Target
from dashboard.state.urls import base_map_url, layer_url
from solver.model.rules import Rules
from solver.model.wording import counted
from solver.travel import SOURCE_NOTES

FIT = {"paddingTopLeft": [24, 52], "paddingBottomRight": [24, 20], "maxZoom": 16, "animate": False}


def script(name: str) -> dict[str, str]:
    """A function of `assets/map.js`."""
    return {"variable": f"bellrouteMap.{name}"}


def _walk_layer() -> dl.GeoJSON:
    style, point = ({"variable": f"bellrouteStudents.{own}"} for own in ("style", "point"))
    return dl.GeoJSON(id="walk-layer", style=style, pointToLayer=point, interactive=False)


def map_panel() -> html.Div:
    layers = [
        dl.LayerGroup(id="tiles"),
        _walk_layer(),
        dl.GeoJSON(
            id="plan-layer",
            style=script("style"),
            pointToLayer=script("stop"),
            filter=script("passes"),
            hideout={},
            disableDefaultEventHandlers=True,
            eventHandlers={
                e: script(f"planEvents.{e}") for e in ("click", "mouseover", "mouseout")
            },
        ),
        closures_on_map(),
        dl.GeoJSON(id="school-layer", pointToLayer=script("school")),
        dl.ZoomControl(position="bottomleft"),
    ]
    select = {
        "size": "xs",
        "clearable": True,
        "searchable": True,
        "limit": 400,
        "clearButtonProps": {"aria-label": "Show all"},
    }
    colorings = [{"value": by, "label": f"Color by {by}"} for by in ("school", "bus")]
    tools = [
        icon_button("frame", "Fit the district on the map", id="fit-map"),
        icon_button("corners", "Full screen, or back", id="full-map"),
        dmc.Select(
            id="school-filter",
            placeholder="All schools",
            w=132,
            **select,
            **labeled("Show one school"),
        ),
        dmc.Select(
            id="bus-filter", placeholder="All buses", w=96, **select, **labeled("Show one bus")
        ),
        dmc.Select(
            id="color-by",
            data=colorings,
            value="school",
            allowDeselect=False,
            size="xs",
            w=128,
            **labeled("Color"),
        ),
        dmc.Button(id="add-rider", size="xs", variant="default"),
        closure_menu(),
    ]
    return html.Div(
        [
            dl.MapContainer(
                layers,
                id="map",
                center=[0, 0],
                zoom=2,
                maxZoom=19,
                zoomSnap=0.25,
                preferCanvas=True,
                zoomControl=False,
                trackViewport=False,
                className="map",
            ),
            html.Div(tools, className="map-tools"),
            html.Div(id="map-note", className="map-note"),
            html.Div([closure_prompt(), stale_banner(), stage_banner()], className="banners"),
            dcc.Store(id="fitted"),
            dcc.Store(id="base-map"),
        ],
        className="map-panel",
    )


@callback(
    Output("plan-layer", "url"),
    Output("school-layer", "data"),
    Output("bus-filter", "data"),
    Output("bus-filter", "value"),
    Output("bus-filter", "disabled"),
    Output("color-by", "disabled"),
    Output("map-note", "children"),
    Output("base-map", "data"),
    Output("add-rider", "children"),
    Input("view", "data"),
)
def draw(view: View) -> tuple[Any, ...]:
    shown = shown_plan(view)
    district = shown.district if shown else district_of(view)
    yards = (shown.scenario.rules if shown else Rules()).yards(district)
    buses = (
        [{"value": bus.id, "label": f"Bus {bus.id}"} for bus in shown.plan.buses] if shown else []
    )
    note = SOURCE_NOTES[shown.scenario.travel_source] if shown else None
    estimated = shown.travel.points[list(shown.travel.estimated_places)].tolist() if shown else []
    if estimated:
        note = f"{note}, but estimated for {counted(len(estimated), 'ringed place')}"
    return (
        layer_url(view),
        school_layer(district, yards, estimated),
        buses,
        None,
        not shown,
        not shown,
        note,
        base_map_url(district.streets),
        "Add a student" if district.roster else "Add a stop",
    )


@callback(
    Output("walk-layer", "data"),
    Input("mapped-view", "data"),
    Input("school-filter", "value"),
    prevent_initial_call=True,
)
def draw_walks(view: View | None, school: str | None) -> Any:
    if view is None:
        return no_update
    return walk_layer(district_of(view), school)


@callback(
    Output("fitted", "data"),
    Output("school-filter", "data"),
    Output("school-filter", "value"),
    Input("opened", "data"),
    State("fitted", "data"),
)
def enter_district(opened: View, fitted: dict[str, Any] | None) -> Any:
    """Fit the map, unless the same district is open in the same place, with the same schools."""
    district = district_of(opened)
    schools = [{"value": school.key, "label": school.name} for school in district.schools]
    area = {
        "district": opened["district"],
        "bounds": Drawing(district).bounds(),
        "schools": schools,
    }
    if fitted and (fitted["district"], fitted["schools"]) == (area["district"], schools):
        if fitted["bounds"] == area["bounds"]:
            return no_update
        if _overlap(fitted["bounds"], area["bounds"]):  # an edit must not move the map
            return {**area, "options": FIT, "stays": True}, no_update, no_update
    return {**area, "options": FIT}, schools, None


def _overlap(one: Any, other: Any) -> bool:
    return all(one[0][axis] <= other[1][axis] and other[0][axis] <= one[1][axis] for axis in (0, 1))


@callback(
    Output("tiles", "children"),
    Input("fitted", "data"),
    Input("preferences", "data"),
    State("opened", "data"),
)
def draw_tiles(_fitted: Any, preferences: dict[str, Any], opened: View) -> Any:
    chosen, entry = (
        Preferences(**preferences),
        workspace().districts.entries().get(opened["district"]),
    )
    if not chosen.tiles or entry is None or entry.made_up or not district_of(opened).geographic:
        return []
    return dl.TileLayer(
        url=chosen.tile_url, attribution=linked_credit(chosen.tile_credit), maxZoom=19
    )


@callback(Input("bus-filter", "value"), State("view", "data"), prevent_initial_call=True)
def select_filtered_bus(bus_id: str | None, view: View) -> None:
    shown = shown_plan(view)
    for bus in shown.plan.buses if shown else ():
        if bus.id == bus_id:
            go_to(Target(trip=bus.trips[0].key), zooms=False)


clientside_callback(
    ClientsideFunction("map", "fit"),
    Input("fitted", "data"),
    Input("fit-map", "n_clicks"),
)
clientside_callback(
    ClientsideFunction("map", "filters"),
    Output("plan-layer", "hideout"),
    Input("school-filter", "value"),
    Input("bus-filter", "value"),
    Input("color-by", "value"),
    Input("school-filter", "data"),
    Input("bus-filter", "data"),
)
clientside_callback(
    ClientsideFunction("map", "onceDrawn"), Output("mapped-view", "data"), Input("view", "data")
)
clientside_callback(ClientsideFunction("baseMap", "show"), Input("base-map", "data"))
