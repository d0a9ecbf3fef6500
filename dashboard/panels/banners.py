"""The notices on the map: that the plan is out of date, or that an earlier stage is shown."""

from dataclasses import replace
from typing import Any

from dash import Input, Output, State, callback, ctx, html

from dashboard.panels.form import fill_form, form_fields, read_form
from dashboard.panels.view import show
from dashboard.state.session import View, scenario_of, version_of, workspace
from solver.model.errors import InputError
from solver.model.placing_premises import has_current_stops
from solver.model.scenario import Scenario
from solver.model.search import BELL_SETTINGS, LIMITS, STAGE_LABELS
from solver.model.wording import counted


def stale_banner() -> html.Div:
    restore = html.Button("Restore this plan's settings", id="restore-settings", className="link")
    update = html.Button("Update it, moving few stops", id="update-plan", className="link")
    offer = html.Span([restore, " · "], id="restore-offer")
    return html.Div(
        [html.Div(id="stale-text"), offer, update],
        id="stale",
        className="banner",
        hidden=True,
        role="status",
    )


def stage_banner() -> html.Div:
    save = html.Button("Save it as a scenario", id="save-stage", className="link")
    back = html.Button("Back to the final plan", id="leave-stage", className="link")
    text = html.Div("This is an earlier stage, to look at. It cannot be edited or printed.")
    return html.Div(
        [text, save, " · ", back], id="earlier-stage", className="banner", role="status"
    )


@callback(
    Output("stale", "hidden"),
    Output("stale-text", "children"),
    Output("restore-offer", "hidden"),
    Input("view", "data"),
    *form_fields(Input),
)
def mark_stale(view: View, *_form: Any) -> tuple[bool, str, bool]:
    scenario = scenario_of(view)
    if scenario is None or view["stage"]:
        return True, "", True
    has_other_settings = not _has_settings_of(scenario, ctx.inputs_list)
    if has_other_settings:
        reason = "The settings have changed."
    elif scenario.broken_rules:
        reason = f"This plan breaks {counted(len(scenario.broken_rules), 'rule')}."
    elif not has_current_stops(scenario.district, scenario.rules):
        reason = "The data has changed since the stops were placed."
    else:
        return True, "", True
    return False, f"{reason} Press Solve for a new plan, or:", not has_other_settings


def _has_settings_of(scenario: Scenario, form: list[Any]) -> bool:
    """Whether the form has the plan's settings. How long to search does not count."""
    ignored = *LIMITS, *BELL_SETTINGS, "threads", "until"
    try:
        rules, search = read_form(form)
        search = search.replace(**{name: getattr(scenario.search, name) for name in ignored})
    except InputError:
        return False
    return (rules, search) == (scenario.rules, scenario.search)


@callback(Input("restore-settings", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def restore_settings(_clicks: int, view: View) -> None:
    fill_form(replace(version_of(view), next_rules=None, next_search=None))


@callback(Input("save-stage", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def save_stage(_clicks: int, view: View) -> None:
    if stage := view["stage"]:
        scenario = version_of(view)
        name = f"{scenario.name} after {STAGE_LABELS[stage].lower()}"
        saved = workspace().scenarios.add(
            view["district"],
            scenario.up_to(stage),
            name,
            title="Save a stage",
            source=view["scenario"],
        )
        show(view["district"], saved)


@callback(Input("leave-stage", "n_clicks"), State("view", "data"), prevent_initial_call=True)
def leave_stage(_clicks: int, view: View) -> None:
    show(view["district"], view["scenario"])
