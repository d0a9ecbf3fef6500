"""The board's charts."""

import math
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from solver.evaluation.measures import buses_on_road, rides
from solver.model.wording import counted, short_dollars
from solver.reports.palette import ALERT, GRAY, MAIN
from solver.reports.report_data import ReportData
from solver.reports.svg import QUIET, RULE, line, outline, picture, tag, text
from solver.reports.ticks import clock_ticks

WIDTH, HEIGHT, TOP, FLOOR, SIDE, TYPE = 560, 330, 30, 275, 42, 18
MOST_COLUMNS = 12
FLEET_WIDTH, FLEET_HEIGHT, BUS_WIDTH, BUS_HEIGHT = 1200, 220, 54, 30
YELLOW = "#f5b700"


def ride_chart(data: ReportData) -> Markup:
    seconds, students = np.array(rides(data.scenario.rules, data.scenario.plan)).T
    minutes = np.round(seconds / 60, 2)
    step = 5 * max(1, math.ceil(minutes.max() / 5 / MOST_COLUMNS))
    totals = np.bincount(np.maximum(np.ceil(minutes / step) - 1, 0).astype(int), students)
    edges = [f"{step * edge:,}" for edge in range(len(totals) + 1)]
    return _columns(totals, edges, "Minutes on the bus")


