"""Dropping files, and putting right those that are refused."""

from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.column_chooser import chooser, read_chooser
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.header import reopen, switch_to
from dashboard.panels.notices import notify, sentence_list
from dashboard.state.session import Opened, workspace
from dashboard.state.uploads import Upload, uploads
from solver.io import limits
from solver.io.reading import Choices, read_sheets, sheets_of
from solver.io.reading.completeness import IncompleteError
from solver.io.reading.reader import RowsError, tables_in
from solver.io.tables import Source
from solver.model.errors import InputError
from solver.model.wording import counted


def upload_box() -> html.Div:
    prompt = html.Button("Drop or choose schools and stops", className="drop")
    buttons = [
        dmc.Button("Cancel", id="cancel-upload", variant="subtle"),
        dmc.Button(id="skip-rows", variant="default", display="none"),
        dmc.Button("Read with these columns", id="read-again"),
    ]
    dialog = dmc.Modal(
        [
            html.Div(id="upload-problems"),
            html.Div(id="chooser"),
            dmc.Group(buttons, justify="end", className="dialog-buttons"),
        ],
        id="upload-dialog",
        title="These files need your help",
        size="90%",
        yOffset=20,
        withCloseButton=False,
        closeOnClickOutside=False,
    )
    return html.Div(
        [
            dcc.Upload(prompt, id="upload", multiple=True),
            html.Div("Reading…", id="upload-busy", className="help", hidden=True, role="status"),
            dmc.Checkbox(id="upload-replaces", label="They update this district", size="xs", mt=6),
            html.Div(id="upload-result"),
            dcc.Store(id="upload-token"),
            dialog,
        ],
        **{"data-most-bytes": limits.FILE_BYTES},  # type: ignore[arg-type]
    )


@callback(
    Output("upload", "contents"),
    Input("upload", "contents"),
    State("upload", "filename"),
    State("upload-token", "data"),
    State("upload-replaces", "checked"),
    State("opened", "data"),
    running=[(Output("upload-busy", "hidden"), False, True)],
    prevent_initial_call=True,
)
def receive(
    contents: list[str], names: list[str], token: str | None, replaces: bool, opened: Opened
) -> None:
    """Files add to those that were waiting for them, and replace any of the same name."""
    upload = uploads.take(token) or Upload()
    upload.replaces = opened if replaces else None
    try:
        for name, content in zip(names, contents, strict=True):
            source = Source(name, uploaded_bytes(content))
            upload.files[name] = tables_in([source], Choices())
    except InputError as error:
        uploads.keep(upload)
        set_props(
            "upload-result", {"children": sentence_list("Not loaded", error.problems, "red", mt=6)}
        )
    else:
        _read(upload, Choices())


@callback(
    Input("read-again", "n_clicks"),
    Input("skip-rows", "n_clicks"),
    State("upload-token", "data"),
    State({"chooser": ALL, "table": ALL, "column": ALL}, "value"),
    prevent_initial_call=True,
)
def read_again(_again: int, _skip: int, token: str, _chosen: list[str]) -> None:
    upload = uploads.require(token)
    uploads.keep(upload)  # the chooser may yet be refused
    choices = read_chooser(
        upload.tables, ctx.states_list[1], skip_bad_rows=ctx.triggered_id == "skip-rows"
    )
    _read(uploads.require(token), choices)


@callback(
    Input("cancel-upload", "n_clicks"),
    Input("upload-dialog", "opened"),
    State("upload-token", "data"),
    prevent_initial_call=True,
)
def cancel(_clicks: int, opened: bool, token: str | None) -> None:
    if ctx.triggered_id == "cancel-upload":
        set_props("upload-dialog", {"opened": False})
    elif not opened:
        uploads.take(token)


def _read(upload: Upload, choices: Choices) -> None:
    """Open the district, or say what is needed. The open district stays until this succeeds."""
    sheets = sheets_of(upload.tables, choices)
    name = PurePath(next(iter(upload.files))).stem if len(upload.files) == 1 else "My district"
    result: Any = None
    try:
        district = read_sheets(sheets, name, choices)
    except InputError as error:
        uploads.keep(upload)
        set_props("upload-token", {"data": upload.token})
        if isinstance(error, IncompleteError) and not choices.kinds:
            result = dmc.Alert(str(error), color="blue", p="xs", mt=6)
        else:
            rows = error.rows if isinstance(error, RowsError) else 0
            problems = sentence_list(counted(len(error.problems), "problem"), error.problems, "red")
            set_props("upload-problems", {"children": problems})
            set_props("chooser", {"children": chooser(sheets)})
            set_props(
                "skip-rows",
                {
                    "children": f"Go on without {counted(rows, 'row')}",
                    "display": "block" if rows else "none",
                },
            )
            set_props("upload-dialog", {"opened": True})
    else:
        set_props("upload-dialog", {"opened": False})
        set_props("chooser", {"children": None})
        if own := upload.replaces:
            workspace().districts.change(own["district"], district.as_update_of)
            reopen(own["district"], own["scenario"])
            set_props("upload-replaces", {"checked": False})
        else:
            switch_to(workspace().districts.add(district))
        notify(f"Loaded {counted(district.students, 'student')}.", "blue")
    set_props("upload-result", {"children": result})
