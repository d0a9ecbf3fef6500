"""The Bells page, where the planner changes school bell times or lets the search choose them."""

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
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import clicked_id, graph, group_values, setting_field
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.school_week import week_chooser, week_panel
from dashboard.panels.solve import launch_planning_job
from dashboard.preferences import Preferences
from dashboard.state.outdated import changed_settings, out_of_date_sentence
from dashboard.state.page_fields import remember_fields, remembered_fields
from dashboard.state.session import Opened, load_drawn_if_solved, load_drawn_version, may_edit
from solver.commands.schools import AdoptBells
from solver.evaluation.bell_curve import bell_curve_table, bell_saving_sentence
from solver.model.errors import InputError
from solver.model.scenario import BellPoint, Scenario
from solver.model.search import BELL_SETTINGS, Search

DEFAULT_BELL_SEARCH = Search(shift_bells=15)
"""The settings that the page's fields start with."""
INSTRUCTIONS = (
    "Type a new bell time in the table, and the plan's times move with it. If that breaks a rule, "
    'go to the Plan page and choose "Update this plan" or Solve. Or let the solver choose: it '
    "moves a school's start and end together, and any limits that you type for a school in the "
    "table replace the limit above. Afternoon buses wait at a school for its loading time after "
    "the bell. Leave that empty to use the one in the rules."
)
NEW_SEARCH_HINT = (
    "This solves from scratch, so the plan may need more or fewer buses than this row shows."
)


def bells_page(opened: Opened) -> list[Any]:
    """Build the Bells page. `show_bell_times` fills in its table and the search's result."""
    typed = dict(DEFAULT_BELL_SEARCH) | remembered_fields(opened, "bells")
    settings = [
        setting_field("bells", Search.describe()[name], typed[name]) for name in BELL_SETTINGS
    ]
    search_button = dmc.Button("Find better bell times", id="choose-bells", size="xs", mt=24)
    adopt_button = dmc.Button(
        "Make these the scenario's bell times", id="adopt-bells", size="xs", variant="default"
    )
    return [
        dmc.Group([*settings, search_button], align="start", className="for-editors"),
        html.Div(INSTRUCTIONS, className="help for-editors"),
        html.Div(id="bells-outdated", className="banner", role="status"),
        dmc.Group(
            [html.Strong(id="bells-saving"), adopt_button], id="bells-result", display="none"
        ),
        html.Div(id="bell-curve"),
        dcc.Store(id="bells-sent"),
        week_chooser(opened),
        html.Div([html.Div(_bell_times_table()), week_panel()], className="fills beside-forms"),
    ]


def _columns(*, has_shifts: bool) -> list[dict[str, Any]]:
    """Define the table's columns. `has_shifts` adds those for the bells that the search chose."""

    def editable(name: str, heading: str, data_type: str, width: int = 80) -> dict[str, Any]:
        """Define an editable column of the table, which shows each row's field `name`."""
        return {
            "field": name,
            "headerName": heading,
            "editable": may_edit(),
            "cellDataType": data_type,
            "width": width,
            "cellClass": "editable" if may_edit() else "",
        }

    return [
        {
            "field": "school",
            "flex": 1,
            "minWidth": 170,
            "autoHeight": True,
            "wrapText": True,
            "cellClass": "several-lines",
        },
        editable("am", "Starts", "text"),
        editable("pm", "Ends", "text"),
        editable("loading_minutes", "Loading time (minutes)", "number", width=84),
        editable("earlier_minutes", "Earlier limit (minutes)", "number", width=84),
        editable("later_minutes", "Later limit (minutes)", "number", width=84),
        editable("locked", "Locked", "boolean", width=72),
        {"field": "shift", "headerName": "In this plan", "width": 112, "hide": not has_shifts},
        {"field": "new_am", "headerName": "New start", "width": 88, "hide": not has_shifts},
        {"field": "new_pm", "headerName": "New end", "width": 88, "hide": not has_shifts},
    ]


def _bell_times_table() -> dag.AgGrid:
    """Build the empty, editable table of each school's bell times and how far they may move."""
    options = {
        "rowHeight": 28,
        "headerHeight": 54,
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
    }
    return dag.AgGrid(
        id="bells-table",
        columnDefs=_columns(has_shifts=False),
        defaultColDef={"wrapHeaderText": True},
        getRowId="params.data.key",
        dashGridOptions=options,
        style={"height": "100%"},
    )


