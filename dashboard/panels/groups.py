"""Which schools share trips: a line in the Data panel, and a dialog to choose them in."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, dcc, html, set_props

from dashboard.jobs.solve import SolveJob
from dashboard.panels.changes import submit
from dashboard.panels.notices import sentence_list
from dashboard.panels.solve import launch_plan
from dashboard.state.session import Opened, district_of, scenario_of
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

CHOSEN = {"school-group": ALL}


def groups_line() -> html.Div:
    compare = html.Button("Compare with shared trips", id="compare-sharing", className="link")
    choose = html.Button("Choose schools", id="choose-groups", className="link")
    offer = html.Span([compare, " · "], id="sharing-offer", hidden=True)
    return html.Div([html.Span(id="groups-summary"), offer, choose, _dialog()], className="help")


def _dialog() -> dmc.Modal:
    quiet: dict[str, Any] = {"size": "xs", "variant": "default"}
    buttons = [
        dmc.Button("Add a group", id="add-group", **quiet),
        dmc.Button("Suggest groups", id="suggest-groups", **quiet),
        dmc.Button("Save the groups", id="save-groups", size="xs", ml="auto"),
    ]
    about = (
        f"A bus may carry the students of one group's schools together, {MOST_SCHOOLS} schools at "
        "most. It saves most where schools stand side by side and the roads are long."
    )
    body = [
        html.P(about, className="help"),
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
    Output("groups-summary", "children"), Output("sharing-offer", "hidden"), Input("opened", "data")
)
def describe(opened: Opened) -> tuple[str, bool]:
    district, scenario = district_of(opened), scenario_of(opened)
    rules = scenario.rules if scenario else Rules()
    groups = school_groups(district, rules)
    others = [] if rules.share_trips else proposed_groups(district, rules)
    text = "".join(
        f"{group_title(district, own[0]) if len(own) == 1 else f'{len(own)} groups of schools'} "
        f"{verb}. "
        for own, verb in ((groups, "share trips"), (others, "are close enough to share trips"))
        if own
    )
    return text or "Each school has its own trips. ", not (others and scenario)


@callback(Input("compare-sharing", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def compare(_clicks: int, opened: Opened) -> None:
    """Solve as the open plan was solved, but with shared trips, and show both when that is done."""
    if scenario := scenario_of(opened):
        rules = scenario.rules.replace(share_trips=True)
        name = f"{scenario.name}, shared trips"
        launch_plan(opened, SolveJob(rules, scenario.search, name))
        set_props("page", {"value": "compare"})


def _by_key(district: District, groups: list[Group]) -> list[list[str]]:
    return [[district.school(school).key for school in group] for group in groups]


def _show(district: District, groups: list[list[str]], remarks: Any = None) -> None:
    schools = [{"value": own.key, "label": own.name} for own in district.schools]
    fields = [
        dmc.MultiSelect(
            id={"school-group": number},
            label=f"Group {number + 1}",
            data=schools,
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
    district = district_of(opened)
    _show(district, _by_key(district, school_groups(district, Rules())))
    set_props("groups-opened", {"data": opened})
    set_props("groups-dialog", {"opened": True})


@callback(
    Input("add-group", "n_clicks"),
    State(CHOSEN, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def add_group(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    _show(district_of(opened), [*groups, []])


@callback(
    Input("suggest-groups", "n_clicks"),
    State(CHOSEN, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def suggest(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    district, scenario = district_of(opened), scenario_of(opened)
    groups = [own for own in groups if len(own) > 1]
    taken = district.with_groups(
        {s.id: "taken" for s in district.schools if any(s.key in g for g in groups)}
    )
    more = proposed_groups(taken, scenario.rules if scenario else Rules())
    none = html.P("No other schools are within two miles and 20 minutes.", className="help")
    _show(district, [*groups, *_by_key(district, more)], None if more else none)


@callback(
    Input("save-groups", "n_clicks"),
    State(CHOSEN, "value"),
    State("groups-opened", "data"),
    prevent_initial_call=True,
)
def save(_clicks: int, groups: list[list[str]], opened: Opened) -> None:
    try:
        submit(opened, SetGroups(tuple(map(tuple, groups))), {"groups-dialog": {"opened": False}})
    except InputError as error:
        set_props("group-remarks", {"children": sentence_list("Not saved", error.problems, "red")})
