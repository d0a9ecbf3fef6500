"""A sweep's bus counts, with their spread over seeds."""

from statistics import mean
from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import chart
from solver.reports.palette import MAIN

Results = list[dict[str, Any]]


def _counts(results: Results) -> dict[tuple[str, str], list[int]]:
    counts: dict[tuple[str, str], list[int]] = {}
    for result in results:
        counts.setdefault((result["row"], result["column"]), []).append(result["buses"])
    return counts


def _label(counts: list[int]) -> str:
    return (
        f"{mean(counts):.1f} ({min(counts)}–{max(counts)})"
        if len(set(counts)) > 1
        else str(counts[0])
    )


def weight_grid(alphas: list[str], gammas: list[str], results: Results) -> go.Figure:
    counts = _counts(results)
    cells = [[counts.get((alpha, gamma)) for gamma in gammas] for alpha in alphas]
    heat = go.Heatmap(
        x=gammas,
        y=alphas,
        z=[[cell and mean(cell) for cell in row] for row in cells],
        text=[[_label(cell) if cell else "" for cell in row] for row in cells],
        texttemplate="%{text}",
        textfont={"size": 13, "color": "#0b0e11"},
        xgap=3,
        ygap=3,
        hoverongaps=False,
        colorscale=[[0, "#56b4e9"], [1, "#f3e9d2"]],
        colorbar={"thickness": 10, "outlinewidth": 0, "title": "Buses"},
        hovertemplate="α %{y}, γ %{x}: %{text} buses<extra></extra>",
    )
    return chart(
        [heat],
        "Buses after annealing: the mean over seeds, with the least and the most",
        xaxis={"type": "category", "title_text": "γ: trips, compatibility, time"},
        yaxis={
            "type": "category",
            "title_text": "α: seats, compatibility, time",
            "autorange": "reversed",
            "showgrid": False,
        },
    )


def rule_curve(label: str, results: Results) -> go.Figure:
    counts = {float(value): own for (_, value), own in _counts(results).items()}
    means = [mean(own) for own in counts.values()]
    curve = go.Scatter(
        x=list(counts),
        y=means,
        mode="lines+markers+text",
        marker={"size": 11, "color": MAIN},
        text=list(map(_label, counts.values())),
        textposition="top right",
        cliponaxis=False,
        error_y={
            "array": [max(own) - mean(own) for own in counts.values()],
            "arrayminus": [mean(own) - min(own) for own in counts.values()],
            "color": MAIN,
        },
        hovertemplate="%{x}: %{text} buses<extra></extra>",
    )
    return chart(
        [curve],
        "Buses: the mean over seeds, with the least and the most",
        xaxis_title_text=label,
        yaxis_title_text="Buses",
        margin_r=80,
    )
