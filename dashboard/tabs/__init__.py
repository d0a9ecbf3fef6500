"""The tabs of charts and tables under the map. Only the open tab is drawn."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, html

from dashboard.panels.controls import icon_button
from dashboard.panels.notices import empty_state
from dashboard.state.session import View, may_edit, shown_plan
from dashboard.state.shown_plan import ShownPlan
from dashboard.tabs.charts import buses_tab, rides_tab
from dashboard.tabs.compatibility import compatibility_tab
from dashboard.tabs.delays import delays_tab
from dashboard.tabs.fleet import fleet_tab
from dashboard.tabs.safety import safety_tab
from dashboard.tabs.students import students_tab
from dashboard.tabs.timeline import timeline_tab
from dashboard.tabs.trips import trips_tab

PLAN_TABS: dict[str, Callable[[ShownPlan, View], Any]] = {
    "timeline": timeline_tab,
    "buses": buses_tab,
    "fleet": fleet_tab,
    "compatibility": compatibility_tab,
    "rides": rides_tab,
    "delays": delays_tab,
    "trips": trips_tab,
    "safety": safety_tab,
}
"""The function that builds each tab that needs a plan. The Students tab needs none."""
WEEK_TABS = "fleet", "safety"
"""The tabs that have something to show even if no bus runs in the day and period on screen."""


def tabs_panel() -> html.Section:
    """Build the panel under the map: the row of tabs, and the area that `draw_tab` fills."""
    # `assets/navigation.js` relies on each tab's text being its value, capitalized.
    tabs = [dmc.TabsTab(name.capitalize(), value=name) for name in (*PLAN_TABS, "students")]
    enlarge_button = icon_button(
        "expand", "Enlarge or shrink the charts", id="enlarge", className="enlarge"
    )
    return html.Section(
        [
            dmc.Tabs(dmc.TabsList(tabs), id="tabs", value="timeline"),
            enlarge_button,
            icon_button("fold", "Hide or show the charts", id="fold-tabs"),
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
def draw_tab(tab: str, _mapped_view: View, view: View) -> Any:
    """Build the open tab under the map, when one is chosen or the map has drawn another plan."""
    shown = shown_plan(view)
    if tab == "students":
        content = students_tab(view)
    elif shown and not shown.plan.buses and tab not in WEEK_TABS:
        trips = shown.week.in_period("trips", shown.period)
        content = empty_state(f"This plan has no {trips} on this day.")
    elif shown:
        content = PLAN_TABS[tab](shown, view)
    else:
        advice = " Press Solve to see its charts here." if may_edit() else ""
        content = empty_state(f"There is no plan yet.{advice}")
    return html.Div(content, key=tab, className="tab-content")


clientside_callback(
    ClientsideFunction("tabs", "enlarge"),
    Output("tabs-panel", "className"),
    Input("enlarge", "n_clicks"),
    State("tabs-panel", "className"),
    prevent_initial_call=True,
)
