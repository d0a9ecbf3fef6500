"""The chart of each trip's chance of being late."""

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, escape_markup
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.delays import Risk

MARGIN_SECONDS = 300


def late_chance_chart(shown: ShownPlan, risks: list[Risk]) -> go.Figure:
    """Plot a dot for each trip: its chance of being late against the time it reaches its school."""
    times = [risk.trip.arrive for risk in risks]
    dots = go.Scatter(
        x=times,
        y=[100 * risk.late for risk in risks],
        mode="markers",
        cliponaxis=False,
        marker={
            "size": 8,
            "opacity": 0.8,
            "color": [shown.color(risk.trip) for risk in risks],
        },
        customdata=[risk.trip.key for risk in risks],
        hoverinfo="text",
        hovertext=[
            escape_markup(
                f"Bus {risk.bus}, trip {risk.trip.id}, {risk.trip.title(shown.district)}: late "
                f"on {risk.late:.0%} of days"
            )
            for risk in risks
        ],
    )
    expected_late = sum(risk.late for risk in risks)
    start, end = min(times) - MARGIN_SECONDS, max(times) + MARGIN_SECONDS
    return chart(
        [dots],
        f"Each trip's chance of being late ({expected_late:.1f} of {len(risks)} trips are late "
        "on an average day)",
        xaxis={**clock_axis(shown.preferences, start, end, 6), "ticklabelstandoff": 6},
        yaxis={"ticksuffix": "%", "range": [0, max(5, 110 * max(risk.late for risk in risks))]},
    )
