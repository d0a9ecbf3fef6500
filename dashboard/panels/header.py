"""The top bar: which district and scenario are open, exports and preferences."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html, set_props

from dashboard.panels.controls import icon, icon_button, labelled
from dashboard.panels.export import export_menu
from dashboard.panels.form import fill_form
from dashboard.panels.preferences import preferences_button
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, open_in_workspace, scenario_of, workspace
from solver.model.wording import counted


def header(preferences: Preferences, links: dmc.Tabs) -> html.Header:
    select = {"size": "xs", "allowDeselect": False}
    return html.Header(
        [
            icon_button("panel", "Fold or unfold the settings", id="fold-sidebar"),
            html.Img(src="/assets/icons/logo.svg", alt="", width=26, height=26),
            html.H1("Bellroute"),
            links,
            html.Div(id="finder", className="finder-box"),
            dmc.Select(id="district", className="chooser", **select, **labelled("District")),
            dmc.Select(
                id="scenario",
                className="chooser",
                placeholder="No plan yet",
                **select,
                **labelled("Scenario"),
            ),
            export_menu(),
            preferences_button(preferences),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="default",
                size=30,
                **labelled("Light or dark"),
            ),
        ],
        className="header",
    )


def reopen(district: int | None, scenario: int | None) -> Opened:
    """Show these as they now stand, from inside any callback, and leave the form alone."""
    opened = open_in_workspace(district, scenario)
    set_props("opened", {"data": opened})
    return opened


def switch_to(district: int | None, scenario: int | None = None) -> None:
    """Open a district or scenario from inside any callback, with its settings in the form."""
    if saved := scenario_of(reopen(district, scenario)):
        fill_form(saved.rules, saved.search)


@callback(
    Output("district", "data"),
    Output("district", "value"),
    Output("scenario", "data"),
    Output("scenario", "value"),
    Output("scenario", "disabled"),
    Input("opened", "data"),
)
def list_choices(opened: Opened) -> tuple[Any, ...]:
    store = workspace()
    districts = [{"value": str(d.id), "label": d.name} for d in store.districts.entries().values()]
    scenarios = [
        {
            "value": str(s.id),
            "label": f"{'★ ' * s.is_baseline}{s.name} · {counted(s.buses, 'bus', 'buses')}",
        }
        for s in store.scenarios.entries(opened["district"], opened["scenario"]).values()
    ]
    scenario = str(opened["scenario"]) if opened["scenario"] else None
    return districts, str(opened["district"]), scenarios, scenario, not scenarios


@callback(
    Input("district", "value"),
    Input("scenario", "value"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def choose(district: str | None, scenario: str | None, opened: Opened) -> None:
    if len(ctx.triggered_prop_ids) > 1:  # only `list_choices` changes both at once
        return
    if ctx.triggered_id == "district" and district and int(district) != opened["district"]:
        switch_to(int(district))
    elif ctx.triggered_id == "scenario" and scenario and int(scenario) != opened["scenario"]:
        switch_to(opened["district"], int(scenario))
