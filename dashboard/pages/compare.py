"""The Compare page."""

from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html

from dashboard.pages.scenarios import scenario_bar
from dashboard.panels.controls import labelled
from dashboard.panels.notices import empty_state
from dashboard.preferences import Preferences
from dashboard.state.session import Opened, View, saved_scenario, scenario_of, workspace
from dashboard.state.urls import base_map_url, layer_url
from solver.evaluation.measures import fleet_cost
from solver.scenarios.comparison import Row, figure_rows, setting_rows

MOST_COMPARED = 4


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
    return [table, html.P(note, className="help")], layers, False


def _rows(rows: list[Row]) -> list[html.Tr]:
    return [
        html.Tr([html.Th(label), *(html.Td([value, html.Span(change)]) for value, change in cells)])
        for label, cells in rows
    ]


clientside_callback(
    ClientsideFunction("twinMaps", "draw"), Input("twin-layers", "data"), State("fitted", "data")
)
