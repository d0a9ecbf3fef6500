"""Downloads."""

import io
import re
import zipfile
from base64 import b64encode

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, set_props

from dashboard.session import Opened, View, scenario_of, showing
from dashboard.views.controls import icon
from solver.files.district_tables import district_files
from solver.files.documents import to_document
from solver.files.plan_folder import plan_files


def export_menu() -> dmc.Menu:
    button = dmc.Button(
        "Export", id="export", size="xs", variant="default", leftSection=icon("download")
    )
    items = [
        dmc.MenuItem("The plan, with its district (.zip)", id="export-plan"),
        dmc.MenuItem("The scenario, for another Bellroute (.json)", id="export-scenario"),
    ]
    return dmc.Menu([dmc.MenuTarget(button), dmc.MenuDropdown(items)], position="bottom-end")


def download(data: bytes, stem: str, extension: str) -> None:
    """Send a file from inside any callback, under a name that every system accepts."""
    name = re.sub(r"[^\w-]+", "-", stem).strip("-")[:80] or "bellroute"
    file = {"content": b64encode(data).decode(), "filename": f"{name}.{extension}", "base64": True}
    set_props("download", {"data": file})


def zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@callback(Output("export", "disabled"), Input("opened", "data"))
def offer_exports(opened: Opened) -> bool:
    return opened["scenario"] is None


@callback(Input("export-plan", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def export_plan(_clicks: int, view: View) -> None:
    if shown := showing(view):
        files = plan_files(shown.scenario) | district_files(shown.district)
        download(zipped(files), f"{shown.district.name} plan", "zip")


@callback(Input("export-scenario", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def export_scenario(_clicks: int, opened: Opened) -> None:
    if scenario := scenario_of(opened):
        download(to_document(scenario), f"{scenario.district.name} {scenario.name}", "json")
