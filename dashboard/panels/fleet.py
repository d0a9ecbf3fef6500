"""The district's buses: a row in the Data step, and a dialog in which to edit them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props

from dashboard.figures.fleet_rows import fleet_columns, fleet_command, fleet_rows, seat_rows
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import data_row, row_button, uploaded_bytes
from dashboard.panels.notices import sentence_list
from dashboard.state.session import Opened, district_of
from solver.addresses.place_finder import finder_for, map_of
from solver.io.reading.fleet_edits import with_fleet
from solver.io.tables import Source, read_all_tables
from solver.model.errors import InputError
from solver.model.sheet_details import SheetDetail, SheetDetails
from solver.model.wording import counted

Rows = list[dict[str, Any]]
GRID_OPTIONS = {
    "singleClickEdit": True,
    "stopEditingWhenCellsLoseFocus": True,
    "rowHeight": 30,
    "headerHeight": 44,
    "animateRows": False,
}
COLUMN_OPTIONS = {
    "editable": True,
    "sortable": False,
    "cellDataType": False,
    "wrapHeaderText": True,
}


def fleet_row() -> html.Div:
    """Build the sidebar's Buses row, which summarizes the fleet, and the dialog for editing it."""
    button = row_button("Edit", "the fleet", "edit-fleet")
    return html.Div([data_row("Buses", html.Span(id="fleet-summary"), button), _dialog()])


def _bus_types_table() -> dag.AgGrid:
    """Build the empty, editable table of the district's types of bus."""
    no_rows = "No bus types are listed, so every bus has the number of seats set under Rules."
    return dag.AgGrid(
        id="fleet-table",
        defaultColDef=COLUMN_OPTIONS,
        style={"height": 240},
        dashGridOptions={
            **GRID_OPTIONS,
            "rowSelection": {"mode": "multiRow", "headerCheckbox": False},
            "localeText": {"noRowsToShow": no_rows},
        },
    )


def _riders_per_seat_table() -> dag.AgGrid:
    """Build the empty, editable table of how many of each school's students fit on a seat."""
    return dag.AgGrid(
        id="seats-table",
        defaultColDef=COLUMN_OPTIONS,
        columnDefs=[
            {"field": "name", "headerName": "School", "editable": False, "flex": 1},
            {"field": "riders", "headerName": "Riders per seat", "width": 140},
        ],
        style={"height": 190},
        dashGridOptions={**GRID_OPTIONS, "headerHeight": 30},
    )


def _dialog() -> dmc.Modal:
    """Build the dialog for editing the bus types and each school's riders per seat."""
    secondary: dict[str, Any] = {"size": "xs", "variant": "default"}
    buttons = [
        dmc.Button("Add a type", id="add-type", **secondary),
        dmc.Button("Remove the checked rows", id="remove-types", **secondary),
        dcc.Upload(dmc.Button("Load a list of buses…", **secondary), id="fleet-file"),
    ]
    body = [
        html.P(
            "Enter one row for each type of bus at each yard. Separate bus numbers with commas, "
            'as in "7, 10-14". Leave Available empty if you list bus numbers or have no limit. '
            "Leave the cost empty to use the one under Advanced rules.",
            className="help",
        ),
        _bus_types_table(),
        dmc.Group(buttons, gap="xs"),
        html.P(
            "A bus's capacity assumes 3 small children per seat. At 2 per seat, a 72-passenger "
            "bus carries 48.",
            className="help",
        ),
        _riders_per_seat_table(),
        dcc.Store(id="fleet-opened"),
        dcc.Store(id="fleet-names", data=[]),
        html.Div(id="fleet-remarks", role="status"),
        dmc.Group(dmc.Button("Save the fleet", id="save-fleet", size="xs"), justify="flex-end"),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="xs"),
        id="fleet-dialog",
        title="Your bus fleet",
        size=1040,
        zIndex=1200,
        closeOnClickOutside=False,
        closeOnEscape=False,
        closeButtonProps={"aria-label": "Close without saving"},
    )


