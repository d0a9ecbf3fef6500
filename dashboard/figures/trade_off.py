"""Charts of what each larger fleet buys, against what it costs."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.figures.style import chart
from solver.evaluation.display import Display
from solver.model.scenario import TradeOffPoint
from solver.model.wording import counted, short_dollars
from solver.reports.palette import MAIN, SECOND


def ride_curve(points: Sequence[TradeOffPoint], display: Display) -> go.Figure:
    """Chart the average ride time against the yearly cost, with a point for each fleet size."""
    minutes = [point.average_ride_minutes for point in points]
    return _cost_curve(points, display, minutes, "{:.1f} min", "Average ride, in minutes", MAIN)


def lateness_curve(points: Sequence[TradeOffPoint], display: Display) -> go.Figure:
    """Chart the chance of a late trip against the yearly cost, with a point for each fleet size."""
    percents = [100 * point.late_share for point in points]
    title = "Chance that a trip is late (%)"
    return _cost_curve(points, display, percents, "{:.1f}%", title, SECOND)


def _cost_curve(
    points: Sequence[TradeOffPoint],
    display: Display,
    values: list[float],
    label_format: str,
    title: str,
    color: str,
) -> go.Figure:
    """Chart a measure, such as average ride time, against the yearly cost of several plans.

    `points` has a plan's figures for each fleet size, and `values` has the measure for each.
    `display` works out the cost, and `label_format` formats a value to show above its point.
    """
    costs = [display.yearly(point) for point in points]
    curve = go.Scatter(
        x=costs,
        y=values,
        mode="lines+markers+text",
        marker={"size": 13, "color": color},
        text=[label_format.format(value) for value in values],
        textposition="top center",
        cliponaxis=False,
        hovertemplate="Click to open this plan<extra></extra>",
    )
    tick_labels = [
        f"{short_dollars(cost)}<br>{counted(point.buses, 'bus', 'buses')}"
        for point, cost in zip(points, costs, strict=True)
    ]
    return chart(
        [curve],
        title,
        xaxis={
            "title_text": "Yearly cost",
            "ticklabelstandoff": 8,
            "tickvals": costs,
            "ticktext": tick_labels,
        },
        yaxis_range=[0, 1.2 * max(1, *values)],
    )
