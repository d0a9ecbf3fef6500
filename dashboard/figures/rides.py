"""Charts of how long students ride, and of how full the buses are."""

import math

import numpy as np
import plotly.graph_objects as go

from dashboard.figures.style import chart, whole_tick_step
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.measures import measure, rides
from solver.reports.palette import ALERT, MAIN

MAX_BARS = 24


def ride_times(shown: ShownPlan) -> go.Figure:
    """Draw a histogram of students by ride time, with a line at the longest ride allowed.

    If schools or stops have different limits, the line is at the highest.
    """
    rules = shown.scenario.rules
    seconds, students = np.array(rides(rules, shown.plan)).T
    limits = {rules.ride_limit_seconds(school) / 60 for school in shown.district.served_schools}
    limits |= {stop.max_ride_minutes for stop in shown.district.stops if stop.max_ride_minutes}
    average_minutes = measure(rules, shown.plan).average_ride_minutes
    subject = shown.week.in_period("rides", shown.period).capitalize()
    return _histogram(
        values=seconds / 60,
        weights=students,
        limit=max(limits),
        limit_label="Ride limit: {:g} min" if len(limits) == 1 else "Longest limit: {:g} min",
        title=f"{subject}: {average_minutes:.0f} minutes on average",
        axis_title="Minutes on the bus",
        plural_noun="students",
    )


def seats_used(shown: ShownPlan) -> go.Figure:
    """Draw a histogram of trips by how full the bus is.

    It counts students if all buses are one size and every student takes one seat. Otherwise it
    shows the percentage of each bus's seats.
    """
    loads = [
        (trip.students, trip.load(shown.district).seats, bus.seats)
        for bus, trip in shown.plan.trips()
    ]
    students, seats_taken, bus_seats = np.array(loads).T
    if np.ptp(bus_seats) or np.any(students != seats_taken):
        percents = 100 * seats_taken / np.maximum(bus_seats, 1)
        return _histogram(
            values=percents,
            weights=np.ones(len(percents)),
            limit=100,
            limit_label="{:g}% full",
            title=f"Seats filled per trip: {percents.mean():.0f}% on average",
            axis_title="% of the bus's seats",
            plural_noun="trips",
        )
    return _histogram(
        values=students,
        weights=np.ones(len(students)),
        limit=bus_seats[0],
        limit_label="{:g} seats",
        title=f"Seats filled per trip: {students.mean():.0f} on average",
        axis_title="Students on the trip",
        plural_noun="trips",
    )


def _histogram(
    *,
    values: np.ndarray,
    weights: np.ndarray,
    limit: float,
    limit_label: str,
    title: str,
    axis_title: str,
    plural_noun: str,
) -> go.Figure:
    """Draw a histogram of weighted values, with a dashed line at a limit and red bars beyond it.

    One bin ends exactly at the limit, so a bar lies past the line only if all its values do.
    `limit_label` has a `{}` field for the limit, and `plural_noun` names what the weights count.
    """
    largest = max(limit, values.max())
    width = math.ceil(largest / MAX_BARS)
    bin_end_of_value = limit + width * np.ceil((values - limit - 1e-3) / width)
    bin_ends, bin_of_value = np.unique(bin_end_of_value, return_inverse=True)
    totals = np.bincount(bin_of_value, weights)
    bars = go.Bar(
        x=bin_ends - width / 2,
        y=totals,
        width=0.9 * width,
        marker_color=[ALERT if end > limit else MAIN for end in bin_ends],
        hoverinfo="text",
        hovertext=[
            f"Over {max(end - width, 0):g}, up to {end:g}: {total:,.0f} {plural_noun}"
            for end, total in zip(bin_ends, totals, strict=True)
        ],
    )
    figure = chart(
        [bars],
        title,
        xaxis={"title_text": axis_title, "range": [0, 1.04 * max(largest, bin_ends[-1])]},
        yaxis={
            "title_text": plural_noun.capitalize(),
            "dtick": whole_tick_step([0, int(totals.max())]),
        },
    )
    figure.add_vline(limit, line={"color": ALERT, "dash": "dash", "width": 1.5}, opacity=1)
    return figure.add_annotation(
        x=limit,
        y=1,
        yref="paper",
        yanchor="bottom",
        xanchor="right",
        showarrow=False,
        text=limit_label.format(limit),
    )
