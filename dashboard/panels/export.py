"""The Export menu, and the ways in which any callback can send the planner a file."""

import io
import zipfile
from base64 import b64encode
from collections.abc import Iterator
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
    dcc,
    html,
    set_props,
)

from dashboard.panels.controls import aria_label, clicked_id, icon, privacy_tag
from dashboard.panels.office import office_dialog, office_menu_item
from dashboard.state.exporting import file_name, record_export, start_document
from dashboard.state.session import (
    Opened,
    View,
    load_drawn_if_solved,
    plan_to_print,
    report_data,
)
from solver.commands.lookup import bus_with_key, student_with_key
from solver.io.district_tables import district_files
from solver.io.plan_folder import plan_files
from solver.io.serialization import serialize
from solver.model.district import District
from solver.model.keys import Key
from solver.model.privacy import Privacy, privacy_of
from solver.model.scenario import Scenario
from solver.reports.documents import BOARD_DOCUMENTS, DAY_EXPORTS, DOCUMENTS, Document
from solver.reports.report_data import ReportData

STUDENT_DOCUMENTS = [key for key, document in DOCUMENTS.items() if document.needs_roster]


def export_menu() -> html.Div:
    """Build the Export menu, with the dialog that shows a document's progress."""
    button = dmc.Button(
        "Export", id="export", size="xs", variant="default", leftSection=icon("download")
    )
    items = [
        office_menu_item(),
        dmc.MenuDivider(),
        dmc.MenuLabel("For the school board (no stops are shown)"),
        *_document_items(*BOARD_DOCUMENTS),
        dmc.MenuLabel("For the state"),
        dmc.MenuItem("State report (.pdf or .xlsx)…", id="export-state"),
        dmc.MenuLabel("For drivers and schools"),
        *_document_items("drivers", "drivers-short", "schools", "gpx"),
        html.Div(
            [dmc.MenuLabel("With student names or IDs"), *_document_items(*STUDENT_DOCUMENTS)],
            id="student-exports",
        ),
        dmc.MenuLabel("Data, with every stop (not for publishing)"),
        *_document_items("workbook", "geojson"),
        html.Div(id="special-exports"),
        dmc.MenuLabel("Everything, with any roster and its notes (for planners only)"),
        dmc.MenuItem("The plan and the district's data (.zip)", id="export-plan"),
        dmc.MenuItem("The scenario, to open in another Bellroute (.json)", id="export-scenario"),
    ]
    dropdown = dmc.MenuDropdown(items, mah="calc(100vh - 3.5rem)", style={"overflowY": "auto"})
    menu = dmc.Menu([dmc.MenuTarget(button), dropdown], position="bottom-end", shadow="md")
    store_names = "printing", "print-bus", "print-riders", "print-notice"
    stores = [dcc.Store(id=name) for name in store_names]
    return html.Div([menu, office_dialog(), _progress_dialog(), *stores])


def _document_items(*keys: str) -> list[dmc.MenuItem]:
    """Build an Export menu item for each of these kinds of document, such as "drivers"."""
    return [_document_item(DOCUMENTS[key], DOCUMENTS[key].title, {"export": key}) for key in keys]


def _document_item(document: Document, title: str, item_id: dict[str, Any]) -> dmc.MenuItem:
    """Build a menu item that says what its document holds about students."""
    tag = privacy_tag(document.privacy)
    return dmc.MenuItem(f"{title} (.{document.extension})", id=item_id, rightSection=tag)


def _special_day_items(district: District) -> Iterator[dmc.MenuLabel | dmc.MenuItem]:
    """Yield each special day's items, for the exports that otherwise have only the weekdays."""
    for name in dict.fromkeys(day.special for day in district.days if day.special):
        yield dmc.MenuLabel(f"{name} only (not for publishing)")
        for key in DAY_EXPORTS:
            document = DOCUMENTS[key]
            if district.roster or not document.needs_roster:
                # The name is the planner's text, and an id cannot hold every character.
                item = {"special-export": key, "day": name.encode().hex()}
                yield _document_item(document, f"{document.title} for {name}", item)


def _progress_dialog() -> dmc.Modal:
    """Build the dialog that stays open while a document is being made."""
    return dmc.Modal(
        [
            dmc.Progress(id="printing-progress", value=0, **aria_label("Progress of the document")),
            dmc.Text("Close this window to cancel.", size="xs", c="dimmed", mt="xs"),
        ],
        id="printing-dialog",
        closeButtonProps={"aria-label": "Cancel"},
        closeOnClickOutside=False,
    )


def download(
    district_id: int, title: str, data: bytes, stem: str, extension: str, privacy: Privacy
) -> None:
    """Have the browser download `data` as a file, from inside any callback.

    Unless it is public, the district's history records it under this `title`.
    """
    record_export(district_id, title, privacy)
    _send_file(data, file_name(stem, extension, privacy))


def download_example(data: bytes, stem: str) -> None:
    """Have the browser download a made-up CSV file, which is from no district."""
    _send_file(data, file_name(stem, "csv", Privacy.PUBLIC))


def _send_file(data: bytes, name: str) -> None:
    file = {"content": b64encode(data).decode(), "filename": name, "base64": True}
    set_props("download", {"data": file})


