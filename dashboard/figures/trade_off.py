"""What each larger fleet buys, against what it costs."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.figures.style import chart
from solver.evaluation.display import Display
from solver.model.scenario import TradeOffPoint
from solver.model.wording import counted, short_dollars
from solver.reports.palette import MAIN, SECOND


def ride_curve(points: Sequence[TradeOffPoint], display: Display) -> go.Figure:
    minutes = [own.average_ride_minutes for own in points]
    return _curve(points, display, minutes, "{:.1f} min", "Average ride, in minutes", MAIN)


def lateness_curve(points: Sequence[TradeOffPoint], display: Display) -> go.Figure:
    percents = [100 * own.late_share for own in points]
    return _curve(points, display, percents, "{:.1f}%", "Chance that a trip is late, in %", SECOND)


def _curve(
    points: Sequence[TradeOffPoint],
    display: Display,
    values: list[float],
    form: str,
    title: str,
    color: str,
) -> go.Figure:
    costs = [display.yearly(own) for own in points]
    curve = go.Scatter(
        x=costs,
        y=values,
        mode="lines+markers+text",
        marker={"size": 13, "color": color},
        text=list(map(form.format, values)),
        textposition="top center",
        cliponaxis=False,
        hovertemplate="Click to open this plan<extra></extra>",
    )
    ticks = [
        f"{short_dollars(cost)}<br>{counted(own.buses, 'bus', 'buses')}"
        for own, cost in zip(points, costs, strict=True)
    ]
    return chart(
        [curve],
        title,
        xaxis={"title_text": "Cost a year", "tickvals": costs, "ticktext": ticks},
        yaxis_range=[0, 1.2 * max(1, *values)],
    )
