"""The style that all charts share. Their text takes the theme's color from the style sheet."""

import html
from collections.abc import Sequence
from itertools import count
from typing import Any

import plotly.graph_objects as go

from dashboard.preferences import Preferences
from solver.reports.ticks import clock_ticks

FONT = "-apple-system, 'Segoe UI', Roboto, 'Noto Sans', 'Liberation Sans', sans-serif"
GRID_COLOR = "rgba(139, 148, 158, 0.22)"
TRANSPARENT = "rgba(0, 0, 0, 0)"


def escape_markup(text: str) -> str:
    """Escape a user's text for a chart label, which Plotly would otherwise read as HTML."""
    return html.escape(text, quote=False)


def chart(traces: list[Any], title: str = "", **layout: Any) -> go.Figure:
    """Build a Plotly figure in the dashboard's style. `layout` overrides or adds to that style."""
    axis = {"gridcolor": GRID_COLOR, "zeroline": False, "fixedrange": True, "automargin": True}
    axis_title = {"standoff": 6, "font": {"size": 11}}
    figure = go.Figure(traces, layout={"template": "none"})
    figure.update_layout(
        title={"text": title, "x": 0.02, "xanchor": "left", "font": {"size": 13, "weight": 600}},
        font={"family": FONT, "size": 11},
        paper_bgcolor=TRANSPARENT,
        plot_bgcolor=TRANSPARENT,
        margin={"l": 44, "r": 16, "t": 32, "b": 28},
        showlegend=False,
        hovermode="closest",
        xaxis={**axis, "showgrid": False, "title": axis_title},
        yaxis={**axis, "title": axis_title},
    )
    return figure.update_layout(**layout)


def clock_axis(
    preferences: Preferences, start_seconds: float, end_seconds: float, max_ticks: int
) -> dict[str, Any]:
    """Return the layout of an axis of seconds after midnight, labeled with clock times."""
    ticks = clock_ticks(start_seconds, end_seconds, max_ticks)
    return {
        "range": [start_seconds, end_seconds],
        "tickvals": ticks,
        "ticktext": [preferences.time(tick) for tick in ticks],
    }


def whole_tick_step(counts: Sequence[int]) -> int:
    """Return a whole step between an axis's ticks, so that none falls on a fraction of a bus.

    It is the smallest of 1, 2, 5, 10, 20… that covers the range of `counts` in five steps.
    """
    spread = max(counts, default=0) - min(counts, default=0)
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if 5 * step >= spread))
