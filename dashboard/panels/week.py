"""The sidebar's Week row, and its dialog, which say what week was read from the files."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from dashboard.figures.week_summary import day_rows, week_facts, week_summary
from dashboard.panels.controls import data_row, row_button, table
from dashboard.state.session import Opened, district_of

HEADINGS = "Days", "Rides to school", "Rides from school", "Bells"


def week_row() -> html.Div:
    """Build the row, which is hidden for a district with five alike days and no sessions."""
    row = data_row("Week", html.Span(id="week-summary"), row_button("See", "the week", "open-week"))
    dialog = dmc.Modal(
        id="week-dialog",
        title="The school week",
        size=680,
        closeButtonProps={"aria-label": "Close"},
    )
    return html.Div([row, dialog], id="week-line", hidden=True)


@callback(
    Output("week-line", "hidden"), Output("week-summary", "children"), Input("opened", "data")
)
def describe_week(opened: Opened) -> tuple[bool, str]:
    """Say how many kinds of day the open district has."""
    summary = week_summary(district_of(opened))
    return not summary, summary


@callback(
    Output("week-dialog", "opened"),
    Output("week-dialog", "children"),
    Input("open-week", "n_clicks"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def show_week(_clicks: int, opened: Opened) -> tuple[bool, list[Any]]:
    """Open the dialog with a row for each kind of day."""
    district = district_of(opened)
    facts = [html.P(fact, className="help") for fact in week_facts(district)]
    return True, [table(HEADINGS, day_rows(district), "week-days"), *facts]
