"""The Compare page."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
)

from dashboard.pages.scenarios import scenario_bar
from dashboard.panels.controls import labeled
from dashboard.panels.controls import table as listing_table
from dashboard.panels.export import start_printing
from dashboard.panels.notices import empty_state
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, View, listed_version, plan_to_print, view_of, workspace
from dashboard.state.urls import base_map_url, layer_url
from dashboard.storage.entries import ScenarioEntry
from solver.evaluation.changes import changed_stops
from solver.evaluation.measures import fleet_cost
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.comparison import Row, figure_rows, is_gain, setting_rows
from solver.students.changes import changed_journeys, changes_between, needing_notices

MOST_COMPARED, MOST_CHANGES = 4, 300
MARKED = "0"
"""Stands for the baseline where its scenario has changed since it was marked."""


def compare_page(_opened: Opened) -> list[Any]:
    chooser = dmc.MultiSelect(
        id="compared",
        size="xs",
        maxValues=MOST_COMPARED,
        placeholder="Choose two to four",
        **labeled("Scenarios to compare"),
    )
    maps = [html.Figure([html.Figcaption(), html.Div(className="map")]) for _ in range(2)]
    return [
        scenario_bar(),
        chooser,
        html.Div(
            [html.Div(id="comparison", tabIndex=0), html.Div(maps, id="twin-maps")],
            className="side-by-side",
        ),
        dcc.Store(id="twin-layers"),
    ]


def _plans(opened: Opened) -> tuple[dict[str, ScenarioEntry], str | None]:
    """List the plans that can be compared, by their value in the chooser, and the baseline's."""
    entries = workspace().scenarios.entries(opened["district"], opened["scenario"]).values()
    plans = {str(entry.id): entry for entry in entries if entry.buses}
    if (baseline := workspace().districts.baseline(opened["district"])) is None:
        return plans, None
    value = str(baseline.id) if baseline in plans.values() else MARKED
    return plans | {value: baseline}, value


@callback(
    Output("compared", "data"),
    Output("compared", "value"),
    Input("opened", "data"),
    Input("scenario", "data"),
    State("compared", "value"),
)
def offer_scenarios(
    opened: Opened, _listed: Any, chosen: list[str] | None
) -> tuple[Any, list[str]]:
    """The baseline and the open scenario are always among them at first."""
    plans, baseline = _plans(opened)
    wanted = [baseline, str(opened["scenario"]), *(chosen or list(plans)[:2])]
    kept = [value for value in dict.fromkeys(wanted) if value and value in plans][:MOST_COMPARED]
    options = [{"value": value, "label": entry.name} for value, entry in plans.items()]
    return options, sorted(kept, key=int)


@callback(
    Output("comparison", "children"),
    Output("twin-layers", "data"),
    Output("twin-maps", "hidden"),
    Input("compared", "value"),
    Input("preferences", "data"),
    State("opened", "data"),
)
def compare(
    chosen: list[str] | None, preferences: dict[str, Any], opened: Opened
) -> tuple[Any, Any, bool]:
    plans, baseline = _plans(opened)
    values = sorted((v for v in chosen or () if v in plans), key=lambda value: value != baseline)
    picked = [plans[value] for value in values]
    if len(picked) < 2:
        return (
            empty_state("Choose two scenarios. To make another, change a rule and press Solve."),
            None,
            True,
        )
    scenarios, shown = list(map(listed_version, picked)), Preferences(**preferences)
    names = [plans[v].name + (" (baseline)" if v == baseline else "") for v in values]
    settings = _rows(setting_rows(scenarios, shown)) or [html.Tr(html.Td("Nothing", colSpan=5))]
    table = html.Table(
        [
            html.Thead(html.Tr([html.Td(), *map(html.Th, names)])),
            html.Tbody(_rows(figure_rows(scenarios, shown))),
            html.Tbody(
                [html.Tr(html.Th("What differs", colSpan=5, className="section")), *settings]
            ),
        ]
    )
    layers = []
    for at in 0, -1:
        periods = scenarios[at].plan.periods
        view = view_of(picked[at], periods[0], {})
        layers.append(
            {
                "name": f"{names[at]}, {periods[0].upper()}",
                "plan": layer_url(view),
                "base": base_map_url(scenarios[at].district.streets),
            }
        )
    costs = (fleet_cost(own.rules, own.plan) for own in scenarios)
    note = (
        f"Differences are from {picked[0].name}. {shown.assumptions(*costs)}; change these in "
        "Preferences."
    )
    if any(scenario.travel_source == "estimate" for scenario in scenarios):
        note += " Without streets, times and distances are estimates."
    if values[0] != baseline:
        note += " For the board report to compare plans, choose a baseline on the Present page."
    changes = _changes(scenarios[0], scenarios[-1], names, shown)
    return (
        [
            table,
            html.P(note, className="help"),
            *_students(
                scenarios[0],
                scenarios[-1],
                {"notices-since": picked[0].drawn_version, "of": picked[-1].id},
            ),
            *changes,
        ],
        layers,
        False,
    )


