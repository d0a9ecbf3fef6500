"""The row under the headline that chooses the kind of day, and says how that day differs."""

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.figures.day_note import day_note
from dashboard.panels.controls import aria_label
from dashboard.state.pages import Page
from dashboard.state.session import View, shown_plan


def day_bar(page: Page) -> html.Div:
    """Build the row from the initial `page` state. It is hidden while all days are alike."""
    days = page["choices"]["day"]
    chooser = dmc.Select(
        id="day",
        data=days,
        value=page["view"]["day"],
        allowDeselect=False,
        size="xs",
        w=210,
        maxDropdownHeight=420,
        comboboxProps={"width": "max-content", "position": "bottom-start", "zIndex": 1100},
        **aria_label("Day shown"),
    )
    note = html.Span(id="day-note", role="status")
    return html.Div([chooser, note], id="day-bar", className="day-bar", hidden=not days)


@callback(Output("day-note", "children"), Input("view", "data"))
def describe_day(view: View) -> str:
    """Say how the day on screen differs from the usual one."""
    shown = shown_plan(view)
    return day_note(shown.week, shown.day) if shown and shown.week.varies else ""
