"""Dropping files, and going over what was read of them before the district is saved."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.account import outcome_of, remarks_of
from dashboard.panels.column_chooser import CONTROLS, chooser, is_changed, with_changes
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.header import reopen, switch_to
from dashboard.panels.notices import notify, sentence_list
from dashboard.panels.streets import cut_upload
from dashboard.state.session import Opened, district_of, preferences, workspace
from dashboard.state.uploads import Upload, uploads
from solver.io import limits
from solver.io.district_tables import school_sources
from solver.io.reading import Choices, Reading, reading_of
from solver.io.reading.choices import TableChoices
from solver.io.reading.completeness import IncompleteError
from solver.io.reading.memory import Memory, from_document, recall, remember, to_document
from solver.io.reading.reader import RowsError
from solver.io.tables import Source, tables_in
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.wording import counted
from solver.students.changes import with_answers_of, with_changes_since
from solver.students.locating import located_on

MEMORY_NOTE = "reading choices"
WHILE_READING = [
    (Output("upload-busy", "hidden"), False, True),
    (Output("save-district", "loading"), True, False),
]


def upload_box() -> html.Div:
    prompt = html.Button("Drop or choose schools, and stops or a roster", className="drop")
    buttons = [
        dmc.Button("Forget my choices", id="forget-choices", variant="subtle", mr="auto"),
        dmc.Button("Cancel", id="cancel-upload", variant="subtle"),
        dmc.Button(id="skip-rows", variant="default", display="none"),
        dmc.Button("Save the district", id="save-district"),
    ]
    takes_focus: dict[str, Any] = {"data-autofocus": ""}
    dialog = dmc.Modal(
        [
            html.Div(
                [html.Div(id="upload-outcome"), html.Div(id="upload-remarks")],
                className="account",
                tabIndex=-1,
                **takes_focus,
            ),
            html.Div(id="chooser"),
            dmc.Group(buttons, justify="end", className="dialog-buttons"),
        ],
        id="upload-dialog",
        title="Is this what your files say?",
        size="90%",
        yOffset=20,
        withCloseButton=False,
        closeOnClickOutside=False,
    )
    return html.Div(
        [
            dcc.Upload(prompt, id="upload", multiple=True),
            html.Div("Reading…", id="upload-busy", className="help", hidden=True, role="status"),
            dmc.Checkbox(
                id="upload-replaces", label="New data for the open district", size="xs", mt=6
            ),
            html.Div(id="upload-result"),
            dcc.Store(id="upload-token"),
            dialog,
        ],
        **{"data-most-bytes": limits.FILE_BYTES},  # type: ignore[arg-type]
    )


def _memory() -> Memory:
    document = workspace().notes.get(MEMORY_NOTE)
    return from_document(document, "The workspace") if document else []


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
def receive(
    contents: list[str],
    names: list[str],
    token: str | None,
    replaces: bool,
    opened: Opened,
    unit: Any,
) -> None:
    """Files add to those that were waiting for them, and replace any of the same name."""
    upload = uploads.take(token) or Upload()
    upload.replaces = opened if replaces else None
    uploads.keep(upload)
    try:
        files = [
            Source(own, uploaded_bytes(data)) for own, data in zip(names, contents, strict=True)
        ]
        extracts = [own for own in files if own.name.lower().endswith((".osm", ".pbf"))]
        upload.extract = extracts[-1] if extracts else upload.extract
        tables = tables_in([own for own in files if own not in extracts])
        if not (tables or upload.files):
            set_props("upload-token", {"data": upload.token})
            raise InputError(
                f"{names[0]} has streets. Drop the schools and the stops or roster too, or for the "
                "open district use the Streets line below."
            )
        upload.files |= {
            table.file: [own for own in tables if own.file == table.file] for table in tables
        }
        old = district_of(opened).roster if replaces else None
        usual = Choices(plane_unit=unit, place_stops=True if old and old.places_stops else None)
        reading = _read(upload, recall(upload.tables, _memory(), usual))
        if (
            old
            and isinstance(reading.outcome, IncompleteError)
            and any(s.has_riders for s in reading.sheets)
        ):
            upload.files["schools.csv"] = tables_in(school_sources(district_of(opened))[:1])
            reading = _read(upload, upload.choices)
    except InputError as error:
        result: Any = sentence_list("Not loaded", error.problems, "red", mt=6)
    else:
        is_waiting = isinstance(reading.outcome, IncompleteError)
        result = dmc.Alert(str(reading.outcome), color="blue", p="xs", mt=6) if is_waiting else None
        set_props("upload-token", {"data": upload.token})
        if not is_waiting:
            set_props("upload-dialog", {"opened": True})
    set_props("upload-result", {"children": result})


@callback(
    Input(CONTROLS, "value"),
    Input("skip-rows", "n_clicks"),
    Input("forget-choices", "n_clicks"),
    State("upload-token", "data"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def change(_values: list[str], _skips: int, _forgets: int, token: str | None) -> None:
    """It is also called when the controls are drawn, and then nothing has changed."""
    if not ctx.inputs_list[0]:
        return
    upload = uploads.require(token)
    with upload.lock:
        assert upload.reading is not None
        choices = with_changes(upload.choices, upload.reading, ctx.inputs_list[0])
        if choices != upload.choices:  # other rows may be bad now, and the planner must see them
            choices = replace(choices, skip_bad_rows=False)
        elif ctx.triggered_id == "skip-rows":
            choices = replace(choices, skip_bad_rows=True)
        elif ctx.triggered_id == "forget-choices":
            choices = Choices(plane_unit=choices.plane_unit, place_stops=None)
        if choices != upload.choices or any(map(is_changed, ctx.inputs_list[0])):
            _read(upload, choices)


def _read(upload: Upload, choices: Choices) -> Reading:
    """Read the files with these choices, and show the result."""
    name = PurePath(next(iter(upload.files))).stem if len(upload.files) == 1 else "My district"
    reading = upload.reading = reading_of(upload.tables, name, choices)
    upload.choices = choices
    rows = reading.outcome.rows if isinstance(reading.outcome, RowsError) else 0
    has_choices = any(own != TableChoices() for own in choices.tables.values())
    for identity, properties in {
        "upload-outcome": {"children": outcome_of(reading, preferences())},
        "upload-remarks": {"children": remarks_of(reading)},
        "chooser": {"children": chooser(reading.sheets)},
        "skip-rows": {
            "children": f"Go on without {counted(rows, 'row')}",
            "display": "block" if rows else "none",
        },
        "forget-choices": {"display": "block" if has_choices else "none"},
        "save-district": {"disabled": not isinstance(reading.outcome, District)},
    }.items():
        set_props(identity, properties)
    return reading


@callback(
    Input("save-district", "n_clicks"), State("upload-token", "data"), prevent_initial_call=True
)
def save(_clicks: int, token: str) -> None:
    upload = uploads.require(token)
    with upload.lock:
        assert upload.reading is not None
        district = upload.reading.district
        if not uploads.take(token):  # a second click
            return
        workspace().notes.put(MEMORY_NOTE, to_document(remember(upload.reading, _memory())))
    set_props("upload-dialog", {"opened": False})
    if own := upload.replaces:
        workspace().districts.change(number := own["district"], partial(_as_update, district))
        reopen(number, own["scenario"])
        set_props("upload-replaces", {"checked": False})
    else:
        switch_to(number := workspace().districts.add(district))
    students = len(district.roster.students) if district.roster else district.students
    notify(f"Loaded {counted(students, 'student')}.", "blue")
    if district.roster:
        set_props("tabs", {"value": "students"})
    if upload.extract:
        cut_upload(number, upload.extract.name, upload.extract.data)


def _as_update(district: District, old: District) -> District:
    """A roster keeps the homes that were found, and its new addresses are looked for."""
    updated = with_answers_of(district.as_update_of(old), old)
    return with_changes_since(located_on(updated, updated.streets), old)


@callback(
    Input("cancel-upload", "n_clicks"),
    Input("upload-dialog", "opened"),
    State("upload-token", "data"),
    prevent_initial_call=True,
)
def close(_clicks: int, opened: bool, token: str | None) -> None:
    """A roster's rows leave the page, and the server's memory, with the dialog."""
    if ctx.triggered_id == "cancel-upload":
        set_props("upload-dialog", {"opened": False})
    elif not opened:
        uploads.take(token)
        for identity in "chooser", "upload-remarks":
            set_props(identity, {"children": None})
