"""The Safety tab: the safety review's items, each of which opens on the map."""

import json
from typing import Any

from dash import html

from dashboard.panels.controls import table
from dashboard.panels.notices import empty_state
from dashboard.state.session import View, may_edit
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.targets import Target
from solver.evaluation.safety_review import NO_STREETS, can_be_reviewed, review_sentence
from solver.model.safety import SafetyItem
from solver.model.wording import counted

MAX_ITEMS_LISTED = 500
HEADINGS = "What to review", "Where", "Children", "Status"


def safety_tab(shown: ShownPlan, _view: View) -> html.Div:
    """Build the list of the whole day's safety items: the open ones first, then the accepted."""
    if not can_be_reviewed(shown.scenario):
        return empty_state(f"{NO_STREETS} Add streets in step 1.")
    items = sorted(shown.week.safety_items, key=lambda item: not item.is_open)
    summary = review_sentence(items)
    if any(item.is_open for item in items):
        summary += " The worst come first. Click one to see it on the map"
        summary += ", then fix or accept it." if may_edit() else "."
    parts: list[Any] = [html.P(summary)]
    if len(circles := [item.key for item in items if item.is_open_circle]) > 1:
        edit: dict[str, Any] = {"data-edit": json.dumps({"do": "accept_circles", "items": circles})}
        label = f"Accept all {len(circles):,} turnarounds in circles"
        parts.append(html.P(html.Button(label, className="link", **edit)))
    if items:
        parts.append(table(HEADINGS, list(map(_row, items[:MAX_ITEMS_LISTED])), "safety-items"))
    if len(items) > MAX_ITEMS_LISTED:
        note = f"Only the first {MAX_ITEMS_LISTED} are listed. Export the plan for all."
        parts.append(html.P(note))
    return html.Div(parts, className="fleet-tab safety-tab", tabIndex=0)


def _row(item: SafetyItem) -> tuple[Any, ...]:
    """Build the cells for one item. Its title is a link that opens it beside the map."""
    destination: dict[str, Any] = {"data-go": json.dumps(Target(item=item.key))}
    more = f", and {counted(len(item.kinds) - 1, 'other risk')}" if len(item.kinds) > 1 else ""
    return (
        html.Button(item.title + more, className="link", **destination),
        item.place,
        f"{item.children:,}",
        html.Span(item.status.capitalize(), className=f"status {item.status}"),
    )
