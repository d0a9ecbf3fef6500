"""Load the planner's files, and let them check how those were read before anything is saved."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.column_chooser import (
    CHOOSER_CONTROLS,
    is_changed,
    table_previews,
    with_changes,
)
from dashboard.panels.controls import large_file_attributes, uploaded_bytes
from dashboard.panels.notices import sentence_list
from dashboard.panels.reading_report import reading_remarks, reading_summary
from dashboard.panels.streets import uploaded_map
from dashboard.panels.upload_saving import saving_notice
from dashboard.state.reading_choices import with_remembered_choices
from dashboard.state.session import Opened, preferences
from dashboard.state.upload_files import STREET_SUFFIXES, add_address_file, combine_files
from dashboard.state.upload_reading import (
    read_new_upload,
    read_with_choices,
    ride_columns,
)
from dashboard.state.uploads import Upload, uploads
from solver.io import limits
from solver.io.long_tables import long_source
from solver.io.reading import Choices, Reading
from solver.io.reading.choices import TableChoices
from solver.io.reading.errors import IncompleteError, RowsError
from solver.io.reading.fields import LOOKUP_FIELDS
from solver.io.tables import Source
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.wording import counted, listed
from solver.scenarios.todays_routes import has_routes

WHILE_READING = [
    (Output("upload-busy", "hidden"), False, True),
    (Output("save-district", "loading"), True, False),
]


def upload_box() -> html.Div:
    """Build the box that takes the planner's files, with its dialog."""
    prompt = html.Button(
        [html.Strong("Load your own files"), "Schools, stops or a roster, and any routes"],
        className="drop",
    )
    replaces = dmc.Checkbox(
        id="upload-replaces", label="Use the files to update this scenario", size="xs", mt=5
    )
    size_limit: dict[str, Any] = {
        **large_file_attributes("upload", limits.FILE_BYTES),
        "data-size-advice": "Add a larger address file or street map after your other files.",
        "data-most-gis-bytes": limits.GIS_FILE_BYTES,
        "data-gis-suffixes": " ".join(limits.GIS_SUFFIXES),
    }
    return html.Div(
        [
            dcc.Upload(prompt, id="upload", multiple=True),
            html.Div("Reading…", id="upload-busy", className="help", hidden=True, role="status"),
            replaces,
            html.Div(id="upload-result"),
            dcc.Store(id="upload-token"),
            dcc.Store(id="upload-saved"),
            _dialog(),
        ],
        **size_limit,
    )


def _dialog() -> dmc.Modal:
    """Build the dialog in which the planner checks and corrects how the files were read."""
    buttons = [
        dmc.Button("Forget my choices", id="forget-choices", variant="subtle", mr="auto"),
        saving_notice(),
        dmc.Button("Cancel", id="cancel-upload", variant="subtle"),
        dmc.Button(id="skip-rows", variant="default", display="none"),
        dmc.Button("Save the district", id="save-district"),
    ]
    takes_focus: dict[str, Any] = {"data-autofocus": ""}
    return dmc.Modal(
        [
            html.Div(
                [html.Div(id="upload-outcome"), html.Div(id="upload-remarks")],
                className="reading-report",
                tabIndex=-1,
                **takes_focus,
            ),
            _place_files_box(),
            html.Div(id="chooser"),
            dmc.Group(buttons, justify="end", className="dialog-buttons"),
        ],
        id="upload-dialog",
        title="How the files were read",
        size="90%",
        yOffset=20,
        withCloseButton=False,
        closeOnClickOutside=False,
    )


def _place_files_box() -> html.Div:
    """Build the box that takes a map or address file, for places that have no coordinates."""
    prompt = html.Button(
        [
            html.Strong("Add a street map or an address file"),
            html.Br(),
            "A map (.osm.pbf) finds corners. Your county's address points find the most addresses.",
        ],
        className="drop",
    )
    size_limit = large_file_attributes("place-files", limits.GIS_FILE_BYTES)
    drop = dcc.Upload(prompt, id="place-files", multiple=True)
    return html.Div(drop, id="place-files-box", hidden=True, style={"marginTop": 8}, **size_limit)


