"""The controls with which the planner changes a reading: tables, columns and answers.

Each control's id holds the value that it was drawn with, so a change is whatever differs from that.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, html

from dashboard.panels.controls import labeled
from solver.io.reading import Choices, Reading
from solver.io.reading.account import Question
from solver.io.reading.choices import TableChoices
from solver.io.reading.fields import FIELDS, KIND_FIELDS, KINDS, REPEATABLE
from solver.io.reading.sheets import Sheet
from solver.io.reading.summary import sheet_line

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_TABLES = 3, 80, 12
UNREAD = "unread"
CONTROLS = {"chooser": ALL, "table": ALL, "about": ALL, "was": ALL}


def _id(part: str, table: int, about: int | str, value: str) -> dict[str, Any]:
    # Dash takes a dot in an id for the start of a property's name.
    return {
        "chooser": part,
        "table": table,
        "about": str(about).replace(".", " "),
        "was": value.encode().hex(),
    }


def _select(
    identity: dict[str, Any], options: Mapping[str, str], value: str, label: str, **more: Any
) -> dmc.Select:
    return dmc.Select(
        id=identity,
        value=value or None,
        size="xs",
        data=[
            {"value": key, "label": text[:1].upper() + text[1:]} for key, text in options.items()
        ],
        allowDeselect=False,
        searchable=len(options) > 8,
        comboboxProps={"width": "max-content", "position": "bottom-start"},
        **labeled(label),
        **more,
    )


def answer_control(reading: Reading, question: Question, text: str, *, is_doubt: bool) -> Any:
    """A guess that is in doubt shows faintly, so that choosing it is a way to confirm it."""
    table = next(n for n, sheet in enumerate(reading.sheets) if sheet.name == question.table)
    value = "" if is_doubt else question.answer or ""
    identity = _id("answer", table, question.key, value)
    if not question.options:
        return dmc.TextInput(
            id=identity,
            value=value,
            size="xs",
            debounce=True,
            placeholder="EPSG:2263",
            **labeled(text),
        )
    guess = question.options.get(question.answer or "")
    hint = f"Taken as: {guess}" if guess else "Choose"
    return _select(identity, question.options, value, text, placeholder=hint)


def chooser(sheets: Sequence[Sheet]) -> list[Any]:
    tables: list[Any] = [
        _table(number, sheet) for number, sheet in enumerate(sheets[:SHOWN_TABLES])
    ]
    return tables + [
        html.Div(f"{own.name} · {sheet_line(own)}", className="help")
        for own in sheets[SHOWN_TABLES:]
    ]


def _table(number: int, sheet: Sheet) -> html.Section:
    shown = range(min(len(sheet.headings), SHOWN_COLUMNS))
    options = {
        UNREAD: "Not read",
        **{name: FIELDS[name] for name in KIND_FIELDS[sheet.kind] or FIELDS},
    }

    def control(column: int) -> Any:
        value = sheet.fields.get(column, UNREAD)
        label = f"{sheet.name}: {sheet.headings[column]}"
        look = {"className": UNREAD * (value == UNREAD), "disabled": column in sheet.added}
        return _select(
            _id("field", number, column, value),
            options | {value: FIELDS.get(value, options[UNREAD])},
            value,
            label,
            **look,
        )

    def heading(column: int) -> html.Th:
        unit = sheet.units.get(column) if column in sheet.fields else None
        return html.Th(
            [sheet.headings[column], html.Span(unit, className="unit") if unit else None]
        )

    head = [html.Tr([html.Td(control(c)) for c in shown]), html.Tr(list(map(heading, shown)))]
    body = [
        html.Tr([html.Td(cells[c][:60]) for c in shown]) for _, cells in sheet.rows[:SHOWN_ROWS]
    ]
    kinds = {str(kind): text for kind, text in KINDS.items()}
    kind = _select(
        _id("kind", number, 0, sheet.kind), kinds, sheet.kind, f"What {sheet.name} holds", w=230
    )
    size = html.Span(sheet_line(sheet).partition(": ")[2], className="help")
    return html.Section(
        [
            dmc.Group([html.H3(sheet.name), kind, size]),
            html.Div(html.Table([html.Thead(head), html.Tbody(body)]), tabIndex=0),
        ],
        className="chooser",
    )


def is_changed(control: dict[str, Any]) -> bool:
    return bool((control.get("value") or "").encode().hex() != control["id"]["was"])


def with_changes(choices: Choices, reading: Reading, controls: list[dict[str, Any]]) -> Choices:
    """The choices so far, and whatever the planner has changed in these controls."""
    tables = dict(choices.tables)
    for control in filter(is_changed, controls):
        about, value = control["id"], control.get("value") or ""
        sheet = reading.sheets[about["table"]]
        own = tables.get(sheet.name, TableChoices())
        if about["chooser"] == "answer":
            own = replace(own, answers=own.answers | {about["about"].replace(" ", "."): value})
        elif about["chooser"] == "kind":
            own = replace(own, kind=value or None)  # type: ignore[arg-type]
        elif value:
            fields = {
                h: name for h, name in own.fields.items() if name != value or name in REPEATABLE
            }
            heading = sheet.headings[int(about["about"])]
            own = replace(own, fields=fields | {heading: value * (value != UNREAD)})
        tables[sheet.name] = own
    return replace(choices, tables=tables)
