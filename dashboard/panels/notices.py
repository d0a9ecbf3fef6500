"""Messages to the planner."""

import json
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

from dashboard.state.targets import target_of
from solver.model.findings import Finding
from solver.model.scenario import Scenario

MOST_LISTED = 100


def notify(message: str, color: str = "red") -> None:
    """Show a passing message, from inside any callback."""
    notice = {
        "action": "show",
        "message": message,
        "color": color,
        "autoClose": 9000,
        "withBorder": True,
    }
    set_props("notices", {"sendNotifications": [notice]})


def sentence_list(title: str, items: Sequence[Any], color: str, **properties: Any) -> dmc.Alert:
    rows = [html.Li(item) for item in items[:MOST_LISTED]]
    if len(items) > MOST_LISTED:
        rows.append(html.Li(f"… and {len(items) - MOST_LISTED:,} more."))
    listing = html.Ul(rows, className="sentences", tabIndex=0)
    return dmc.Alert(listing, title=title, color=color, p="xs", **properties)


def finding_list(
    title: str, findings: Sequence[Finding], color: str, scenario: Scenario, **properties: Any
) -> dmc.Alert:
    """Each finding that is about a place in the scenario links there."""
    students = scenario.district.students_by_key
    items: list[Any] = [
        [finding.on_screen(students), *_link(finding, scenario)]
        for finding in findings[:MOST_LISTED]
    ]
    return sentence_list(title, [*items, *findings[MOST_LISTED:]], color, **properties)


def _link(finding: Finding, scenario: Scenario) -> list[Any]:
    if not (target := target_of(finding, scenario)):
        return []
    link: dict[str, Any] = {"data-go": json.dumps(target)}
    return [" ", html.Button("Show", className="link", **link)]


def empty_state(text: str) -> html.Div:
    return html.Div(text, className="empty")
