"""Downloads."""

import io
import re
import zipfile
from base64 import b64encode
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from dashboard.panels.controls import icon, labeled
from dashboard.state.session import (
    Opened,
    View,
    plan_to_print,
    printer,
    report_data,
    scenario_of,
)
from solver.commands.lookup import bus_with, student_with
from solver.io.district_tables import district_files
from solver.io.plan_folder import plan_files
from solver.io.serialization import serialize
from solver.model.keys import Key
from solver.reports.documents import DOCUMENTS

OF_STUDENTS = [key for key, own in DOCUMENTS.items() if own.needs_roster]


def export_menu() -> html.Div:
    button = dmc.Button(
        "Export", id="export", size="xs", variant="default", leftSection=icon("download")
    )

    def documents(*keys: str) -> list[dmc.MenuItem]:
        return [
            dmc.MenuItem(
                f"{DOCUMENTS[key].title} (.{DOCUMENTS[key].extension})", id={"export": key}
            )
            for key in keys
        ]

    items = [
        dmc.MenuLabel("For the board: no stops are shown"),
        *documents("board", "slides"),
        dmc.MenuLabel("To run the plan"),
        *documents("drivers", "schools", "gpx"),
        html.Div(
            [dmc.MenuLabel("With students' names or ids"), *documents(*OF_STUDENTS)],
            id="student-exports",
        ),
        dmc.MenuLabel("Data"),
        *documents("workbook", "geojson"),
        dmc.MenuItem("The plan, with its district (.zip)", id="export-plan"),
        dmc.MenuItem("The scenario, for another Bellroute (.json)", id="export-scenario"),
    ]
    menu = dmc.Menu(
        [dmc.MenuTarget(button), dmc.MenuDropdown(items)], position="bottom-end", shadow="md"
    )
    waiting = dmc.Modal(
        [
            dmc.Progress(id="printing-progress", value=0, **labeled("Progress of the document")),
            dmc.Text("Close this to cancel.", size="xs", c="dimmed", mt="xs"),
        ],
        id="printing-dialog",
        closeButtonProps={"aria-label": "Cancel"},
        closeOnClickOutside=False,
    )
    return html.Div(
        [
            menu,
            waiting,
            dcc.Store(id="printing"),
            dcc.Store(id="print-bus"),
            dcc.Store(id="print-notice"),
        ]
    )


def file_name(stem: str, extension: str) -> str:
    """One that every system accepts."""
    name = re.sub(r"[^\w-]+", "-", stem.replace("'", "")).strip("-")[-80:] or "bellroute"
    return f"{name}.{extension}"


def download(data: bytes, stem: str, extension: str) -> None:
    """Send a file from inside any callback."""
    content = b64encode(data).decode()
    file = {"content": content, "filename": file_name(stem, extension), "base64": True}
    set_props("download", {"data": file})


def start_printing(
    key: str,
    view: View,
    *,
    show_stops: bool = False,
    students: tuple[Key, ...] | None = None,
    vehicle: Key | None = None,
) -> None:
    """From inside any callback. `assets/printing.js` follows the work and fetches the file."""
    document, subject = DOCUMENTS[key], report_data(view, show_stops=show_stops)
    bus = bus_with(vehicle, subject.scenario).id if vehicle else None
    subject = replace(subject, students=students, bus=bus)
    title = f"bus {subject.bus}" if subject.bus else document.title.lower()
    title = f"some {title}" if subject.students else title
    stem = f"{subject.district.name} {title}" + " with stops" * show_stops
    if key == "assignments":  # nothing in that table says which plan it is of
        stem += f" of {subject.scenario.name}" + " NOT VALID" * bool(subject.scenario.faults)
    name = file_name(stem, document.extension)
    set_props("printing", {"data": printer().start(document, subject, name)})
    set_props("printing-progress", {"value": 0})
    set_props("printing-dialog", {"opened": True, "title": f"Making the {document.title.lower()}"})


@callback(Input({"export": ALL}, "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_document(_clicks: list[int], view: View) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        start_printing(ctx.triggered_id["export"], view)


@callback(Input("print-notice", "data"), State("view", "data"), prevent_initial_call=True)
def print_notice(asked: dict[str, Any], view: View) -> None:
    student = student_with(asked["value"], plan_to_print(view).district)
    start_printing("families", view, students=(student.key,))


@callback(Input("print-bus", "data"), State("view", "data"), prevent_initial_call=True)
def print_bus(asked: dict[str, Any], view: View) -> None:
    start_printing("drivers", view, vehicle=asked["value"])


clientside_callback(
    ClientsideFunction("printing", "follow"),
    Input("printing", "data"),
    Input("printing-dialog", "opened"),
    prevent_initial_call=True,
)


def zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@callback(
    Output("export", "disabled"), Output("student-exports", "hidden"), Input("opened", "data")
)
def offer_exports(opened: Opened) -> tuple[bool, bool]:
    scenario = scenario_of(opened)
    return scenario is None, not (scenario and scenario.district.roster)


@callback(Input("export-plan", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_plan(_clicks: int, view: View) -> None:
    scenario = plan_to_print(view)
    files = plan_files(scenario) | district_files(scenario.district)
    download(zipped(files), f"{scenario.district.name} plan", "zip")


@callback(Input("export-scenario", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_scenario(_clicks: int, view: View) -> None:
    scenario = plan_to_print(view)
    download(serialize(scenario), f"{scenario.district.name} {scenario.name}", "json")
