"""Looking after the open scenario: its name, copies, the baseline, and imports."""

from pathlib import PurePath
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, dcc, html, set_props

from dashboard.panels.controls import labelled, uploaded_bytes
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.header import reopen, switch_to
from dashboard.panels.notices import notify
from dashboard.state.session import Opened, district_of, placed_district, scenario_of, workspace
from solver.io import limits
from solver.io.serialisation import deserialise
from solver.io.tables import Source
from solver.model.district import District
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.imports import import_plan
from solver.scenarios.verification import recheck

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
                id="scenario-name",
                size="xs",
                debounce=True,
                w=210,
                placeholder="No plan yet",
                **labelled("Scenario name"),
            ),
            *(dmc.Button(label, id=name, **small) for name, label in ACTIONS.items()),
            dmc.Button(
                "Undo the delete", id="undelete", size="xs", variant="light", display="none"
            ),
            html.Div(className="spacer"),
            html.Div(
                dcc.Upload(
                    dmc.Button("Import a plan or a scenario file", **small), id="import-scenario"
                ),
                **limit,
            ),
            dcc.Store(id="deleted"),
        ],
        gap="xs",
    )


@callback(
    Output("scenario-name", "value"),
    *(Output(name, "disabled") for name in ("scenario-name", *ACTIONS)),
    Input("opened", "data"),
)
def show_name(opened: Opened) -> list[Any]:
    scenario = scenario_of(opened)
    return [scenario.name if scenario else "", *[scenario is None] * (1 + len(ACTIONS))]


@callback(Input("scenario-name", "value"), State("opened", "data"), prevent_initial_call=True)
def rename(name: str, opened: Opened) -> None:
    scenario = scenario_of(opened)
    if scenario and opened["scenario"] and name.strip() not in ("", scenario.name):
        workspace().scenarios.rename(opened["scenario"], name.strip())
        reopen(opened["district"], opened["scenario"])


@callback(
    *(Input(name, "n_clicks") for name in (*ACTIONS, "undelete")),
    State("opened", "data"),
    State("deleted", "data"),
    prevent_initial_call=True,
)
def act(*arguments: Any) -> None:
    if not ctx.triggered[0]["value"]:
        return
    (opened, deleted), scenarios = arguments[-2:], workspace().scenarios
    district, number = opened["district"], opened["scenario"]
    if ctx.triggered_id == "make-baseline":
        scenarios.make_baseline(district, number)
    elif ctx.triggered_id == "copy-scenario":
        original = scenarios.load(number)
        number = scenarios.add(district, original, f"{original.name}, copy")
    else:
        deleting = ctx.triggered_id == "delete-scenario"
        number = number if deleting else deleted
        scenarios.set_deleted(number, deleting)
        set_props("deleted", {"data": number})
        set_props("undelete", {"display": "block" if deleting else "none"})
    switch_to(district, number)


@callback(
    Output("import-scenario", "contents"),
    Input("import-scenario", "contents"),
    State("import-scenario", "filename"),
    State("opened", "data"),
    *form_fields(State),
    prevent_initial_call=True,
)
def receive(content: str | None, name: str, opened: Opened, *_form: Any) -> None:
    """A table becomes the baseline. A scenario of another district brings that district with it."""
    if not content:
        return
    source, store = Source(name, uploaded_bytes(content)), workspace()
    district, here = opened["district"], district_of(opened)
    if source.data.lstrip().startswith(b"{"):
        scenario = recheck(deserialise(Scenario, source.data, name))
        if _riders(scenario.district) != _riders(here):
            district = store.districts.add(scenario.district_as_given)
        number = store.scenarios.add(district, scenario, scenario.name or PurePath(name).stem)
    else:
        rules = read_form(ctx.states_list)[0]
        scenario = import_plan(source, placed_district(opened, rules), rules)
        number = store.scenarios.add(district, scenario, PurePath(name).stem)
        store.scenarios.make_baseline(district, number)
    switch_to(district, number)
    if scenario.faults:
        notify(
            f"Imported, with {counted(len(scenario.faults), 'broken rule')}. The Plan page lists "
            "them.",
            "yellow",
        )


def _riders(district: District) -> object:
    return district.roster.students if district.roster else district.stops
