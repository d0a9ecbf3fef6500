"""What all charts have in common. Their text takes the theme's color from the style sheet."""

import html
from collections.abc import Sequence
from itertools import count
from typing import Any

import plotly.graph_objects as go

from dashboard.preferences import Preferences
from solver.reports.ticks import clock_ticks

FONT = "-apple-system, 'Segoe UI', Roboto, 'Noto Sans', 'Liberation Sans', sans-serif"
GRID = "rgba(139, 148, 158, 0.22)"
CLEAR = "rgba(0, 0, 0, 0)"


def plain(text: str) -> str:
    """Users' text, for a label that Plotly would read as markup."""
    return html.escape(text, quote=False)


def chart(traces: list[Any], title: str = "", **layout: Any) -> go.Figure:
    axis = {"gridcolor": GRID, "zeroline": False, "fixedrange": True, "automargin": True}
    axis_title = {"standoff": 6, "font": {"size": 11}}
    figure = go.Figure(traces, layout={"template": "none"})
    figure.update_layout(
        title={"text": title, "x": 0.02, "xanchor": "left", "font": {"size": 13, "weight": 600}},
        font={"family": FONT, "size": 11},
        paper_bgcolor=CLEAR,
        plot_bgcolor=CLEAR,
        margin={"l": 44, "r": 16, "t": 32, "b": 28},
        showlegend=False,
        hovermode="closest",
        xaxis={**axis, "showgrid": False, "title": axis_title},
        yaxis={**axis, "title": axis_title},
    )
    return figure.update_layout(**layout)


def clock_axis(preferences: Preferences, start: float, end: float, most: int) -> dict[str, Any]:
    ticks = clock_ticks(start, end, most)
    return {
        "range": [start, end],
        "tickvals": ticks,
        "ticktext": list(map(preferences.time, ticks)),
    }


def whole_step(counts: Sequence[int]) -> int:
    """A step between an axis's marks that puts none of them at a part of a bus or a trip."""
    spread = max(counts, default=0) - min(counts, default=0)
    steps = (own * 10**power for power in count() for own in (1, 2, 5))
    return int(next(step for step in steps if 5 * step >= spread))
