"""The Bells page: change them by hand, or let the search choose."""

from typing import Any

import dash_ag_grid as dag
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
)

from dashboard.figures.bells import bell_curve_chart, bell_rows
from dashboard.jobs.solve import SolveJob
from dashboard.panels.changes import submit
from dashboard.panels.controls import field, graph, group_values
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.solve import launch_plan
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, scenario_of, version_of
from solver.commands.schools import AdoptBells
from solver.evaluation.bell_curve import bell_curve_table, bell_saving
from solver.model.scenario import BellPoint, Scenario
from solver.model.search import BELL_SETTINGS, Search

USUAL = Search(shift_bells=15)
SEARCHES_AGAIN = "This searches again, so it may need more buses than the row shows, or fewer."


def bells_page(_opened: Opened) -> list[Any]:
    def editable(name: str, heading: str, kind: str) -> dict[str, Any]:
        return {
            "field": name,
            "headerName": heading,
            "editable": True,
            "cellDataType": kind,
            "width": 92,
            "cellClass": "editable",
        }

    columns = [
        {"field": "school", "flex": 1, "minWidth": 150},
        editable("am", "Starts", "text"),
        editable("pm", "Ends", "text"),
        editable("earlier_minutes", "Earlier by", "number"),
        editable("later_minutes", "Later by", "number"),
        editable("locked", "Locked", "boolean") | {"width": 72},
        {"field": "shift", "headerName": "In this plan", "width": 112},
        {"field": "new_am", "headerName": "Start, old → new", "width": 146},
        {"field": "new_pm", "headerName": "End, old → new", "width": 146},
    ]
    options = {
        "rowHeight": 28,
        "headerHeight": 30,
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
    }
    settings = [
        field("bells", Search.describe()[name], getattr(USUAL, name)) for name in BELL_SETTINGS
    ]
    note = (
        "Type a new bell, and the plan's times follow. If that breaks a rule, choose Update it on "
        "the Plan page, or Solve. Or let the search choose: a school's own minutes replace the "
        "general ones, and its two bells move together."
    )
    return [
        dmc.Group(
            [*settings, dmc.Button("Let the search choose", id="choose-bells", size="xs", mt=24)],
            align="start",
        ),
        html.Div(note, className="help"),
        dmc.Group(
            [
                html.Strong(id="bells-saving"),
                dmc.Button(
                    "Make these the scenario's bells",
                    id="adopt-bells",
                    size="xs",
                    variant="default",
                ),
            ],
            id="bells-result",
            display="none",
        ),
        html.Div(id="bell-curve"),
        dcc.Store(id="bells-sent"),
        html.Div(
            dag.AgGrid(
                id="bells-table",
                columnDefs=columns,
                getRowId="params.data.key",
                dashGridOptions=options,
                style={"height": "100%"},
            ),
            className="fills",
        ),
    ]


@callback(
    Output("bells-table", "rowData"),
    Output("bells-saving", "children"),
    Output("bells-result", "display"),
    Output("bell-curve", "children"),
    Input("opened", "data"),
    Input("preferences", "data"),
    Input("bells-sent", "data"),
)
def show(opened: Opened, chosen: dict[str, Any], _sent: Any) -> tuple[Any, str, str, list[Any]]:
    scenario = version_of(opened)
    rows = bell_rows(scenario, Preferences(**chosen))
    if not scenario.bell_shifts:
        return rows, "", "none", []
    return rows, bell_saving(scenario), "flex", _curve(scenario)


def _curve(scenario: Scenario) -> list[Any]:
    if not (cells := bell_curve_table(scenario)):
        return []

    def choice(point: BellPoint) -> Any:
        if point == scenario.bell_curve[-1]:
            return "This plan"
        words, identity = f"Plan with at most {point.moved:,}", {"most-moved": point.moved}
        return (
            html.Button(words, id=identity, className="link", title=SEARCHES_AGAIN)
            if point.moved
            else ""
        )

    body = [
        html.Tr([*map(html.Td, row), html.Td(choice(point))])
        for row, point in zip(cells[1:], scenario.bell_curve, strict=True)
    ]
    return [
        graph(bell_curve_chart(scenario.bell_curve), "bell-curve-chart"),
        html.Table([html.Thead(html.Tr([*map(html.Th, cells[0]), html.Td()])), html.Tbody(body)]),
    ]


clientside_callback(
    ClientsideFunction("changes", "bellCells"),
    Input("bells-table", "cellValueChanged"),
    prevent_initial_call=True,
)


@callback(
    Input("choose-bells", "n_clicks"),
    State("opened", "data"),
    State({"group": "bells", "name": ALL, "holds": "value"}, "value"),
    *form_fields(State),
    prevent_initial_call=True,
)
def choose_bells(clicks: int | None, opened: Opened, *_form: Any) -> None:
    if clicks:
        rules, search = read_form(ctx.states_list)
        search = search.replace(until="fleet", **group_values("bells", ctx.states_list))
        launch_plan(opened, SolveJob(rules, search))


@callback(
    Input({"most-moved": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def move_fewer(_clicks: Any, opened: Opened) -> None:
    """It has the open plan's settings, since the curve is for those."""
    if ctx.triggered_id and ctx.triggered[0]["value"] and (scenario := scenario_of(opened)):
        search = scenario.search.replace(most_moved=ctx.triggered_id["most-moved"])
        search = search.replace(shift_bells=search.shift_bells or USUAL.shift_bells, until="fleet")
        launch_plan(opened, SolveJob(scenario.rules, search))


@callback(Input("adopt-bells", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def adopt(clicks: int | None, opened: Opened) -> None:
    if clicks:
        submit(opened, AdoptBells())
