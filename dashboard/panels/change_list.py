"""A long list of changes on the Compare page, which the planner can page, search and sort."""

from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import MATCH, Input, Output, Patch, callback, html

from dashboard.figures.change_lists import Listing
from dashboard.panels.controls import aria_label, privacy_tag
from solver.model.privacy import Privacy

PAGE_ROWS = 15
PRIVACY_OF_LIST = {"stops": Privacy.HOMES, "students": Privacy.DETAILS}
FIXED_WIDTHS = {
    "AM or PM": 56,
    "Students": 74,
    "Bus": 76,
    "Time": 142,
    "Minutes added to ride": 84,
}
"""The pixels for each narrow column. The other columns share what is left."""


def change_list(name: str, listing: Listing, export_id: dict[str, Any]) -> html.Div:
    """Build the list of changed "stops" or "students", with a search box and an Export button."""
    search_box = dmc.TextInput(
        id={"changes": name, "part": "search"},
        placeholder=f"Search the {name}",
        size="xs",
        debounce=200,
        **aria_label(f"Search the changed {name}"),
    )
    export_button = dmc.Button(
        f"Export all {len(listing.rows):,} as CSV",
        id=export_id,
        size="xs",
        variant="default",
        rightSection=privacy_tag(PRIVACY_OF_LIST[name]),
    )
    grid = dag.AgGrid(
        id={"changes": name},
        columnDefs=[_column(heading) for heading in listing.headings],
        rowData=[dict(zip(listing.headings, row, strict=True)) for row in listing.rows],
        defaultColDef={"wrapHeaderText": True, "autoHeaderHeight": True},
        style={"height": None},
        dashGridOptions={
            "domLayout": "autoHeight",
            "pagination": True,
            "paginationPageSize": PAGE_ROWS,
            "paginationPageSizeSelector": False,
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "localeText": {"noMatchingRows": "No change matches your search. Try fewer words."},
        },
    )
    tools = html.Div([search_box, export_button], className="tools")
    return html.Div([tools, grid], id=f"changed-{name}", className="change-list")


def _column(heading: str) -> dict[str, Any]:
    column = {"field": heading, "headerName": heading, "wrapText": True, "autoHeight": True}
    if heading in FIXED_WIDTHS:
        return column | {"width": FIXED_WIDTHS[heading]}
    return column | {"flex": 1, "minWidth": 80}


@callback(
    Output({"changes": MATCH}, "dashGridOptions"),
    Input({"changes": MATCH, "part": "search"}, "value"),
    prevent_initial_call=True,
)
def search_changes(words: str | None) -> Patch:
    """Show only the rows that hold all of these words."""
    options = Patch()
    options["quickFilterText"] = words or ""
    return options
