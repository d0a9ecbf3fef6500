"""A row a bus: trips as bars, deadheads and waits between them, and bells as lines."""

from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import chart, clock_axis, plain
from dashboard.state.shown_plan import ShownPlan
from solver.model.plan import Trip
from solver.model.wording import counted, shortened
from solver.reports.palette import GRAY, PALE_SHARED, SHARED

ROW_PIXELS = 20
LEFT_PIXELS, RIGHT_PIXELS, LETTER_PIXELS, MOST_LETTERS = 64, 24, 6.4, 26
MARGIN_SECONDS = 240
REACH_SECONDS = 4 * 3600
"""How far from the bells it goes, so that a trip to a misplaced stop does not squash the rest."""
MOST_TICKS = 10
MOST_LABELS = 400
LETTERS_ACROSS = 160


def time_range(shown: ShownPlan) -> tuple[float, float]:
    start = min(bus.start for bus in shown.plan.buses)
    end = max(bus.end for bus in shown.plan.buses)
    bells = [shown.bell(school) for school in shown.district.served_in(shown.period)]
    start, end = max(start, min(bells) - REACH_SECONDS), min(end, max(bells) + REACH_SECONDS)
    return min(start, *bells) - MARGIN_SECONDS, max(end, *bells) + MARGIN_SECONDS


def bus_names(shown: ShownPlan) -> list[str]:
    """Each row's label, with the bus's type where the plan has several."""
    is_mixed = len(shown.scenario.plan.type_counts) > 1
    names = (f"Bus {bus.id}" + f" · {bus.type}" * is_mixed for bus in shown.plan.buses)
    return [shortened(" ".join(name.split()), MOST_LETTERS) for name in names]


def left_pixels(shown: ShownPlan) -> int:
    return max(LEFT_PIXELS, round(14 + LETTER_PIXELS * max(map(len, bus_names(shown)))))


def timeline(shown: ShownPlan) -> go.Figure:
    buses, (start, end) = shown.plan.buses, time_range(shown)
    by_color: dict[str, list[tuple[int, Trip]]] = {}
    days, deadheads = [], []
    for row, bus in enumerate(buses):
        days.append(((bus.trips[0].start, row), (bus.trips[-1].end, row)))
        deadheads.append(((bus.trips[-1].end, row), (bus.end, row)))
        for trip in bus.trips:
            by_color.setdefault(shown.color(trip), []).append((row, trip))
            deadheads.append(((trip.start - trip.deadhead.seconds, row), (trip.start, row)))
    bells = {shown.bell(school) for school in shown.district.served_in(shown.period)}
    return chart(
        [
            _lines(
                [((bell, -1), (bell, len(buses))) for bell in bells], "Bells", width=1, dash="dash"
            ),
            _lines(days, "Waits", width=1, dash="dot"),
            _lines(deadheads, "Deadheads", width=4),
            *(
                _bars(shown, color, trips, (end - start) / LETTERS_ACROSS)
                for color, trips in by_color.items()
            ),
            *_stripes(shown, by_color.get(SHARED, [])),
        ],
        height=max(10, ROW_PIXELS * len(buses)),
        barmode="overlay",
        margin={"l": left_pixels(shown), "r": RIGHT_PIXELS, "t": 0, "b": 0},
        xaxis={
            **clock_axis(shown.preferences, start, end, MOST_TICKS),
            "showticklabels": False,
            "showgrid": True,
            "automargin": False,
        },
        yaxis={"range": [len(buses) - 0.5, -0.5], "visible": False, "automargin": False},
    )


def trip_mark(shown: ShownPlan, trip_key: str) -> dict[str, float]:
    """Where a trip's bar is: its row in pixels, and its place as shares of the width."""
    (bus, trip), (start, end) = shown.trips[trip_key], time_range(shown)
    return {
        "top": ROW_PIXELS * [other.id for other in shown.plan.buses].index(bus.id),
        "height": ROW_PIXELS,
        "left": (trip.start - start) / (end - start),
        "width": (trip.end - trip.start) / (end - start),
    }


def _lines(segments: list[Any], name: str, **line: Any) -> go.Scatter:
    points = [point for ends in segments for point in (*ends, (None, None))]
    x, y = zip(*points, strict=True)
    return go.Scatter(
        x=x, y=y, name=name, mode="lines", line={"color": GRAY, **line}, hoverinfo="skip", zorder=-1
    )


def _stripes(shown: ShownPlan, trips: list[tuple[int, Trip]]) -> list[go.Bar]:
    """Under each shared trip, its schools' colors, each as long as its share of the students."""
    stripes = []
    for row, trip in trips:
        start = trip.start
        for part in trip.parts():
            length = (trip.end - trip.start) * part.students / max(1, trip.students)
            stripes.append((row, start, length, shown.colors[part.school]))
            start += length
    if not stripes:
        return []
    rows, starts, lengths, colors = zip(*stripes, strict=True)
    shape = {"orientation": "h", "width": 0.2, "offset": 0.22, "hoverinfo": "skip"}
    return [go.Bar(y=rows, base=starts, x=lengths, marker_color=colors, **shape)]


def _bars(
    shown: ShownPlan, color: str, trips: list[tuple[int, Trip]], letter_seconds: float
) -> go.Bar:
    names = [trip.title(shown.district) for _, trip in trips]
    labels = [
        plain(shortened(name, int((trip.end - trip.start) / letter_seconds)))
        for name, (_, trip) in zip(names, trips, strict=True)
    ]
    return go.Bar(
        orientation="h",
        y=[row for row, _ in trips],
        base=[trip.start for _, trip in trips],
        x=[trip.end - trip.start for _, trip in trips],
        width=0.74,
        marker={"color": PALE_SHARED if color == SHARED else color, "cornerradius": 3},
        customdata=[trip.key for _, trip in trips],
        text=labels if len(shown.trips) <= MOST_LABELS else None,
        textposition="inside",
        textangle=0,
        constraintext="none",
        insidetextanchor="start",
        textfont={"size": 10},
        hoverinfo="text",
        hovertext=[
            f"{plain(name)}: {counted(trip.students, 'student')}, {shown.hours(trip)}"
            for name, (_, trip) in zip(names, trips, strict=True)
        ],
    )
