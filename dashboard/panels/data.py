"""The Data step: the open district's name and size, and the ways to load or change its data."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, callback, dcc, html, set_props

from dashboard.panels.changes import submit_command
from dashboard.panels.controls import aria_label, data_row, icon_button, row_button
from dashboard.panels.erasing import erasing_row
from dashboard.panels.fleet import fleet_row
from dashboard.panels.groups import shared_trips_row
from dashboard.panels.roster import roster_row
from dashboard.panels.route_import import route_import_dialog
from dashboard.panels.streets import streets_row
from dashboard.panels.upload import upload_box
from dashboard.panels.view import open_in_page, refresh
from dashboard.panels.week import week_row
from dashboard.state.forgetting import forget_students
from dashboard.state.session import (
    Opened,
    clear_server_caches,
    district_of,
    load_drawn_version,
    prover,
    workspace,
)
from solver.commands.data import SwapCoordinates
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.model.sessions import stop_count
from solver.model.swapping import can_swap_coordinates
from solver.model.wording import counted


def data_panel() -> list[Any]:
    """Build the sidebar's Data section, where the planner uploads and edits a district's data."""
    name_box = dmc.TextInput(
        id="district-name", size="xs", debounce=True, **aria_label("District name")
    )
    delete_button = icon_button("trash", "Delete this district", id="delete-district")
    counts = html.Div(id="district-counts", className="counts")
    location_row = data_row(
        "Location",
        html.Span(id="district-center"),
        row_button("Swap", "latitude and longitude", "swap-coordinates"),
        id="whereabouts",
        hidden=True,
    )
    rows = [week_row(), roster_row(), fleet_row(), streets_row(), location_row, shared_trips_row()]
    return [
        html.Div([name_box, delete_button, counts], className="district"),
        upload_box(),
        route_import_dialog(),
        html.Div([*rows, erasing_row(), _delete_dialog()]),
        dcc.Store(id="named-district"),
    ]


def _delete_dialog() -> dmc.Modal:
    """Build the dialog that asks the planner to confirm deleting a district."""
    return dmc.Modal(
        [
            dmc.Text(id="delete-warning", size="sm"),
            dcc.Store(id="district-to-delete"),
            dmc.Button("Delete permanently", id="confirm-delete", color="red", mt="md", size="xs"),
        ],
        id="delete-dialog",
        closeButtonProps={"aria-label": "Keep the district"},
    )


@callback(
    Output("district-name", "value"),
    Output("named-district", "data"),
    Output("district-counts", "children"),
    Output("whereabouts", "hidden"),
    Output("district-center", "children"),
    Output("swap-coordinates", "hidden"),
    Input("opened", "data"),
)
def describe_district(opened: Opened) -> tuple[Any, ...]:
    """Show the district's name and counts and, if it has no streets, where on Earth it is.

    Swapped coordinates look right on a map with no background, so only the location reveals them.
    """
    scenario = load_drawn_version(opened)
    district = scenario.district
    hides_location = bool(district.streets) or not district.geographic
    hides_swap = scenario.has_plan or not can_swap_coordinates(district)
    return (
        district.name,
        [opened["district"], district.name],
        _counts_line(scenario),
        hides_location,
        _center_text(district),
        hides_swap,
    )


def _counts_line(scenario: Scenario) -> list[Any]:
    """Count the schools, stops and students, and any rows of the files that were left out."""
    district = scenario.district
    counts = [counted(len(district.real_schools), "school")]
    if scenario.has_plan or not district.roster:  # a roster's stops are placed by solving
        counts.append(counted(stop_count(district), "stop"))
    students = len(district.roster.students) if district.roster else district.whole_week.students
    counts.append(counted(students, "student"))
    line: list[Any] = [" · ".join(counts)]
    if district.skipped_rows:
        left_out = f" · {counted(district.skipped_rows, 'row')} left out"
        line.append(html.Strong(left_out, className="left-out"))
    return line


def _center_text(district: District) -> str:
    """Give the middle of the district, as in "Latitude 42.4° N, longitude 71.1° W"."""
    longitude, latitude = np.median(district.points, axis=0)
    north_or_south = "S" if latitude < 0 else "N"
    east_or_west = "W" if longitude < 0 else "E"
    return (
        f"Latitude {abs(latitude):.1f}° {north_or_south}, "
        f"longitude {abs(longitude):.1f}° {east_or_west}"
    )


@callback(Input("swap-coordinates", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def swap_coordinates(_clicks: int, opened: Opened) -> None:
    """Swap latitude and longitude throughout the open scenario, for files that mixed them up."""
    submit_command(opened, SwapCoordinates())


@callback(
    Input("district-name", "value"), State("named-district", "data"), prevent_initial_call=True
)
def rename_district(typed_name: str | None, named_district: list[Any] | None) -> None:
    """Rename the district whose name the box was showing, even if another is open by now.

    `named_district` holds that district's id and its old name.
    """
    if not (named_district and typed_name):
        return
    district_id, old_name = named_district
    new_name = typed_name.strip()
    if new_name and new_name != old_name:
        workspace().districts.rename(district_id, new_name)
        refresh()


@callback(Input("delete-district", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def ask_before_deleting(_clicks: int, opened: Opened) -> None:
    """Open the dialog that asks the planner to confirm deleting the open district."""
    name = district_of(opened).name
    scenarios = counted(len(workspace().scenarios.entries(opened["district"])), "scenario")
    warning = f"This permanently deletes {name} and its {scenarios}. You cannot undo it."
    set_props("delete-warning", {"children": warning})
    set_props("district-to-delete", {"data": opened["district"]})
    set_props("delete-dialog", {"opened": True, "title": f"Delete {name}?"})


@callback(
    Input("confirm-delete", "n_clicks"),
    State("district-to-delete", "data"),
    prevent_initial_call=True,
)
def delete_district(_clicks: int, district_id: int) -> None:
    """Delete the district that the dialog names, so that a second click cannot delete another."""
    prover().stop()  # on Windows, the files that it has open could not be deleted
    clear_server_caches()
    workspace().districts.delete(district_id)
    forget_students()
    set_props("delete-dialog", {"opened": False})
    open_in_page(None)
