"""The open district: its counts, its warnings, its name and its templates."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.changes import submit
from dashboard.panels.controls import icon_button, labeled
from dashboard.panels.export import download
from dashboard.panels.fleet import fleet_line
from dashboard.panels.groups import groups_line
from dashboard.panels.notices import finding_list
from dashboard.panels.roster import roster_line
from dashboard.panels.streets import streets_line
from dashboard.panels.upload import upload_box
from dashboard.panels.view import refresh, show
from dashboard.paths import SAMPLE
from dashboard.state.samples import SAMPLES, sample_in
from dashboard.state.session import (
    Opened,
    district_of,
    forget_loaded,
    prover,
    scenario_of,
    version_of,
    workspace,
)
from solver.commands.data import SwapCoordinates
from solver.io.district_tables import district_files
from solver.io.reading import read_district
from solver.io.reading.places import can_swap
from solver.model.findings import safety_first, warnings_of
from solver.model.fleet import BusType
from solver.model.wording import counted

EXAMPLE_FLEET = BusType("Large", 72, 0, 6, 82_000), BusType("Lift", 18, 3, None, 68_000)


def data_panel() -> dmc.Stack:
    templates = [
        html.Button(name, id={"template": name}, className="link")
        for name in ("schools", "stops", "buses")
    ]
    samples = [
        html.Button(own.offer, id={"sample": key}, className="link") for key, own in SAMPLES.items()
    ]
    name = dmc.TextInput(
        id="district-name", size="xs", debounce=True, flex=1, **labeled("District name")
    )
    confirm = dmc.Modal(
        [
            dmc.Text(id="delete-warning", size="sm"),
            dcc.Store(id="district-to-delete"),
            dmc.Button("Delete for good", id="confirm-delete", color="red", mt="md", size="xs"),
        ],
        id="delete-dialog",
        closeButtonProps={"aria-label": "Keep it"},
    )
    return dmc.Stack(
        [
            upload_box(),
            html.Div(
                ["Templates: ", templates[0], ", ", templates[1], " and ", templates[2]],
                className="help",
            ),
            html.Div(["Samples: ", samples[0], " and ", samples[1]], className="help"),
            html.Div(["Rosters: ", samples[2], " and ", samples[3]], className="help"),
            dmc.Group(
                [name, icon_button("trash", "Delete this district", id="delete-district")], gap=6
            ),
            html.Div(id="district-counts", className="counts"),
            html.Div(
                [
                    html.Span(id="district-center"),
                    html.Button("Swap them", id="swap-coordinates", className="link"),
                ],
                id="whereabouts",
                className="help",
                hidden=True,
            ),
            roster_line(),
            fleet_line(),
            groups_line(),
            streets_line(),
            html.Div(id="warnings"),
            confirm,
            dcc.Store(id="named-district"),
        ],
        gap=6,
    )


@callback(
    Output("district-name", "value"),
    Output("named-district", "data"),
    Output("district-counts", "children"),
    Output("warnings", "children"),
    Input("opened", "data"),
)
def describe(opened: Opened) -> tuple[str, list[Any], Any, Any]:
    scenario = version_of(opened)
    district = scenario.district
    sizes = [
        (len(district.schools), "school"),
        (len(district.stops), "stop"),
        (district.students, "student"),
    ]
    if district.roster:
        stops = [(len(district.stops), "stop")] if scenario.has_plan else []
        sizes[1:] = [*stops, (len(district.roster.students), "student")]
    warnings = scenario.findings if scenario.has_plan else warnings_of("data", district.warnings)
    listing = []
    if faults := safety_first(scenario.broken_rules):
        title = f"This plan breaks {counted(len(faults), 'rule')}"
        listing.append(finding_list(title, faults, "red", scenario, mb=6))
    if warnings:
        listing.append(
            finding_list(counted(len(warnings), "warning"), warnings, "yellow", scenario)
        )
    counts: list[Any] = [" · ".join(counted(*size) for size in sizes)]
    if district.skipped_rows:
        counts.append(
            html.Strong(
                f" · {counted(district.skipped_rows, 'row')} left out", className="left-out"
            )
        )
    return district.name, [opened["district"], district.name], counts, listing


@callback(
    Output("whereabouts", "hidden"),
    Output("district-center", "children"),
    Output("swap-coordinates", "hidden"),
    Input("opened", "data"),
)
def locate(opened: Opened) -> tuple[bool, str, bool]:
    """Swapped coordinates look right on a map with no background, so say where on Earth it is."""
    district = district_of(opened)
    x, y = np.median(district.points, axis=0)
    center = (
        f"At latitude {abs(y):.1f}° {'NS'[int(y < 0)]}, longitude {abs(x):.1f}° "
        f"{'EW'[int(x < 0)]}. "
    )
    return (
        bool(district.streets) or not district.geographic,
        center,
        not can_swap(district) or scenario_of(opened) is not None,
    )


@callback(Input("swap-coordinates", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def swap_coordinates(_clicks: int, opened: Opened) -> None:
    submit(opened, SwapCoordinates())


@callback(
    Input("district-name", "value"), State("named-district", "data"), prevent_initial_call=True
)
def rename(name: str | None, named: list[Any] | None) -> None:
    """It renames the district whose name the box was given, whichever is open by now."""
    if named and name and name.strip() not in ("", named[1]):
        workspace().districts.rename(named[0], name.strip())
        refresh()


@callback(Input("delete-district", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def ask_before_deleting(_clicks: int, opened: Opened) -> None:
    name = district_of(opened).name
    scenarios = counted(len(workspace().scenarios.entries(opened["district"])), "scenario")
    warning = f"{name} will be gone for good, with its {scenarios}. This cannot be undone."
    set_props("delete-warning", {"children": warning})
    set_props("district-to-delete", {"data": opened["district"]})
    set_props("delete-dialog", {"opened": True, "title": f"Delete {name}?"})


@callback(
    Input("confirm-delete", "n_clicks"),
    State("district-to-delete", "data"),
    prevent_initial_call=True,
)
def delete(_clicks: int, district: int) -> None:
    """It deletes the district that the dialog names, so a second click finds nothing to delete."""
    prover().stop()  # on Windows, the routes that it has open could not be deleted
    forget_loaded()
    workspace().districts.delete(district)
    set_props("delete-dialog", {"opened": False})
    show(None)


@callback(Input({"sample": ALL}, "n_clicks"), prevent_initial_call=True)
def open_sample(_clicks: list[int]) -> None:
    show(sample_in(workspace(), ctx.triggered_id["sample"]))


@callback(Input({"template": ALL}, "n_clicks"), prevent_initial_call=True)
def download_template(_clicks: list[int]) -> None:
    """The templates are a few rows of the sample and two buses, and make a district together."""
    sample, name = read_district(SAMPLE), ctx.triggered_id["template"]
    schools = sample.schools[:3]
    stops = [
        stop
        for school in schools
        for stop in [s for s in sample.stops if s.school == school.id][:2]
    ]
    files = district_files(
        replace(sample, schools=schools, stops=tuple(stops), yard=None, fleet=EXAMPLE_FLEET)
    )
    download(files[f"{name}.csv"], name, "csv")
