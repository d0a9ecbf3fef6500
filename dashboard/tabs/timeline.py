"""The Timeline tab, which shows each bus's trips as a row of bars.

Its time axis and its highlight are HTML, so that selecting a trip does not redraw the chart.
"""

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
    """Build the timeline: a time axis, a row for each bus, and a legend."""
    chart_margins = {"marginLeft": left_pixels(shown), "marginRight": RIGHT_PIXELS}
    axis = html.Div(_time_labels(shown), style=chart_margins)
    # `assets/selection.js` moves this highlight to the selected bus and trip.
    highlight = html.Div(
        html.Div(html.Div(id="timeline-trip"), style=chart_margins), id="timeline-row", hidden=True
    )
    names = html.Div(
        "\n".join(bus_names(shown)), className="names", style={"lineHeight": f"{ROW_PIXELS}px"}
    )
    chart = graph(timeline(shown), "timeline", style={"height": ROW_PIXELS * len(shown.shifts)})
    legend = [html.Span(name, className=name.lower()) for name in ("Deadhead", "Wait", "Bell")]
    return html.Div(
        [
            html.Div(axis, className="axis"),
            html.Div([highlight, names, chart], className="rows"),
            html.Div(legend, className="key"),
        ],
        className="timeline",
        tabIndex=0,
    )


def _time_labels(shown: ShownPlan) -> list[html.Span]:
    """Build the clock times along the timeline's axis, each placed at its share of the width."""
    start, end = time_range(shown)
    labels = []
    for tick in clock_ticks(start, end, MOST_TICKS):
        share = (tick - start) / (end - start)
        labels.append(html.Span(shown.preferences.time(tick), style={"left": f"{share:.3%}"}))
    return labels


clientside_callback(
    ClientsideFunction("selection", "markTimeline"),
    Output("timeline", "clickData"),
    Input("timeline", "figure"),
)
clientside_callback(ClientsideFunction("tabs", "selectPoint"), Input("timeline", "clickData"))
