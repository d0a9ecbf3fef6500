"""Draw the charts in the board's report and slides, as SVG."""

import math
from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from solver.evaluation.measures import buses_on_road, rides
from solver.model.wording import counted
from solver.reports.palette import ALERT, GRAY, MAIN
from solver.reports.report_data import ReportData
from solver.reports.svg import GRIDLINE, MUTED, line, path_data, picture, tag, text, text_width
from solver.reports.ticks import clock_ticks

WIDTH, HEIGHT = 560, 330
PLOT_TOP, AXIS_Y, SIDE_MARGIN = 30, 275, 42
PLOT_WIDTH, PLOT_HEIGHT = WIDTH - 2 * SIDE_MARGIN, AXIS_Y - PLOT_TOP
FONT_SIZE = 18
MAX_COLUMNS = 12
QUARTER_HOUR_SECONDS = 900

FLEET_WIDTH, FLEET_HEIGHT = 1200, 220
COMPARED_FLEET_HEIGHT = 90
"""A comparison has more to say on its first page, which leaves less room for the buses."""
BUS_ICON_WIDTH, BUS_ICON_HEIGHT = 54, 30
MAX_ICON_SCALE = 2.6
BUS_YELLOW = "#f5b700"


def ride_chart(data: ReportData) -> Markup:
    """Draw a histogram of students by the length of their ride, over the whole plan."""
    seconds, students = np.array(rides(data.scenario.rules, data.scenario.plan)).T
    minutes = np.round(seconds / 60, 2)
    column_minutes = 5 * max(1, math.ceil(minutes.max() / 5 / MAX_COLUMNS))
    # A ride that is exactly on an edge belongs to the column below it.
    columns = np.maximum(np.ceil(minutes / column_minutes) - 1, 0).astype(int)
    totals = np.bincount(columns, students)
    edge_labels = [f"{column_minutes * edge:,}" for edge in range(len(totals) + 1)]
    return _histogram(totals, edge_labels, "Minutes on the bus")


def pickup_chart(data: ReportData) -> Markup:
    """Draw a histogram of students by pickup time, or by drop-off time if there is no morning."""
    visits = [visit for _, trip in data.shown_plan.trips() for visit in trip.visits]
    times = np.array([round(visit.arrive) for visit in visits])
    quarter_hours = max(1, math.ceil(np.ptp(times) / QUARTER_HOUR_SECONDS / (MAX_COLUMNS - 1)))
    column_seconds = QUARTER_HOUR_SECONDS * quarter_hours
    first_column = times.min() // column_seconds
    columns = times // column_seconds - first_column
    totals = np.bincount(columns, [visit.students for visit in visits])
    edges_per_label = math.ceil(len(totals) / 4)
    edge_labels = [""] * (len(totals) + 1)
    for edge in range(0, len(edge_labels), edges_per_label):
        edge_labels[edge] = data.display.time(float(column_seconds * (first_column + edge)))
    axis_title = "Pickup time" if data.shown_period == "am" else "Drop-off time"
    return _histogram(totals, edge_labels, axis_title)


def _histogram(totals: np.ndarray, edge_labels: Sequence[str], axis_title: str) -> Markup:
    """Draw a histogram of students as SVG, with each column labeled with its percentage.

    `totals` has the number of students in each bin. `edge_labels` name the bins' boundaries on the
    horizontal axis, so there is one more of them than there are bins.
    """
    column_width = PLOT_WIDTH / len(totals)
    elements = []
    for column, total in enumerate(totals.tolist()):
        height = PLOT_HEIGHT * total / float(totals.max())
        left, top = SIDE_MARGIN + column * column_width, AXIS_Y - height
        label = _share_label(total / totals.sum())
        elements += [
            tag("rect", x=left + 2, y=top, width=column_width - 4, height=height, fill=MAIN),
            text(label, left + column_width / 2, top - 7, FONT_SIZE, font_weight=600),
        ]
    ticks = [(SIDE_MARGIN + edge * column_width, label) for edge, label in enumerate(edge_labels)]
    description = f"Students by {axis_title.lower()}"
    return picture(WIDTH, HEIGHT, description, *elements, *_x_axis(ticks, axis_title))


