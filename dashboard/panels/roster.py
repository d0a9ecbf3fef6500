"""What comes with a roster: a line in the Data panel, and a dialog for its files and the Census."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.jobs.census import CensusJob
from dashboard.panels.changes import submit
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.solve import launch
from dashboard.state.session import Opened, district_of
from solver.commands import roster as commands
from solver.commands.command import Command
from solver.commands.lookup import roster_of
from solver.io import limits
from solver.io.tables import Source
from solver.model.wording import counted
from solver.students.locating import addresses_to_find
from solver.travel.streets.cache import key_of

Addition = Callable[[tuple[Source, ...]], Command]
FILES: dict[str, tuple[str, Addition]] = {
    "addresses": (
        "Drop your county's address points, or TIGER address ranges",
        commands.LoadAddresses,
    ),
    "approved": ("Drop a table of approved stops", commands.LoadApprovedStops),
    "hazards": ("Drop hazards as GeoJSON, or draw them on the map", commands.LoadHazards),
}


def roster_line() -> html.Div:
    limit: dict[str, Any] = {"data-most-bytes": limits.FILE_BYTES}
    drops = {
        key: html.Div(
            dcc.Upload(
                html.Button(prompt, className="drop"), id={"roster-file": key}, multiple=True
            ),
            id=f"{key}-upload",
            **limit,
        )
        for key, (prompt, _) in FILES.items()
    }
    body = [
        html.H3("Finding homes"),
        drops["addresses"],
        html.Div(id="census-offer", className="help"),
        dmc.Button("Send them to the Census geocoder", id="ask-census", variant="default"),
        html.H3("Placing stops"),
        dmc.Checkbox(
            id="places-stops", label="Place stops within a walk, not at every home", size="xs"
        ),
        drops["approved"],
        drops["hazards"],
        html.Div(id="roster-additions", className="help"),
    ]
    dialog = dmc.Modal(
        dmc.Stack(body, gap="xs", className="roster-dialog"),
        id="roster-dialog",
        title="Homes and stops",
        closeButtonProps={"aria-label": "Close"},
    )
    change = html.Button("Homes and stops", id="open-roster", className="link")
    return html.Div(
        [html.Span(id="roster-summary"), " ", change, dialog],
        id="roster-line",
        className="help",
        hidden=True,
    )


@callback(
    Output("roster-line", "hidden"),
    Output("roster-summary", "children"),
    Output("census-offer", "children"),
    Output("ask-census", "disabled"),
    Output("places-stops", "checked"),
    Output("roster-additions", "children"),
    Input("opened", "data"),
)
def describe(opened: Opened) -> tuple[Any, ...]:
    district = district_of(opened)
    if not (roster := district.roster):
        return True, None, None, True, False, None
    unlocated = counted(len(roster.unlocated), "student is", "students are")
    summary = html.Strong(f"{unlocated} not located.", className="left-out")
    addresses = len(addresses_to_find(district))
    unfound = counted(addresses, "address", "addresses")
    offer = (
        f"For a district in the United States, the button sends the {unfound} not yet located to "
        "the Census Bureau, each with a row number. No name or id is sent."
    )
    additions = {key_of(own): f"Hazard: {own.name}. " for own in roster.hazards}
    if roster.approved:
        additions["approved"] = f"A list of {counted(len(roster.approved), 'approved stop')}. "
    lines = [
        html.Div([text, html.Button("Remove it", id={"remove-addition": key}, className="link")])
        for key, text in additions.items()
    ]
    return (
        False,
        summary if roster.unlocated else "Every home is located.",
        offer if addresses else "No address is left to find.",
        not addresses,
        roster.places_stops,
        lines,
    )


@callback(Input("open-roster", "n_clicks"), prevent_initial_call=True)
def open_dialog(_clicks: int) -> None:
    set_props("roster-dialog", {"opened": True})


@callback(
    Input({"roster-file": ALL}, "contents"),
    State({"roster-file": ALL}, "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def receive(contents: list[list[str] | None], names: list[list[str]], opened: Opened) -> None:
    for (key, (_, add)), files, own in zip(FILES.items(), contents, names, strict=True):
        if files:
            set_props({"roster-file": key}, {"contents": None})
            sources = [Source(n, uploaded_bytes(data)) for n, data in zip(own, files, strict=True)]
            submit(opened, add(tuple(sources)))


@callback(Input("ask-census", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def ask_census(_clicks: int, opened: Opened) -> None:
    launch(opened["scenario"], CensusJob())
    set_props("roster-dialog", {"opened": False})


@callback(Input("places-stops", "checked"), State("opened", "data"), prevent_initial_call=True)
def choose_placing(wanted: bool, opened: Opened) -> None:
    if (roster := district_of(opened).roster) and roster.places_stops != wanted:
        submit(opened, commands.SetStopPlacing(wanted))


@callback(
    Input({"remove-addition": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def remove(_clicks: list[int | None], opened: Opened) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        key = ctx.triggered_id["remove-addition"]
        if key == "approved":
            submit(opened, commands.RemoveApprovedStops())
        for hazard in roster_of(district_of(opened)).hazards:
            if key_of(hazard) == key:
                submit(opened, commands.RemoveHazard(hazard))
