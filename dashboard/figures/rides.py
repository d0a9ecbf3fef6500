"""How long students ride, and how full the buses are."""

import math

import numpy as np
import plotly.graph_objects as go

from dashboard.figures.style import chart, whole_step
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.measures import measure, rides
from solver.reports.palette import ALERT, MAIN

MOST_BARS = 24


def ride_times(shown: ShownPlan) -> go.Figure:
    rules = shown.scenario.rules
    seconds, students = np.array(rides(rules, shown.plan)).T
    limits = {rules.ride_limit_seconds(school) / 60 for school in shown.district.served_schools}
    limits |= {stop.max_ride_minutes for stop in shown.district.stops if stop.max_ride_minutes}
    average = measure(rules, shown.plan).average_ride_minutes
    return _histogram(
        seconds / 60,
        students,
        max(limits),
        "Limit" if len(limits) == 1 else "Longest limit",
        f"Students by ride time: {average:.0f} minutes on average",
        "Minutes",
        "students",
    )


def seats_used(shown: ShownPlan) -> go.Figure:
    """In students where every bus takes as many, and otherwise as a share of each bus's seats."""
    trips = [
        (trip.students, trip.load(shown.district).seats, bus.seats)
        for bus, trip in shown.plan.trips()
    ]
    loads, taken, seats = np.array(trips).T
    if np.ptp(seats) or np.any(loads != taken):
        shares = 100 * taken / np.maximum(seats, 1)
        title = f"Trips by seats used: {shares.mean():.0f}% on average"
        return _histogram(
            shares, np.ones(len(shares)), 100, "Full at", title, "% of its bus's seats", "trips"
        )
    return _histogram(
        loads,
        np.ones(len(loads)),
        seats[0],
        "Seats",
        f"Trips by seats used: {loads.mean():.0f} on average",
        "Students on the trip",
        "trips",
    )


def _histogram(
    values: np.ndarray,
    weights: np.ndarray,
    limit: float,
    limit_name: str,
    title: str,
    measured: str,
    things: str,
) -> go.Figure:
    """Bins end at the limit, so a bar lies past its line only if its members do."""
    top = max(limit, values.max())
    width = math.ceil(top / MOST_BARS)
    ends, members = np.unique(
        limit + width * np.ceil((values - limit - 1e-3) / width), return_inverse=True
    )
    totals = np.bincount(members, weights)
    bars = go.Bar(
        x=ends - width / 2,
        y=totals,
        width=0.9 * width,
        marker_color=[ALERT if end > limit else MAIN for end in ends],
        hoverinfo="text",
        hovertext=[
            f"Over {max(end - width, 0):g}, up to {end:g}: {total:,.0f} {things}"
            for end, total in zip(ends, totals, strict=True)
        ],
    )
    figure = chart(
        [bars],
        title,
        xaxis={"title_text": measured, "range": [0, 1.04 * max(top, ends[-1])]},
        yaxis={"title_text": things.capitalize(), "dtick": whole_step([0, int(totals.max())])},
    )
    figure.add_vline(limit, line={"color": ALERT, "dash": "dash", "width": 1.5}, opacity=1)
    return figure.add_annotation(
        x=limit,
        y=1,
        yref="paper",
        yanchor="bottom",
        xanchor="right",
        showarrow=False,
        text=f"{limit_name} {limit:g}",
    )