def _share_label(share: float) -> str:
    """Format a share as a whole percentage: "<1%" if it rounds to 0, and "" if it is 0."""
    if not share:
        return ""
    return f"{share:.0%}" if share >= 0.005 else "<1%"


def _x_axis(ticks: Sequence[tuple[float, str]], title: str) -> list[Markup]:
    """Draw a chart's horizontal axis from (x, label) pairs. An empty label gets no tick mark."""
    axis = line(f"M{SIDE_MARGIN} {AXIS_Y}H{WIDTH - SIDE_MARGIN}", GRAY, 1)
    marks = [line(f"M{x:.1f} {AXIS_Y}v5", GRAY, 1) for x, label in ticks if label]
    labels = [text(label, x, AXIS_Y + 23, FONT_SIZE, fill=MUTED) for x, label in ticks]
    return [axis, *marks, *labels, text(title, WIDTH / 2, HEIGHT - 6, FONT_SIZE, fill=MUTED)]


def buses_on_road_chart(data: ReportData) -> Markup:
    """Chart the buses on the road over time, in whichever half of the day needs more of them."""
    busiest_plan = data.busiest_day.during(data.busiest_period)
    times, counts = np.array(buses_on_road(data.scenario.rules, busiest_plan)).T
    start, end = times[0], max(times[-1], times[0] + 1)
    time_text = data.display.time

    def x_of(seconds: np.ndarray) -> np.ndarray:
        """Convert times of day, in seconds after midnight, to x positions in the chart."""
        return np.asarray(SIDE_MARGIN + PLOT_WIDTH * (seconds - start) / (end - start))

    # Each time has two corners: the count just before it, and the count just after.
    corner_counts = np.append(0, np.repeat(counts, 2)[:-1])
    corner_ys = AXIS_Y - PLOT_HEIGHT * corner_counts / max(counts.max(), 1)
    steps = path_data(np.column_stack([np.repeat(x_of(times), 2), corner_ys]))
    ticks = [(float(x_of(np.array(tick))), time_text(tick)) for tick in clock_ticks(start, end, 5)]
    peak_buses = counted(int(counts.max()), "bus", "buses")
    peak = f"Peak: {peak_buses} at {time_text(times[counts.argmax()])}"
    return picture(
        WIDTH,
        HEIGHT,
        "Buses on the road",
        line(f"M{SIDE_MARGIN} {PLOT_TOP}H{WIDTH - SIDE_MARGIN}", GRIDLINE, 1.5),
        tag("path", d=steps, fill="#d1e5f5", stroke=MAIN, stroke_width=1.5),
        text(peak, SIDE_MARGIN, PLOT_TOP - 9, FONT_SIZE, "start", font_weight=600),
        *_x_axis(ticks, "Time of day"),
    )


def trade_off_chart(data: ReportData) -> Markup:
    """Draw a column for the average ride with each number of buses that was tried.

    The columns are evenly spaced, so that plans with nearly the same cost or size stay apart. If
    there are too many to label them all, every second or third is labeled.
    """
    points = data.scenario.trade_off
    column_width = PLOT_WIDTH / len(points)
    longest_minutes = max(point.average_ride_minutes for point in points) or 1
    label_width = text_width(f"{longest_minutes:.1f} min", FONT_SIZE)
    columns_per_label = math.ceil(label_width / column_width)
    elements, ticks = [], []
    for column, point in enumerate(points):
        height = PLOT_HEIGHT * point.average_ride_minutes / longest_minutes
        center, top = SIDE_MARGIN + (column + 0.5) * column_width, AXIS_Y - height
        left, width = center - 0.35 * column_width, 0.7 * column_width
        elements.append(tag("rect", x=left, y=top, width=width, height=height, fill=MAIN))
        if column % columns_per_label == 0:
            label = f"{point.average_ride_minutes:.1f} min"
            # A label that is wider than its column must clear the columns beside it.
            reach = columns_per_label // 2
            nearby = points[max(0, column - reach) : column + reach + 1]
            tallest = max(other.average_ride_minutes for other in nearby) / longest_minutes
            label_y = AXIS_Y - PLOT_HEIGHT * tallest - 7
            elements.append(text(label, center, label_y, FONT_SIZE, font_weight=600))
            ticks.append((center, f"{point.buses:,}"))
    description = "Average ride by number of buses"
    return picture(WIDTH, HEIGHT, description, *elements, *_x_axis(ticks, "Buses"))


