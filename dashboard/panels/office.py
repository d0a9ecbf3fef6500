"""The dialog for the office's phone number, message and logo, and the notices' language."""

from base64 import b64decode
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, dcc, html, set_props

from dashboard.office import save_office
from dashboard.state.session import View, workspace
from solver.model.errors import InputError
from solver.model.office import Office
from solver.reports.office_details import LONGEST_MESSAGE, LONGEST_PHONE, read_logo

OWN_LANGUAGE = "own"
LANGUAGE_CHOICES = [
    {"value": OWN_LANGUAGE, "label": "Each family's language, or English if it is not known"},
    {"value": "en", "label": "English for every family"},
    {"value": "es", "label": "Spanish for every family"},
]


def office_menu_item() -> dmc.MenuItem:
    """Build the Export menu's item that opens the dialog."""
    return dmc.MenuItem("Phone, message, logo and language…", id="open-office")


def office_dialog() -> dmc.Modal:
    """Build the dialog, which is filled in when it opens."""
    secondary: dict[str, Any] = {"size": "xs", "variant": "default"}
    long_text: dict[str, Any] = {"autosize": True, "minRows": 2, "maxRows": 8}
    logo = [
        html.Img(
            id="office-logo-preview", alt="The logo", style={"maxHeight": 48, "maxWidth": 144}
        ),
        dcc.Upload(dmc.Button("Choose a logo", **secondary), id="office-logo-file"),
        dmc.Button("Remove the logo", id="remove-office-logo", **secondary),
    ]
    body = [
        html.P("These go on the papers of every plan in this district.", className="help"),
        dmc.TextInput(
            id="office-phone",
            label="Phone number",
            description="The number for families and drivers to call.",
            inputProps={"maxLength": LONGEST_PHONE},
        ),
        dmc.Textarea(
            id="office-message",
            label="Message",
            description=f"It ends every notice. Use up to {LONGEST_MESSAGE} characters.",
            **long_text,
        ),
        dmc.Textarea(
            id="office-spanish-message",
            label="Message in Spanish",
            description="Without one, notices in Spanish have the message above, as it is.",
            **long_text,
        ),
        dmc.Select(
            id="office-language", label="Notices in", data=LANGUAGE_CHOICES, allowDeselect=False
        ),
        dmc.Group(logo, gap="xs"),
        html.Div(dmc.Text(id="office-problem", c="red", size="sm"), role="alert"),
        dmc.Group(dmc.Button("Save details", id="save-office", size="xs"), justify="flex-end"),
        dcc.Store(id="office-district"),
        dcc.Store(id="office-logo"),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="sm"),
        id="office-dialog",
        title="The office's details",
        closeButtonProps={"aria-label": "Close"},
    )


def _show_logo(logo: str) -> None:
    source = f"data:image/png;base64,{logo}" if logo else None
    set_props("office-logo", {"data": logo})
    set_props("office-logo-preview", {"src": source, "hidden": not logo})
    set_props("remove-office-logo", {"display": "block" if logo else "none"})
    set_props("office-logo-file", {"contents": None})  # so that the same file can be chosen again
    set_props("office-problem", {"children": ""})


@callback(Input("open-office", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def open_dialog(_clicks: int, view: View) -> None:
    """Open the dialog with the details of the district on screen."""
    office = workspace().districts.office(view["district"])
    set_props("office-district", {"data": view["district"]})
    set_props("office-phone", {"value": office.phone})
    set_props("office-message", {"value": office.message})
    set_props("office-spanish-message", {"value": office.spanish_message})
    set_props("office-language", {"value": office.language or OWN_LANGUAGE})
    _show_logo(office.logo)
    set_props("office-dialog", {"opened": True})


@callback(
    Input("office-logo-file", "contents"),
    State("office-logo-file", "filename"),
    prevent_initial_call=True,
)
def choose_logo(contents: str | None, file_name: str) -> None:
    """Show the picture that the planner chose, or say why it cannot be the logo."""
    if contents:
        try:
            _show_logo(read_logo(b64decode(contents.partition(",")[2]), file_name))
        except InputError as error:
            set_props("office-problem", {"children": str(error)})


@callback(Input("remove-office-logo", "n_clicks"), prevent_initial_call=True)
def remove_logo(_clicks: int) -> None:
    _show_logo("")


@callback(
    Input("save-office", "n_clicks"),
    State("office-district", "data"),
    State("office-phone", "value"),
    State("office-message", "value"),
    State("office-spanish-message", "value"),
    State("office-logo", "data"),
    State("office-language", "value"),
    prevent_initial_call=True,
)
def save_details(
    _clicks: int, district_id: int, phone: str, message: str, spanish: str, logo: str, language: Any
) -> None:
    """Save the details and close the dialog, or say which one cannot be printed."""
    try:
        logo = read_logo(b64decode(logo), "The logo") if logo else ""
        language = None if language == OWN_LANGUAGE else language
        save_office(workspace(), district_id, Office(phone, message, spanish, logo, language))
    except InputError as error:
        set_props("office-problem", {"children": str(error)})
    else:
        set_props("office-dialog", {"opened": False})
