"""The Timeline tab. Its axis and its highlight are HTML, so a click redraws no chart."""

from typing import Any

from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html

from dashboard.figures.showing import Showing
from dashboard.figures.style import clock_ticks
from dashboard.figures.timeline import (
    LEFT_PIXELS,
    MOST_TICKS,
    RIGHT_PIXELS,
    ROW_PIXELS,
    time_range,
    timeline,
)
from dashboard.session import View, showing
from dashboard.views.controls import graph
from dashboard.views.selection import Selection, selected_trip

INSET = {"marginLeft": LEFT_PIXELS, "marginRight": RIGHT_PIXELS}


def timeline_tab(shown: Showing, _view: View) -> html.Div:
    start, end = time_range(shown)
    ticks = [
        html.Span(
            shown.preferences.time(tick), style={"left": f"{(tick - start) / (end - start):.3%}"}
        )
        for tick in clock_ticks(start, end, MOST_TICKS)
    ]
    names = "\n".join(f"Bus {bus.id}" for bus in shown.plan.buses)
    rows = [
        html.Div(
            html.Div(html.Div(id="timeline-trip"), style=INSET), id="timeline-row", hidden=True
        ),
        html.Div(names, className="names", style={"lineHeight": f"{ROW_PIXELS}px"}),
        graph(timeline(shown), "timeline", style={"height": ROW_PIXELS * len(shown.plan.buses)}),
    ]
    key = [html.Span(name, className=name.lower()) for name in ("Deadhead", "Wait", "Bell")]
    return html.Div(
        [
            html.Div(html.Div(ticks, style=INSET), className="axis"),
            html.Div(rows, className="rows"),
            html.Div(key, className="key"),
            dcc.Store(id="timeline-mark"),
        ],
        className="timeline",
        tabIndex=0,
    )


@callback(Output("timeline-mark", "data"), Input("selection", "data"), State("view", "data"))
def locate(selection: Selection, view: View) -> dict[str, Any] | None:
    shown = showing(view)
    trip_id = selected_trip(shown, selection)
    if not shown or not trip_id:
        return None
    (bus, trip), (start, end) = shown.trips[trip_id], time_range(shown)
    return {
        "top": ROW_PIXELS * [other.id for other in shown.plan.buses].index(bus.id),
        "height": ROW_PIXELS,
        "left": (trip.start - start) / (end - start),
        "width": (trip.end - trip.start) / (end - start),
    }


clientside_callback(ClientsideFunction("tabs", "markTimeline"), Input("timeline-mark", "data"))
clientside_callback(ClientsideFunction("tabs", "selectBar"), Input("timeline", "clickData"))
