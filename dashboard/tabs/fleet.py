"""The Fleet tab: the bus types in use, and the stops whose students go home on another bus."""

from typing import Any

from dash import html

from dashboard.panels.controls import table
from dashboard.state.days import day_name
from dashboard.state.session import View
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.extra_buses import extra_buses_sentence
from solver.evaluation.fleet_use import fleet_table
from solver.evaluation.same_bus import same_bus_sentence, switch_rows
from solver.model.district import PERIOD_NAMES
from solver.model.wording import counted, listed

MAX_STOPS_LISTED = 300


def fleet_tab(shown: ShownPlan, _view: View) -> html.Div:
    """Build the tab that shows which of the district's buses the plan on screen uses.

    It has any buses needed beyond the fleet, a table of bus types and aides, and the stops whose
    students go home on a different bus than they came on.
    """
    week, scenario = shown.week.scenario, shown.scenario
    parts: list[Any] = []
    if extra_buses_warning := extra_buses_sentence(week.plan):
        parts.append(html.P(extra_buses_warning, className="left-out"))

    headings, *type_rows = fleet_table(week, shown.preferences.cost_per_bus)
    parts.append(table(headings, type_rows, "fleet-use"))
    if shown.week.varies:
        parts.append(html.P(_day_sentence(shown), id="day-fleet"))
    if aide_buses := [
        number for number, day in scenario.plan.vehicles().items() if any(bus.aide for bus in day)
    ]:
        noun = "bus" if len(aide_buses) == 1 else "each of buses"
        parts.append(
            html.P(f"An aide rides {noun} {listed(aide_buses, len(aide_buses))}.", id="aide-buses")
        )
    parts.append(html.P(same_bus_sentence(scenario.plan)))

    bus_changes = [
        (shown.district.school(school_id).name, *other_cells)
        for school_id, _stop_id, *other_cells in switch_rows(scenario)
    ]
    if bus_changes:
        parts.append(html.P("At these stops, students go home on a different bus:"))
        buses = [shown.week.in_period("bus", period).capitalize() for period in PERIOD_NAMES]
        parts.append(
            table(
                ("School", "Stop", "Students", *buses),
                bus_changes[:MAX_STOPS_LISTED],
                "bus-changes",
            )
        )
    if len(bus_changes) > MAX_STOPS_LISTED:
        note = (
            f"Only the first {MAX_STOPS_LISTED} of these {len(bus_changes):,} stops are listed. "
            "Export the workbook to see them all."
        )
        parts.append(html.P(note))
    return html.Div(parts, className="fleet-tab", tabIndex=0)


def _day_sentence(shown: ShownPlan) -> str:
    """Say how much of the week's fleet the day on screen uses, and which buses stay in."""
    week_plan, plan = shown.week.scenario.plan, shown.scenario.plan
    text = f"The table is for the whole week. {day_name(shown.day)}: "
    text += counted(plan.fleet, "bus", "buses")
    if len(week_plan.type_counts) > 1 and plan.buses:
        counts = (f"{name}: {count:,}" for name, count in plan.type_counts.items())
        text += f" ({', '.join(counts)})"
    working = plan.vehicles()
    numbers = dict.fromkeys(bus.id for day in week_plan.each_day() for bus in day.buses)
    if idle := [number for number in numbers if number not in working]:
        return f"{text}, without {'bus' if len(idle) == 1 else 'buses'} {listed(idle, 12)}."
    return f"{text}."
