"""The sidebar, which leads a planner through four steps: Data, Rules, Weights and Build."""

from typing import Any

from dash import html

from dashboard.panels import overruled  # noqa: F401 (it registers its callbacks)
from dashboard.panels.changed_settings import changed_settings_list
from dashboard.panels.controls import aria_label
from dashboard.panels.data import data_panel
from dashboard.panels.findings import findings_button, findings_panel
from dashboard.panels.form import rules_panel, weights_panel
from dashboard.panels.samples import samples_menu
from dashboard.panels.solve import effort_control, solve_panel
from dashboard.storage.runs import Run
from solver.model.rules import Rules
from solver.model.search import Search


def sidebar(rules: Rules, search: Search, latest_run: Run | None) -> html.Div:
    """Build the sidebar, with these settings in its form.

    The first three steps scroll if they need more room, and give way to the list of broken rules
    and warnings while that is open. The last step, which has Solve, is always in view.
    """
    weights_hint = html.Span("Optional. The defaults work well.", className="help")
    first_steps = [
        _step(1, "Data", data_panel(), beside_title=samples_menu()),
        _step(2, "Rules", rules_panel(rules)),
        _step(3, "Weights", weights_panel(rules, search), beside_title=weights_hint),
    ]
    build = [findings_button(), changed_settings_list(), solve_panel(latest_run)]
    return html.Div(
        [
            html.Div(id="draft-note"),
            html.Div(first_steps, className="steps"),
            findings_panel(),
            _step(4, "Build", build, beside_title=effort_control(search)),
        ],
        className="sidebar",
    )


def _step(number: int, title: str, contents: Any, beside_title: Any = None) -> html.Section:
    """Build one numbered section of the sidebar. `beside_title` goes right of its heading."""
    heading = html.H2([html.Span(number, className="step-number"), title])
    parts = contents if isinstance(contents, list) else [contents]
    return html.Section(
        [html.Div([heading, beside_title], className="step-heading"), *parts],
        id=f"{title.lower()}-step",
        className="step",
        **aria_label(title),
    )
