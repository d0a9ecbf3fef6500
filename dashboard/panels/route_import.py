"""The dialog in which the planner checks a table of routes, before it is imported to compare."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.column_chooser import (
    CHOOSER_CONTROLS,
    is_changed,
    table_previews,
    with_changes,
)
from dashboard.panels.notices import notify, sentence_list
from dashboard.panels.reading_report import reading_remarks
from dashboard.panels.view import open_in_page
from dashboard.state.reading_choices import remember_choices, with_remembered_choices
from dashboard.state.session import Opened, load_newest_version, workspace
from dashboard.state.uploads import RoutesUpload, uploads
from solver.io.reading import Choices, Reading
from solver.io.route_tables import RouteTables
from solver.io.tables import Source, read_all_tables
from solver.model.district import District
from solver.model.errors import InputError, StoppedError
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.search import Search
from solver.model.wording import counted
from solver.runtime.progress import Progress
from solver.scenarios.todays_routes import import_routes_for

WHILE_READING = [
    (Output("save-routes", "loading"), True, False),
    (Output("routes-busy", "hidden"), False, True),
]


def route_import_dialog() -> html.Div:
    """Build the dialog, with the store that names its upload."""
    busy = html.Span(
        "Timing and checking the routes…", id="routes-busy", className="help", role="status"
    )
    buttons = [
        busy,
        dmc.Button("Cancel", id="cancel-routes", variant="subtle"),
        dmc.Button("Import as the baseline", id="save-routes", disabled=True),
    ]
    takes_focus: dict[str, Any] = {"data-autofocus": ""}
    dialog = dmc.Modal(
        [
            html.Div(id="routes-remarks", className="reading-report", tabIndex=-1, **takes_focus),
            html.Div(id="routes-chooser"),
            dmc.Group(buttons, justify="end", className="dialog-buttons"),
        ],
        id="routes-dialog",
        title="How the routes were read",
        size="90%",
        yOffset=20,
        withCloseButton=False,
        closeOnClickOutside=False,
    )
    return html.Div([dialog, dcc.Store(id="routes-token")])


def open_route_import(opened: Opened, source: Source, rules: Rules, search: Search) -> None:
    """Open the dialog for a file of routes, from inside any callback."""
    tables = read_all_tables([source])
    upload = RoutesUpload({source.name: tables}, replaces=opened, rules=rules, search=search)
    upload.choices = with_remembered_choices(tables, Choices())
    uploads.keep(upload)
    set_props("routes-token", {"data": upload.token})
    set_props("save-routes", {"disabled": True})
    set_props("routes-dialog", {"opened": True})


def _upload_named(token: str | None) -> RoutesUpload:
    """Return the file that the dialog shows, or raise `InputError` if it has expired."""
    upload = uploads.require(token)
    assert isinstance(upload, RoutesUpload)
    return upload


@callback(
    Input(CHOOSER_CONTROLS, "value"),
    Input("routes-token", "data"),
    State("routes-dialog", "opened"),
    running=WHILE_READING,
    prevent_initial_call=True,
)
def read_routes(_values: list[str], token: str | None, is_open: bool) -> None:
    """Load the routes when the dialog opens, and again after each choice that the planner makes."""
    controls = ctx.inputs_list[0]
    if not (is_open and (ctx.triggered_id == "routes-token" or any(map(is_changed, controls)))):
        return
    upload = _upload_named(token)
    with upload.lock:
        if upload.reading:
            upload.choices = with_changes(upload.choices, upload.reading, controls)
        try:
            reading = upload.reading = _load(upload)
        except StoppedError:
            return
    if upload.scenario:
        outcome: Any = html.P(_summary(upload.scenario))
    else:
        assert isinstance(reading.outcome, InputError)
        problems = reading.outcome.problems
        outcome = sentence_list(counted(len(problems), "problem"), problems, "red")
    remarks = [html.Div(outcome), html.Div(reading_remarks(reading))]
    set_props("routes-remarks", {"children": remarks})
    set_props("routes-chooser", {"children": table_previews(reading.sheets, asks_kind=False)})
    set_props("save-routes", {"disabled": upload.scenario is None})


def _load(upload: RoutesUpload) -> Reading:
    """Import the routes into `upload.scenario`, and return the account. Cancel stops the work."""
    assert upload.replaces is not None
    routes = RouteTables(tuple(upload.tables), upload.choices)
    progress = Progress(should_stop=lambda: uploads.find(upload.token) is None)
    outcome: District | InputError
    upload.scenario = None
    try:
        known = load_newest_version(upload.replaces)
        upload.scenario = import_routes_for(known, routes, upload.rules, progress=progress)
        outcome = upload.scenario.district
    except InputError as error:
        outcome = error.with_traceback(None)
    return Reading(routes.sheets(), routes.report, outcome)


def _summary(scenario: Scenario) -> str:
    """Say how large the routes are, and how many rules they break."""
    trips = counted(sum(1 for _ in scenario.plan.trips()), "trip")
    size = f"These routes have {counted(scenario.plan.fleet, 'bus', 'buses')} and {trips}."
    if scenario.faults:
        return f"{size} They break {counted(len(scenario.faults), 'rule')}."
    return f"{size} They keep every rule."


@callback(
    Input("save-routes", "n_clicks"), State("routes-token", "data"), prevent_initial_call=True
)
def save_routes(_clicks: int, token: str) -> None:
    """Save the routes as the district's baseline, open them, and remember the planner's choices."""
    upload, store = _upload_named(token), workspace()
    with upload.lock:
        scenario, opened, reading = upload.scenario, upload.replaces, upload.reading
        if not (scenario and opened and reading and uploads.take(token)):
            return
    [file_name] = upload.files
    scenario_id = store.scenarios.add(
        opened["district"],
        replace(scenario, search=upload.search),
        PurePath(file_name).stem,
        title=f"Import {file_name}",
        source=opened["scenario"],
    )
    store.districts.mark_baseline(scenario_id)
    remember_choices(reading)
    set_props("routes-dialog", {"opened": False})
    open_in_page(opened["district"], scenario_id)
    tell_of_faults(scenario)


def tell_of_faults(imported: Scenario) -> None:
    """Show a notice if a plan that was just imported breaks any rule."""
    if imported.faults:
        rules = counted(len(imported.faults), "rule")
        message = f"The plan was imported, but it breaks {rules}. See the Plan page for details."
        notify(message, "yellow")


@callback(
    Input("cancel-routes", "n_clicks"),
    Input("routes-dialog", "opened"),
    State("routes-token", "data"),
    prevent_initial_call=True,
)
def close_route_import(_clicks: int, is_open: bool, token: str | None) -> None:
    """Close the dialog, and clear the file from the page and the server's memory."""
    if ctx.triggered_id == "cancel-routes":
        set_props("routes-dialog", {"opened": False})
    elif not is_open:
        uploads.take(token)
        for element_id in "routes-chooser", "routes-remarks":
            set_props(element_id, {"children": None})
