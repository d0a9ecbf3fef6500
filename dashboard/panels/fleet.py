"""The district's buses: a line in the Data panel, and a table to edit them in."""

from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props

from dashboard.figures.fleet_rows import fleet_columns, fleet_command, fleet_rows, seat_rows
from dashboard.panels.changes import submit
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.notices import sentence_list
from dashboard.state.session import Opened, district_of
from solver.io.reading.fleet_edits import with_fleet
from solver.io.tables import Source, tables_in
from solver.model.errors import InputError
from solver.model.wording import counted

Rows = list[dict[str, Any]]
GRID = {
    "singleClickEdit": True,
    "stopEditingWhenCellsLoseFocus": True,
    "rowHeight": 30,
    "headerHeight": 44,
    "animateRows": False,
}


def fleet_line() -> html.Div:
    edit = html.Button("Edit the fleet", id="edit-fleet", className="link")
    return html.Div([html.Span(id="fleet-summary"), edit, _dialog()], className="help")


def _dialog() -> dmc.Modal:
    columns = {"editable": True, "sortable": False, "cellDataType": False, "wrapHeaderText": True}
    types = dag.AgGrid(
        id="fleet-table",
        defaultColDef=columns,
        style={"height": 240},
        dashGridOptions={
            **GRID,
            "rowSelection": {"mode": "multiRow", "headerCheckbox": False},
            "localeText": {"noRowsToShow": "No types: every bus has the Seats of the rules."},
        },
    )
    seats = dag.AgGrid(
        id="seats-table",
        defaultColDef=columns,
        columnDefs=[
            {"field": "name", "headerName": "School", "editable": False, "flex": 1},
            {"field": "riders", "headerName": "Riders to a seat", "width": 140},
        ],
        style={"height": 190},
        dashGridOptions={**GRID, "headerHeight": 30},
    )
    quiet: dict[str, Any] = {"size": "xs", "variant": "default"}
    buttons = [
        dmc.Button("Add a type", id="add-type", **quiet),
        dmc.Button("Remove the ticked rows", id="remove-types", **quiet),
        dcc.Upload(dmc.Button("Read a list of buses…", **quiet), id="fleet-file"),
    ]
    body = [
        html.P(
            "A row for each type of bus at each yard. Leave Available empty for as many as are "
            "needed, or if the row lists its buses' numbers, such as 7, 10-14. An empty cost is "
            "that of the rules.",
            className="help",
        ),
        types,
        dmc.Group(buttons, gap="xs"),
        html.P(
            "Seats are rated for 3 small children to a bench. At 2, a 72-seat bus takes 48.",
            className="help",
        ),
        seats,
        dcc.Store(id="fleet-opened"),
        html.Div(id="fleet-remarks", role="status"),
        dmc.Group(dmc.Button("Save the fleet", id="save-fleet", size="xs"), justify="flex-end"),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="xs"),
        id="fleet-dialog",
        title="The fleet",
        size=1040,
        zIndex=1200,
        closeOnClickOutside=False,
        closeOnEscape=False,
        closeButtonProps={"aria-label": "Close without saving"},
    )


@callback(Output("fleet-summary", "children"), Input("opened", "data"))
def describe(opened: Opened) -> str:
    fleet = district_of(opened).fleet
    types, counts = len({own.name for own in fleet}), [own.count for own in fleet]
    if not fleet:
        return "One type of bus. "
    if None in counts:
        return f"{counted(types, 'type')} of bus. "
    return f"{counted(sum(filter(None, counts)), 'bus', 'buses')} of {counted(types, 'type')}. "


@callback(Input("edit-fleet", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_dialog(_clicks: int, opened: Opened) -> None:
    district = district_of(opened)
    set_props(
        "fleet-table", {"columnDefs": fleet_columns(district), "rowData": fleet_rows(district)}
    )
    set_props("seats-table", {"rowData": seat_rows(district)})
    set_props("fleet-remarks", {"children": None})
    set_props("fleet-opened", {"data": opened})
    set_props("fleet-dialog", {"opened": True})


@callback(Input("add-type", "n_clicks"), State("fleet-table", "rowData"), prevent_initial_call=True)
def add_type(_clicks: int, rows: Rows) -> None:
    set_props("fleet-table", {"rowData": [*rows, {"name": f"Type {len(rows) + 1}"}]})


@callback(Input("remove-types", "n_clicks"), prevent_initial_call=True)
def remove_types(_clicks: int) -> None:
    set_props("fleet-table", {"deleteSelectedRows": True})


@callback(
    Input("fleet-file", "contents"),
    State("fleet-file", "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def read_list(content: str | None, name: str, opened: Opened) -> None:
    """Its buses replace the table's rows, and nothing is saved yet."""
    if not content:
        return
    set_props("fleet-file", {"contents": None})
    try:
        tables = tables_in([Source(name, uploaded_bytes(content))], None)
        district, remarks = with_fleet(district_of(opened), tables)
    except InputError as error:
        _tell("Not read", error.problems, "red")
        return
    set_props("fleet-table", {"rowData": fleet_rows(district)})
    _tell(counted(len(remarks), "remark"), remarks, "yellow")


@callback(
    Input("save-fleet", "n_clicks"),
    State("fleet-table", "rowData"),
    State("seats-table", "rowData"),
    State("fleet-opened", "data"),
    prevent_initial_call=True,
)
def save(_clicks: int, types: Rows, seats: Rows, opened: Opened) -> None:
    """The rows are set against the version that the dialog was opened on."""
    try:
        command = fleet_command(district_of(opened), types, seats)
        submit(opened, command, {"fleet-dialog": {"opened": False}})
    except InputError as error:
        _tell("Not saved", error.problems, "red")


def _tell(title: str, sentences: Any, color: str) -> None:
    listing = sentence_list(title, sentences, color) if sentences else None
    set_props("fleet-remarks", {"children": listing})
