"""Messages to the planner."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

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
    title: str, sentences: Sequence[str], colour: str, **properties: Any
) -> dmc.Alert:
    items = [html.Li(sentence) for sentence in sentences[:MOST_LISTED]]
    if len(sentences) > MOST_LISTED:
        items.append(html.Li(f"… and {len(sentences) - MOST_LISTED:,} more."))
    listing = html.Ul(items, className="sentences", tabIndex=0)
    return dmc.Alert(listing, title=title, color=colour, p="xs", **properties)


def empty_state(text: str) -> html.Div:
    return html.Div(text, className="empty")
