"""The district's streets: a row in the Data step, and a dialog in which to add or change them."""

import shutil
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props
from flask import current_app

from dashboard.access import Right
from dashboard.jobs.streets import StreetsJob
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import (
    data_row,
    large_file_attributes,
    row_button,
    row_button_text,
    uploaded_bytes,
)
from dashboard.panels.notices import notify
from dashboard.panels.solve import launch_job
from dashboard.state.session import Opened, current_person, district_of, preferences, workspace
from dashboard.state.uploads import Upload, uploads
from solver.commands.streets import DropStreets
from solver.io.tables import Source
from solver.model.district import District
from solver.model.errors import InputError
from solver.runtime.scratch import hand_over
from solver.travel.streets.availability import why_streets_are_off
from solver.travel.streets.driving_side import local_side

UPLOAD_BYTES = 100_000_000
EXTRACTS_URL = "https://download.geofabrik.de/"


def _accepts_paths() -> bool:
    """Return whether a visitor may name a file on the server.

    It is a setting of the server, because behind a proxy every visitor looks local.
    """
    return bool(current_app.config["TAKES_PATHS"])


def streets_row() -> html.Div:
    """Build the Streets row, with its dialog and the list of closed streets."""
    button = row_button("Add", "streets", "open-streets")
    return html.Div(
        [
            data_row("Streets", html.Span(id="streets-status"), button),
            html.Div(id="closures", className="help"),
            _dialog(),
            dcc.Store(id="waiting-streets"),
        ],
        id="streets-line",
    )


def _dialog() -> dmc.Modal:
    """Build the dialog that offers each way to get a street map."""
    source_link = html.A("Geofabrik", href=EXTRACTS_URL, target="_blank", rel="noreferrer")
    introduction: list[Any] = [
        "With a street map, Bellroute follows real roads instead of estimating drive times. "
        "Download the free map of your state or county from a site such as ",
        source_link,
        ", then load it here.",
    ]
    drop = html.Button("Load an OpenStreetMap file (.osm.pbf or .osm)", className="drop")
    size_limit = large_file_attributes("streets-upload", UPLOAD_BYTES)
    body = [
        html.Div(introduction, className="help"),
        html.Div(dcc.Upload(drop, id="streets-upload"), **size_limit),
        dmc.Button(id="use-waiting-streets", size="xs", display="none"),
        _path_controls(),
        dmc.Divider(label="or, for a small district"),
        dmc.Button("Get streets for this area", id="get-streets", variant="default"),
        html.Div(
            "This sends the corners of a box around the district, and nothing else, to Overpass, "
            "an online map service. Volunteers run it, and it is often busy.",
            className="help",
        ),
        dmc.Button("Plan without streets", id="drop-streets", variant="subtle", size="xs"),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="xs"),
        id="streets-dialog",
        title="Streets",
        closeButtonProps={"aria-label": "Close"},
    )


def _path_controls() -> html.Div:
    """Build the box and button for naming a map file that is too large to upload."""
    path_box = dmc.TextInput(
        id="streets-path", label="Or type the file's path on this computer", size="xs", flex=1
    )
    button = dmc.Button("Use it", id="use-streets-path", size="xs", variant="default")
    hint = f"Use a path for a file over {UPLOAD_BYTES // 10**6} MB, such as a whole state's."
    return html.Div(
        [
            dmc.Group([path_box, button], align="end", gap="xs"),
            dmc.Text(hint, size="xs", c="dimmed", mt=4),
        ],
        hidden=not _accepts_paths(),
    )


@callback(
    Output("streets-line", "hidden"),
    Output("streets-status", "children"),
    Output("open-streets", "children"),
    Output("open-streets", "hidden"),
    Output("drop-streets", "disabled"),
    Input("opened", "data"),
)
def describe_streets(opened: Opened) -> tuple[bool, str, list[Any], bool, bool]:
    """Fill in the Streets row. It is hidden for a district with no latitudes and longitudes."""
    district, why_off = district_of(opened), why_streets_are_off()
    return (
        not district.geographic,
        why_off or _streets_summary(district),
        row_button_text("Change" if district.streets else "Add", "streets"),
        bool(why_off),
        not district.streets,
    )


