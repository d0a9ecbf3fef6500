"""Messages to the planner."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html, set_props

MOST_LISTED = 100


def notify(message: str, color: str = "red") -> None:
    """Show a message in the corner of the page for a few seconds, from inside any callback."""
    notice = {
        "action": "show",
        "message": message,
        "color": color,
        "autoClose": 9000,
        "withBorder": True,
    }
    set_props("notices", {"sendNotifications": [notice]})


def sentence_list(title: str, sentences: Sequence[str], color: str, **properties: Any) -> dmc.Alert:
    """Build a colored box that lists the first `MOST_LISTED` sentences and counts the rest."""
    rows = [html.Li(sentence) for sentence in sentences[:MOST_LISTED]]
    if len(sentences) > MOST_LISTED:
        rows.append(html.Li(f"… and {len(sentences) - MOST_LISTED:,} more."))
    listing = html.Ul(rows, className="sentences", tabIndex=0)
    return dmc.Alert(listing, title=title, color=color, p="xs", **properties)


def empty_state(text: str) -> html.Div:
    """Build the centered text that fills a tab or page while it has nothing to show."""
    return html.Div(text, className="empty")
