"""The Fleet tab: the types in use, and who goes home on another bus."""

from typing import Any

from dash import html

from dashboard.panels.controls import table
from dashboard.state.session import View
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.fleet_use import fleet_table
from solver.evaluation.lacking import lacking_sentence
from solver.evaluation.same_bus import same_bus_sentence, switch_rows

MOST_LISTED = 300


def fleet_tab(shown: ShownPlan, _view: View) -> html.Div:
    scenario, name = shown.scenario, shown.district.school
    headings, *types = fleet_table(scenario, shown.preferences.cost_per_bus)
    switches = [(name(row[0]).name, *row[2:]) for row in switch_rows(scenario)]
    parts: list[Any] = [
        table(headings, types, "fleet-use"),
        html.P(same_bus_sentence(scenario.plan)),
    ]
    if lacking := lacking_sentence(scenario.plan):
        parts.insert(0, html.P(lacking, className="left-out"))
    if switches:
        headings = ["School", "Stop", "Students", "Morning bus", "Afternoon bus"]
        parts.append(table(headings, switches[:MOST_LISTED], "bus-changes"))
    if len(switches) > MOST_LISTED:
        parts.append(html.P(f"The workbook lists all {len(switches):,} of these stops."))
    return html.Div(parts, className="fleet-tab", tabIndex=0)
