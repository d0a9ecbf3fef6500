"""The whole page, which is built again for each visit."""

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.figures.style import FONT
from dashboard.pages import page_links
from dashboard.panels.controls import aria_label
from dashboard.panels.header import header
from dashboard.panels.headline import headline
from dashboard.panels.map import map_panel
from dashboard.panels.notices import empty_state
from dashboard.panels.person_menu import person_menu
from dashboard.panels.sidebar import sidebar
from dashboard.panels.today import today_bar
from dashboard.panels.trials import trial_bar
from dashboard.panels.view import view_stores
from dashboard.state.pages import NO_DISTRICT_MESSAGE, Page, open_first_page
from dashboard.state.polling import NO_BOUND
from dashboard.state.session import (
    current_person,
    load_newest_version,
    may_edit,
    preferences,
    workspace,
)
from dashboard.tabs import tabs_panel

BLUES = [
    "#e8f3fb",
    "#d1e5f5",
    "#a3cbea",
    "#72afdf",
    "#4c98d4",
    "#2b83c2",
    "#1b6fae",
    "#165f97",
    "#124f7e",
    "#0d3f65",
]
THEME = {
    "fontFamily": FONT,
    "colors": {"blue": BLUES},
    "primaryColor": "blue",
    "primaryShade": 6,
    "defaultRadius": "sm",
    "respectReducedMotion": True,
}


def layout() -> dmc.MantineProvider:
    """Build the page for the district that was open last, on its plan in service if it has one."""
    if not (may_edit() or workspace().districts.entries()):
        return _page_without_district()
    saved_preferences = preferences()
    first_page = open_first_page()
    rules, search = load_newest_version(first_page["view"]).next_settings
    shell = html.Div(
        [
            header(first_page, saved_preferences, page_links()),
            sidebar(rules, search, workspace().runs.latest()),
            html.Section(id="service-bar", **aria_label("Plan in service")),
            _plan_page(first_page),
            html.Main(id="other-page", hidden=True),
        ],
        className="shell",
    )
    return dmc.MantineProvider(
        [
            shell,
            dmc.NotificationContainer(id="notices", position="bottom-center"),
            dcc.Store(id="preferences", data=saved_preferences.model_dump()),
            dcc.Store(id="bound", data=dict(NO_BOUND)),
            dcc.Store(id="mapped-view"),
            dcc.Store(id="form-values"),
            *view_stores(first_page),
            dcc.Download(id="download"),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )


def _page_without_district() -> dmc.MantineProvider:
    """Build the page for a dispatcher while the workspace is empty. A planner gets the sample."""
    top_bar = dmc.Group(
        [html.H1("Bellroute"), person_menu(current_person())],
        justify="space-between",
        className="header",
    )
    page = html.Div([top_bar, html.Main(empty_state(NO_DISTRICT_MESSAGE))])
    return dmc.MantineProvider(page, theme=THEME, defaultColorScheme="auto")


def _plan_page(first_page: Page) -> html.Main:
    """Build the Plan page: the headline figures, the map with its side panel, and the charts."""
    side_panel = html.Aside(html.Div(id="details"), className="details")
    map_area = html.Div([map_panel(), side_panel], className="stage")
    parts = [headline(first_page), today_bar(), trial_bar(), map_area, tabs_panel()]
    return html.Main(parts, className="page")
