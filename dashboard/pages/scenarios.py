"""Looking after the open scenario: its name, copies, the baseline, deleted ones and imports."""

import secrets
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html

from dashboard.panels.controls import labeled, uploaded_bytes
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.notices import notify
from dashboard.panels.view import refresh, show
from dashboard.state.session import Opened, newest_of, workspace
from solver.evaluation.rechecking import recheck
from solver.io import limits
from solver.io.serialization import deserialize
from solver.io.tables import Source
from solver.model.district import District
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.imports import import_plan

ACTIONS = {
    "make-baseline": "Make it the baseline",
    "copy-scenario": "Copy",
    "delete-scenario": "Delete",
}


def scenario_bar() -> dmc.Group:
    small = {"size": "xs", "variant": "default"}
    limit: dict[str, Any] = {"data-most-bytes": limits.FILE_BYTES}
    return dmc.Group(
        [
            dmc.TextInput(
                id="scenario-name", size="xs", debounce=True, w=210, **labeled("Scenario name")
            ),
            *(dmc.Button(label, id=name, **small) for name, label in ACTIONS.items()),
            html.Div(id="deleted-scenarios"),
            html.Div(className="spacer"),
            html.Div(
                dcc.Upload(
                    dmc.Button("Import a plan or a scenario file", **small), id="import-scenario"
                ),
                **limit,
            ),
            dcc.Store(id="named-scenario"),
        ],
        gap="xs",
    )


@callback(
    Output("scenario-name", "value"),
    Output("named-scenario", "data"),
    Output("deleted-scenarios", "children"),
    Input("opened", "data"),
    Input("scenario", "data"),
)
def describe(opened: Opened, _listed: Any) -> tuple[str, dict[str, Any], Any]:
    """The bar remembers which scenario it shows, and its buttons act on that one alone."""
    scenarios = workspace().scenarios
    entry = scenarios.entry(opened["scenario"])
    items = [
        dmc.MenuItem(deleted.name, id={"restore-scenario": deleted.id})
        for deleted in scenarios.deleted(entry.district).values()
    ]
    button = dmc.Button("Restore a deleted scenario", size="xs", variant="light")
    menu = dmc.Menu([dmc.MenuTarget(button), dmc.MenuDropdown(items)], shadow="md", zIndex=1100)
    named = {"scenario": entry.id, "name": entry.name, "request": secrets.token_hex(12)}
    return entry.name, named, menu if items else None


@callback(
    Input("scenario-name", "value"), State("named-scenario", "data"), prevent_initial_call=True
)
def rename(name: str | None, named: dict[str, Any] | None) -> None:
    if named and name and name.strip() not in ("", named["name"]):
        workspace().scenarios.rename(named["scenario"], name.strip())
        refresh()


@callback(
    *(Input(name, "n_clicks") for name in ACTIONS),
    State("named-scenario", "data"),
    prevent_initial_call=True,
)
def act(*arguments: Any) -> None:
    if not (ctx.triggered[0]["value"] and (named := arguments[-1])):
        return
    store = workspace()
    entry = store.scenarios.entry(named["scenario"])
    if ctx.triggered_id == "make-baseline":
        store.scenarios.keep(entry.id)
        store.districts.mark_baseline(entry.id)
        refresh()
    elif ctx.triggered_id == "delete-scenario":
        store.scenarios.delete(entry.id)
        notify(f'{entry.name} was deleted. "Restore a deleted scenario" brings it back.', "blue")
        show(entry.district, entry.source)
    elif copy := store.scenarios.copy(entry.id, named["request"]):
        show(entry.district, copy)


@callback(
    Input({"restore-scenario": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def restore(_clicks: list[int | None], opened: Opened) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        workspace().scenarios.restore(number := ctx.triggered_id["restore-scenario"])
        show(opened["district"], number)


@callback(
    Output("import-scenario", "contents"),
    Input("import-scenario", "contents"),
    State("import-scenario", "filename"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def receive(content: str | None, name: str, opened: Opened, *_form: Any) -> None:
    if not content:
        return
    source = Source(name, uploaded_bytes(content))
    if source.data.lstrip().startswith(b"{"):
        scenario = _import_scenario(source, opened)
    else:
        scenario = _import_table(source, opened, read_form(ctx.states_list)[0])
    if scenario.faults:
        broken = counted(len(scenario.faults), "broken rule")
        notify(f"Imported, with {broken}. The Plan page lists them.", "yellow")


def _import_scenario(source: Source, opened: Opened) -> Scenario:
    """A scenario of another district brings that district with it."""
    scenario, store = deserialize(source.data, source.name), workspace()
    name = scenario.name or PurePath(source.name).stem
    scenario = recheck(replace(scenario, name=name, district=replace(scenario.district, key="")))
    if _riders(scenario.district) == _riders(newest_of(opened).district):
        district = opened["district"]
        show(district, store.scenarios.add(district, scenario, name, title=f"Import {source.name}"))
    else:
        show(store.districts.add(scenario).district)
    return scenario


def _import_table(source: Source, opened: Opened, rules: Rules) -> Scenario:
    """The routes that are driven today become the baseline."""
    store, name = workspace(), PurePath(source.name).stem
    scenario = import_plan(source, newest_of(opened).district_as_given, rules)
    number = store.scenarios.add(
        opened["district"], scenario, name, title=f"Import {source.name}", source=opened["scenario"]
    )
    store.districts.mark_baseline(number)
    show(opened["district"], number)
    return scenario


def _riders(district: District) -> object:
    if district.roster is None:
        return district.stops
    return [(student.label, student.school, student.needs) for student in district.roster.students]
