"""Where the open district's streets come from."""

import tempfile
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, dcc, html, set_props
from flask import current_app

from dashboard.jobs.streets import StreetsJob
from dashboard.panels.changes import submit
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.notices import notify
from dashboard.panels.solve import launch
from dashboard.state.session import Opened, district_of, preferences, workspace
from dashboard.state.uploads import Upload, uploads
from solver.commands.streets import DropStreets
from solver.io.tables import Source
from solver.model.errors import InputError
from solver.travel.streets.availability import why_streets_are_off
from solver.travel.streets.driving_side import local_side

UPLOAD_BYTES = 100_000_000
EXTRACTS_URL = "https://download.geofabrik.de/"


def _takes_paths() -> bool:
    """Whether a visitor may name a file on the server. Behind a proxy, all of them look local."""
    return bool(current_app.config["TAKES_PATHS"])


def streets_line() -> html.Div:
    def help_text(text: Any) -> html.Div:
        return html.Div(text, className="help")

    limit: dict[str, Any] = {"data-most-bytes": UPLOAD_BYTES}
    drop = html.Button("Drop an OpenStreetMap extract (.osm.pbf or .osm)", className="drop")
    path = dmc.TextInput(
        id="streets-path", label="Or the path of an extract on this computer", size="xs", flex=1
    )
    by_path = [
        dmc.Group(
            [path, dmc.Button("Use it", id="use-streets-path", size="xs", variant="default")],
            align="end",
            gap="xs",
        ),
        help_text(
            f"Give a path for a file over {UPLOAD_BYTES // 10**6} MB, such as a whole state's."
        ),
    ]
    source = html.A("Geofabrik", href=EXTRACTS_URL, target="_blank", rel="noreferrer")
    choices = [
        help_text(["Download the free extract of your state or county, as from ", source, "."]),
        html.Div(dcc.Upload(drop, id="streets-upload"), **limit),
        dmc.Button(id="use-waiting-streets", size="xs", display="none"),
        html.Div(by_path, hidden=not _takes_paths()),
        dmc.Divider(label="or, for a small district"),
        dmc.Button("Get streets for this area", id="get-streets", variant="default"),
        help_text(
            "This sends a box around the district, and nothing else, to Overpass. Volunteers run "
            "that service, and it is often busy."
        ),
        dmc.Button("Plan without streets", id="drop-streets", variant="subtle", size="xs"),
    ]
    dialog = dmc.Modal(
        dmc.Stack(choices, gap="xs"),
        id="streets-dialog",
        title="Streets",
        closeButtonProps={"aria-label": "Close"},
    )
    change = html.Button(id="open-streets", className="link")
    return html.Div(
        [
            html.Span(id="streets-status"),
            " ",
            change,
            dialog,
            html.Div(id="closures"),
            dcc.Store(id="waiting-streets"),
        ],
        id="streets-line",
        className="help",
    )


@callback(
    Output("streets-line", "hidden"),
    Output("streets-status", "children"),
    Output("open-streets", "children"),
    Output("open-streets", "hidden"),
    Output("drop-streets", "disabled"),
    Input("opened", "data"),
)
def describe(opened: Opened) -> tuple[bool, str, str, bool, bool]:
    district, off = district_of(opened), why_streets_are_off()
    streets = district.streets
    status = off or (
        f"Streets: {streets.name}." if streets else "No streets yet, so times are estimated."
    )
    if streets and not off and local_side(district) == "left":
        status += " Traffic keeps left here, so buses will, unless the rules say otherwise."
    return (
        not district.geographic,
        status,
        "Change" if streets else "Add streets",
        bool(off),
        not streets,
    )


@callback(Input("open-streets", "n_clicks"), prevent_initial_call=True)
def open_dialog(_clicks: int) -> None:
    set_props("streets-dialog", {"opened": True})


def _fetch(opened: Opened, job: StreetsJob) -> None:
    launch(opened["scenario"], job)
    set_props("streets-dialog", {"opened": False})


@callback(Input("get-streets", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def from_overpass(_clicks: int, opened: Opened) -> None:
    if workspace().districts.entries()[opened["district"]].made_up:
        raise InputError("The sample town is made up, so OpenStreetMap does not have its streets.")
    _fetch(opened, StreetsJob("OpenStreetMap", overpass=preferences().overpass_url))


@callback(
    Input("use-streets-path", "n_clicks"),
    State("streets-path", "value"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def from_path(_clicks: int, text: str | None, opened: Opened) -> None:
    if not _takes_paths():
        raise InputError("This Bellroute is shared, so it takes no path. Drop the file instead.")
    path = Path((text or "").strip().strip('"')).expanduser()
    if not path.is_file():
        raise InputError(f'There is no file "{text or ""}". Give its whole path.')
    _fetch(opened, StreetsJob(path.name, str(path.resolve())))


@callback(
    Output("streets-upload", "contents"),
    Input("streets-upload", "contents"),
    State("streets-upload", "filename"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def from_upload(content: str, name: str, opened: Opened) -> None:
    cut_upload(opened["scenario"], Source(name, uploaded_bytes(content)))


@callback(
    Input("use-waiting-streets", "n_clicks"),
    State("waiting-streets", "data"),
    prevent_initial_call=True,
)
def from_waiting_upload(_clicks: int, waiting: dict[str, Any]) -> None:
    extract = uploads.require(waiting["token"]).extract
    if extract and uploads.take(waiting["token"]):
        cut_upload(waiting["scenario"], extract)


def cut_upload(scenario: int, extract: Source) -> None:
    """Give a scenario the streets of a dropped file. While the solver is busy, the file waits."""
    is_busy = workspace().runs.running() is not None
    button = {"children": f"Use {extract.name}", "display": "block" if is_busy else "none"}
    set_props("use-waiting-streets", button)
    set_props("streets-dialog", {"opened": is_busy})
    if is_busy:
        uploads.keep(waiting := Upload(extract=extract))
        set_props("waiting-streets", {"data": {"token": waiting.token, "scenario": scenario}})
        notify(f'The solver is busy. When it has finished, press "Use {extract.name}".', "yellow")
        return
    with tempfile.NamedTemporaryFile(prefix="bellroute-", delete=False) as file:
        file.write(extract.data)
    try:
        launch(scenario, StreetsJob(extract.name, file.name, temporary=True))
    except InputError:
        Path(file.name).unlink()
        raise


@callback(Input("drop-streets", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def drop_streets(_clicks: int, opened: Opened) -> None:
    submit(opened, DropStreets())
    set_props("streets-dialog", {"opened": False})
