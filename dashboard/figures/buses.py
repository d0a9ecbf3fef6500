"""Charts of the number of buses: after each stage, during the search, and by time of day."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, whole_tick_step
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.measures import buses_on_road
from solver.model.district import Period
from solver.model.scenario import Milestone, Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import bound_label
from solver.reports.palette import GRAY, MAIN, PALETTE, SECOND


def buses_by_stage(scenario: Scenario, shown_stage: str) -> go.Figure:
    """Draw a bar chart of the buses needed after each stage of a solve.

    The bar of `shown_stage` is highlighted, and a dotted line marks the lower bound, if any.
    """
    counts = [stage.plan.fleet for stage in scenario.stages]
    bars = go.Bar(
        x=[STAGE_LABELS[stage.name] for stage in scenario.stages],
        y=counts,
        text=counts,
        textposition="outside",
        cliponaxis=False,
        width=0.55,
        marker_color=[MAIN if stage.name == shown_stage else GRAY for stage in scenario.stages],
        hoverinfo="skip",
    )
    figure = chart(
        [bars],
        "Buses needed after each stage of the solver",
        yaxis={"range": [0, 1.2 * max(counts)], "dtick": whole_tick_step([0, *counts])},
    )
    if bound := scenario.lower_bound:
        figure.add_hline(bound, line={"color": PALETTE[2], "dash": "dot", "width": 2}, opacity=1)
        figure.update_layout(
            xaxis_title_text=f"{bound_label(counts[-1], bound)}: {bound:,} (dotted line)"
        )
    return figure


def buses_during_search_chart(
    milestones: Sequence[Milestone], end_seconds: float, titles: dict[Period, str]
) -> go.Figure:
    """Chart how the number of buses fell during a solve, with a line for morning and afternoon.

    Each milestone is a moment at which a count fell. The time axis ends at `end_seconds`.
    `titles` names the periods.
    """
    traces: list[go.Scatter] = []
    for (period, title), color in zip(titles.items(), (MAIN, SECOND), strict=True):
        steps = [milestone for milestone in milestones if milestone.period == period]
        if not steps:
            continue
        seconds = [milestone.seconds for milestone in steps]
        buses = [milestone.buses for milestone in steps]
        traces.append(
            go.Scatter(
                # The last count is repeated, so that its line runs to the end of the solve.
                x=[*seconds, max(end_seconds, seconds[-1])],
                y=[*buses, buses[-1]],
                name=title,
                mode="lines",
                line={"shape": "hv", "color": color, "dash": "dash" if traces else "solid"},
                hovertemplate="%{y} buses after %{x:.1f} seconds<extra></extra>",
            )
        )
    counts = [milestone.buses for milestone in milestones] or [1]
    return chart(
        traces,
        "Buses needed as the solver ran",
        showlegend=len(traces) > 1,
        legend={"x": 1, "xanchor": "right", "y": 1, "orientation": "h"},
        xaxis={"title_text": "Seconds", "range": [0, end_seconds]},
        yaxis={
            "range": [min(counts) - 1, max(counts) + 1 + (max(counts) - min(counts)) / 4],
            "dtick": whole_tick_step(counts),
        },
    )


def buses_on_road_chart(shown: ShownPlan) -> go.Figure:
    """Chart how many buses are on the road at each time in the morning or afternoon on screen."""
    times, counts = zip(*buses_on_road(shown.scenario.rules, shown.plan), strict=True)
    format_time = shown.preferences.time
    area = go.Scatter(
        x=times,
        y=counts,
        mode="lines",
        line={"shape": "hv", "color": MAIN},
        fill="tozeroy",
        hoverinfo="text",
        hovertext=[
            f"{count} on the road at {format_time(time)}"
            for time, count in zip(times, counts, strict=True)
        ],
    )
    peak = max(counts)
    peak_time = times[counts.index(peak)]
    return chart(
        [area],
        f"Buses on the road: a peak of {peak} at {format_time(peak_time)}",
        xaxis=clock_axis(shown.preferences, times[0], times[-1], 5),
        yaxis={"rangemode": "tozero", "dtick": whole_tick_step([0, peak])},
    )
