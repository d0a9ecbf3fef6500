"""The top bar: which district and scenario are open, undo, exports and preferences."""

import dash_mantine_components as dmc
from dash import html

from dashboard.panels.controls import icon, icon_button, labeled
from dashboard.panels.export import export_menu
from dashboard.panels.preferences import preferences_button
from dashboard.preferences import Preferences
from dashboard.state.pages import Page


def header(page: Page, preferences: Preferences, links: dmc.Tabs) -> html.Header:
    view, choices = page["view"], page["choices"]
    choosers = [
        dmc.Select(
            id=name,
            data=choices[name],
            value=str(number),
            className="chooser",
            size="xs",
            allowDeselect=False,
            **labeled(name.capitalize()),
        )
        for name, number in (("district", view["district"]), ("scenario", view["scenario"]))
    ]
    return html.Header(
        [
            icon_button("panel", "Fold or unfold the settings", id="fold-sidebar"),
            html.Img(src="/assets/icons/logo.svg", alt="", width=26, height=26),
            html.H1("Bellroute"),
            links,
            html.Div(id="finder", className="finder-box"),
            *choosers,
            html.Div(id="history-buttons", className="history-buttons"),
            export_menu(),
            preferences_button(preferences),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="default",
                size=30,
                **labeled("Light or dark"),
            ),
        ],
        className="header",
    )
