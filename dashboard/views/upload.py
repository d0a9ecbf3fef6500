"""Dropping files."""

import base64
from typing import Any

from dash import Input, Output, State, callback, dcc, html

from dashboard.session import workspace
from dashboard.views.header import switch_to
from dashboard.views.notices import sentence_list
from solver import InputError
from solver.files.reader import read_sources
from solver.files.tables import Source


def upload_box() -> html.Div:
    prompt = html.Button("Drop or choose schools and stops", className="drop")
    return html.Div([dcc.Upload(prompt, id="upload", multiple=True), html.Div(id="upload-result")])


@callback(
    Output("upload-result", "children"),
    Output("upload", "contents"),
    Input("upload", "contents"),
    State("upload", "filename"),
    prevent_initial_call=True,
)
def receive(contents: list[str], names: list[str]) -> tuple[Any, None]:
    sources = [
        Source(name, base64.b64decode(content.partition(",")[2]))
        for name, content in zip(names, contents, strict=True)
    ]
    try:
        district = read_sources(sources, "My district")
    except InputError as error:
        return sentence_list("Not loaded", error.problems, "red", mt=6), None
    switch_to(workspace().districts.add(district))
    return None, None