def pickup_chart(data: ReportData) -> Markup:
    visits = [visit for _, trip in data.shown.trips() for visit in trip.visits]
    times = np.array([round(visit.arrive) for visit in visits])
    step = 900 * max(1, math.ceil(np.ptp(times) / 900 / (MOST_COLUMNS - 1)))
    first = times.min() // step
    totals = np.bincount(times // step - first, [visit.students for visit in visits])
    every = math.ceil(len(totals) / 4)
    edges = [
        data.display.time(float(step * (first + edge))) if edge % every == 0 else ""
        for edge in range(len(totals) + 1)
    ]
    return _columns(totals, edges, "Picked up" if data.period == "am" else "Dropped off")


def _columns(totals: np.ndarray, edges: Sequence[str], measured: str) -> Markup:
    """Shares of all students, in columns that stand between labeled edges."""
    pitch, parts = (WIDTH - 2 * SIDE) / len(totals), []
    for number, total in enumerate(totals.tolist()):
        height, left = (FLOOR - TOP) * total / float(totals.max()), SIDE + number * pitch
        share = total / totals.sum()
        label = "" if not total else f"{share:.0%}" if share >= 0.005 else "<1%"
        parts += [
            tag("rect", x=left + 2, y=FLOOR - height, width=pitch - 4, height=height, fill=MAIN),
            text(label, left + pitch / 2, FLOOR - height - 7, TYPE, font_weight=600),
        ]
    ticks = [(SIDE + number * pitch, edge) for number, edge in enumerate(edges)]
    return picture(WIDTH, HEIGHT, f"Students by: {measured}", *parts, *_axis(ticks, measured))


def _axis(ticks: Sequence[tuple[float, str]], measured: str) -> list[Markup]:
    return [
        line(f"M{SIDE} {FLOOR}H{WIDTH - SIDE}", GRAY, 1),
        *(line(f"M{x:.1f} {FLOOR}v5", GRAY, 1) for x, label in ticks if label),
        *(text(label, x, FLOOR + 23, TYPE, fill=QUIET) for x, label in ticks),
        text(measured, WIDTH / 2, HEIGHT - 6, TYPE, fill=QUIET),
    ]


def road_chart(data: ReportData) -> Markup:
    moments, counts = np.array(buses_on_road(data.scenario.plan.during(data.busiest))).T
    start, end, peak = moments[0], max(moments[-1], moments[0] + 1), max(counts.max(), 1)

    def across(moment: np.ndarray) -> np.ndarray:
        return np.asarray(SIDE + (WIDTH - 2 * SIDE) * (moment - start) / (end - start))

    heights = FLOOR - (FLOOR - TOP) * np.append(0, np.repeat(counts, 2)[:-1]) / peak
    steps = outline(np.column_stack([np.repeat(across(moments), 2), heights]))
    time = data.display.time
    ticks = [(float(across(np.array(at))), time(at)) for at in clock_ticks(start, end, 5)]
    busiest = f"{counted(int(counts.max()), 'bus', 'buses')} at {time(moments[counts.argmax()])}"
    return picture(
        WIDTH,
        HEIGHT,
        "Buses on the road",
        line(f"M{SIDE} {TOP}H{WIDTH - SIDE}", RULE, 1.5),
        tag("path", d=steps, fill="#d1e5f5", stroke=MAIN, stroke_width=1.5),
        text(f"The peak: {busiest}", SIDE, TOP - 9, TYPE, "start", font_weight=600),
        *_axis(ticks, "Time of day"),
    )


def trade_off_chart(data: ReportData) -> Markup:
    """Each fleet's average ride against its yearly cost."""
    points = data.scenario.trade_off
    costs = np.array([data.display.yearly(own) for own in points])
    minutes = np.array([own.average_ride_minutes for own in points])
    across = 2 * SIDE + (WIDTH - 4 * SIDE) * (costs - costs.min()) / (np.ptp(costs) or 1)
    heights = FLOOR - (FLOOR - TOP - 2 * TYPE) * minutes / (minutes.max() or 1)
    parts = [line(outline(np.column_stack([across, heights])), MAIN, 2.5)]
    for own, x, y in zip(points, across.tolist(), heights.tolist(), strict=True):
        parts += [
            line(f"M{x:.1f} {y:.1f}V{FLOOR}", RULE, 1.5),
            tag("circle", cx=x, cy=y, r=7.0, fill=MAIN),
            text(f"{own.average_ride_minutes:.1f} min", x, y - 14, TYPE, font_weight=600),
            text(counted(own.buses, "bus", "buses"), x, y - 16 - TYPE, TYPE - 2, fill=QUIET),
        ]
    ticks = list(zip(across.tolist(), map(short_dollars, costs.tolist()), strict=True))
    return picture(WIDTH, HEIGHT, "Average ride by cost", *parts, *_axis(ticks, "Cost a year"))


def fleet_picture(data: ReportData) -> tuple[Markup, str]:
    """A little bus for each real one, and a sentence that explains them."""
    ours = data.measures.buses
    theirs = data.baseline.plan.fleet if data.baseline else ours
    count = max(ours, theirs)
    scale, columns = max(
        (
            min(
                FLEET_WIDTH / (BUS_WIDTH * n),
                FLEET_HEIGHT / (BUS_HEIGHT * math.ceil(count / n)),
                2.6,
            ),
            n,
        )
        for n in range(1, count + 1)
    )
    columns = math.ceil(count / math.ceil(count / columns))  # no last row of one
    buses = [
        tag(
            "use",
            href="#bus",
            x=BUS_WIDTH * (number % columns),
            y=BUS_HEIGHT * (number // columns),
            fill=YELLOW if number < min(ours, theirs) else ALERT if number < ours else "#fff",
            stroke=GRAY if number >= ours else "none",
        )
        for number in range(count)
    ]
    bus = tag(
        "g",
        tag("path", d="M4 2h33q3 0 3 3v6h5q3 0 3 3v7H1V5q0-3 3-3z"),
        tag("path", d="M5 6h6v5H5zM14 6h6v5h-6zM23 6h6v5h-6zM32 6h5v5h-5z", fill="#fff"),
        *(tag("circle", cx=x, cy=21, r=3.5, fill=QUIET, stroke="none") for x in (11, 38)),
        id="bus",
    )
    change = "added" if ours > theirs else "no longer needed"
    told = (
        f"{'Orange' if ours > theirs else 'In outline'}: "
        f"{counted(abs(ours - theirs), 'bus', 'buses')} {change}." * (ours != theirs)
    )
    size = FLEET_WIDTH, math.ceil(BUS_HEIGHT * scale * math.ceil(count / columns))
    fleet = tag("g", *buses, transform=f"scale({scale:.3f})")
    return picture(*size, counted(ours, "bus", "buses"), tag("defs", bus), fleet), told