@callback(Output("fleet-summary", "children"), Input("opened", "data"))
def describe_fleet(opened: Opened) -> str:
    """Summarize the fleet in a few words, as in "12 buses of 2 types"."""
    fleet = district_of(opened).fleet
    if not fleet:
        return "One bus type, any number"
    types = counted(len({bus_type.name for bus_type in fleet}), "type")
    counts = [bus_type.count for bus_type in fleet]
    if None in counts:
        return f"{types} of bus"
    return f"{counted(sum(filter(None, counts)), 'bus', 'buses')} of {types}"


@callback(Input("edit-fleet", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_dialog(_clicks: int, opened: Opened) -> None:
    """Open the dialog for editing the fleet, filled in from the open scenario."""
    district = district_of(opened)
    set_props(
        "fleet-table", {"columnDefs": fleet_columns(district), "rowData": fleet_rows(district)}
    )
    set_props("seats-table", {"rowData": seat_rows(district)})
    set_props("fleet-remarks", {"children": None})
    set_props("fleet-opened", {"data": opened})
    set_props("fleet-names", {"data": []})
    set_props("fleet-dialog", {"opened": True})


@callback(Input("add-type", "n_clicks"), State("fleet-table", "rowData"), prevent_initial_call=True)
def add_bus_type(_clicks: int, rows: Rows) -> None:
    """Add a row for a new type of bus to the fleet dialog's table. Nothing is saved yet."""
    set_props("fleet-table", {"rowData": [*rows, {"name": f"Type {len(rows) + 1}"}]})


@callback(Input("remove-types", "n_clicks"), prevent_initial_call=True)
def remove_checked_bus_types(_clicks: int) -> None:
    set_props("fleet-table", {"deleteSelectedRows": True})


@callback(
    Input("fleet-file", "contents"),
    State("fleet-file", "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def load_bus_list(content: str | None, name: str, opened: Opened) -> None:
    """Replace the table's rows with the buses in an uploaded file. Nothing is saved yet."""
    if not content:
        return
    set_props("fleet-file", {"contents": None})
    try:
        tables = read_all_tables([Source(name, uploaded_bytes(content))], None)
        district = replace(district_of(opened), sheet_details=SheetDetails())
        district, remarks = with_fleet(district, tables, finder_for(map_of(district)))
    except InputError as error:
        _show_remarks("The file was not loaded", error.problems, "red")
        return
    set_props("fleet-table", {"rowData": fleet_rows(district)})
    set_props("fleet-names", {"data": [list(item) for item in district.sheet_details.items]})
    _show_remarks(counted(len(remarks), "note"), remarks, "yellow")


@callback(
    Input("save-fleet", "n_clicks"),
    State("fleet-table", "rowData"),
    State("seats-table", "rowData"),
    State("fleet-opened", "data"),
    State("fleet-names", "data"),
    prevent_initial_call=True,
)
def save_fleet(
    _clicks: int, bus_types: Rows, seats: Rows, opened: Opened, names: list[list[Any]]
) -> None:
    """Save the fleet dialog's tables of bus types and of each school's riders per seat.

    `opened` identifies the scenario version that the dialog was opened on. `names` has the drivers
    and aides of any list that was loaded. Any problems are shown in the dialog.
    """
    try:
        command = fleet_command(district_of(opened), bus_types, seats)
        command = replace(command, names=tuple(SheetDetail(*name) for name in names))
        submit_command(opened, command, {"fleet-dialog": {"opened": False}})
    except InputError as error:
        _show_remarks("The fleet was not saved", error.problems, "red")


def _show_remarks(title: str, sentences: Sequence[str], color: str) -> None:
    """List messages in a colored box in the dialog for editing the fleet, or clear it if none."""
    listing = sentence_list(title, sentences, color) if sentences else None
    set_props("fleet-remarks", {"children": listing})
