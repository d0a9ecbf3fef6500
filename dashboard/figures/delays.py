"""Each trip's chance of being late."""

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, plain
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.delays import Risk


def late_chances(shown: ShownPlan, risks: list[Risk]) -> go.Figure:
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
            plain(
                f"Bus {r.bus}, trip {r.trip.id}, {r.trip.title(shown.district)}: late "
                f"on {r.late:.0%} of days"
            )
            for r in risks
        ],
    )
    expected = sum(risk.late for risk in risks)
    return chart(
        [dots],
        f"Each trip's chance of being late: {expected:.1f} of {len(risks)} trips on an average day",
        xaxis=clock_axis(shown.preferences, min(times) - 300, max(times) + 300, 6),
        yaxis={"ticksuffix": "%", "range": [0, max(5, 110 * max(risk.late for risk in risks))]},
    )
