"""A table's first rows, with a chooser over each column."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.panels.controls import labelled
from solver.io.reading import Choices, sheets_of
from solver.io.reading.choices import FIELDS
from solver.io.reading.sheets import Sheet
from solver.io.tables import Table
from solver.model.errors import InputError

KINDS = {
    "schools": "Schools",
    "stops": "Stops",
    "roster": "A roster: one student a row",
    "other": "Leave it out",
}
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_TABLES = 3, 80, 12
UNUSED = "unused"


def chooser(sheets: Sequence[Sheet]) -> list[html.Section]:
    return [_table(number, sheet) for number, sheet in enumerate(sheets[:SHOWN_TABLES])]


def _select(
    part: str, table: int, column: int, options: dict[str, str], value: str, label: str
) -> dmc.Select:
    return dmc.Select(
        id={"chooser": part, "table": table, "column": column},
        value=value,
        size="xs",
        data=[{"value": key, "label": text} for key, text in options.items()],
        allowDeselect=False,
        searchable=True,
        className="unused" if value == UNUSED else "",
        **labelled(label),
    )


def _table(number: int, sheet: Sheet) -> html.Section:
    fields = {column: name for name, column in sheet.columns.items()}
    shown = range(min(len(sheet.headings), SHOWN_COLUMNS))
    selects = [
        _select(
            "field",
            number,
            c,
            {UNUSED: "Not used", **FIELDS},
            fields.get(c, UNUSED),
            f"{sheet.table.name}: {sheet.headings[c]}",
        )
        for c in shown
    ]
    head = [
        html.Tr([html.Td(select) for select in selects]),
        html.Tr([html.Th(sheet.headings[c]) for c in shown]),
    ]
    body = [
        html.Tr([html.Td(cells[c][:60] if c < len(cells) else "") for c in shown])
        for _, cells in sheet.rows[:SHOWN_ROWS]
    ]
    kind = _select("kind", number, 0, KINDS, sheet.kind, f"What {sheet.table.name} holds")
    return html.Section(
        [
            dmc.Group([html.H3(sheet.table.name), kind]),
            html.Div(html.Table([html.Thead(head), html.Tbody(body)]), tabIndex=0),
        ],
        className="chooser",
    )


def read_chooser(
    tables: Sequence[Table], controls: list[dict[str, Any]], *, skip_bad_rows: bool
) -> Choices:
    """Every field of a shown table is settled: by its column, or as unread."""
    sheets = sheets_of(tables, Choices())
    kinds = {}
    columns: dict[str, str] = {}
    for control in sorted(controls, key=lambda control: control["id"]["chooser"] != "kind"):
        sheet, value = sheets[control["id"]["table"]], control["value"]
        name = sheet.table.name
        if control["id"]["chooser"] == "kind":
            kinds[name] = value
            hidden = {field for field, column in sheet.columns.items() if column >= SHOWN_COLUMNS}
            columns |= {f"{name}:{field}": "" for field in FIELDS if field not in hidden}
        elif value != UNUSED:
            key = f"{name}:{_as_own(value) if kinds[name] == 'schools' else value}"
            if columns.get(key):
                raise InputError(
                    f'{name}: two columns are chosen as "{FIELDS[value]}". Choose one.'
                )
            columns[key] = sheet.headings[control["id"]["column"]]
    return Choices(columns, kinds, skip_bad_rows=skip_bad_rows)


def _as_own(field: str) -> str:
    """In a table of schools, the school's name and place are the row's own."""
    return "id" if field == "school" else field.removeprefix("school_")