@callback(
    Output("upload", "contents"),
    Input("upload", "contents"),
    State("upload", "filename"),
    State("upload-token", "data"),
    State("upload-replaces", "checked"),
    State("opened", "data"),
    State({"group": "rules", "name": "plane_unit", "holds": "value"}, "value"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def receive_files(
    contents: list[str],
    names: list[str],
    token: str | None,
    updates_scenario: bool,
    opened: Opened,
    plane_unit: Any,
) -> None:
    """Read dropped files, together with any earlier ones that were waiting for the rest.

    If they make a whole district, a dialog opens for the planner to check how they were read. If
    the new files are refused, the earlier ones go on waiting. `token` names the waiting files.
    `updates_scenario` says that they are new data for the open scenario, and `plane_unit` is the
    unit of its x and y coordinates.
    """
    if not updates_scenario:
        plane_unit = Rules().plane_unit
    try:
        files = [
            Source(name, uploaded_bytes(content))
            for name, content in zip(names, contents, strict=True)
        ]
        choices = Choices(plane_unit=plane_unit, place_stops=None)
        upload = combine_files(uploads.find(token), files, choices)
        upload.replaces = opened if updates_scenario else None
        reading = read_new_upload(upload, plane_unit)
    except InputError as error:
        problems = sentence_list("The files were not loaded", error.problems, "red", mt=6)
        set_props("upload-result", {"children": problems})
        return
    _show_reading(upload, reading)
    uploads.take(token)
    uploads.keep(upload)
    set_props("upload-token", {"data": upload.token})
    if isinstance(reading.outcome, IncompleteError):
        set_props("upload-result", {"children": _waiting_notice(upload, reading)})
    else:
        set_props("upload-dialog", {"opened": True})
        set_props("upload-result", {"children": None})


def _waiting_notice(upload: Upload, reading: Reading) -> dmc.Alert:
    """Build the notice that says which files have come so far, and what is still missing."""
    discard = html.Button("Discard", id={"discard-upload": upload.token}, className="link")
    received = html.Div([f"Received so far: {listed(upload.file_names)}. ", discard])
    return dmc.Alert([str(reading.outcome), received], color="blue", p="xs", mt=6)


@callback(Input({"discard-upload": ALL}, "n_clicks"), prevent_initial_call=True)
def discard_waiting_files(clicks: list[int | None]) -> None:
    """Forget the uploaded files that were waiting for the rest, when Discard is clicked."""
    if any(clicks):
        uploads.take(ctx.triggered_id["discard-upload"])
        set_props("upload-result", {"children": None})


@callback(
    Input(CHOOSER_CONTROLS, "value"),
    Input("skip-rows", "n_clicks"),
    Input("forget-choices", "n_clicks"),
    State("upload-token", "data"),
    State("upload-dialog", "opened"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def apply_choices(
    _values: list[str], _skip_clicks: int, _forget_clicks: int, token: str | None, is_open: bool
) -> None:
    """Read the uploaded files again after the planner changes how they should be read.

    That may be a new answer or column meaning, skipping bad rows, or starting over. `token` names
    the upload. Dash also calls this when the controls are drawn, and then nothing has changed.
    """
    controls = ctx.inputs_list[0]
    if not (controls and is_open):  # The dialog for address files has such controls too.
        return
    upload = uploads.require(token)
    with upload.lock:
        assert upload.reading is not None
        choices = with_changes(upload.choices, upload.reading, controls)
        if choices != upload.choices:  # other rows may be bad now, and the planner must see them
            choices = replace(choices, skip_bad_rows=False)
        elif ctx.triggered_id == "skip-rows":
            choices = replace(choices, skip_bad_rows=True)
        elif ctx.triggered_id == "forget-choices":
            choices = Choices(plane_unit=choices.plane_unit, place_stops=None)
        if choices != upload.choices or any(map(is_changed, controls)):
            _show_reading(upload, read_with_choices(upload, choices))


@callback(
    Output("place-files", "contents"),
    Input("place-files", "contents"),
    State("place-files", "filename"),
    State("upload-token", "data"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def receive_place_files(contents: list[str], names: list[str], token: str | None) -> None:
    """Read an upload again, with a street map or an address file in which to find its places."""
    upload = uploads.require(token)
    files = list(zip(names, contents, strict=True))
    maps = [uploaded_map(*file) for file in files if file[0].lower().endswith(STREET_SUFFIXES)]
    sources = [
        long_source(name, uploaded_bytes(content))
        for name, content in files
        if not name.lower().endswith(STREET_SUFFIXES)
    ]
    with upload.lock:
        upload.extract = maps[-1] if maps else upload.extract
        choices = replace(upload.choices, skip_bad_rows=False)
        if sources:
            choices = with_remembered_choices(add_address_file(upload, sources), choices)
        uploads.keep(upload)  # It has grown.
        _show_reading(upload, read_with_choices(upload, choices))


def _show_reading(upload: Upload, reading: Reading) -> None:
    """Show in the dialog how an upload's files were read."""
    has_addresses = any(sheet.columns_of(*LOOKUP_FIELDS) for sheet in reading.sheets)
    roster = reading.outcome.roster if isinstance(reading.outcome, District) else None
    has_use = has_addresses or upload.address_files or (roster and roster.unlocated)
    set_props("place-files-box", {"hidden": not has_use})
    set_props("upload-outcome", {"children": reading_summary(reading, preferences())})
    set_props("upload-remarks", {"children": reading_remarks(reading)})
    previews = table_previews(reading.sheets, ["address_points"], ride_columns(reading))
    set_props("chooser", {"children": [*_street_file_account(upload), *previews]})
    _update_dialog_buttons(upload, reading)


def _street_file_account(upload: Upload) -> list[html.Section]:
    """Say what will be done with the upload's street file, if it has one."""
    if not upload.extract:
        return []
    use = "A street map. It will be cut to the district, and used for driving times and walks."
    account = dmc.Group([html.H3(upload.extract.name), html.Span(use, className="help")])
    return [html.Section(account, className="chooser")]


def _update_dialog_buttons(upload: Upload, reading: Reading) -> None:
    """Label and enable the upload dialog's buttons to suit the result of reading the files."""
    bad_rows = reading.outcome.rows if isinstance(reading.outcome, RowsError) else 0
    skip_label = f"Continue without {counted(bad_rows, 'row')}"
    set_props("skip-rows", {"children": skip_label, "display": "block" if bad_rows else "none"})
    has_choices = any(table != TableChoices() for table in upload.choices.tables.values())
    set_props("forget-choices", {"display": "block" if has_choices else "none"})
    save_label = "See what would change" if upload.replaces else "Save the district"
    can_save = isinstance(reading.outcome, District)
    if can_save and upload.replaces and has_routes(reading):
        save_label = "Save as the new baseline"
    set_props("save-district", {"children": save_label, "disabled": not can_save})


@callback(
    Input("cancel-upload", "n_clicks"),
    Input("upload-dialog", "opened"),
    State("upload-token", "data"),
    prevent_initial_call=True,
)
def close_dialog(_clicks: int, is_open: bool, token: str | None) -> None:
    """Close the dialog, and clear the files' private rows from the page and the server's memory."""
    if ctx.triggered_id == "cancel-upload":
        set_props("upload-dialog", {"opened": False})
    elif not is_open:
        uploads.take(token)
        for element_id in "chooser", "upload-remarks":
            set_props(element_id, {"children": None})
