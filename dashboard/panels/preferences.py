"""The preferences dialog."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, callback, ctx, html, no_update, set_props

from dashboard.panels.controls import group_values, icon_button, setting_field
from dashboard.panels.view import refresh
from dashboard.preferences import Preferences
from dashboard.state.session import workspace
from solver.model.errors import InputError


def preferences_button(preferences: Preferences) -> html.Div:
    """Build the top bar's Preferences button and the dialog that it opens."""
    fields = [
        setting_field("preference", setting, getattr(preferences, name))
        for name, setting in Preferences.describe().items()
    ]
    problem = dmc.Text(id="preferences-problem", c="red", size="xs")
    dialog = dmc.Modal(
        dmc.Stack([*fields, problem], gap="sm"),
        id="preferences-dialog",
        title="Preferences",
        closeButtonProps={"aria-label": "Close"},
    )
    return html.Div([icon_button("sliders", "Preferences", id="open-preferences"), dialog])


@callback(Input("open-preferences", "n_clicks"), prevent_initial_call=True)
def open_dialog(_clicks: int) -> None:
    set_props("preferences-dialog", {"opened": True})


@callback(
    Output("preferences", "data"),
    Output("preferences-problem", "children"),
    Input({"group": "preference", "name": ALL, "holds": "value"}, "value"),
    Input({"group": "preference", "name": ALL, "holds": "checked"}, "checked"),
    prevent_initial_call=True,
)
def save_preferences(*_values: Any) -> tuple[Any, str]:
    """Save the preferences whenever one changes, or say which one is not valid."""
    try:
        preferences = Preferences(**group_values("preference", ctx.inputs_list)).model_dump()
    except InputError as error:
        return no_update, str(error)
    workspace().notes.put("preferences", preferences)
    refresh()
    return preferences, ""
