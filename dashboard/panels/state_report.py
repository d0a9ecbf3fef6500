"""The dialog that asks for the state report's count date, and starts making the report."""

from datetime import date

import dash_mantine_components as dmc
from dash import ALL, Input, State, callback, set_props

from dashboard.counted_plan import counted_plan
from dashboard.panels.controls import clicked_id
from dashboard.panels.export import follow_printing
from dashboard.preferences import Preferences
from dashboard.state.session import View, plan_to_print, service
from solver.evaluation.count_date import USUAL_DISTANCES, CountDate
from solver.model.errors import InputError
from solver.reports.documents import DOCUMENTS
from solver.reports.report_data import ReportData


def state_report_dialog() -> dmc.Modal:
    """Build the dialog that the Export menu's State report opens."""
    buttons = [
        dmc.Button("Workbook (.xlsx)", id={"state-report": "state-workbook"}, variant="default"),
        dmc.Button("Report (.pdf)", id={"state-report": "state"}),
    ]
    contents = [
        dmc.Text(
            "Each vehicle's yearly miles with and without students, and riders by school and by "
            "distance from it. It names no student or home.",
            size="sm",
        ),
        dmc.TextInput(
            id="count-date",
            label="Count date",
            description="The report uses the plan in service on this date.",
            inputProps={"type": "date"},
        ),
        dmc.TextInput(id="count-distances", label="Distances from school", value=USUAL_DISTANCES),
        dmc.Checkbox(id="count-on-screen", label='Use the plan on screen, and mark it "Draft"'),
        dmc.Text(id="count-problem", c="red", size="sm"),
        dmc.Group(buttons, justify="flex-end"),
    ]
    return dmc.Modal(
        dmc.Stack(contents, gap="sm"),
        id="state-report-dialog",
        title="State report",
        closeButtonProps={"aria-label": "Close"},
    )


@callback(
    Input("export-state", "n_clicks"),
    State("count-date", "value"),
    State("view", "data"),
    prevent_initial_call=True,
)
def open_dialog(_clicks: int, typed_date: str | None, view: View) -> None:
    """Open the dialog, on today's date unless one was chosen before."""
    unit = "miles" if Preferences(**view["preferences"]).distance_unit == "miles" else "kilometers"
    set_props("count-date", {"value": typed_date or service().today().isoformat()})
    set_props("count-distances", {"description": f"In {unit}. Riders are counted between these."})
    set_props("count-on-screen", {"checked": False})
    set_props("count-problem", {"children": ""})
    set_props("state-report-dialog", {"opened": True})


@callback(
    Input({"state-report": ALL}, "n_clicks"),
    State("count-date", "value"),
    State("count-distances", "value"),
    State("count-on-screen", "checked"),
    State("view", "data"),
    prevent_initial_call=True,
)
def make_report(
    _clicks: list[int], typed_date: str | None, distances: str, is_draft: bool, view: View
) -> None:
    """Start making the report or its workbook, or say in the dialog why it cannot be made."""
    if not (button := clicked_id()):
        return
    display = Preferences(**view["preferences"])
    try:
        count = CountDate.typed(_date_of(typed_date), distances)
        if is_draft:
            data = ReportData(plan_to_print(view), display, count_date=count)
        else:
            data = counted_plan(service(), view["district"], count, display)
    except InputError as error:
        set_props("count-problem", {"children": str(error)})
        return
    document = DOCUMENTS[button["state-report"]]
    stem = f"{data.district.name} state report {count.day}"
    set_props("state-report-dialog", {"opened": False})
    follow_printing(view, document, data, stem)


def _date_of(text: str | None) -> date:
    try:
        return date.fromisoformat(text or "")
    except ValueError:
        raise InputError("Choose the count date.") from None
