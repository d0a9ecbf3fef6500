"""The whole page, built afresh for each visit."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from dashboard.figures.style import FONT
from dashboard.pages import page_links
from dashboard.panels.data import data_panel
from dashboard.panels.form import rules_panel, weights_panel
from dashboard.panels.header import header
from dashboard.panels.headline import headline
from dashboard.panels.map import map_panel
from dashboard.panels.priorities import priorities_panel
from dashboard.panels.solve import solve_panel
from dashboard.panels.trials import trial_bar
from dashboard.panels.view import view_stores
from dashboard.state.pages import opened_page
from dashboard.state.polling import NO_BOUND
from dashboard.state.session import newest_of, preferences, workspace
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
    run, chosen = workspace().runs.latest(), preferences()
    first = opened_page(**workspace().notes.get("opened"))
    rules, search = newest_of(first["view"]).next_settings
    steps = {
        "Data": data_panel(),
        "Rules": rules_panel(rules),
        "Weights": weights_panel(search),
        "Priorities": priorities_panel(rules, search),
    }
    sidebar = html.Div([_steps(steps), solve_panel(run, search)], className="sidebar")
    stage = html.Div(
        [map_panel(), html.Aside(html.Div(id="details"), className="details")], className="stage"
    )
    page = html.Main([headline(first), trial_bar(), stage, tabs_panel()], className="page")
    return dmc.MantineProvider(
        [
            html.Div(
                [
                    header(first, chosen, page_links()),
                    sidebar,
                    page,
                    html.Main(id="other-page", hidden=True),
                ],
                className="shell",
            ),
            dmc.NotificationContainer(id="notices", position="bottom-right"),
            dcc.Store(id="preferences", data=chosen.model_dump()),
            dcc.Store(id="bound", data=dict(NO_BOUND)),
            dcc.Store(id="mapped-view"),
            dcc.Store(id="form-values"),
            *view_stores(first),
            dcc.Download(id="download"),
        ],
        theme=THEME,
        defaultColorScheme="auto",
    )


def _steps(steps: dict[str, Any]) -> dmc.Accordion:
    items = [
        dmc.AccordionItem(
            [
                dmc.AccordionControl(name, icon=html.Span(number, className="step")),
                dmc.AccordionPanel(panel),
            ],
            value=name,
        )
        for number, (name, panel) in enumerate(steps.items(), start=1)
    ]
    return dmc.Accordion(items, multiple=True, value=["Data", "Weights"], className="steps")
