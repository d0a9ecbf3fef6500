"""The Bells page's panel for one school's week, or for the district's special days."""

from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, ctx, dcc, html

from dashboard.figures.lines import Line
from dashboard.figures.school_forms import school_form, special_days_form
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, district_of, load_drawn_version

SPECIAL_DAYS = "special days"


def week_chooser(opened: Opened) -> dmc.Group:
    """Build the list and the button that open the panel."""
    schools = [
        {"value": school.key, "label": school.name} for school in district_of(opened).real_schools
    ]
    school_list = dmc.Select(
        id="week-school",
        data=[*schools, {"value": SPECIAL_DAYS, "label": "Special days"}],
        placeholder="Set a school's weekdays and sessions…",
        searchable=True,
        clearable=True,
        size="xs",
        w=290,
        **{"aria-label": "School whose weekdays and sessions to set"},
    )
    button = dmc.Button("Special days…", id="special-days", size="xs", variant="default")
    return dmc.Group(
        [school_list, button, dcc.Store(id="week-lines")], gap="xs", className="for-editors"
    )


def week_panel() -> html.Div:
    """Build the empty panel, which `assets/week-forms.js` fills."""
    return html.Div(id="week-forms", className="details")


@callback(
    Output("week-lines", "data"),
    Output("week-school", "value"),
    Input("week-school", "value"),
    Input("special-days", "n_clicks"),
    Input("opened", "data"),
    Input("preferences", "data"),
)
def describe_forms(
    chosen: str | None, _clicks: Any, opened: Opened, preference_values: dict[str, Any]
) -> tuple[dict[str, Any], str | None]:
    """Describe the chosen school's forms, or those for special days, which the button toggles."""
    if "special-days" in ctx.triggered_prop_ids.values():
        chosen = None if chosen == SPECIAL_DAYS else SPECIAL_DAYS
    district = load_drawn_version(opened).district_as_given
    lines: list[Line] = special_days_form(district) if chosen == SPECIAL_DAYS else []
    for school in district.real_schools:
        if school.key == chosen:
            lines = school_form(district, school, Preferences(**preference_values))
    return {"lines": lines, "version": opened["version"]}, chosen


clientside_callback(
    ClientsideFunction("weekForms", "draw"), Input("week-lines", "data"), prevent_initial_call=True
)
