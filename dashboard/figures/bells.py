"""The bells table's rows, the command of an edited cell, and buses against schools moved."""

from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import chart, whole_step
from dashboard.preferences import Preferences
from solver.commands.command import Command
from solver.commands.schools import SetBell, SetBellRange
from solver.io.reading import values
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.errors import InputError
from solver.model.scenario import BellPoint, Scenario
from solver.reports.palette import MAIN


def bell_rows(scenario: Scenario, chosen: Preferences) -> list[dict[str, Any]]:
    """The cells that can be edited have the bells from before the search moved any."""

    def time(school: School, period: Period) -> str:
        bell = school.shown_bell(period)
        return "" if bell is None else chosen.time(bell)

    rows = []
    for school in scenario.district_as_given.schools:
        locked = school.earlier_minutes == school.later_minutes == 0
        row = {
            "key": school.key,
            "school": school.name,
            "am": time(school, "am"),
            "pm": time(school, "pm"),
            "earlier_minutes": school.earlier_minutes,
            "later_minutes": school.later_minutes,
            "locked": locked,
        }
        if shift := scenario.bell_shifts.get(school.id):
            old, new = school, scenario.district.school(school.id)
            row |= {
                f"new_{p}": time(old, p) and f"{time(old, p)} → {time(new, p)}"
                for p in PERIOD_NAMES
            }
            row["shift"] = f"{abs(shift)} min {'later' if shift > 0 else 'earlier'}"
        rows.append(row)
    return rows


def bell_curve_chart(curve: tuple[BellPoint, ...]) -> go.Figure:
    moved, buses = [own.moved for own in curve], [own.buses for own in curve]
    line = go.Scatter(
        x=moved,
        y=buses,
        mode="lines+markers+text",
        marker={"size": 10, "color": MAIN},
        text=buses,
        textposition="top center",
        cliponaxis=False,
        hovertemplate="%{x} moved: %{y} buses<extra></extra>",
    )
    margin = 0.3 * (buses[0] - buses[-1])
    return chart(
        [line],
        "Buses, by schools moved",
        xaxis={"title_text": "Schools moved", "tickvals": moved},
        yaxis={"dtick": whole_step(buses), "range": [buses[-1] - margin / 2, buses[0] + margin]},
    )


def bell_command(school: School, column: str, value: Any) -> Command:
    """Turn an edited cell into the command that it stands for."""
    if column == "locked":
        return SetBellRange(school.key, *((0, 0) if value else (None, None)))
    if column == "earlier_minutes":
        return SetBellRange(school.key, value, school.later_minutes)
    if column == "later_minutes":
        return SetBellRange(school.key, school.earlier_minutes, value)
    period: Period = "am" if column == "am" else "pm"
    what = f"{PERIOD_NAMES[period]} bell"
    try:
        bell = values.time_of_day(str(value or ""), what, afternoon=period == "pm")
    except ValueError as error:
        raise InputError(f"{school.name}: {error}.") from None
    return SetBell(school.key, period, bell)
