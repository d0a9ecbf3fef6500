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
from dashboard.panels.controls import labelled
from dashboard.panels.controls import table as listing_table
from dashboard.panels.export import start_printing
from dashboard.panels.notices import empty_state
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, View, saved_scenario, scenario_of, workspace
from dashboard.state.urls import base_map_url, layer_url
from solver.evaluation.changes import changed_stops
from solver.evaluation.measures import fleet_cost
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.comparison import Row, figure_rows, is_gain, setting_rows
from solver.students.changes import changed_journeys, changes_between, needing_notices

MOST_COMPARED, MOST_CHANGES = 4, 300


def compare_page(_opened: Opened) -> list[Any]:
    chooser = dmc.MultiSelect(
        id="compared",
        size="xs",
        maxValues=MOST_COMPARED,
        placeholder="Choose two to four",
        **labelled("Scenarios to compare"),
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


@callback(
    Output("compared", "data"),
    Output("compared", "value"),
    Input("opened", "data"),
    State("compared", "value"),
)
def offer_scenarios(opened: Opened, chosen: list[str] | None) -> tuple[Any, list[str]]:
    """The baseline and the open scenario are always among them at first."""
    entries = workspace().scenarios.entries(opened["district"], opened["scenario"])
    baseline = [entry.id for entry in entries.values() if entry.is_baseline]
    wanted = [*baseline, opened["scenario"], *(map(int, chosen) if chosen else list(entries)[:2])]
    kept = sorted([number for number in dict.fromkeys(wanted) if number in entries][:MOST_COMPARED])
    return [{"value": str(entry.id), "label": entry.name} for entry in entries.values()], list(
        map(str, kept)
    )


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
    entries = workspace().scenarios.entries(opened["district"], opened["scenario"])
    picked = sorted(
        (entries[int(n)] for n in chosen or () if int(n) in entries),
        key=lambda e: not e.is_baseline,
    )
    if len(picked) < 2:
        return (
            empty_state("Choose two scenarios. To make another, change a rule and press Solve."),
            None,
            True,
        )
    owns = [saved_scenario(opened, entry) for entry in picked]
    scenarios, shown = list(filter(None, map(scenario_of, owns))), Preferences(**preferences)
    names = [entry.name + " (baseline)" * entry.is_baseline for entry in picked]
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
        view = View(**owns[at], stage=None, period=periods[0], preferences={})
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
    if not picked[0].is_baseline:
        note += " For the board report to compare plans, choose a baseline on the Present page."
    changes = _changes(scenarios[0], scenarios[-1], names, shown)
    return (
        [
            table,
            html.P(note, className="help"),
            *_students(scenarios[0], scenarios[-1], [own.id for own in picked]),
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


def _students(old: Scenario, new: Scenario, ids: list[int]) -> list[Any]:
    if not (old.district.roster and new.district.roster):
        return []
    changes = changes_between(new.district.roster, old.district.roster, changed_journeys(new, old))
    rows = [(own.name, own.student, own.kind.capitalize()) for own in changes[:MOST_CHANGES]]
    identity = {"notices-since": ids[0], "of": ids[-1]}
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
    entries = workspace().scenarios.entries(view["district"], view["scenario"])
    owns = [saved_scenario(view, entries[ctx.triggered_id[own]]) for own in ("notices-since", "of")]
    old, new = filter(None, map(scenario_of, owns))
    later = View(**owns[1], stage=None, period=new.plan.periods[0], preferences=view["preferences"])
    start_printing("families", later, students=needing_notices(new, old))


clientside_callback(
    ClientsideFunction("twinMaps", "draw"), Input("twin-layers", "data"), State("fitted", "data")
)
