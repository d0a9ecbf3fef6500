"""The Present page: the board's slides, and what they are set against."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
)

from dashboard.panels.controls import labeled
from dashboard.panels.export import start_printing
from dashboard.panels.notices import empty_state
from dashboard.panels.view import refresh
from dashboard.state.session import EARLIER_STAGE, Opened, View, baseline_of, shown_plan, workspace
from dashboard.state.urls import slides_url
from solver.reports.report_data import why_not_comparable

NO_BASELINE, MARKED = "0", "marked"
"""The second is a scenario as it was when it became the baseline, if it has changed since."""
SAVES = {"present-slides": "Save the slides", "present-board": "Board report"}


def present_page(_opened: Opened) -> list[Any]:
    bar = [
        dmc.Button("Full screen", id="full-screen", size="xs"),
        *(
            dmc.Button(label, id=name, size="xs", variant="default")
            for name, label in SAVES.items()
        ),
        html.Div(className="spacer"),
        dmc.Switch(id="show-stops", label="Show stops", size="xs", checked=False),
        dmc.Select(id="baseline", size="xs", w=250, allowDeselect=False, **labeled("Baseline")),
    ]
    return [
        dmc.Group(bar, gap="xs"),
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
    store = workspace()
    entries = store.scenarios.entries(opened["district"]).values()
    others = {str(e.id): e for e in entries if e.buses and e.id != opened["scenario"]}
    baseline, chosen = store.districts.baseline(opened["district"]), NO_BASELINE
    if baseline and baseline != store.scenarios.entry(opened["scenario"]):
        chosen = str(baseline.id) if baseline in others.values() else MARKED
        others[chosen] = baseline
    options = [{"value": key, "label": f"Against {entry.name}"} for key, entry in others.items()]
    return [{"value": NO_BASELINE, "label": "No baseline"}, *options], chosen, chosen


@callback(
    Input("baseline", "value"),
    State("offered-baseline", "data"),
    State("opened", "data"),
    prevent_initial_call=True,
)
def choose_baseline(chosen: str | None, offered: str, opened: Opened) -> None:
    if chosen in (None, offered, MARKED):
        return
    if chosen == NO_BASELINE:
        workspace().districts.clear_baseline(opened["district"])
    else:
        workspace().districts.mark_baseline(int(chosen or 0))
    refresh()


@callback(
    Output("slides-room", "children"),
    Output("present-note", "children"),
    *(Output(name, "disabled") for name in ("full-screen", *SAVES)),
    Input("view", "data"),
    Input("show-stops", "checked"),
)
def show_slides(view: View, show_stops: bool) -> tuple[Any, ...]:
    shown, baseline = shown_plan(view), baseline_of(view)
    if shown is None:
        return empty_state("Press Solve, and the board's slides appear here."), "", True, True, True
    if view["stage"]:
        return empty_state(EARLIER_STAGE), "", True, True, True
    notes = [
        "The arrow keys step through the slides.",
        why_not_comparable(shown.scenario, baseline)
        if baseline
        else "To show a saving, choose a baseline, or import today's plan on the Compare page.",
        "Stops are shown, so do not publish these slides or this report." * show_stops,
    ]
    address = slides_url(view, show_stops=show_stops)
    frame = html.Iframe(id="slides", src=address, title="Slides", allow="fullscreen", key=address)
    return frame, " ".join(notes), False, False, False


@callback(
    *(Input(name, "n_clicks") for name in SAVES),
    State("view", "data"),
    State("show-stops", "checked"),
    prevent_initial_call=True,
)
def save(_slides: int, _report: int, view: View, show_stops: bool) -> None:
    if ctx.triggered[0]["value"]:
        start_printing(str(ctx.triggered_id).removeprefix("present-"), view, show_stops=show_stops)


clientside_callback(ClientsideFunction("present", "fullScreen"), Input("full-screen", "n_clicks"))
clientside_callback(ClientsideFunction("present", "tellBound"), Input("bound", "data"))
