"""Messages to the planner."""

import json
from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

from dashboard.state.targets import target_in
from solver.model.scenario import Scenario

MOST_LISTED = 100


def notify(message: str, colour: str = "red") -> None:
    """Show a passing message, from inside any callback."""
    notice = {
        "action": "show",
        "message": message,
        "color": colour,
        "autoClose": 9000,
        "withBorder": True,
    }
    set_props("notices", {"sendNotifications": [notice]})


def sentence_list(
    title: str,
    sentences: Sequence[str],
    colour: str,
    scenario: Scenario | None = None,
    **properties: Any,
) -> dmc.Alert:
    """With a scenario, each sentence that speaks of a place in it links there."""
    items = [html.Li([own, *_link(own, scenario)]) for own in sentences[:MOST_LISTED]]
    if len(sentences) > MOST_LISTED:
        items.append(html.Li(f"… and {len(sentences) - MOST_LISTED:,} more."))
    listing = html.Ul(items, className="sentences", tabIndex=0)
    return dmc.Alert(listing, title=title, color=colour, p="xs", **properties)


def _link(sentence: str, scenario: Scenario | None) -> list[Any]:
    if not (target := scenario and target_in(sentence, scenario)):
        return []
    link: dict[str, Any] = {"data-go": json.dumps(target)}
    return [" ", html.Button("Show", className="link", **link)]


def empty_state(text: str) -> html.Div:
    return html.Div(text, className="empty")
