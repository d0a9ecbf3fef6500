"""The Timeline tab. Its axis and its highlight are HTML, so a click redraws no chart."""

from dash import ClientsideFunction, Input, Output, clientside_callback, html

from dashboard.figures.timeline import (
    MOST_TICKS,
    RIGHT_PIXELS,
    ROW_PIXELS,
    bus_names,
    left_pixels,
    time_range,
    timeline,
)
from dashboard.panels.controls import graph
from dashboard.state.session import View
from dashboard.state.shown_plan import ShownPlan
from solver.reports.ticks import clock_ticks


def timeline_tab(shown: ShownPlan, _view: View) -> html.Div:
    start, end = time_range(shown)
    ticks = [
        html.Span(
            shown.preferences.time(tick), style={"left": f"{(tick - start) / (end - start):.3%}"}
        )
        for tick in clock_ticks(start, end, MOST_TICKS)
    ]
    names = "\n".join(bus_names(shown))
    inset = {"marginLeft": left_pixels(shown), "marginRight": RIGHT_PIXELS}
    rows = [
        html.Div(
            html.Div(html.Div(id="timeline-trip"), style=inset), id="timeline-row", hidden=True
        ),
        html.Div(names, className="names", style={"lineHeight": f"{ROW_PIXELS}px"}),
        graph(timeline(shown), "timeline", style={"height": ROW_PIXELS * len(shown.plan.buses)}),
    ]
    key = [html.Span(name, className=name.lower()) for name in ("Deadhead", "Wait", "Bell")]
    return html.Div(
        [
            html.Div(html.Div(ticks, style=inset), className="axis"),
            html.Div(rows, className="rows"),
            html.Div(key, className="key"),
        ],
        className="timeline",
        tabIndex=0,
    )


clientside_callback(
    ClientsideFunction("selection", "markTimeline"),
    Output("timeline", "clickData"),
    Input("timeline", "figure"),
)
clientside_callback(ClientsideFunction("tabs", "selectPoint"), Input("timeline", "clickData"))
