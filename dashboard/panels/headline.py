"""The plan's figures, and which stage and period of it are shown."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.panels.controls import labeled
from dashboard.state.pages import Page
from dashboard.state.polling import BoundStatus
from dashboard.state.session import (
    View,
    shown_plan,
    workspace,
)
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.fleet_use import fleet_sentence
from solver.evaluation.lacking import lacking_buses, lacking_sentence
from solver.evaluation.measures import measure
from solver.evaluation.same_bus import same_bus_sentence, same_bus_share, share_text
from solver.evaluation.walk_figures import walk_figures
from solver.evaluation.walks import walk_sentence, walk_text
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.model.wording import bound_label, bound_sentence, is_close, short_dollars, span_of
from solver.travel import SOURCE_NOTES

Figure = tuple[str, str, str, str]
"""A key, a value, a label and a hint."""


def headline(page: Page) -> html.Div:
    stages, periods = page["choices"]["stage"], page["choices"]["period"]
    final = stages[-1]["value"] if stages else None
    switches = [
        dmc.SegmentedControl(id=name, data=data, value=value, size="xs", **labeled(label))
        for name, data, value, label in (
            ("stage", stages, final, "Stage shown, with its buses"),
            ("period", periods, page["view"]["period"], "Period shown"),
        )
    ]
    return html.Div(
        [
            html.Div(id="figures", className="figures"),
            html.Div(switches, id="switches", className="switches", hidden=not stages),
        ],
        className="headline",
    )


@callback(Output("figures", "children"), Input("view", "data"), Input("bound", "data"))
def show_figures(view: View, bound: BoundStatus) -> Any:
    shown = shown_plan(view)
    if shown is None:
        return html.P(
            "No plan yet. Look over the stops on the map, then press Solve.", className="prompt"
        )
    return [
        html.Div(
            [html.Strong(value, id=f"figure-{key}"), html.Span(label)],
            className="figure",
            title=hint,
        )
        for key, value, label, hint in _figures(shown, proving=bound["proving"])
    ]


def _bound_figure(scenario: Scenario, *, proving: bool) -> list[Figure]:
    bound, buses = workspace().bounds.added_to(scenario).lower_bound, scenario.plan.fleet
    if bound is None or not is_close(buses, bound):
        return []
    label = bound_label(buses, bound) + (", proving…" if proving and bound < buses else "")
    return [("bound", f"{bound:,}", label, bound_sentence(buses, bound))]


def _figures(shown: ShownPlan, *, proving: bool) -> list[Figure]:
    scenario, chosen = shown.scenario, shown.preferences
    measures = measure(scenario.rules, scenario.plan)
    cost = chosen.yearly(measures)
    source = SOURCE_NOTES[scenario.travel_source]
    estimated = ", estimated" * (scenario.travel_source == "estimate")
    span = span_of(scenario.plan.periods)
    am, pm = scenario.plan.bus_counts.values()
    by_period = f": {am:,} AM, {pm:,} PM" if am and pm and am != pm else ""
    plan, share = scenario.plan, same_bus_share(scenario.plan)
    lacking, hint = sum(lacking_buses(plan).values()), fleet_sentence(scenario)
    return [
        (
            "buses",
            f"{measures.buses:,}",
            f"Buses{by_period}",
            hint or "Each is one vehicle all day",
        ),
        *([("lacking", f"{lacking:,}", "Lacking", lacking_sentence(plan))] if lacking else []),
        *_bound_figure(scenario, proving=proving),
        *(
            []
            if share is None
            else [("same-bus", share_text(share), "Same bus home", same_bus_sentence(plan))]
        ),
        ("trips", f"{measures.trips:,}", f"Trips {span}", "In all the periods planned"),
        ("average", f"{measures.average_ride_minutes:,.1f} min", "Average ride", source),
        ("ride", f"{measures.longest_ride_minutes:,.0f} min", "Longest ride", source),
        *_walk_figure(shown),
        (
            "distance",
            f"{chosen.distance(measures.miles * METERS['miles']):,.0f}",
            f"{chosen.distance_unit.capitalize()} {span}{estimated}",
            source,
        ),
        ("cost", short_dollars(cost), "A year", chosen.assumptions(measures.fleet_cost)),
    ]


def _walk_figure(shown: ShownPlan) -> list[Figure]:
    walks, chosen = walk_figures(shown.district), shown.preferences
    if not (walks and walks.longest_walk_miles):
        return []
    hint = walk_sentence(shown.district, chosen)
    return [("walk", walk_text(walks.average_walk_miles, chosen), "Average walk", hint)]
