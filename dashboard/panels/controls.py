"""Controls that many panels use, and a field for any declared setting."""

import base64
import time
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
import plotly.graph_objects as go
from dash import dcc, html, set_props

from dashboard.state.settings import field_value
from solver.model.settings import Setting

CHOICE_LABELS = {"auto": "Automatic", "am": "Morning", "pm": "Afternoon", "day": "Both"}


def labeled(label: str) -> dict[str, Any]:
    """Properties that name a control which shows no label of its own."""
    return {"aria-label": label}


def icon(name: str) -> html.Span:
    return html.Span(className="icon", style={"maskImage": f"url(/assets/icons/{name}.svg)"})


def icon_button(name: str, label: str, **properties: Any) -> dmc.ActionIcon:
    return dmc.ActionIcon(icon(name), variant="default", size=30, **labeled(label), **properties)


def graph(figure: go.Figure | None, identity: str | dict[str, str], **properties: Any) -> dcc.Graph:
    config: Any = {"displayModeBar": False}
    return dcc.Graph(id=identity, figure=figure, config=config, responsive=True, **properties)


def uploaded_bytes(content: str) -> bytes:
    """A file from `dcc.Upload`, which gives it as a data URL."""
    return base64.b64decode(content.partition(",")[2])


def field(group: str, about: Setting, value: Any, **more: Any) -> Any:
    """Its id is the group, the setting's name and the property that holds its value."""
    holds = "checked" if about.kind is bool else "value"
    shared = {
        "id": {"group": group, "name": about.name, "holds": holds},
        "label": about.label,
        "description": about.help,
        "size": "xs",
        holds: field_value(about, value),
        **more,
    }
    if about.kind is bool:
        return dmc.Switch(**shared)
    shared["inputWrapperOrder"] = ["label", "input", "description"]
    if about.choices:
        options = [
            {"value": c, "label": CHOICE_LABELS.get(c, c.capitalize())} for c in about.choices
        ]
        return dmc.Select(data=options, allowDeselect=False, **shared)
    if about.is_number:
        unit = dmc.Text(about.unit, size="xs", c="dimmed")
        return dmc.NumberInput(
            rightSection=unit, rightSectionWidth=40, allowedDecimalSeparators=["."], **shared
        )
    return dmc.TextInput(debounce=400, **shared)


def group_values(group: str, arguments: list[Any]) -> dict[str, Any]:
    """One group's values, from a callback's `inputs_list` or `states_list`. Empty is None."""
    fields = [entry for argument in arguments if isinstance(argument, list) for entry in argument]
    return {
        entry["id"]["name"]: None if entry.get("value") == "" else entry.get("value")
        for entry in fields
        if entry["id"].get("group") == group
    }


def fill_fields(values: dict[str, dict[str, Any]]) -> None:
    """Set the form's values by group and name. The browser skips those that it already has."""
    set_props("form-values", {"data": {"values": values, "sent": time.time()}})


def table(headings: Sequence[str], rows: Sequence[Sequence[Any]], identity: str) -> html.Table:
    body = [html.Tr(list(map(html.Td, row))) for row in rows]
    head = html.Thead(html.Tr(list(map(html.Th, headings))))
    return html.Table([head, html.Tbody(body)], id=identity)