@callback(
    Output("bells-table", "rowData"),
    Output("bells-table", "columnDefs"),
    Output("bells-saving", "children"),
    Output("bells-result", "display"),
    Output("adopt-bells", "disabled"),
    Output("bell-curve", "children"),
    Input("opened", "data"),
    Input("preferences", "data"),
    Input("bells-sent", "data"),
)
def show_bell_times(
    opened: Opened, preference_values: dict[str, Any], _sent: Any
) -> tuple[Any, Any, str, str, bool, list[Any]]:
    """Fill in the table of bell times and, if the solver chose them, show the bus savings.

    It also runs after a cell is edited, so that a value that was not saved reverts to the old one.
    """
    scenario = load_drawn_version(opened)
    rows = bell_rows(scenario, Preferences(**preference_values))
    columns = _columns(has_shifts=any("shift" in row for row in rows))
    if not scenario.bell_shifts:
        return rows, columns, "", "none", True, []
    saving = bell_saving_sentence(scenario)
    return (
        rows,
        columns,
        saving,
        "flex",
        not scenario.moved_schools,
        _savings_chart_and_table(scenario),
    )


@callback(Output("bells-outdated", "children"), Input("opened", "data"), *form_fields(Input))
def say_if_out_of_date(opened: Opened, *_form: Any) -> str:
    """Say so if the bell times were chosen for another plan, or under other settings."""
    scenario = load_drawn_version(opened)
    if not (scenario.has_plan and scenario.bell_shifts):
        return ""
    try:
        settings = read_form(ctx.inputs_list)
    except InputError as error:
        return " ".join(error.problems)
    changes = [] if scenario.is_searched else ["the plan or its data was different"]
    changes += changed_settings((scenario.rules, scenario.search), settings, ["buses"])
    return out_of_date_sentence(changes, 'Press "Find better bell times" to update it.')


@callback(
    Input({"group": "bells", "name": ALL, "holds": "value"}, "value"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def remember_bell_limits(_values: list[Any], opened: Opened) -> None:
    """Remember the limits that are typed above the table."""
    remember_fields(opened, "bells", group_values("bells", ctx.inputs_list))


def _savings_chart_and_table(scenario: Scenario) -> list[Any]:
    """Build a chart and a table of the buses needed as more schools change their bell times.

    The list is empty unless new bell times save a bus.
    """
    cells = bell_curve_table(scenario)
    if not cells:
        return []
    headings, *rows = cells
    head = html.Tr([*map(html.Th, headings), html.Td()])
    body = [
        html.Tr([*map(html.Td, row), html.Td(_replan_link(point, scenario))])
        for row, point in zip(rows, scenario.bell_curve, strict=True)
    ]
    return [
        graph(bell_curve_chart(scenario.bell_curve), "bell-curve-chart"),
        html.Table([html.Thead(head), html.Tbody(body)]),
    ]


def _replan_link(point: BellPoint, scenario: Scenario) -> html.Button | str:
    """Build a link that solves again, changing the bell times of at most `point.moved` schools.

    `point` is a row of the table of buses needed as more schools change their bells. The row for
    the scenario's own plan gets no link, nor does the row that changes no school.
    """
    if point == scenario.bell_curve[-1]:
        return "This plan"
    if not point.moved:
        return ""
    return html.Button(
        f"Plan with at most {point.moved:,} changed",
        id={"most-moved": point.moved},
        className="link",
        title=NEW_SEARCH_HINT,
    )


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
def search_for_bell_times(clicks: int | None, opened: Opened, *_form: Any) -> None:
    """Start a solve that may move bell times, with the sidebar's settings and this page's.

    It ignores "Buses to use", which would stop it from looking for fewer.
    """
    if not clicks:
        return
    rules, search = read_form(ctx.states_list)
    search = search.replace(until="fleet", buses=None, **group_values("bells", ctx.states_list))
    launch_planning_job(opened, SolveJob(rules, search))


@callback(
    Input({"most-moved": ALL}, "n_clicks"), State("opened", "data"), prevent_initial_call=True
)
def search_with_fewer_schools_changed(_clicks: Any, opened: Opened) -> None:
    """Start a solve that changes the bell times of no more schools than the clicked link says.

    It uses the open plan's settings, not the sidebar's, since the table was computed for those.
    """
    link = clicked_id()
    if not link:
        return
    scenario = load_drawn_if_solved(opened)
    if not scenario:
        return
    search = scenario.search.replace(most_moved=link["most-moved"])
    shift_minutes = search.shift_bells or DEFAULT_BELL_SEARCH.shift_bells
    search = search.replace(shift_bells=shift_minutes, until="fleet", buses=None)
    launch_planning_job(opened, SolveJob(scenario.rules, search))


@callback(Input("adopt-bells", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def adopt_bell_times(clicks: int | None, opened: Opened) -> None:
    """Save the bell times that the search chose as the scenario's own."""
    if clicks:
        submit_command(opened, AdoptBells())