def fleet_picture(data: ReportData) -> Markup:
    """Draw an icon for each of the plan's buses, for the school board.

    If the plan is compared with another, buses added are orange and buses saved are hollow.
    """
    plan_buses, baseline_buses = _bus_counts(data)
    icon_count = max(plan_buses, baseline_buses)
    scale, columns = _icon_layout(
        icon_count, COMPARED_FLEET_HEIGHT if data.baseline else FLEET_HEIGHT
    )
    icons = []
    for index in range(icon_count):
        if index >= plan_buses:
            fill, stroke = "#fff", GRAY
        elif index >= baseline_buses:
            fill, stroke = ALERT, "none"
        else:
            fill, stroke = BUS_YELLOW, "none"
        row, column = divmod(index, columns)
        x, y = BUS_ICON_WIDTH * column, BUS_ICON_HEIGHT * row
        icons.append(tag("use", href="#bus", x=x, y=y, fill=fill, stroke=stroke))
    return picture(
        FLEET_WIDTH,
        math.ceil(BUS_ICON_HEIGHT * scale * math.ceil(icon_count / columns)),
        counted(plan_buses, "bus", "buses"),
        tag("defs", _bus_icon()),
        tag("g", *icons, transform=f"scale({scale:.3f})"),
    )


def fleet_caption(data: ReportData) -> str:
    """Write the caption for the picture of bus icons: how many buses were added or saved, or ""."""
    plan_buses, baseline_buses = _bus_counts(data)
    difference = plan_buses - baseline_buses
    if difference > 0:
        return f"Orange shows the {counted(difference, 'bus', 'buses')} added."
    if difference < 0:
        return f"White shows the {counted(-difference, 'bus', 'buses')} no longer needed."
    return ""


def _bus_counts(data: ReportData) -> tuple[int, int]:
    """Return the number of buses in the plan, and in the plan that it is compared with.

    If there is none to compare with, both are the plan's own.
    """
    plan_buses = data.measures.buses
    return plan_buses, data.baseline.plan.fleet if data.baseline else plan_buses


def _icon_layout(icon_count: int, height: int) -> tuple[float, int]:
    """Return the scale and number of columns at which this many bus icons are largest and fit."""

    def scale_with(columns: int) -> float:
        """Return the largest scale at which the bus icons fit in this many columns."""
        rows = math.ceil(icon_count / columns)
        to_fit_width = FLEET_WIDTH / (BUS_ICON_WIDTH * columns)
        to_fit_height = height / (BUS_ICON_HEIGHT * rows)
        return min(to_fit_width, to_fit_height, MAX_ICON_SCALE)

    scale, columns = max((scale_with(columns), columns) for columns in range(1, icon_count + 1))
    # Even out the rows, so that the last one is not nearly empty.
    rows = math.ceil(icon_count / columns)
    return scale, math.ceil(icon_count / rows)


def _bus_icon() -> Markup:
    """Draw the shape of a bus, with the id "bus". Each use of it sets its own colors."""
    body = tag("path", d="M4 2h33q3 0 3 3v6h5q3 0 3 3v7H1V5q0-3 3-3z")
    windows = tag("path", d="M5 6h6v5H5zM14 6h6v5h-6zM23 6h6v5h-6zM32 6h5v5h-5z", fill="#fff")
    wheels = [tag("circle", cx=x, cy=21, r=3.5, fill=MUTED, stroke="none") for x in (11, 38)]
    return tag("g", body, windows, *wheels, id="bus")
