"""The open district: its counts, its warnings, its name and its templates."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, Input, Output, State, callback, ctx, html, set_props

from dashboard.panels.controls import icon_button, labelled
from dashboard.panels.export import download
from dashboard.panels.fleet import fleet_line
from dashboard.panels.groups import groups_line
from dashboard.panels.header import reopen, switch_to
from dashboard.panels.notices import sentence_list
from dashboard.panels.roster import roster_line
from dashboard.panels.streets import streets_line
from dashboard.panels.upload import upload_box
from dashboard.paths import SAMPLE
from dashboard.state.samples import SAMPLES, sample_in
from dashboard.state.session import Opened, district_of, prover, scenario_of, workspace
from solver.io.district_tables import district_files
from solver.io.reading import read_district
from solver.io.reading.places import can_swap, swapped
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
        id="district-name", size="xs", debounce=True, flex=1, **labelled("District name")
    )
    confirm = dmc.Modal(
        [
            dmc.Text("The district and all of its plans will be gone for good.", size="sm"),
            dmc.Button("Delete for good", id="confirm-delete", color="red", mt="md", size="xs"),
        ],
        id="delete-dialog",
        title="Delete this district?",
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
                    html.Span(id="district-centre"),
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
        ],
        gap=6,
    )


@callback(
    Output("district-name", "value"),
    Output("district-counts", "children"),
    Output("warnings", "children"),
    Input("opened", "data"),
)
def describe(opened: Opened) -> tuple[str, Any, Any]:
    district, scenario = district_of(opened), scenario_of(opened)
    sizes = [
        (len(district.schools), "school"),
        (len(district.stops), "stop"),
        (district.students, "student"),
    ]
    if district.roster:
        stops = [(len(scenario.district.stops), "stop")] if scenario else []
        sizes[1:] = [*stops, (len(district.roster.students), "student")]
    warnings = list(dict.fromkeys([*(scenario.warnings if scenario else ()), *district.warnings]))
    listing: Any = (
        sentence_list(counted(len(warnings), "warning"), warnings, "yellow", scenario)
        if warnings
        else None
    )
    if scenario and scenario.faults:
        listing = html.Div(
            [
                sentence_list(
                    f"This plan breaks {counted(len(scenario.faults), 'rule')}",
                    scenario.faults,
                    "red",
                    scenario,
                    mb=6,
                ),
                listing,
            ]
        )
    counts: list[Any] = [" · ".join(counted(*size) for size in sizes)]
    if district.skipped_rows:
        counts.append(
            html.Strong(
                f" · {counted(district.skipped_rows, 'row')} left out", className="left-out"
            )
        )
    return district.name, counts, listing


@callback(
    Output("whereabouts", "hidden"),
    Output("district-centre", "children"),
    Output("swap-coordinates", "hidden"),
    Input("opened", "data"),
)
def locate(opened: Opened) -> tuple[bool, str, bool]:
    """Swapped coordinates look right on a map with no background, so say where on Earth it is."""
    district = district_of(opened)
    x, y = np.median(district.points, axis=0)
    centre = (
        f"At latitude {abs(y):.1f}° {'NS'[int(y < 0)]}, longitude {abs(x):.1f}° "
        f"{'EW'[int(x < 0)]}. "
    )
    return (
        bool(district.streets) or not district.geographic,
        centre,
        not can_swap(district) or opened["scenario"] is not None,
    )


@callback(Input("swap-coordinates", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def swap_coordinates(_clicks: int, opened: Opened) -> None:
    workspace().districts.change(opened["district"], swapped)
    switch_to(opened["district"], opened["scenario"])


@callback(Input("district-name", "value"), State("opened", "data"), prevent_initial_call=True)
def rename(name: str, opened: Opened) -> None:
    if name.strip() and name.strip() != district_of(opened).name:
        workspace().districts.rename(opened["district"], name.strip())
        reopen(opened["district"], opened["scenario"])


@callback(Input("delete-district", "n_clicks"), prevent_initial_call=True)
def ask_before_deleting(_clicks: int) -> None:
    set_props("delete-dialog", {"opened": True})


@callback(Input("confirm-delete", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def delete(_clicks: int, opened: Opened) -> None:
    prover().stop()  # on Windows, the routes that it has open could not be deleted
    workspace().districts.delete(opened["district"])
    set_props("delete-dialog", {"opened": False})
    switch_to(None)


@callback(Input({"sample": ALL}, "n_clicks"), prevent_initial_call=True)
def open_sample(_clicks: list[int]) -> None:
    switch_to(sample_in(workspace(), ctx.triggered_id["sample"]))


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
