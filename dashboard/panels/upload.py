"""Dropping files, and going over what was read of them before the district is saved."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.account import outcome_of, remarks_of
from dashboard.panels.changes import submit
from dashboard.panels.column_chooser import CONTROLS, chooser, is_changed, with_changes
from dashboard.panels.controls import uploaded_bytes
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import notify, sentence_list
from dashboard.panels.streets import cut_upload
from dashboard.panels.view import show
from dashboard.state.session import Opened, newest_of, preferences, workspace
from dashboard.state.uploads import Upload, uploads
from solver.commands.data import LoadData
from solver.io import limits
from solver.io.district_tables import school_sources
from solver.io.reading import Choices, Reading, reading_of
from solver.io.reading.choices import TableChoices
from solver.io.reading.completeness import IncompleteError
from solver.io.reading.memory import Memory, from_document, recall, remember, to_document
from solver.io.reading.reader import RowsError
from solver.io.tables import Source, Table, tables_in
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.wording import counted, listed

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
                id="upload-replaces", label="New data for the open scenario", size="xs", mt=6
            ),
            html.Div(id="upload-result"),
            dcc.Store(id="upload-token"),
            dcc.Store(id="upload-saved"),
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
    """Files add to those that were waiting for them. A refusal leaves those as they were."""
    try:
        files = [
            Source(own, uploaded_bytes(data)) for own, data in zip(names, contents, strict=True)
        ]
        upload = _with_files(uploads.find(token), files, Choices(plane_unit=unit, place_stops=None))
        upload.replaces = opened if replaces else None
        reading = _read_dropped(upload, unit)
    except InputError as error:
        result: Any = sentence_list("Not loaded", error.problems, "red", mt=6)
    else:
        uploads.take(token)
        uploads.keep(upload)
        is_waiting = isinstance(reading.outcome, IncompleteError)
        result = _waiting_notice(upload, reading) if is_waiting else None
        set_props("upload-token", {"data": upload.token})
        if not is_waiting:
            set_props("upload-dialog", {"opened": True})
    set_props("upload-result", {"children": result})


def _with_files(waiting: Upload | None, files: list[Source], choices: Choices) -> Upload:
    """A new file takes the place of a waiting one of its name or its kind, such as a roster."""
    extracts = [file for file in files if file.name.lower().endswith((".osm", ".pbf"))]
    tables = tables_in([file for file in files if file not in extracts])
    if not (tables or waiting):
        raise InputError(
            f"{files[0].name} has only streets. Drop it together with the schools and the stops or "
            "roster, or for the open district use the Streets line below."
        )
    earlier_extract = waiting.extract if waiting else None
    upload = Upload(extract=extracts[-1] if extracts else earlier_extract)
    kinds = _kinds(tables, choices) if waiting and tables else set()
    for name, older in waiting.files.items() if waiting else ():
        if kinds.isdisjoint(_kinds(older, choices)):
            upload.files[name] = older
    upload.files |= {table.file: [t for t in tables if t.file == table.file] for table in tables}
    return upload


def _kinds(tables: list[Table], choices: Choices) -> set[str]:
    sheets = reading_of(tables, "", choices).sheets
    return {"riders" if sheet.has_riders else sheet.kind for sheet in sheets if not sheet.added}


def _read_dropped(upload: Upload, unit: Any) -> Reading:
    """A roster that comes alone as new data is read beside the schools of the old files."""
    old = newest_of(upload.replaces).district_as_given if upload.replaces else None
    usual = Choices(plane_unit=unit, place_stops=True if old and old.roster else None)
    reading = _read(upload, recall(upload.tables, _memory(), usual))
    has_riders = any(sheet.has_riders for sheet in reading.sheets)
    if old and old.roster and has_riders and isinstance(reading.outcome, IncompleteError):
        upload.files["schools.csv"] = tables_in(school_sources(old)[:1])
        return _read(upload, upload.choices)
    return reading


def _waiting_notice(upload: Upload, reading: Reading) -> dmc.Alert:
    discard = html.Button("Discard", id={"discard-upload": upload.token}, className="link")
    waiting = html.Div([f"Waiting: {listed(upload.file_names)}. ", discard])
    return dmc.Alert([str(reading.outcome), waiting], color="blue", p="xs", mt=6)


@callback(Input({"discard-upload": ALL}, "n_clicks"), prevent_initial_call=True)
def discard(clicks: list[int | None]) -> None:
    if any(clicks):
        uploads.take(ctx.triggered_id["discard-upload"])
        set_props("upload-result", {"children": None})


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
        "save-district": {
            "children": "See what would change" if upload.replaces else "Save the district",
            "disabled": not isinstance(reading.outcome, District),
        },
    }.items():
        set_props(identity, properties)
    return reading


@callback(
    Input("save-district", "n_clicks"),
    State("upload-token", "data"),
    *form_fields(State),
    running=[(Output("save-district", "loading"), True, False)],
    prevent_initial_call=True,
)
def save(_clicks: int, token: str, *_form: Any) -> None:
    """A new district is saved at once. New data is first shown with all that it would change."""
    if (upload := uploads.find(token)) is None:
        raise InputError("Those files are saved already, or are no longer held.")
    with upload.lock:
        assert upload.reading is not None
        district = upload.reading.district
        if district.roster:  # to go on without bad rows is not to go on without unsure homes
            district = replace(district, roster=replace(district.roster, left_out=()))
        if upload.replaces:
            submit(upload.replaces, LoadData(district), {"upload-saved": {"data": token}})
        elif uploads.find(token):  # otherwise a first click has saved it meanwhile
            first = workspace().districts.add(Scenario(district, *_settings(ctx.states_list)))
            show(first.district)
            students = len(district.roster.students) if district.roster else district.students
            notify(f"Loaded {counted(students, 'student')}.", "blue")
            _finish(upload, first.id)


def _settings(form: list[Any]) -> tuple[Rules, Search]:
    """A new district starts with the settings in the sidebar, if those are valid."""
    try:
        return read_form(form)
    except InputError:
        return Rules(), Search()


@callback(Input("upload-saved", "data"), prevent_initial_call=True)
def finish_new_data(token: str) -> None:
    if (upload := uploads.find(token)) and upload.replaces:
        set_props("upload-replaces", {"checked": False})
        _finish(upload, upload.replaces["scenario"])


def _finish(upload: Upload, scenario: int) -> None:
    assert upload.reading is not None
    uploads.take(upload.token)
    set_props("upload-dialog", {"opened": False})
    workspace().notes.put(MEMORY_NOTE, to_document(remember(upload.reading, _memory())))
    if upload.reading.district.roster:
        set_props("tabs", {"value": "students"})
    if upload.extract:
        cut_upload(scenario, upload.extract)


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
