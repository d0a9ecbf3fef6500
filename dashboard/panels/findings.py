"""The open scenario's broken rules and warnings: their counts, and the whole list.

`assets/sidebar.js` opens and closes the list.
"""

import json
from collections.abc import Sequence
from math import ceil
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.panels.controls import aria_label
from dashboard.state.session import Opened, load_drawn_version
from dashboard.state.targets import target_of
from solver.model.findings import Finding, safety_first, warnings_of
from solver.model.scenario import Scenario
from solver.model.wording import counted

FINDINGS_PER_PAGE = 100
"""An imported plan can break thousands of rules, which would be too slow to draw at once."""
TITLE = "Broken rules and warnings"


def findings_button() -> html.Button:
    """Build the button that counts broken rules and warnings, and opens their list.

    It is hidden while there are none.
    """
    return html.Button(id="findings-count", className="findings-count", hidden=True)


def findings_panel() -> html.Section:
    """Build the panel that lists broken rules and warnings, which starts out hidden and empty."""
    close = html.Button("Back", id="close-findings", className="small-button")
    return html.Section(
        [
            html.Div([html.H2(TITLE), close], className="step-heading"),
            html.Div(id="warnings"),
            dmc.Pagination(id="findings-page", total=1, value=1, size="sm", withControls=False),
        ],
        id="findings",
        className="findings",
        hidden=True,
        tabIndex=-1,
        **aria_label(TITLE),
    )


@callback(
    Output("findings-count", "children"),
    Output("findings-count", "hidden"),
    Output("warnings", "children"),
    Output("findings-page", "total"),
    Output("findings-page", "display"),
    Input("opened", "data"),
    Input("findings", "hidden"),
    Input("findings-page", "value"),
)
def show_findings(opened: Opened, is_list_hidden: bool, page: int) -> tuple[Any, ...]:
    """Count the open scenario's broken rules and warnings, and show one page of their list.

    The list is built only while it is not hidden.
    """
    scenario = load_drawn_version(opened)
    broken_rules = safety_first(scenario.broken_rules)
    warnings = _warnings_in(scenario)
    total = len(broken_rules) + len(warnings)
    page_count = max(1, ceil(total / FINDINGS_PER_PAGE))
    listing = None
    if not is_list_hidden:
        listing = _list_page(scenario, broken_rules, warnings, min(page, page_count))
    counts = _count_badges(len(broken_rules), len(warnings))
    return counts, total == 0, listing, page_count, "block" if page_count > 1 else "none"


def _warnings_in(scenario: Scenario) -> Sequence[Finding]:
    """Return the plan's warnings, or the warnings about the data if there is no plan yet."""
    if scenario.has_plan:
        return scenario.findings
    return warnings_of("data", scenario.district.warnings)


def _count_badges(broken_count: int, warning_count: int) -> list[html.Span]:
    """Build the badges that count a plan's broken rules and warnings, followed by "See all"."""
    badges = []
    if broken_count:
        badges.append(html.Span(counted(broken_count, "broken rule"), className="badge broken"))
    if warning_count:
        badges.append(html.Span(counted(warning_count, "warning"), className="badge warning"))
    return [*badges, html.Span("See all", className="see-all")]


def _list_page(
    scenario: Scenario, broken_rules: Sequence[Finding], warnings: Sequence[Finding], page: int
) -> html.Div:
    """Build one page of the list of broken rules and then warnings. Pages count from 1."""
    groups = [
        ("broken", f"This plan breaks {counted(len(broken_rules), 'rule')}", broken_rules),
        ("warning", counted(len(warnings), "warning"), warnings),
    ]
    parts: list[Any] = []
    start = (page - 1) * FINDINGS_PER_PAGE
    for style, title, findings in groups:
        on_page = findings[max(start, 0) : max(start + FINDINGS_PER_PAGE, 0)]
        if on_page:
            items = [_finding_item(finding, scenario) for finding in on_page]
            parts += [html.H3(title, className=style), html.Ul(items, className=style)]
        start -= len(findings)  # the page's start, counted from the next group's first finding
    if not parts:
        parts = [html.P("There are no broken rules and no warnings.")]
    # A new key makes a new element, so each page opens scrolled to its top.
    return html.Div(parts, key=str(page), className="findings-list", tabIndex=0)


def _finding_item(finding: Finding, scenario: Scenario) -> html.Li:
    """Build the list item for a broken rule or warning, with a link to what it is about, if any."""
    text = finding.on_screen(scenario.district.students_by_key)
    target = target_of(finding, scenario)
    if not target:
        return html.Li(text)
    destination: dict[str, Any] = {"data-go": json.dumps(target)}
    return html.Li([text, html.Button("Show", className="link", **destination)])
