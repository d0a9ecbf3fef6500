"""Which schools share trips: a row in the Data step, and a dialog in which to choose them."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, dcc, html, set_props

from dashboard.jobs.solve import SolveJob
from dashboard.panels.changes import submit_command
from dashboard.panels.controls import data_row, row_button
from dashboard.panels.notices import sentence_list
from dashboard.panels.solve import launch_planning_job
from dashboard.state.session import Opened, district_of, load_drawn_if_solved
from solver.commands.schools import SetGroups
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.groups import (
    MOST_SCHOOLS,
    Group,
    group_title,
    proposed_groups,
    school_groups,
)
from solver.model.rules import Rules

GROUP_FIELDS = {"school-group": ALL}


def shared_trips_row() -> html.Div:
    """Build the sidebar's row and dialog for choosing which schools' students may ride together."""
    button = row_button("Choose", "schools", "choose-groups")
    return html.Div([data_row("Shared trips", html.Span(id="groups-summary"), button), _dialog()])


def _dialog() -> dmc.Modal:
    """Build the dialog for putting schools into groups that share trips."""
    secondary: dict[str, Any] = {"size": "xs", "variant": "default"}
    introduction = (
        f"Schools in the same group can share a trip, so their students ride together. A group "
        f"can have up to {MOST_SCHOOLS} schools. Sharing saves the most where schools are side by "
        "side and the drives are long."
    )
    compare = dmc.Button("Compare with shared trips", id="compare-sharing", **secondary)
    offer = html.Div(
        [html.Span(id="sharing-candidates"), compare],
        id="sharing-offer",
        className="offer",
        hidden=True,
    )
    buttons = [
        dmc.Button("Add a group of schools", id="add-group", **secondary),
        dmc.Button("Suggest school groups", id="suggest-groups", **secondary),
        dmc.Button("Save school groups", id="save-groups", size="xs", ml="auto"),
    ]
    body = [
        html.P(introduction, className="help"),
        offer,
        dmc.Stack(id="group-fields", gap="xs"),
        html.Div(id="group-remarks", role="status"),
        dmc.Group(buttons, gap="xs"),
        dcc.Store(id="groups-opened"),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="xs"),
        id="groups-dialog",
        title="Schools that share trips",
        size=620,
        zIndex=1200,
        closeOnClickOutside=False,
        closeButtonProps={"aria-label": "Close without saving"},
    )


@callback(
    Output("groups-summary", "children"),
    Output("sharing-candidates", "children"),
    Output("sharing-offer", "hidden"),
    Output("compare-sharing", "disabled"),
    Input("opened", "data"),
)
def describe_sharing(opened: Opened) -> tuple[str, str, bool, bool]:
    """Say how many schools share trips, and which others are close enough that they could."""
    district, scenario = district_of(opened), load_drawn_if_solved(opened)
    rules = scenario.rules if scenario else Rules()
    groups = school_groups(district, rules)
    candidates = [] if rules.share_trips else proposed_groups(district, rules)
    summary = f"{sum(map(len, groups)):,} schools" if groups else "None"
    if not candidates:
        return summary, "", True, True
    summary += f"; {sum(map(len, candidates)):,} {'more' if groups else 'schools'} could share"
    if len(candidates) == 1:
        offer = f"{group_title(district, candidates[0])} are close enough to share trips."
    else:
        offer = f"{len(candidates):,} groups of schools are close enough to share trips."
    if scenario is None:
        offer += " To compare, press Solve first."
    return summary, offer, False, scenario is None


@callback(Input("compare-sharing", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def compare_with_shared_trips(_clicks: int, opened: Opened) -> None:
    """Solve with the open plan's settings plus shared trips, and turn to the Compare page."""
    if scenario := load_drawn_if_solved(opened):
        rules = scenario.rules.replace(share_trips=True)
        name = f"{scenario.name}, shared trips"
        launch_planning_job(opened, SolveJob(rules, scenario.search, name))
        set_props("groups-dialog", {"opened": False})
        set_props("page", {"value": "compare"})


def _as_school_keys(district: District, groups: list[Group]) -> list[list[str]]:
    """Convert each group of schools that share trips from school ids to internal keys.

    The ids come from the planner's files. The keys are permanent, and the dialog's fields hold
    them.
    """
    return [[district.school(school_id).key for school_id in group] for group in groups]


def _show_groups(district: District, groups: list[list[str]], remarks: Any = None) -> None:
    """Fill the dialog with a field for each group of schools that share trips, or one empty field.

    Each group is a list of its schools' internal ids. `remarks` is shown under the fields.
    """
    options = [{"value": school.key, "label": school.name} for school in district.real_schools]
    fields = [
        dmc.MultiSelect(
            id={"school-group": number},
            label=f"Group {number + 1}",
            data=options,
            value=group,
            maxValues=MOST_SCHOOLS,
            searchable=True,
            size="xs",
            comboboxProps={"zIndex": 1300},
        )
        for number, group in enumerate(groups or [[]])
    ]
    set_props("group-fields", {"children": fields})
    set_props("group-remarks", {"children": remarks})


@callback(Input("choose-groups", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def open_dialog(_clicks: int, opened: Opened) -> None:
    """Open the dialog for choosing which schools share trips, filled in from the open scenario."""
    district = district_of(opened)
    _show_groups(district, _as_school_keys(district, school_groups(district, Rules())))
    set_props("groups-opened", {"data": opened})
    set_props("groups-dialog", {"opened": True})


@callback(
    Input("add-group", "n_clicks"),
    State(GROUP_FIELDS, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def add_group(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    """Add an empty field to the dialog, for one more group of schools that share trips."""
    _show_groups(district_of(opened), [*groups, []])


@callback(
    Input("suggest-groups", "n_clicks"),
    State(GROUP_FIELDS, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def suggest_groups(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    """Add to the dialog groups of nearby schools that could share trips.

    Schools that are already in one of the dialog's `groups` are left out.
    """
    district, scenario = district_of(opened), load_drawn_if_solved(opened)
    groups = [group for group in groups if len(group) > 1]
    grouped_keys = {key for group in groups for key in group}
    marked_district = district.with_groups(
        {school.id: "taken" for school in district.schools if school.key in grouped_keys}
    )
    suggestions = proposed_groups(marked_district, scenario.rules if scenario else Rules())
    remark = None
    if not suggestions:
        remark = html.P(
            "No other schools are within two miles of each other with bells within 20 minutes.",
            className="help",
        )
    _show_groups(district, [*groups, *_as_school_keys(district, suggestions)], remark)


@callback(
    Input("save-groups", "n_clicks"),
    State(GROUP_FIELDS, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def save_groups(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    """Save the dialog's groups of schools that may share trips, or show why that failed."""
    try:
        command = SetGroups(tuple(tuple(group) for group in groups))
        submit_command(opened, command, {"groups-dialog": {"opened": False}})
    except InputError as error:
        problems = sentence_list("The groups of schools were not saved", error.problems, "red")
        set_props("group-remarks", {"children": problems})
