"""The map, with its layers, filters and buttons."""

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
from dashboard.figures.map_layers import MapProjection, school_layer
from dashboard.figures.student_layers import walk_layer
from dashboard.panels.banners import new_stops_banner, stage_banner, stale_banner
from dashboard.panels.closures import closure_menu, closure_prompt, closures_on_map
from dashboard.panels.controls import aria_label, icon_button
from dashboard.panels.roads import roads_button, roads_on_map, roads_panel
from dashboard.panels.view import go_to
from dashboard.preferences import Preferences
from dashboard.state.session import View, district_of, shown_plan, workspace
from dashboard.state.targets import Target
from dashboard.state.urls import base_map_url, layer_url
from solver.model.rules import Rules
from solver.model.wording import counted
from solver.travel import SOURCE_NOTES

FIT_OPTIONS = {
    "paddingTopLeft": [24, 52],
    "paddingBottomRight": [24, 20],
    "maxZoom": 16,
    "animate": False,
}


def map_panel() -> html.Div:
    """Build the map, with the tools and banners that lie over it."""
    leaflet_map = dl.MapContainer(
        _layers(),
        id="map",
        center=[0, 0],
        zoom=2,
        maxZoom=19,
        zoomSnap=0.25,
        preferCanvas=True,
        zoomControl=False,
        trackViewport=False,
        className="map",
    )
    return html.Div(
        [
            leaflet_map,
            html.Div(_tools(), className="map-tools"),
            roads_panel(),
            html.Div(id="map-note", className="map-note"),
            html.Div(
                [closure_prompt(), new_stops_banner(), stale_banner(), stage_banner()],
                className="banners",
            ),
            dcc.Store(id="fitted"),
            dcc.Store(id="base-map"),
        ],
        className="map-panel",
    )


def _map_function(name: str) -> dict[str, str]:
    """Return a reference to a function of `assets/map.js`, for a layer to call in the browser."""
    return {"variable": f"bellrouteMap.{name}"}


def _layers() -> list[Any]:
    """Build the map's layers, from the bottom up. Callbacks fill them."""
    walks = dl.GeoJSON(
        id="walk-layer",
        style={"variable": "bellrouteStudents.style"},
        pointToLayer={"variable": "bellrouteStudents.point"},
        interactive=False,
    )
    plan = dl.GeoJSON(
        id="plan-layer",
        style=_map_function("style"),
        pointToLayer=_map_function("stop"),
        filter=_map_function("passes"),
        hideout={},
        disableDefaultEventHandlers=True,
        eventHandlers={
            event: _map_function(f"planEvents.{event}")
            for event in ("click", "mouseover", "mouseout")
        },
    )
    return [
        dl.LayerGroup(id="tiles"),
        walks,
        roads_on_map(),
        plan,
        closures_on_map(),
        dl.GeoJSON(id="school-layer", pointToLayer=_map_function("school")),
        dl.ZoomControl(position="bottomleft"),
    ]


def _tools() -> list[Any]:
    """Build the buttons and filters along the top of the map."""
    color_by = dmc.Select(
        id="color-by",
        data=[{"value": kind, "label": f"Color by {kind}"} for kind in ("school", "bus")],
        value="school",
        allowDeselect=False,
        size="xs",
        w=128,
        **aria_label("Color"),
    )
    return [
        icon_button("frame", "Zoom to the whole district", id="fit-map"),
        icon_button("corners", "Enter or leave full screen", id="full-map"),
        _filter_dropdown("school-filter", "Show one school", "All schools", width=132),
        _filter_dropdown("bus-filter", "Show one bus", "All buses", width=96),
        color_by,
        dmc.Button(id="add-rider", size="xs", variant="default"),
        closure_menu(),
        roads_button(),
    ]


def _filter_dropdown(element_id: str, label: str, placeholder: str, *, width: int) -> dmc.Select:
    """Build an empty, searchable list for limiting the map to one school or one bus."""
    return dmc.Select(
        id=element_id,
        placeholder=placeholder,
        w=width,
        size="xs",
        clearable=True,
        searchable=True,
        limit=400,
        clearButtonProps={"aria-label": "Show all"},
        **aria_label(label),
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
def draw_map(view: View) -> tuple[Any, ...]:
    """Draw the plan, or only the district if it has none, and reset the map's tools to match."""
    shown = shown_plan(view)
    if shown:
        district, rules = shown.district, shown.scenario.rules
        bus_options = [{"value": bus.id, "label": f"Bus {bus.id}"} for bus in shown.plan.buses]
        estimated_points = shown.travel.points[list(shown.travel.estimated_places)].tolist()
        note = SOURCE_NOTES[shown.scenario.travel_source]
        if estimated_points:
            note += f", but estimated for {counted(len(estimated_points), 'circled place')}"
        if shown.skipped_stops:
            note = f"○ {counted(len(shown.skipped_stops), 'stop')} skipped on this day · {note}"
    else:
        district, rules = district_of(view), Rules()
        bus_options, estimated_points, note = [], [], ""
    has_no_plan = not shown
    return (
        layer_url(view),
        school_layer(district, rules.yards(district), estimated_points),
        bus_options,
        None,
        has_no_plan,
        has_no_plan,
        note or None,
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
    """Draw the walking hazards, and the zones in which students walk to school, on the map.

    `view` identifies the scenario on screen. With a `school`, only that school's zone is drawn.
    """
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
def fit_map_to_district(opened: View, fitted: dict[str, Any] | None) -> Any:
    """Zoom the map to the open district, and list its schools in the filter.

    `fitted` describes the district that the map was last fitted to. The map stays where it is if
    that is the same district, in the same place, with the same schools.
    """
    district = district_of(opened)
    schools = [{"value": school.key, "label": school.name} for school in district.real_schools]
    bounds = MapProjection(district).bounds()
    fit = {
        "district": opened["district"],
        "bounds": bounds,
        "schools": schools,
        "options": FIT_OPTIONS,
    }
    if fitted and fitted["district"] == opened["district"] and fitted["schools"] == schools:
        if fitted["bounds"] == bounds:
            return no_update
        if _boxes_overlap(fitted["bounds"], bounds):  # an edit must not move the map
            return {**fit, "stays": True}, no_update, no_update
    return fit, schools, None


def _boxes_overlap(first: Any, second: Any) -> bool:
    """Return whether two boxes overlap. Each is given as its lowest and its highest corner."""
    (first_low, first_high), (second_low, second_high) = first, second
    return all(
        first_low[axis] <= second_high[axis] and second_low[axis] <= first_high[axis]
        for axis in (0, 1)
    )


@callback(
    Output("tiles", "children"),
    Input("fitted", "data"),
    Input("preferences", "data"),
    State("opened", "data"),
)
def draw_tiles(_fitted: Any, preference_values: dict[str, Any], opened: View) -> Any:
    """Draw the background map, if it is turned on and the district is a real place on Earth."""
    preferences = Preferences(**preference_values)
    entry = workspace().districts.entries().get(opened["district"])
    if not preferences.tiles or entry is None or entry.made_up:
        return []
    if not district_of(opened).geographic:
        return []
    credit = linked_credit(preferences.tile_credit)
    return dl.TileLayer(url=preferences.tile_url, attribution=credit, maxZoom=19)


@callback(Input("bus-filter", "value"), State("view", "data"), prevent_initial_call=True)
def select_filtered_bus(bus_id: str | None, view: View) -> None:
    """Select the first trip of the bus chosen in the filter, so that the side panel shows it."""
    shown = shown_plan(view)
    if not shown:
        return
    for bus in shown.plan.buses:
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
