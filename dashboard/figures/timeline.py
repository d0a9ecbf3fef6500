"""The timeline: a row for each bus, with trips as bars and deadheads, waits and bells as lines."""

from itertools import chain
from typing import Any

import plotly.graph_objects as go
from plotly.colors import find_intermediate_color, hex_to_rgb, label_rgb

from dashboard.figures.style import chart, clock_axis, escape_markup
from dashboard.figures.vehicle_lines import direction_title
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.vehicle_day import Leg
from solver.model.plan import Bus
from solver.model.wording import counted, shortened
from solver.reports.palette import GRAY, PALE_SHARED, SHARED

ROW_PIXELS = 20
MIN_LEFT_PIXELS = 64
RIGHT_PIXELS = 24
LETTER_PIXELS = 6.4
"""The average width of a letter in a row's label."""
MAX_LABEL_LETTERS = 26
MARGIN_SECONDS = 240
MAX_SECONDS_FROM_BELLS = 4 * 3600
"""The axis ends this far from the bells, so that a trip to a misplaced stop squashes no others."""
MOST_TICKS = 10
MAX_LABELED_TRIPS = 400
"""With more trips than this, the bars have no text on them."""
LETTERS_ACROSS = 160
"""About how many letters of the bars' labels fit across the chart."""
LETTERS_ACROSS_DAY = 120
"""The same for a whole day, whose bars are so short that a label must not overrun one."""

Segment = tuple[tuple[float, int], tuple[float, int]]
"""A straight line between two points, each of which is a time and a row."""


def time_range(shown: ShownPlan) -> tuple[float, float]:
    """Return the start and end of the timeline's axis, in seconds after midnight.

    It covers every bell, and every bus's driving within `MAX_SECONDS_FROM_BELLS` of the bells.
    """
    bells, buses = _bells(shown), _buses(shown)
    start = max(min(bus.start for bus in buses), min(bells) - MAX_SECONDS_FROM_BELLS)
    end = min(max(bus.end for bus in buses), max(bells) + MAX_SECONDS_FROM_BELLS)
    return min(start, *bells) - MARGIN_SECONDS, max(end, *bells) + MARGIN_SECONDS


def _buses(shown: ShownPlan) -> tuple[Bus, ...]:
    return (shown.scenario.plan if shown.is_whole_day else shown.plan).buses


def _bells(shown: ShownPlan) -> set[float]:
    """Return the times of the bells that the trips on the timeline serve."""
    periods = shown.scenario.plan.periods if shown.is_whole_day else (shown.period,)
    return {
        school.shown_bell(period) or 0
        for period in periods
        for school in shown.district.served_in(period)
    }


def bus_names(shown: ShownPlan) -> list[str]:
    """Return each row's label: the bus, its type if the plan has several, and any aide."""
    has_several_types = len(shown.week.scenario.plan.type_counts) > 1
    labels = []
    for number, shifts in shown.shifts.items():
        buses = [leg.bus for shift in shifts for leg in shift]
        label = f"Bus {number} · {buses[0].type}" if has_several_types else f"Bus {number}"
        label = shortened(" ".join(label.split()), MAX_LABEL_LETTERS)
        labels.append(f"{label} · Aide" if any(bus.aide for bus in buses) else label)
    return labels


def left_pixels(shown: ShownPlan) -> int:
    """Return the width of the timeline's left margin, which must fit the longest row label."""
    longest_label = max(len(label) for label in bus_names(shown))
    return max(MIN_LEFT_PIXELS, round(14 + LETTER_PIXELS * longest_label))


def timeline(shown: ShownPlan) -> go.Figure:
    """Draw the period on screen, or a whole day with midday trips, with a row for each bus."""
    row_count = len(shown.shifts)
    start, end = time_range(shown)
    legs_by_color: dict[str, list[tuple[int, Leg]]] = {}
    # One dotted line runs behind all of a shift's trips, and shows wherever the bus waits.
    wait_lines: list[Segment] = []
    deadhead_lines: list[Segment] = []
    for row, shifts in enumerate(shown.shifts.values()):
        for shift in shifts:
            wait_lines.append(((shift[0].drive.leaves, row), (shift[-1].trip.end, row)))
        for leg in chain.from_iterable(shifts):
            legs_by_color.setdefault(shown.color(leg.trip), []).append((row, leg))
            deadhead_lines.append(((leg.drive.leaves, row), (leg.drive.arrives, row)))
            if leg.to_yard:
                deadhead_lines.append(
                    ((leg.trip.end, row), (leg.trip.end + leg.to_yard.seconds, row))
                )
    bell_lines = [((bell, -1), (bell, row_count)) for bell in _bells(shown)]
    seconds_per_letter = (end - start) / (
        LETTERS_ACROSS_DAY if shown.is_whole_day else LETTERS_ACROSS
    )
    trip_bars = [
        _trip_bars(shown, color, legs, seconds_per_letter) for color, legs in legs_by_color.items()
    ]
    return chart(
        [
            _gray_lines(bell_lines, "Bells", width=1, dash="dash"),
            _gray_lines(wait_lines, "Waits", width=1, dash="dot"),
            _gray_lines(deadhead_lines, "Deadheads", width=4),
            *trip_bars,
            *_school_stripes(shown, legs_by_color.get(SHARED, [])),
        ],
        height=max(10, ROW_PIXELS * row_count),
        barmode="overlay",
        margin={"l": left_pixels(shown), "r": RIGHT_PIXELS, "t": 0, "b": 0},
        xaxis={
            **clock_axis(shown.preferences, start, end, MOST_TICKS),
            "showticklabels": False,
            "showgrid": True,
            "automargin": False,
        },
        yaxis={"range": [row_count - 0.5, -0.5], "visible": False, "automargin": False},
    )


