"""Describe forms and their fields, as the JSON that `assets/controls.js` draws.

Each form holds an edit. When it is submitted, the page adds the fields' values to that edit.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from dashboard.figures.lines import Line, line

Field = dict[str, Any]


def field(name: str, label: str, value: str | int | bool) -> Field:
    """Build a form field. The type of `value` makes it a text box, a number or a checkbox."""
    return {"name": name, "label": label, "value": value}


def choice_field(name: str, label: str, options: Mapping[str, str], value: str) -> Field:
    """Build a drop-down list. `options` maps each value to its label."""
    listed = [{"value": option, "label": text} for option, text in options.items()]
    return field(name, label, value) | {"options": listed}


def date_field(name: str, label: str, value: date | None) -> Field:
    """Build a box with a calendar. It sends a date such as "2027-01-11", or "" if it is empty."""
    return field(name, label, value.isoformat() if value else "") | {"type": "date"}


def weekdays_field(name: str, label: str, weekdays: str, group: str = "") -> Field:
    """Build a row of weekdays to tick. Ticking one unticks it in the rest of its `group`."""
    return {"name": name, "label": label, "weekdays": weekdays, "group": group}


def table_field(columns: Sequence[str], rows: Iterable[tuple[str, list[Field]]]) -> Field:
    """Build a table of `cell`s, each row after its label. The edit gets them as its "cells"."""
    return {"columns": columns, "rows": [{"label": label, "cells": cells} for label, cells in rows]}


def cell(value: str | int, **entry: str) -> Field:
    """Build one box of a table. It is sent as `entry`, with its "value" added."""
    return {"name": " ".join(entry.values()).strip(), "value": value, "entry": entry}


def text_field(kind: str, text: str) -> Field:
    """Build a line of text among a form's fields. `kind` is its CSS class."""
    return {"kind": kind, "text": text}


def folded_fields(label: str, fields: list[Field], *, is_open: bool = False) -> Field:
    """Put fields that most people do not need under a heading that folds."""
    return {"label": label, "fields": fields, "open": is_open}


def form(fields: list[Field], button_label: str, edit: dict[str, Any]) -> Line:
    """Build a form whose button sends `edit`, with the fields' values added to it."""
    return line("form", fields=fields, button=button_label, edit=edit)


def changes_form(fields: list[Field], button_label: str, edit: dict[str, Any]) -> Line:
    """Build a form that sends only the fields that changed, so that it overwrites nothing else."""
    return form(fields, button_label, edit) | {"sends_only_changes": True}