def _rows(rows: list[Row]) -> list[html.Tr]:
    def cell(label: str, value: str, change: str) -> html.Td:
        kind, hint = ("gain", "Better") if is_gain(label, change) else ("loss", "Worse")
        return html.Td([value, change and html.Span(change, className=kind, title=hint)])

    return [
        html.Tr([html.Th(label), *(cell(label, *own) for own in cells)]) for label, cells in rows
    ]


def _students(old: Scenario, new: Scenario, identity: dict[str, Any]) -> list[Any]:
    if not (old.district.roster and new.district.roster):
        return []
    changes = changes_between(new.district.roster, old.district.roster, changed_journeys(new, old))
    rows = [(own.name, own.student, own.kind.capitalize()) for own in changes[:MOST_CHANGES]]
    printing = html.Button(
        "Print the new notices for these families", id=identity, className="link"
    )
    title = f"{counted(len(changes), 'student has', 'students have')} a change to be told of"
    listing = listing_table(("Student", "Id", "Change"), rows, "changed-students")
    return [html.Details([html.Summary(title), html.P(printing), listing])] * bool(rows)


def _changes(old: Scenario, new: Scenario, names: list[str], shown: Preferences) -> list[Any]:
    changes, district = changed_stops(old.plan, new.plan), new.district
    stops = counted(len({own[1:3] for own in changes}), "stop has", "stops have")
    title = f"From {names[0]} to {names[-1]}, {stops} another bus or time"
    rows = [
        [
            district.stop(own.school, own.stop).name,
            district.school(own.school).name,
            own.period.upper(),
            own.students,
            " → ".join(dict.fromkeys(own.buses)),
            " → ".join(dict.fromkeys(map(shown.time, own.times))),
        ]
        for own in changes[:MOST_CHANGES]
    ]
    ours, theirs = district.stop_places.keys(), old.district.stop_places.keys()
    if ours != theirs:
        title += f". New stops: {len(ours - theirs):,}. Gone: {len(theirs - ours):,}"
    if moved := sum(
        district.points[district.stop_places[own]]
        != old.district.points[old.district.stop_places[own]]
        for own in ours & theirs
    ):
        title += f". In another place: {moved:,}"
    listing = listing_table(
        ("Stop", "School", "Period", "Students", "Bus", "Time"), rows, "changed-stops"
    )
    more = html.P(f"These are the {MOST_CHANGES} largest changes.", className="help")
    return [html.H2(title), *[listing] * bool(rows), *[more] * (len(changes) > MOST_CHANGES)]


@callback(
    Input({"notices-since": ALL, "of": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def print_new_notices(clicks: list[int | None], view: View) -> None:
    if not any(clicks):
        return
    later = view_of(workspace().scenarios.entry(ctx.triggered_id["of"]), None, view["preferences"])
    old = workspace().versions.load(ctx.triggered_id["notices-since"])
    start_printing("families", later, students=needing_notices(plan_to_print(later), old))


clientside_callback(
    ClientsideFunction("twinMaps", "draw"), Input("twin-layers", "data"), State("fitted", "data")
)
