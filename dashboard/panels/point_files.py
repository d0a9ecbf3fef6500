"""The dialog in which the planner checks how an address file or approved stops will be read."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.changes import submit_command
from dashboard.panels.column_chooser import (
    CHOOSER_CONTROLS,
    is_changed,
    table_previews,
    with_changes,
)
from dashboard.panels.notices import sentence_list
from dashboard.panels.reading_report import reading_remarks
from dashboard.state.reading_choices import remember_choices, with_remembered_choices
from dashboard.state.session import Opened, district_of
from dashboard.state.uploads import PointUpload, uploads
from solver.addresses.files import suggest_address_files
from solver.commands.roster import LoadAddresses, LoadApprovedStops
from solver.io.long_tables import open_long_tables
from solver.io.reading import Choices
from solver.io.reading.errors import ColumnsError
from solver.io.tables import Source
from solver.model.wording import counted
from solver.students.approved_stops import suggest_approved_stops

SAVE_LABELS = {"addresses": "Locate homes", "approved": "Use these stops"}
WHILE_READING = [(Output("save-points", "loading"), True, False)]


def point_files_dialog() -> html.Div:
    """Build the dialog, with the stores that name its upload and say when that was saved."""
    buttons = [
        dmc.Button("Cancel", id="cancel-points", variant="subtle"),
        dmc.Button(SAVE_LABELS["addresses"], id="save-points"),
    ]
    takes_focus: dict[str, Any] = {"data-autofocus": ""}
    dialog = dmc.Modal(
        [
            html.Div(id="points-remarks", className="reading-report", tabIndex=-1, **takes_focus),
            html.Div(id="points-chooser"),
            dmc.Group(buttons, justify="end", className="dialog-buttons"),
        ],
        id="points-dialog",
        title="How the files will be read",
        size="90%",
        yOffset=20,
        withCloseButton=False,
        closeOnClickOutside=False,
    )
    return html.Div([dialog, dcc.Store(id="points-token"), dcc.Store(id="points-saved")])


def open_point_files(opened: Opened, kind: str, sources: tuple[Source, ...]) -> None:
    """Open the dialog for files of a kind, "addresses" or "approved", from inside any callback."""
    tables = open_long_tables(sources)
    upload = PointUpload(replaces=opened, kind=kind, sources=sources, long_tables=tables)
    samples = [table.sample for table in tables]
    _suggest_and_show(upload, with_remembered_choices(samples, Choices()))
    uploads.keep(upload)
    set_props("points-token", {"data": upload.token})
    set_props("roster-dialog", {"opened": False})
    set_props("points-dialog", {"opened": True})


def _suggest_and_show(upload: PointUpload, choices: Choices) -> None:
    """Map the files as the planner has chosen, and show the account and the column chooser."""
    assert upload.replaces is not None
    if upload.kind == "addresses":
        files = suggest_address_files(upload.long_tables, choices)
    else:
        geographic = district_of(upload.replaces).geographic
        files = suggest_approved_stops(upload.long_tables, choices, geographic=geographic)
    mapping = files.mapping
    upload.mapping, upload.choices = mapping, choices
    remarks = reading_remarks(mapping)
    if isinstance(mapping.refusal, ColumnsError):
        problems = mapping.refusal.problems
        remarks.insert(0, sentence_list(counted(len(problems), "problem"), problems, "red"))
    set_props("points-remarks", {"children": remarks})
    set_props("points-chooser", {"children": table_previews(mapping.sheets)})
    is_refused = mapping.refusal is not None
    set_props("save-points", {"children": SAVE_LABELS[upload.kind], "disabled": is_refused})


def _upload_named(token: str | None) -> PointUpload:
    """Return the files that the dialog shows, or raise `InputError` if they have expired."""
    upload = uploads.require(token)
    assert isinstance(upload, PointUpload)
    return upload


@callback(
    Input(CHOOSER_CONTROLS, "value"),
    State("points-token", "data"),
    State("points-dialog", "opened"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def apply_point_choices(_values: list[str], token: str | None, is_open: bool) -> None:
    """Map the files again after the planner chooses a column or answers a question."""
    controls = ctx.inputs_list[0]
    if not (is_open and any(map(is_changed, controls))):
        return
    upload = _upload_named(token)
    with upload.lock:
        assert upload.mapping is not None
        _suggest_and_show(upload, with_changes(upload.choices, upload.mapping, controls))


@callback(
    Input("save-points", "n_clicks"),
    State("points-token", "data"),
    State("opened", "data"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def save_point_files(_clicks: int, token: str, opened: Opened) -> None:
    """Apply the files to the open scenario's roster, as the dialog shows them."""
    upload = _upload_named(token)
    load = LoadAddresses if upload.kind == "addresses" else LoadApprovedStops
    submit_command(opened, load(upload.sources, upload.choices), {"points-saved": {"data": token}})


@callback(Input("points-saved", "data"), prevent_initial_call=True)
def finish_point_files(token: str) -> None:
    """Close the dialog once the change is saved, and remember the planner's choices."""
    upload = uploads.take(token)
    set_props("points-dialog", {"opened": False})
    if isinstance(upload, PointUpload) and upload.mapping:
        remember_choices(upload.mapping)


@callback(
    Input("cancel-points", "n_clicks"),
    Input("points-dialog", "opened"),
    State("points-token", "data"),
    prevent_initial_call=True,
)
def close_point_files(_clicks: int, is_open: bool, token: str | None) -> None:
    """Close the dialog, and clear the files from the page and the server's memory."""
    if ctx.triggered_id == "cancel-points":
        set_props("points-dialog", {"opened": False})
    elif not is_open:
        uploads.take(token)
        for element_id in "points-chooser", "points-remarks":
            set_props(element_id, {"children": None})
