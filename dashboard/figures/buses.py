"""How many buses: after each stage, as the search ran, and through the period."""

from collections.abc import Sequence

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, whole_step
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.measures import buses_on_road
from solver.model.district import PERIOD_NAMES
from solver.model.scenario import Milestone, Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import bound_label
from solver.reports.palette import GRAY, MAIN, PALETTE, SECOND


def buses_by_stage(scenario: Scenario, shown_stage: str) -> go.Figure:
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
        "Buses after each stage",
        yaxis={"range": [0, 1.2 * max(counts)], "dtick": whole_step([0, *counts])},
    )
    if bound := scenario.lower_bound:
        figure.add_hline(bound, line={"color": PALETTE[2], "dash": "dot", "width": 2}, opacity=1)
        figure.update_layout(
            xaxis_title_text=f"{bound_label(counts[-1], bound)}: {bound:,} (dotted)"
        )
    return figure


def falling_count(milestones: Sequence[Milestone], end_seconds: float) -> go.Figure:
    traces: list[go.Scatter] = []
    for (period, name), color in zip(PERIOD_NAMES.items(), (MAIN, SECOND), strict=True):
        if own := [milestone for milestone in milestones if milestone.period == period]:
            traces.append(
                go.Scatter(
                    x=[
                        *(milestone.seconds for milestone in own),
                        max(end_seconds, own[-1].seconds),
                    ],
                    y=[milestone.buses for milestone in (*own, own[-1])],
                    name=name.capitalize(),
                    mode="lines",
                    line={"shape": "hv", "color": color, "dash": "dash" if traces else "solid"},
                    hovertemplate="%{y} buses after %{x:.1f} s<extra></extra>",
                )
            )
    counts = [milestone.buses for milestone in milestones] or [1]
    return chart(
        traces,
        "Buses as the search ran",
        showlegend=len(traces) > 1,
        legend={"x": 1, "xanchor": "right", "y": 1, "orientation": "h"},
        xaxis={"title_text": "Seconds", "range": [0, end_seconds]},
        yaxis={
            "range": [min(counts) - 1, max(counts) + 1 + (max(counts) - min(counts)) / 4],
            "dtick": whole_step(counts),
        },
    )


def on_the_road(shown: ShownPlan) -> go.Figure:
    moments, counts = zip(*buses_on_road(shown.plan), strict=True)
    time = shown.preferences.time
    area = go.Scatter(
        x=moments,
        y=counts,
        mode="lines",
        line={"shape": "hv", "color": MAIN},
        fill="tozeroy",
        hoverinfo="text",
        hovertext=[f"{count} at {time(at)}" for at, count in zip(moments, counts, strict=True)],
    )
    peak = max(counts)
    return chart(
        [area],
        f"Buses on the road: {peak} at the peak, {time(moments[counts.index(peak)])}",
        xaxis=clock_axis(shown.preferences, moments[0], moments[-1], 5),
        yaxis={"rangemode": "tozero", "dtick": whole_step([0, peak])},
    )
