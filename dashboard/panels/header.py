"""The top bar: which district and scenario are open, undo, exports, preferences and accounts."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.panels.controls import aria_label, icon, icon_button
from dashboard.panels.export import export_menu
from dashboard.panels.person_menu import person_menu
from dashboard.panels.preferences import preferences_button
from dashboard.panels.state_report import state_report_dialog
from dashboard.preferences import Preferences
from dashboard.state.pages import Page
from dashboard.state.session import current_person


def header(page: Page, preferences: Preferences, page_links: dmc.Tabs) -> html.Header:
    """Build the top bar. Scripts fill in its search box and its undo buttons."""
    return html.Header(
        [
            icon_button("panel", "Hide or show the sidebar", id="fold-sidebar"),
            html.Img(src="/assets/icons/logo.svg", alt="", width=26, height=26),
            html.H1("Bellroute"),
            page_links,
            html.Div(id="finder", className="finder-box"),
            _chooser("district", page["choices"]["district"], page["view"]["district"]),
            _chooser(
                "scenario",
                page["choices"]["scenario"],
                page["view"]["date"] or page["view"]["scenario"],
            ),
            html.Div(id="history-buttons", className="history-buttons"),
            export_menu(),
            state_report_dialog(),
            preferences_button(preferences),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="default",
                size=30,
                **aria_label("Switch between light and dark mode"),
            ),
            person_menu(current_person()),
        ],
        className="header",
    )


def _chooser(name: str, options: Any, open_id: int | str) -> dmc.Select:
    """Build the drop-down list of districts or of scenarios, with the open one selected."""
    return dmc.Select(
        id=name,
        data=options,
        value=str(open_id),
        className="chooser",
        size="xs",
        allowDeselect=False,
        comboboxProps={"width": 260, "position": "bottom-start", "shadow": "md"},
        **aria_label(name.capitalize()),
    )