def trip_bar_box(shown: ShownPlan, trip_key: str) -> dict[str, float]:
    """Return where a trip's bar is on the timeline, so that the page can highlight it.

    "top" and "height" are in pixels. "left" and "width" are fractions of the time axis.
    """
    bus, trip = shown.trips[trip_key]
    start, end = time_range(shown)
    row = list(shown.shifts).index(bus.id)
    return {
        "top": ROW_PIXELS * row,
        "height": ROW_PIXELS,
        "left": (trip.start - start) / (end - start),
        "width": (trip.end - trip.start) / (end - start),
    }


def _gray_lines(segments: list[Segment], name: str, **line_style: Any) -> go.Scatter:
    """Draw separate line segments as one gray trace, behind the bars."""
    gap = (None, None)
    points = [point for start, end in segments for point in (start, end, gap)]
    x, y = zip(*points, strict=True)
    return go.Scatter(
        x=x,
        y=y,
        name=name,
        mode="lines",
        line={"color": GRAY, **line_style},
        hoverinfo="skip",
        zorder=-1,
    )


def _school_stripes(shown: ShownPlan, shared_legs: list[tuple[int, Leg]]) -> list[go.Bar]:
    """Draw a stripe under each trip that several schools share, given with its row.

    Each school's color takes as much of the stripe as its share of the trip's students.
    """
    stripes = []
    for row, leg in shared_legs:
        trip = leg.trip
        start = trip.start
        for part in trip.parts():
            length = (trip.end - trip.start) * part.students / max(1, trip.students)
            stripes.append((row, start, length, shown.colors[part.school]))
            start += length
    if not stripes:
        return []
    rows, starts, lengths, colors = zip(*stripes, strict=True)
    style = {"orientation": "h", "width": 0.2, "offset": 0.22, "hoverinfo": "skip"}
    return [go.Bar(y=rows, base=starts, x=lengths, marker_color=colors, **style)]


def _trip_bars(
    shown: ShownPlan, color: str, rows_and_legs: list[tuple[int, Leg]], seconds_per_letter: float
) -> go.Bar:
    """Draw trips as timeline bars of one color, each labeled with its school's name.

    Each trip comes with its bus's row. A name is shortened to fit its bar, where one letter takes
    up `seconds_per_letter` of the time axis. A trip in the period that is not on the map is paler.
    """
    legs, time_text = [leg for _, leg in rows_and_legs], shown.preferences.time
    trips = [leg.trip for leg in legs]
    names = [direction_title(shown, leg.bus, leg.trip) for leg in legs]
    labels = [
        escape_markup(
            shortened(trip.title(shown.district), int((trip.end - trip.start) / seconds_per_letter))
        )
        for trip in trips
    ]
    fill = PALE_SHARED if color == SHARED else color
    # Mixing with white, unlike transparency, keeps dark labels readable in the dark theme.
    pale_fill = label_rgb(find_intermediate_color(hex_to_rgb(fill), (255, 255, 255), 0.6))
    return go.Bar(
        orientation="h",
        y=[row for row, _ in rows_and_legs],
        base=[trip.start for trip in trips],
        x=[trip.end - trip.start for trip in trips],
        width=0.74,
        marker={
            "color": [fill if leg.bus.period == shown.period else pale_fill for leg in legs],
            "cornerradius": 3,
        },
        customdata=[(leg.trip.key, leg.bus.period) for leg in legs],
        text=labels if len(shown.trips) <= MAX_LABELED_TRIPS else None,
        textposition="inside",
        textangle=0,
        constraintext="none",
        insidetextanchor="start",
        textfont={"size": 10},
        hoverinfo="text",
        hovertext=[
            f"{escape_markup(name)}: {counted(trip.students, 'student')}, {shown.hours_text(trip)}"
            + (f", leaves school at {time_text(trip.depart)}" if bus.period == "pm" else "")
            for name, (bus, trip, *_) in zip(names, legs, strict=True)
        ],
    )
