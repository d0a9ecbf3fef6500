"""Controls that many panels use, and a form field for any declared setting."""

import base64
import json
import time
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
import plotly.graph_objects as go
from dash import ctx, dcc, html, set_props

from dashboard.access import Right
from dashboard.state.sent_files import PREFIX, sent_files
from dashboard.state.session import current_person
from dashboard.state.settings import field_value
from solver.model.privacy import Privacy
from solver.model.settings import Setting
from solver.model.wording import choice_label


def aria_label(label: str) -> dict[str, Any]:
    """Return the properties that give a screen reader the name of a control with no label."""
    return {"aria-label": label}


def icon(name: str) -> html.Span:
    """Build the icon with this file name in `assets/icons`, in the color of the text around it."""
    return html.Span(className="icon", style={"maskImage": f"url(/assets/icons/{name}.svg)"})


def privacy_tag(privacy: Privacy) -> html.Span | None:
    """Build the tag that says what an export holds about students, or None if it holds nothing."""
    if privacy is Privacy.PUBLIC:
        return None
    return html.Span(privacy.value, className="privacy-tag")


def icon_button(name: str, label: str, **properties: Any) -> dmc.ActionIcon:
    """Build a button that shows only the icon `name`. A screen reader calls it `label`."""
    return dmc.ActionIcon(icon(name), variant="default", size=30, **aria_label(label), **properties)


def data_row(label: str, state: Any, button: html.Button, **properties: Any) -> html.Div:
    """Build a row of the sidebar's Data section: a label, its current `state`, and one button."""
    parts = [html.Span(label, className="row-label"), state, button]
    return html.Div(parts, className="data-row", **properties)


def row_button(verb: str, subject: str, element_id: str) -> html.Button:
    """Build a small button that shows a verb, such as "Edit". A screen reader adds the subject."""
    return html.Button(row_button_text(verb, subject), id=element_id, className="small-button")


def row_button_text(verb: str, subject: str) -> list[Any]:
    """Build a button's text: a visible verb, and a subject that only a screen reader says."""
    return [verb, html.Span(f" {subject}", className="spoken-only")]


def folded_section(title: str, summary: Any, contents: Any, element_id: str) -> html.Details:
    """Build a section that opens on a click. `summary`, under its title, says what is inside."""
    heading = html.Summary([title, html.Span(summary, className="help")])
    return html.Details([heading, contents], id=element_id, className="folded")


def graph(figure: go.Figure | None, identity: str | dict[str, str], **properties: Any) -> dcc.Graph:
    """Build a chart that fills its container and has no toolbar. `identity` is its element id."""
    config: Any = {"displayModeBar": False}
    return dcc.Graph(id=identity, figure=figure, config=config, responsive=True, **properties)


def table(headings: Sequence[str], rows: Sequence[Sequence[Any]], identity: str) -> html.Table:
    """Build a plain HTML table. `identity` is its element id."""
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])
    return html.Table([head, body], id=identity)


def large_file_attributes(upload_id: str | dict[str, str], most_bytes: int) -> dict[str, Any]:
    """Return the attributes for the element around an upload, which assets/upload.js reads."""
    return {"data-upload": json.dumps(upload_id), "data-most-bytes": most_bytes}


def uploaded_bytes(content: str) -> bytes:
    """Return a file from `dcc.Upload`, which gives a data URL or a large file's token."""
    current_person().require(Right.EDIT)  # a file that is held would push out a planner's
    if content.startswith(PREFIX):
        return sent_files.take(content)
    return base64.b64decode(content.partition(",")[2])


def clicked_id() -> Any:
    """Return the id of the button whose click started the current callback, or None.

    Dash also calls a pattern-matching callback when its buttons are drawn, with no click.
    """
    return ctx.triggered_id if ctx.triggered_id and ctx.triggered[0]["value"] else None


def setting_field(group: str, about: Setting, value: Any, **more: Any) -> Any:
    """Build the form field for the setting `about`: a switch, a list, a number box or a text box.

    The field's id holds `group`, the setting's name and the name of the property that has its
    value, so that a callback can read a whole group. `more` adds to or replaces its properties.
    """
    value_property = "checked" if about.kind is bool else "value"
    properties = {
        "id": {"group": group, "name": about.name, "holds": value_property},
        "label": about.label,
        "description": about.help,
        "size": "xs",
        value_property: field_value(about, value),
        **more,
    }
    if about.kind is bool:
        return dmc.Switch(**properties)
    properties["inputWrapperOrder"] = ["label", "input", "description"]
    if about.choices:
        return dmc.Select(data=choice_options(about), allowDeselect=False, **properties)
    if about.is_number:
        unit = dmc.Text(about.unit, size="xs", c="dimmed")
        return dmc.NumberInput(
            rightSection=unit, rightSectionWidth=40, allowedDecimalSeparators=["."], **properties
        )
    return dmc.TextInput(debounce=400, **properties)


def choice_options(setting: Setting) -> list[Any]:
    """List a setting's choices for a drop-down list, each with its label in plain words."""
    return [{"value": choice, "label": choice_label(choice)} for choice in setting.choices]


def group_values(group: str, arguments: list[Any]) -> dict[str, Any]:
    """Return the value of each form field in a group, such as "rules", by the field's name.

    An empty field gives None. `arguments` is a callback's `ctx.inputs_list` or `ctx.states_list`.
    """
    values = {}
    for argument in arguments:
        if not isinstance(argument, list):  # only a pattern of fields comes as a list
            continue
        for entry in argument:
            if entry["id"].get("group") == group:
                value = entry.get("value")
                values[entry["id"]["name"]] = None if value == "" else value
    return values


def fill_fields(values: dict[str, dict[str, Any]]) -> None:
    """Set fields of the sidebar's form. `values` is by group, such as "rules", and then by name."""
    set_props("form-values", {"data": {"values": values, "sent": time.time()}})