def start_printing(
    key: str,
    view: View,
    *,
    show_stops: bool = False,
    students: tuple[Key, ...] | None = None,
    vehicle: Key | None = None,
    notices_since: Scenario | None = None,
    special_day: str | None = None,
) -> None:
    """Start making a document about the plan on screen (`view`), from inside any callback.

    `key` is the kind of document, such as "drivers". `students` or `vehicle` limits it to the
    students or the bus with those ids, and `notices_since` to the families whose notice has changed
    since that plan. `show_stops` lets the school board's pages show where stops are.
    `special_day` names one to export in place of the weekdays.
    `assets/printing.js` follows the work and downloads the file.
    """
    document, report = DOCUMENTS[key], report_data(view, show_stops=show_stops)
    bus_id = bus_with_key(vehicle, report.scenario).id if vehicle else None
    report = replace(
        report, students=students, bus=bus_id, notices_since=notices_since, special_day=special_day
    )
    title = f"bus {bus_id}" if bus_id else document.title.lower()
    if bus_id and key == "riders":
        title += " with riders"
    if students or notices_since:
        title = f"some {title}"
    stem = f"{report.district.name} {title}"
    if special_day:
        stem += f" for {special_day}"
    if show_stops:
        stem += " with stops"
    if document.extension == "csv":  # nothing inside such a table says which plan it comes from
        stem += f" of {report.scenario.name}"
        if report.scenario.faults:
            stem += " NOT VALID"
    follow_printing(view, document, report, stem)


def follow_printing(view: View, document: Document, report: ReportData, stem: str) -> None:
    """Start making a document with its progress on screen. Its file's name begins with `stem`."""
    set_props("printing", {"data": start_document(view["district"], document, report, stem)})
    set_props("printing-progress", {"value": 0})
    set_props("printing-dialog", {"opened": True, "title": f"Making the {document.title.lower()}"})


@callback(Input({"export": ALL}, "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_document(_clicks: list[int], view: View) -> None:
    """Start making the document that was clicked in the Export menu, for the plan on screen."""
    if item := clicked_id():
        start_printing(item["export"], view)


@callback(
    Input({"special-export": ALL, "day": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def export_special_day(_clicks: list[int], view: View) -> None:
    """Start making the special day's export that was clicked in the Export menu."""
    if item := clicked_id():
        name = bytes.fromhex(item["day"]).decode()
        start_printing(item["special-export"], view, special_day=name)


@callback(Input("print-notice", "data"), State("view", "data"), prevent_initial_call=True)
def print_notice(request: dict[str, Any], view: View) -> None:
    """Start making the notice that tells one student's family their stop, bus and times.

    `request` holds the student's unique id, and `view` identifies the plan on screen.
    """
    student = student_with_key(request["value"], plan_to_print(view).district)
    start_printing("families", view, students=(student.key,))


@callback(Input("print-bus", "data"), State("view", "data"), prevent_initial_call=True)
def print_bus(request: dict[str, Any], view: View) -> None:
    """Start making the driver's sheets for one bus of the plan on screen. `request` has its id."""
    start_printing("drivers", view, vehicle=request["value"])


@callback(Input("print-riders", "data"), State("view", "data"), prevent_initial_call=True)
def print_riders(request: dict[str, Any], view: View) -> None:
    """Start making one bus's sheets with its riders' names, notes and medical alerts."""
    start_printing("riders", view, vehicle=request["value"])


clientside_callback(
    ClientsideFunction("printing", "follow"),
    Input("printing", "data"),
    Input("printing-dialog", "opened"),
    prevent_initial_call=True,
)


def zipped(files: dict[str, bytes]) -> bytes:
    """Return a ZIP archive of these files, which are given by name."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@callback(
    Output("export", "disabled"),
    Output("student-exports", "hidden"),
    Output("special-exports", "children"),
    Output("export-plan", "rightSection"),
    Output("export-scenario", "rightSection"),
    Input("opened", "data"),
)
def offer_exports(opened: Opened) -> tuple[bool, bool, list[Any], Any, Any]:
    """Enable Export once there is a plan, with items for its roster and its special days."""
    scenario = load_drawn_if_solved(opened)
    if scenario is None:
        return True, True, [], None, None
    district = scenario.district
    tag = privacy_tag(privacy_of(district))
    return False, not district.roster, list(_special_day_items(district)), tag, tag


@callback(Input("export-plan", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_plan(_clicks: int, view: View) -> None:
    """Download the plan on screen and its district's data as a ZIP archive."""
    scenario = plan_to_print(view)
    files = plan_files(scenario) | district_files(scenario.district)
    title, stem = "The plan and the district's data", f"{scenario.district.name} plan"
    download(view["district"], title, zipped(files), stem, "zip", privacy_of(scenario.district))


@callback(Input("export-scenario", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_scenario(_clicks: int, view: View) -> None:
    """Download the scenario on screen as a JSON file that another Bellroute can import."""
    scenario = plan_to_print(view)
    stem, privacy = f"{scenario.district.name} {scenario.name}", privacy_of(scenario.district)
    download(view["district"], "The scenario", serialize(scenario), stem, "json", privacy)
