"""The bells table's rows, a school as an edited cell leaves it, and buses against schools moved."""

from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from dashboard.figures.style import chart, whole_step
from dashboard.preferences import Preferences
from solver.io.reading import values
from solver.model.district import PERIOD_NAMES, District, Period, School
from solver.model.errors import InputError
from solver.model.scenario import BellPoint, Scenario
from solver.reports.palette import MAIN


def bell_rows(
    district: District, scenario: Scenario | None, chosen: Preferences
) -> list[dict[str, Any]]:
    def time(school: School, period: Period) -> str:
        bell = school.shown_bell(period)
        return "" if bell is None else chosen.time(bell)

    rows = []
    for school in district.schools:
        locked = school.earlier_minutes == school.later_minutes == 0
        row = {
            "id": school.id,
            "school": school.name,
            "am": time(school, "am"),
            "pm": time(school, "pm"),
            "earlier_minutes": school.earlier_minutes,
            "later_minutes": school.later_minutes,
            "locked": locked,
        }
        if scenario and (shift := scenario.bell_shifts.get(school.id)):
            old, new = (
                scenario.district_as_given.school(school.id),
                scenario.district.school(school.id),
            )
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


def edited_school(school: School, column: str, value: Any) -> School:
    if column == "locked":
        return replace(
            school, earlier_minutes=0 if value else None, later_minutes=0 if value else None
        )
    if column not in PERIOD_NAMES:
        if value is not None and not 0 <= value <= 180:
            raise InputError("A bell may move from 0 to 180 minutes each way.")
        return replace(school, **{column: value})
    period: Period = "am" if column == "am" else "pm"
    try:
        bell = values.time_of_day(
            str(value or ""), f"{PERIOD_NAMES[period]} bell", afternoon=period == "pm"
        )
    except ValueError as error:
        raise InputError(f"{school.name}: {error}.") from None
    old = school.shown_bell(period)
    if old is None:
        school = (
            replace(school, start_time=bell) if period == "am" else replace(school, end_time=bell)
        )
    else:
        school = school.shifted(bell - old, 0) if period == "am" else school.shifted(0, bell - old)
    if school.start_time and school.end_time and school.end_time <= school.start_time:
        raise InputError(f"{school.name} would end before it starts.")
    return school
