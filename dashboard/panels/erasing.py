"""Erase one student for good: a row in the Data step, and the dialog that finds and confirms."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html, set_props

from dashboard.erasing import Child, erase_child, find_children
from dashboard.panels.controls import aria_label, data_row, row_button
from dashboard.panels.notices import notify
from dashboard.panels.view import refresh
from dashboard.state.forgetting import forget_students
from dashboard.state.session import prover, workspace
from solver.model.errors import InputError
from solver.model.student import grade_title
from solver.model.wording import counted, listed

MOST_CHILDREN_LISTED = 12
INTRODUCTION = (
    "This erases a student's name, ID, addresses, guardians and notes from every district, "
    "scenario, issued plan and history. Other students keep their stops, buses and times. To only "
    "take a student off the buses, use Remove student on their card."
)
OUT_OF_REACH = (
    "Files and papers that were already exported or printed, and backups.",
    "Your own roster files. If the next one still lists the student, they return as a new student.",
    "A home, guardian or stop that another student has too, and the public street map.",
)


def erasing_row() -> html.Div:
    """Build the sidebar's Privacy row, and its dialog."""
    button = row_button("Erase…", "a student", "open-erasing")
    row = data_row("Privacy", html.Span("Erase a student"), button)
    return html.Div([row, _dialog()], className="for-editors")


def _dialog() -> dmc.Modal:
    search_box = dmc.TextInput(
        id="erase-search",
        placeholder="Name, ID or address, even of a student who has left",
        size="xs",
        flex=1,
        autoComplete="off",
        **aria_label("Student to erase"),
    )
    find_button = dmc.Button("Find", id="find-to-erase", size="xs", variant="default")
    out_of_reach = html.Ul([html.Li(text) for text in OUT_OF_REACH], className="sentences")
    body = [
        dmc.Text(INTRODUCTION, size="sm"),
        dmc.Group([search_box, find_button], gap="xs"),
        dmc.CheckboxGroup([], id="to-erase", value=[], **aria_label("Students found")),
        dmc.Alert(out_of_reach, title="Erasing cannot reach", color="yellow", p="xs"),
        dmc.Text("You cannot undo it. A large district may take several minutes.", size="sm"),
        dmc.Button("Erase permanently", id="confirm-erase", color="red", size="xs", disabled=True),
    ]
    return dmc.Modal(
        dmc.Stack(body, gap="sm"),
        id="erase-dialog",
        title="Erase a student",
        size="lg",
        closeButtonProps={"aria-label": "Close"},
    )


@callback(Input("open-erasing", "n_clicks"), prevent_initial_call=True)
def open_erasing(_clicks: int) -> None:
    """Open the dialog with nobody chosen."""
    _reset_dialog(is_open=True)


def _reset_dialog(*, is_open: bool) -> None:
    set_props("erase-search", {"value": ""})
    set_props("to-erase", {"children": [], "value": []})
    set_props("erase-dialog", {"opened": is_open})


@callback(
    Output("to-erase", "children"),
    Output("to-erase", "value"),
    Input("find-to-erase", "n_clicks"),
    Input("erase-search", "n_submit"),
    State("erase-search", "value"),
    running=[(Output("find-to-erase", "loading"), True, False)],
    prevent_initial_call=True,
)
def list_children_to_erase(_clicks: int, _enters: int, query: str | None) -> tuple[Any, list[str]]:
    """List the children who match, each with a box to check."""
    children = find_children(workspace(), query or "")
    names = {entry.id: entry.name for entry in workspace().districts.entries().values()}
    rows: list[Any] = [_checkbox(child, names) for child in children[:MOST_CHILDREN_LISTED]]
    if not children:
        note = "No student in this workspace has ever had that name, ID or address."
    elif len(children) > len(rows):
        note = f"{len(children) - len(rows):,} more match. Type more of the name."
    else:
        note = "Check the student to erase. If several lines are the same child, check each."
    return dmc.Stack([html.Div(note, className="help", role="status"), *rows], gap="xs"), []


def _checkbox(child: Child, district_names: dict[int, str]) -> dmc.Checkbox:
    """Build a child's line, with enough to tell them from another of the same name."""
    latest = child.latest
    earlier_names = {record.name for record in child.records} - {latest.name, ""}
    facts = [
        f"ID {latest.id}" if latest.id else f"No ID, row {latest.row}",
        grade_title(latest.grade),
        latest.home.whole_address,
        f"also listed as {listed(sorted(earlier_names))}" if earlier_names else "",
        listed([name for number, name in district_names.items() if number in child.districts]),
    ]
    description = " · ".join(filter(None, facts))
    return dmc.Checkbox(value=latest.key, label=latest.title, description=description, size="sm")


@callback(
    Output("confirm-erase", "disabled"),
    Output("confirm-erase", "children"),
    Input("to-erase", "value"),
    prevent_initial_call=True,
)
def count_chosen(keys: list[str]) -> tuple[bool, str]:
    """Have the button say how many students it would erase."""
    return not keys, f"Erase {counted(len(keys), 'student') if keys else ''} permanently"


@callback(
    Input("confirm-erase", "n_clicks"),
    State("to-erase", "value"),
    running=[(Output("confirm-erase", "loading"), True, False)],
    prevent_initial_call=True,
)
def erase_chosen(_clicks: int, keys: list[str] | None) -> None:
    """Erase the checked students from the workspace, and from the server's memory."""
    if not keys:
        raise InputError("Check the student to erase.")

    def let_go() -> None:
        prover().stop()
        forget_students()

    erase_child(workspace(), keys, let_go)
    _reset_dialog(is_open=False)
    refresh()
    notify(f"{counted(len(keys), 'student was', 'students were')} erased.", "green")