def _streets_summary(district: District) -> str:
    """Name the district's street map, noting if traffic keeps left, or say that it has none."""
    if not district.streets:
        return "None, so times are estimated"
    if local_side(district) == "left":
        return (
            f"{district.streets.name}. Traffic keeps left here, so buses will too, unless the "
            "rules say otherwise."
        )
    return district.streets.name


@callback(Input("open-streets", "n_clicks"), prevent_initial_call=True)
def open_dialog(_clicks: int) -> None:
    """Open the dialog for adding or changing the district's street map."""
    set_props("streets-dialog", {"opened": True})


def _start_loading(opened: Opened, job: StreetsJob) -> None:
    """Start the job that gives the open scenario its streets, and close the dialog."""
    launch_job(opened["scenario"], job)
    set_props("streets-dialog", {"opened": False})


@callback(Input("get-streets", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def load_streets_from_overpass(_clicks: int, opened: Opened) -> None:
    """Start downloading the open district's streets from OpenStreetMap's Overpass service."""
    if workspace().districts.entries()[opened["district"]].made_up:
        raise InputError("This sample is made up, so OpenStreetMap does not have its streets.")
    _start_loading(opened, StreetsJob("OpenStreetMap", overpass=preferences().overpass_url))


@callback(
    Input("use-streets-path", "n_clicks"),
    State("streets-path", "value"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def load_streets_from_path(_clicks: int, typed_path: str | None, opened: Opened) -> None:
    """Start loading the map file at a path on the server, if this server allows that."""
    if not _accepts_paths():
        raise InputError(
            "This Bellroute server is shared, so it cannot open a file by its path. Upload the "
            "file instead."
        )
    path = Path((typed_path or "").strip().strip('"')).expanduser()
    if not path.is_file():
        raise InputError(f'There is no file "{typed_path or ""}". Type its full path.')
    _start_loading(opened, StreetsJob(path.name, str(path.resolve())))


@callback(
    Output("streets-upload", "contents"),
    Input("streets-upload", "contents"),
    State("streets-upload", "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def load_streets_from_upload(content: str, name: str, opened: Opened) -> None:
    """Start loading an uploaded OpenStreetMap file as the open scenario's street map."""
    load_street_file(opened["scenario"], uploaded_map(name, content))


def uploaded_map(name: str, content: str) -> Source:
    """Return an uploaded street map, which may be larger than a table may be."""
    return Source(name, uploaded_bytes(content), is_unpacked=True)


@callback(
    Input("use-waiting-streets", "n_clicks"),
    State("waiting-streets", "data"),
    prevent_initial_call=True,
)
def load_waiting_streets(_clicks: int, waiting: dict[str, Any]) -> None:
    """Load an uploaded street map that was set aside because the solver was busy.

    `waiting` has the upload's token and the id of the scenario to load it into.
    """
    current_person().require(Right.EDIT)
    extract = uploads.require(waiting["token"]).extract
    if extract and uploads.take(waiting["token"]):
        load_street_file(waiting["scenario"], extract)


def load_street_file(scenario: int, extract: Source) -> None:
    """Start loading a dropped map file into a scenario, or set it aside if the solver is busy."""
    is_busy = workspace().runs.running() is not None
    button = {"children": f"Use {extract.name}", "display": "block" if is_busy else "none"}
    set_props("use-waiting-streets", button)
    set_props("streets-dialog", {"opened": is_busy})
    if is_busy:
        waiting = Upload(extract=extract)
        uploads.keep(waiting)
        set_props("waiting-streets", {"data": {"token": waiting.token, "scenario": scenario}})
        notify(f'The solver is busy. When it has finished, press "Use {extract.name}".', "yellow")
        return
    file = hand_over(extract.data)
    try:
        launch_job(scenario, StreetsJob(extract.name, str(file), temporary=True))
    except InputError:
        shutil.rmtree(file.parent)
        raise


@callback(Input("drop-streets", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def remove_streets(_clicks: int, opened: Opened) -> None:
    """Remove the open scenario's street map, so that its travel times are estimated."""
    submit_command(opened, DropStreets())
    set_props("streets-dialog", {"opened": False})
