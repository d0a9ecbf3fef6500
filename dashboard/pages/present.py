"""The Present page: the slides for the school board, and the baseline plan they compare with."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    html,
)

from dashboard.panels.controls import aria_label, clicked_id
from dashboard.panels.export import start_printing
from dashboard.panels.notices import empty_state
from dashboard.panels.saving import split_progress
from dashboard.panels.view import refresh
from dashboard.state.session import (
    EARLIER_STAGE_MESSAGE,
    Opened,
    View,
    baseline_of,
    may_edit,
    shown_plan,
    workspace,
)
from dashboard.state.urls import slides_url
from solver.scenarios.saving_basis import why_not_comparable

NO_BASELINE = "0"
EARLIER_BASELINE = "marked"
"""The baseline's value in the list, if its scenario has changed since it became the baseline."""
DOWNLOAD_BUTTONS = {"present-slides": "Save the slides", "present-board": "Board report"}
"""Each button's label by its id. The id is "present-" followed by the kind of document."""


def present_page(_opened: Opened) -> list[Any]:
    """Build the page that presents the school board's slides. `show_slides` puts them in it."""
    download_buttons = [
        dmc.Button(label, id=button_id, size="xs", variant="default")
        for button_id, label in DOWNLOAD_BUTTONS.items()
    ]
    toolbar = [
        dmc.Button("Full screen", id="full-screen", size="xs"),
        *download_buttons,
        html.Div(className="spacer"),
        dmc.Switch(id="show-stops", label="Show stops", size="xs", checked=False),
        dmc.Select(id="baseline", size="xs", w=250, allowDeselect=False, **aria_label("Baseline")),
    ]
    return [
        dmc.Group(toolbar, gap="xs"),
        html.Div(id="slides-room", className="slides-room fills"),
        html.Div(id="present-note", className="help", role="status"),
        dcc.Store(id="offered-baseline"),
    ]


@callback(
    Output("baseline", "data"),
    Output("baseline", "value"),
    Output("offered-baseline", "data"),
    Input("opened", "data"),
)
def offer_baselines(opened: Opened) -> tuple[list[dict[str, str]], str, str]:
    """List the plans that the slides can compare the open one with, and select the current choice.

    That choice is the district's baseline. It is also stored, so that `choose_baseline` can tell it
    from a new choice.
    """
    store = workspace()
    other_plans = {
        str(entry.id): entry
        for entry in store.scenarios.entries(opened["district"]).values()
        if entry.buses and entry.id != opened["scenario"]
    }
    baseline = store.districts.baseline(opened["district"])
    selected = NO_BASELINE
    if baseline and baseline != store.scenarios.entry(opened["scenario"]):
        selected = str(baseline.id) if baseline in other_plans.values() else EARLIER_BASELINE
        other_plans[selected] = baseline
    options = [{"value": NO_BASELINE, "label": "No baseline"}]
    for value, entry in other_plans.items():
        options.append({"value": value, "label": f"Compare with {entry.name}"})
    return options, selected, selected


@callback(
    Input("baseline", "value"),
    State("offered-baseline", "data"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def choose_baseline(chosen: str | None, preselected: str, opened: Opened) -> None:
    """Set or clear the plan that the district's others are compared with, as the planner chose.

    `preselected` is the value that the list was drawn with, which is not a new choice.
    """
    if chosen is None or chosen in (preselected, EARLIER_BASELINE):
        return
    if chosen == NO_BASELINE:
        workspace().districts.clear_baseline(opened["district"])
    else:
        workspace().districts.mark_baseline(int(chosen or 0))
    refresh()


@callback(
    Output("slides-room", "children"),
    Output("present-note", "children"),
    Output("show-stops", "checked"),
    Output("show-stops", "disabled"),
    *(Output(button_id, "disabled") for button_id in ("full-screen", *DOWNLOAD_BUTTONS)),
    Input("view", "data"),
    Input("show-stops", "checked"),
)
def show_slides(view: View, show_stops: bool) -> tuple[Any, ...]:
    """Return the slides, the note under them, and the state of the switch and the three buttons.

    A message takes the slides' place if there is no plan, or if an earlier stage of it is open.
    """
    shown, baseline = shown_plan(view), baseline_of(view)
    if shown is None or view["stage"]:
        no_plan = "There is no plan yet."
        if may_edit():
            no_plan += " Press Solve to get slides for the school board."
        message = empty_state(no_plan if shown is None else EARLIER_STAGE_MESSAGE)
        return message, "", False, True, True, True, True
    notes = ["Use the arrow keys to move through the slides."]
    if baseline:
        notes.append(why_not_comparable(shown.week.scenario, baseline))
    elif may_edit():
        notes.append(
            "To show savings, choose a baseline plan to compare with, or import today's plan on "
            "the Compare page."
        )
    has_home_stops = any(stop.is_home for stop in shown.district.stops)
    if has_home_stops:
        show_stops = False
        notes.append("Stops cannot be shown, because some are students' homes.")
    elif show_stops:
        notes.append(
            "The stops may show student homes, so do not publish these slides or this report."
        )
    url = slides_url(view, show_stops=show_stops)
    frame = html.Iframe(id="slides", src=url, title="Slides", allow="fullscreen", key=url)
    note: list[Any] = [" ".join(notes)]
    if baseline and (marked := workspace().districts.baseline(view["district"])):
        note += split_progress(workspace().scenarios.entry(view["scenario"]), marked)
    return frame, note, show_stops, has_home_stops, False, False, False


@callback(
    *(Input(button_id, "n_clicks") for button_id in DOWNLOAD_BUTTONS),
    State("view", "data"),
    State("show-stops", "checked"),
    prevent_initial_call=True,
)
def download_document(
    _slides_clicks: int, _report_clicks: int, view: View, show_stops: bool
) -> None:
    """Start making the slides or the board report for download, whichever button was clicked."""
    if button_id := clicked_id():
        start_printing(button_id.removeprefix("present-"), view, show_stops=show_stops)


clientside_callback(ClientsideFunction("present", "fullScreen"), Input("full-screen", "n_clicks"))
clientside_callback(ClientsideFunction("present", "tellBound"), Input("bound", "data"))
