"""The Roads panel over the map: how each road is classed, and the planner's corrections.

`assets/roads.js` draws the layer and takes the clicks on the map.
"""

import json
from collections import Counter
from typing import TYPE_CHECKING, Any, NamedTuple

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
    set_props,
)

from dashboard.figures.map_layers import feature_collection
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import clicked_id, uploaded_bytes
from dashboard.state.session import Opened, district_of, load_drawn_version
from solver.commands.road_notes import (
    AddRoadNote,
    LoadRoadLayer,
    RemoveRoadLayer,
    RemoveRoadNote,
    clicked_note,
)
from solver.io import limits
from solver.io.tables import Source
from solver.model.district import Point
from solver.model.road_notes import LayerKind, NoteKind, RoadNote
from solver.model.wording import counted
from solver.travel.streets.cache import cache_key

if TYPE_CHECKING:
    from solver.students.sidewalk_savings import SidewalkSaving


class Tool(NamedTuple):
    """One thing that the planner can say about a road, with a click on the map."""

    label: str
    kind: NoteKind
    prompt: str


ONE_SIDE = "one-side"
TOOLS = {
    "both-sides": Tool("Both sides", "sidewalk", "Click the block with sidewalks on both sides."),
    ONE_SIDE: Tool("One side", "sidewalk", "Click beside the road, on the side with a sidewalk."),
    "no-sidewalk": Tool("None", "no sidewalk", "Click the block that has no sidewalk."),
    "guard": Tool("Guard", "crossing guard", "Click where the crossing guard stands."),
    "marked": Tool("Marked", "marked crossing", "Click the marked crossing."),
    "quiet": Tool("Quiet", "quiet", "Click the block that is a quiet street."),
    "collector": Tool("Collector", "collector", "Click the block that is a collector."),
    "main": Tool("Main", "main", "Click the block that is a main road."),
}
TOOL_ROWS = {
    "Sidewalk": ("both-sides", ONE_SIDE, "no-sidewalk"),
    "Crossing": ("guard", "marked"),
    "Class": ("quiet", "collector", "main"),
}
LEGEND = {
    "main": "Main road",
    "collector": "Collector",
    "sidewalk": "Known sidewalk",
    "crossing": "Place to cross",
    "note": "Your note",
}
LAYER_KINDS: tuple[LayerKind, ...] = "sidewalks", "crossings"


def roads_on_map() -> dl.Pane:
    """Build the map layer that shows the classes of roads, while the panel is open."""
    layer = dl.GeoJSON(
        id="road-layer",
        style={"variable": "bellrouteRoads.style"},
        pointToLayer={"variable": "bellrouteRoads.point"},
        interactive=False,
    )
    return dl.Pane(layer, name="roads")


def roads_button() -> dmc.Button:
    """Build the map's button that opens and closes the panel."""
    return dmc.Button("Roads", id="open-roads", size="xs", variant="default", display="none")


def roads_panel() -> html.Div:
    """Build the panel, which lies over one side of the map."""
    close = html.Button("Close", id="close-roads", className="link")
    legend = [html.Span(label, className=f"road-key {kind}") for kind, label in LEGEND.items()]
    body = [
        html.Div([html.H3("Roads and sidewalks"), close], className="road-row"),
        html.Div(legend, className="road-legend"),
        html.H3("Correct the map"),
        *(_tool_row(label, names) for label, names in TOOL_ROWS.items()),
        html.Div([html.Span("GIS layer"), *map(_upload, LAYER_KINDS)], className="road-tools"),
        html.H3("Worth checking for sidewalks"),
        html.Div(id="sidewalk-savings"),
        html.Div(id="road-notes"),
        dcc.Store(id="road-click"),
    ]
    return html.Div(body, id="roads-panel", className="roads-panel", hidden=True)


def _tool_row(label: str, names: tuple[str, ...]) -> html.Div:
    buttons = []
    for name in names:
        data: dict[str, Any] = {"data-road-tool": name, "data-prompt": TOOLS[name].prompt}
        buttons.append(html.Button(TOOLS[name].label, className="small-button", **data))
    return html.Div([html.Span(label), *buttons], className="road-tools")


def _upload(kind: LayerKind) -> html.Div:
    button = html.Button(f"{kind.capitalize()}…", className="small-button")
    size_limit: dict[str, Any] = {"data-most-bytes": limits.FILE_BYTES}
    upload = dcc.Upload(button, id={"road-file": kind}, multiple=True)
    return html.Div(upload, id=f"{kind}-upload", **size_limit)


@callback(Output("open-roads", "display"), Input("opened", "data"))
def offer_roads(opened: Opened) -> str:
    """Show the Roads button only for a district with streets, and otherwise close the panel."""
    if district_of(opened).streets:
        return "block"
    set_props("roads-panel", {"hidden": True})
    return "none"


