"""The charts and the table under the map. Only the open tab is drawn."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, html

from dashboard.panels.controls import icon_button
from dashboard.panels.notices import empty_state
from dashboard.state.session import View, shown_plan
from dashboard.state.shown_plan import ShownPlan
from dashboard.tabs.charts import buses_tab, rides_tab
from dashboard.tabs.compatibility import compatibility_tab
from dashboard.tabs.delays import delays_tab
from dashboard.tabs.fleet import fleet_tab
from dashboard.tabs.students import students_tab
from dashboard.tabs.timeline import timeline_tab
from dashboard.tabs.trips import trips_tab

TABS: dict[str, Callable[[ShownPlan, View], Any]] = {
    "timeline": timeline_tab,
    "buses": buses_tab,
    "fleet": fleet_tab,
    "compatibility": compatibility_tab,
    "rides": rides_tab,
    "delays": delays_tab,
    "trips": trips_tab,
}


def tabs_panel() -> html.Section:
    names = dmc.TabsList(
        [dmc.TabsTab(name.capitalize(), value=name) for name in (*TABS, "students")]
    )
    enlarge = icon_button(
        "expand", "Enlarge or shrink the charts", id="enlarge", className="enlarge"
    )
    return html.Section(
        [
            dmc.Tabs(names, id="tabs", value="timeline"),
            enlarge,
            icon_button("fold", "Fold or unfold the charts", id="fold-tabs"),
            html.Div(id="tab", className="open-tab", role="tabpanel", tabIndex=0),
        ],
        id="tabs-panel",
        className="tabs-panel",
    )


@callback(
    Output("tab", "children"),
    Input("tabs", "value"),
    Input("mapped-view", "data"),
    State("view", "data"),
)
def draw_tab(tab: str, _mapped: View, view: View) -> Any:
    shown = shown_plan(view)
    if tab == "students":  # it needs no plan
        content = students_tab(view)
    elif shown:
        content = TABS[tab](shown, view)
    else:
        content = empty_state("Press Solve, and the plan's charts appear here.")
    return html.Div(content, key=tab, className="tab-content")


clientside_callback(
    ClientsideFunction("tabs", "enlarge"),
    Output("tabs-panel", "className"),
    Input("enlarge", "n_clicks"),
    State("tabs-panel", "className"),
    prevent_initial_call=True,
)
