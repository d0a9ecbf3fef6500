"""The chart of how often each trip is on time."""

from statistics import fmean

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, escape_markup
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.delays import Risk, share_text
from solver.evaluation.on_time_figures import is_below_target
from solver.reports.palette import GRAY

MARGIN_SECONDS = 300
LEAST_PERCENTS_SHOWN = 5


def on_time_chart(shown: ShownPlan, risks: list[Risk], *, is_what_if: bool) -> go.Figure:
    """Plot how often each trip is on time against when it reaches its school, with the target.

    A trip below the target is a cross. `is_what_if` says that the planner has changed the traffic.
    """
    rules = shown.scenario.rules
    times = [risk.trip.arrive for risk in risks]
    shares = [1 - risk.late for risk in risks]
    dots = go.Scatter(
        x=times,
        y=[100 * share for share in shares],
        mode="markers",
        cliponaxis=False,
        marker={
            "size": 8,
            "opacity": 0.8,
            "color": [shown.color(risk.trip) for risk in risks],
            "symbol": ["x" if is_below_target(rules, share) else "circle" for share in shares],
        },
        customdata=[(risk.trip.key, shown.period) for risk in risks],
        hoverinfo="text",
        hovertext=[
            escape_markup(
                f"Bus {risk.bus}, trip {risk.trip.id}, {risk.trip.title(shown.district)}: on time "
                f"on {share_text(share)} of days"
            )
            for risk, share in zip(risks, shares, strict=True)
        ],
    )
    average = share_text(1 - fmean(risk.late for risk in risks))
    trip = shown.week.in_period("trip", shown.period)
    title = f"How often each {trip} is on time ({average} on average)"
    start, end = min(times) - MARGIN_SECONDS, max(times) + MARGIN_SECONDS
    lowest_percent = min(100 * min(shares), rules.on_time_percent or 100)
    percents_shown = max(LEAST_PERCENTS_SHOWN, 1.2 * (100 - lowest_percent))
    figure = chart(
        [dots],
        f"What if: {title[0].lower()}{title[1:]}" if is_what_if else title,
        xaxis={**clock_axis(shown.preferences, start, end, 6), "ticklabelstandoff": 6},
        yaxis={"ticksuffix": "%", "range": [max(0, 100 - percents_shown), 100]},
        margin_t=40,
    )
    if rules.on_time_percent:
        figure.add_hline(
            rules.on_time_percent,
            line={"color": GRAY, "width": 1.5, "dash": "dash"},
            annotation={"text": f"Target: {rules.on_time_percent:g}%"},
            annotation_position="bottom right",
        )
    return figure