@callback(
    Output("road-layer", "data"),
    Output("road-notes", "children"),
    Input("opened", "data"),
    Input("roads-panel", "hidden"),
    prevent_initial_call=True,
)
def show_roads(opened: Opened, is_hidden: bool) -> tuple[Any, list[Any]]:
    """Draw the roads and list the notes, while the panel is open."""
    if is_hidden:
        return feature_collection([]), []
    from dashboard.figures.road_layer import road_layer  # its libraries are slow to import

    district = district_of(opened)
    return road_layer(district), _note_lines(district.road_notes)


def _note_lines(notes: tuple[RoadNote, ...]) -> list[Any]:
    """List the notes made by hand, the newest first, and then each GIS file."""
    lines = []
    for note in reversed(notes):
        if not note.file:
            text = note.description[0].upper() + note.description[1:]
            lines.append(_row(_place_link(text, note.points), _remove_link(cache_key(note))))
    for file, count in Counter(note.file for note in notes if note.file).items():
        text = f"{file}: {counted(count, 'feature')}"
        lines.append(_row(html.Span(text), _remove_link(cache_key(file))))
    return [html.H3("Your notes"), *lines] if lines else []


def _row(*parts: Any) -> html.Div:
    return html.Div(list(parts), className="road-row")


def _remove_link(key: str) -> html.Button:
    return html.Button("Remove", id={"remove-road-note": key}, className="link")


def _place_link(text: str, points: tuple[Point, ...]) -> html.Button:
    """Build a link that shows these points on the map."""
    data: dict[str, Any] = {"data-road-points": json.dumps(points)}
    return html.Button(text, className="link", **data)


@callback(
    Output("sidewalk-savings", "children"),
    Input("opened", "data"),
    Input("roads-panel", "hidden"),
    prevent_initial_call=True,
)
def show_savings(opened: Opened, is_hidden: bool) -> Any:
    """List the roads on which sidewalks would save the most stops, while the panel is open."""
    if is_hidden:
        return None
    scenario = load_drawn_version(opened)
    roster = scenario.district.roster
    if not (roster and roster.places_stops and roster.placement):
        text = "Once a solve has placed stops for a roster, the roads to check are listed here."
        return html.Div(text, className="help")
    from solver.students.sidewalk_savings import sidewalk_savings  # it is slow to import

    savings = sidewalk_savings(scenario.district, scenario.rules)
    if not savings:
        return html.Div("No road was found on which sidewalks would save a stop.", className="help")
    text = (
        "The map shows no sidewalk on a side of these. Confirm a road only if both sides have one."
    )
    return [html.Div(text, className="help"), *map(_saving_line, savings)]


def _saving_line(saving: "SidewalkSaving") -> html.Div:
    note = saving.note
    # The button carries its note, so that it confirms what the planner saw even in a stale tab.
    confirm_data: dict[str, Any] = {"data-road-sidewalk": json.dumps([note.name, note.points])}
    confirm = html.Button("It has sidewalks", className="small-button", **confirm_data)
    benefit = html.Span(f"Saves about {counted(saving.stops, 'stop')}", className="help")
    name = note.name[0].upper() + note.name[1:]
    return html.Div([_place_link(name, note.points), _row(benefit, confirm)], className="saving")


@callback(Input("road-click", "data"), State("opened", "data"), prevent_initial_call=True)
def save_note(click: dict[str, Any], opened: Opened) -> None:
    """Save what the planner said about a road: with a click on the map, or on a listed road."""
    points = tuple((float(x), float(y)) for x, y in click["points"])
    if "name" in click:
        note = RoadNote("sidewalk", str(click["name"]), "line", points)
    else:
        district, tool = district_of(opened), click["tool"]
        note = clicked_note(
            district, TOOLS[tool].kind, points[0], "clicked" if tool == ONE_SIDE else "both"
        )
    submit_command(opened, AddRoadNote(note))


@callback(
    Input({"remove-road-note": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def remove_note(_clicks: list[int | None], opened: Opened) -> None:
    """Remove the note, or all the notes of the file, whose link was clicked."""
    if link := clicked_id():
        for note in district_of(opened).road_notes:
            if cache_key(note.file or note) == link["remove-road-note"]:
                submit_command(
                    opened, RemoveRoadLayer(note.file) if note.file else RemoveRoadNote(note)
                )
                return


@callback(
    Input({"road-file": ALL}, "contents"),
    State({"road-file": ALL}, "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def load_layer(
    contents_by_kind: list[list[str] | None], names_by_kind: list[list[str]], opened: Opened
) -> None:
    """Load the GIS files of sidewalks or crossings that the planner chose."""
    for kind, contents, names in zip(LAYER_KINDS, contents_by_kind, names_by_kind, strict=True):
        if contents:
            set_props({"road-file": kind}, {"contents": None})
            sources = map(Source, names, map(uploaded_bytes, contents))
            submit_command(opened, LoadRoadLayer(kind, tuple(sources)))


clientside_callback(
    ClientsideFunction("roads", "toggle"),
    Output("roads-panel", "hidden"),
    Input("open-roads", "n_clicks"),
    Input("close-roads", "n_clicks"),
    State("roads-panel", "hidden"),
    prevent_initial_call=True,
)
