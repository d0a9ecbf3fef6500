"""A sweep's bus counts, with their spread over tries."""

from statistics import mean
from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import chart, whole_step
from solver.reports.palette import MAIN

ALPHA_PARTS = "full buses : in time : short trips"
GAMMA_PARTS = "fewer trips : shared buses : less driving"

Results = list[dict[str, Any]]


def _counts(results: Results) -> dict[tuple[str, str], list[int]]:
    counts: dict[tuple[str, str], list[int]] = {}
    for result in results:
        counts.setdefault((result["row"], result["column"]), []).append(result["buses"])
    return counts


def _label(counts: list[int]) -> str:
    return f"{min(counts)}–{max(counts)}" if len(set(counts)) > 1 else str(counts[0])


def weight_grid(alphas: list[str], gammas: list[str], results: Results) -> go.Figure:
    counts = _counts(results)
    cells = [[counts.get((alpha, gamma)) for gamma in gammas] for alpha in alphas]
    step = whole_step([count for own in counts.values() for count in own])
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
        colorbar={"thickness": 10, "outlinewidth": 0, "title": "Buses", "dtick": step},
        hovertemplate="%{y} and %{x}: %{text} buses<extra></extra>",
    )
    return chart(
        [heat],
        "Buses before the fleet search, from the fewest to the most in the tries",
        xaxis={"type": "category", "title_text": f"Then improving them: {GAMMA_PARTS}"},
        yaxis={
            "type": "category",
            "title_text": f"Building trips: {ALPHA_PARTS}",
            "autorange": "reversed",
            "showgrid": False,
        },
    )


def rule_curve(label: str, results: Results) -> go.Figure:
    counts = {float(value): own for (_, value), own in _counts(results).items()}
    curve = go.Scatter(
        x=list(counts),
        y=list(map(min, counts.values())),
        mode="lines+markers+text",
        marker={"size": 11, "color": MAIN},
        text=list(map(_label, counts.values())),
        textposition="top right",
        cliponaxis=False,
        error_y={
            "array": [max(own) - min(own) for own in counts.values()],
            "arrayminus": [0 for _ in counts],
            "color": MAIN,
        },
        hovertemplate="%{x}: %{text} buses<extra></extra>",
    )
    return chart(
        [curve],
        "The fewest buses found, with a bar up to the most in any try",
        xaxis_title_text=label,
        yaxis={
            "title_text": "Buses",
            "dtick": whole_step([n for own in counts.values() for n in own]),
        },
        margin_r=80,
    )
