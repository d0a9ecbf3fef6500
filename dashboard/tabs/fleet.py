"""The Fleet tab: the bus types in use, and the stops whose students go home on another bus."""

from typing import Any

from dash import html

from dashboard.panels.controls import table
from dashboard.state.session import View
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.extra_buses import extra_buses_sentence
from solver.evaluation.fleet_use import fleet_table
from solver.evaluation.same_bus import same_bus_sentence, switch_rows
from solver.model.wording import listed

MAX_STOPS_LISTED = 300
BUS_CHANGE_HEADINGS = "School", "Stop", "Students", "Morning bus", "Afternoon bus"


def fleet_tab(shown: ShownPlan, _view: View) -> html.Div:
    """Build the tab that shows which of the district's buses the plan on screen uses.

    It has any buses needed beyond the fleet, a table of bus types and aides, and the stops whose
    students go home on a different bus than they came on.
    """
    scenario = shown.scenario
    parts: list[Any] = []
    if extra_buses_warning := extra_buses_sentence(scenario.plan):
        parts.append(html.P(extra_buses_warning, className="left-out"))

    headings, *type_rows = fleet_table(scenario, shown.preferences.cost_per_bus)
    parts.append(table(headings, type_rows, "fleet-use"))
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
        parts.append(table(BUS_CHANGE_HEADINGS, bus_changes[:MAX_STOPS_LISTED], "bus-changes"))
    if len(bus_changes) > MAX_STOPS_LISTED:
        note = (
            f"Only the first {MAX_STOPS_LISTED} of these {len(bus_changes):,} stops are listed. "
            "Export the workbook to see them all."
        )
        parts.append(html.P(note))
    return html.Div(parts, className="fleet-tab", tabIndex=0)
