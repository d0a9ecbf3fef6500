"""The map's banners: the plan is out of date, students must move, or an earlier stage is shown."""

from dataclasses import replace
from typing import Any

from dash import Input, Output, State, callback, ctx, html

from dashboard.panels.changes import submit_command
from dashboard.panels.controls import fill_fields
from dashboard.panels.form import form_fields, read_form
from dashboard.panels.view import open_in_page
from dashboard.state.outdated import EFFORT_SETTINGS, changed_settings
from dashboard.state.session import (
    Opened,
    View,
    load_drawn_if_solved,
    load_drawn_version,
    may_edit,
    workspace,
)
from dashboard.state.settings import form_values
from solver.commands.data import CheckToday
from solver.evaluation.check import UNCARRIED
from solver.model.errors import InputError
from solver.model.keeping import NEW_STOP
from solver.model.placement_fingerprint import has_current_stops
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.wording import counted


def stale_banner() -> html.Div:
    """Build the banner that says why the plan is out of date, and offers ways to fix that."""
    restore = html.Button("Restore this plan's settings", id="restore-settings", className="link")
    update = html.Button("Update this plan, moving few stops", id="update-plan", className="link")
    offer = html.Span([restore, " · "], id="restore-offer")
    check = html.Button(
        "Check today's routes under the new settings", id="check-today", className="link"
    )
    check_offer = html.Span([check, " · "], id="check-offer")
    return html.Div(
        [html.Div(id="stale-text"), check_offer, offer, html.Span(update, id="update-offer")],
        id="stale",
        className="banner",
        hidden=True,
        role="status",
    )


def new_stops_banner() -> html.Div:
    """Build the banner that counts the students who could not keep today's stop."""
    see_who = html.Button("See who, and why", id="see-new-stops", className="link")
    return html.Div(
        [html.Span(id="new-stops-text"), see_who],
        id="new-stops",
        className="banner",
        hidden=True,
        role="status",
    )


@callback(
    Output("new-stops", "hidden"), Output("new-stops-text", "children"), Input("view", "data")
)
def show_new_stops_banner(view: View) -> tuple[bool, str]:
    """Count the students who must change stops, in a plan that kept everyone else's."""
    findings = load_drawn_version(view).findings
    count = sum(len(finding.students) for finding in findings if finding.kind == NEW_STOP)
    return count == 0, f"{counted(count, 'student')} must change stops. "


def stage_banner() -> html.Div:
    """Build the banner that shows while the plan on screen is from an earlier step of a solve."""
    save = html.Button("Save it as a scenario", id="save-stage", className="link")
    back = html.Button("Back to the final plan", id="leave-stage", className="link")
    text = html.Div("This is an earlier stage of the plan. You cannot edit or print it.")
    return html.Div(
        [text, save, " · ", back], id="earlier-stage", className="banner", role="status"
    )


@callback(
    Output("stale", "hidden"),
    Output("stale-text", "children"),
    Output("check-offer", "hidden"),
    Output("restore-offer", "hidden"),
    Output("update-offer", "hidden"),
    Input("view", "data"),
    *form_fields(Input),
)
def show_stale_banner(view: View, *_form: Any) -> tuple[bool, str, bool, bool, bool]:
    """Show a banner if the plan breaks rules, or its settings, data or bells have changed."""
    scenario = load_drawn_if_solved(view)
    if scenario is None or view["stage"] or view.get("date") or not may_edit():
        return True, "", True, True, True
    settings_changed = not _form_matches_plan(scenario, ctx.inputs_list)
    reasons = []
    if scenario.broken_rules and not scenario.is_imported:  # Today's routes have their own bar.
        reasons.append(f"This plan breaks {counted(len(scenario.broken_rules), 'rule')}.")
    elif any(fault.kind == UNCARRIED for fault in scenario.broken_rules):
        reasons.append("Some students have no bus.")
    if settings_changed:
        reasons.append("The settings have changed since this plan was made.")
    if not reasons and not has_current_stops(scenario.district, scenario.rules):
        reasons.append("The data has changed since the stops were placed.")
    can_update = bool(reasons)  # An update moves few stops, so it would keep the added buses.
    if scenario.added_buses_sentence:
        reasons.append(scenario.added_buses_sentence)
    if not reasons:
        return True, "", True, True, True
    text = f"{' '.join(reasons)} Press Solve for a new plan{', or:' if can_update else '.'}"
    can_check = settings_changed and scenario.is_imported
    return False, text, not can_check, not settings_changed, not can_update


def _form_matches_plan(scenario: Scenario, form: list[Any]) -> bool:
    """Return whether the sidebar's form has the settings that the plan was made with.

    Settings such as how long to search do not count. `form` is Dash's list of the fields' values.
    """
    try:
        return not changed_settings((scenario.rules, scenario.search), read_form(form))
    except InputError:
        return False


@callback(Input("check-today", "n_clicks"), State("opened", "data"), prevent_initial_call=True)
def check_today(_clicks: int, opened: Opened) -> None:
    """Check today's routes under the settings that have been typed since they were loaded."""
    submit_command(opened, CheckToday())


@callback(Input("restore-settings", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def restore_settings(_clicks: int, view: View) -> None:
    """Put the settings that the plan was made with back in the form, but not how long to search."""
    values = form_values(replace(load_drawn_version(view), next_rules=None, next_search=None))
    for name in EFFORT_SETTINGS:
        values["search"].pop(name, None)
    fill_fields(values)


@callback(Input("save-stage", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def save_stage(_clicks: int, view: View) -> None:
    """Save the plan on screen, which is from an earlier step of a solve, as a new scenario."""
    if stage := view["stage"]:
        scenario = load_drawn_version(view)
        name = f"{scenario.name} after {STAGE_LABELS[stage].lower()}"
        saved_id = workspace().scenarios.add(
            view["district"],
            scenario.up_to(stage),
            name,
            title="Save a stage",
            source=view["scenario"],
        )
        open_in_page(view["district"], saved_id)


@callback(Input("leave-stage", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def show_final_plan(_clicks: int, view: View) -> None:
    """Switch the page from an earlier step of the solve back to the scenario's final plan."""
    open_in_page(view["district"], view["scenario"])
