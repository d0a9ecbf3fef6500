"""The Compare page's toolbar, which renames, copies, deletes, restores and imports scenarios."""

import secrets
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html

from dashboard.panels.controls import aria_label, clicked_id, uploaded_bytes
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import notify
from dashboard.panels.route_import import open_route_import, tell_of_faults
from dashboard.panels.view import open_in_page, refresh
from dashboard.state.session import Opened, load_newest_version, workspace
from solver.evaluation.rechecking import recheck
from solver.io import limits
from solver.io.scenario_files import open_scenario
from solver.io.tables import Source
from solver.model.district import District
from solver.model.scenario import Scenario

ACTION_BUTTONS = {
    "make-baseline": "Make it the baseline",
    "copy-scenario": "Copy",
    "delete-scenario": "Delete",
}
"""The label of each button that acts on the open scenario, by the button's id."""


def scenario_bar() -> dmc.Group:
    """Build the toolbar with the open scenario's name, its buttons and the import button."""
    button_style = {"size": "xs", "variant": "default"}
    name_box = dmc.TextInput(
        id="scenario-name", size="xs", debounce=True, w=210, **aria_label("Scenario name")
    )
    buttons = [
        dmc.Button(label, id=button_id, **button_style)
        for button_id, label in ACTION_BUTTONS.items()
    ]
    import_button = dmc.Button("Import a plan or a scenario file", **button_style)
    size_limit: dict[str, Any] = {"data-most-bytes": limits.FILE_BYTES}  # for assets/upload.js
    return dmc.Group(
        [
            name_box,
            *buttons,
            html.Div(id="deleted-scenarios"),
            html.Div(className="spacer"),
            html.Div(dcc.Upload(import_button, id="import-scenario"), **size_limit),
            dcc.Store(id="named-scenario"),
        ],
        gap="xs",
        className="for-editors",
    )


@callback(
    Output("scenario-name", "value"),
    Output("named-scenario", "data"),
    Output("deleted-scenarios", "children"),
    Input("opened", "data"),
    Input("scenario", "data"),
)
def fill_scenario_bar(opened: Opened, _listed: Any) -> tuple[str, dict[str, Any], Any]:
    """Return the open scenario's name, a record of that scenario, and the menu of deleted ones.

    The toolbar's buttons act only on the scenario in the record. Its `request` token makes a
    repeated click on Copy do nothing.
    """
    scenarios = workspace().scenarios
    entry = scenarios.entry(opened["scenario"])
    items = [
        dmc.MenuItem(deleted.name, id={"restore-scenario": deleted.id})
        for deleted in scenarios.deleted(entry.district).values()
    ]
    button = dmc.Button("Restore a deleted scenario", size="xs", variant="light")
    menu = dmc.Menu([dmc.MenuTarget(button), dmc.MenuDropdown(items)], shadow="md", zIndex=1100)
    record = {"scenario": entry.id, "name": entry.name, "request": secrets.token_hex(12)}
    return entry.name, record, menu if items else None


@callback(
    Input("scenario-name", "value"), State("named-scenario", "data"), prevent_initial_call=True
)
def rename_scenario(typed_name: str | None, record: dict[str, Any] | None) -> None:
    """Rename a scenario to what was typed in the toolbar, unless that is blank or unchanged.

    `record` has the scenario's id and its old name.
    """
    name = (typed_name or "").strip()
    if record and name and name != record["name"]:
        workspace().scenarios.rename(record["scenario"], name)
        refresh()


@callback(
    *(Input(button_id, "n_clicks") for button_id in ACTION_BUTTONS),
    State("named-scenario", "data"),
    prevent_initial_call=True,
)
def act_on_scenario(
    _baseline_clicks: Any, _copy_clicks: Any, _delete_clicks: Any, record: dict[str, Any] | None
) -> None:
    """Copy a scenario, delete it or mark it for comparisons, according to the button clicked.

    `record` has the scenario's id, and a token that makes a repeated click on Copy do nothing.
    """
    button_id = clicked_id()
    if not (button_id and record):
        return
    store = workspace()
    entry = store.scenarios.entry(record["scenario"])
    if button_id == "make-baseline":
        store.scenarios.keep(entry.id)
        store.districts.mark_baseline(entry.id)
        refresh()
    elif button_id == "delete-scenario":
        store.scenarios.delete(entry.id)
        message = f'{entry.name} was deleted. To get it back, choose "Restore a deleted scenario".'
        notify(message, "blue")
        open_in_page(entry.district, entry.source)
    elif copy_id := store.scenarios.copy(entry.id, record["request"]):
        open_in_page(entry.district, copy_id)


@callback(
    Input({"restore-scenario": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def restore_scenario(_clicks: list[int | None], opened: Opened) -> None:
    """Bring back the deleted scenario that was clicked in the menu, and open it."""
    if item := clicked_id():
        scenario_id = item["restore-scenario"]
        workspace().scenarios.restore(scenario_id)
        open_in_page(opened["district"], scenario_id)


@callback(
    Output("import-scenario", "contents"),
    Input("import-scenario", "contents"),
    State("import-scenario", "filename"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def import_file(content: str | None, filename: str, opened: Opened, *_form: Any) -> None:
    """Import an uploaded scenario file (JSON), or open the dialog for a table of routes.

    Returning None clears the upload, so that the same file can be chosen again.
    """
    if not content:
        return
    source = Source(filename, uploaded_bytes(content))
    if source.data.lstrip().startswith(b"{"):
        tell_of_faults(_import_scenario_file(source, opened))
    else:
        open_route_import(opened, source, *read_form(ctx.states_list))


def _import_scenario_file(source: Source, opened: Opened) -> Scenario:
    """Save the scenario in an exported file to the workspace, open it and return it.

    It joins the open district if it has the same riders. Otherwise it starts a new district.
    """
    scenario = open_scenario(source.data, source.name)
    store = workspace()
    name = scenario.name or PurePath(source.name).stem
    scenario = recheck(replace(scenario, name=name, district=replace(scenario.district, key="")))
    if _riders_or_stops(scenario.district) == _riders_or_stops(
        load_newest_version(opened).district
    ):
        district_id = opened["district"]
        scenario_id = store.scenarios.add(
            district_id, scenario, name, title=f"Import {source.name}"
        )
        open_in_page(district_id, scenario_id)
    else:
        open_in_page(store.districts.add(scenario).district)
    return scenario


def _riders_or_stops(district: District) -> object:
    """Return a value to compare two districts by: their students, or their stops if no roster."""
    if district.roster is None:
        return district.stops
    return [(student.label, student.school, student.needs) for student in district.roster.students]
