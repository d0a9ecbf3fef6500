"""The bar above the map: the plan's main figures, and switches for the stage, day and period."""

import json
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.panels.controls import aria_label
from dashboard.panels.day_bar import day_bar
from dashboard.state.pages import Page
from dashboard.state.polling import BoundStatus
from dashboard.state.session import View, district_of, may_edit, shown_plan, workspace
from dashboard.state.shown_plan import ShownPlan
from dashboard.state.targets import Target
from solver.evaluation import delays
from solver.evaluation.extra_buses import extra_buses_by_type, extra_buses_sentence
from solver.evaluation.fleet_day import FLEET_DAY
from solver.evaluation.fleet_use import aides_sentence, fleet_sentence
from solver.evaluation.measures import Measures, measure
from solver.evaluation.on_time_figures import on_time_sentences, weakest_trips_note
from solver.evaluation.safety_review import can_be_reviewed, review_sentence
from solver.evaluation.same_bus import same_bus_sentence, same_bus_share, share_text
from solver.evaluation.walk_figures import walk_figures
from solver.evaluation.walks import walk_sentence, walk_text
from solver.model.errors import InputError
from solver.model.period_names import DIRECTIONS
from solver.model.plan import Plan
from solver.model.scenario import Scenario
from solver.model.units import METERS
from solver.model.wording import (
    bound_label,
    bound_sentence,
    choice_label,
    is_bound_worth_showing,
    per_period_text,
    short_dollars,
    shortened,
)
from solver.students.stage import UnlocatedError, refuse_unlocated
from solver.travel import SOURCE_NOTES


class Figure(NamedTuple):
    """One number in the bar, as it is shown."""

    key: str
    """The end of its element's id, as in "figure-buses"."""
    value: str
    label: str
    tooltip: str
    falls_short: bool = False
    """Whether it is shown in red."""


def headline(page: Page) -> html.Div:
    """Build the bar above the map, for the plan's main numbers, from the initial `page` state.

    It has switches for the stage of the solve, the day, and morning or afternoon. `show_figures`
    fills in the numbers.
    """
    stages, periods = page["choices"]["stage"], page["choices"]["period"]
    final_stage = stages[-1]["value"] if stages else None
    switches = [
        _switch("stage", stages, final_stage, "Solver stage shown, with the buses it needs"),
        _switch("period", periods, page["view"]["period"], "Trips shown, to school or from it"),
    ]
    return html.Div(
        [
            html.Div(id="figures", className="figures"),
            day_bar(page),
            html.Div(switches, id="switches", className="switches", hidden=not stages),
        ],
        className="headline",
    )


def _switch(element_id: str, options: Any, value: str | None, label: str) -> dmc.SegmentedControl:
    """Build a row of buttons for choosing one of `options`. A screen reader calls it `label`."""
    return dmc.SegmentedControl(
        id=element_id, data=options, value=value, size="xs", **aria_label(label)
    )


@callback(Output("figures", "children"), Input("view", "data"), Input("bound", "data"))
def show_figures(view: View, bound: BoundStatus) -> Any:
    """Show the main numbers of the plan on screen or, if there is no plan yet, what to do next.

    `bound` says whether a lower bound on buses is still being proven.
    """
    shown = shown_plan(view)
    if shown is None:
        return html.P([html.Strong("No plan yet. "), _next_step(view)], className="prompt")
    elements: list[Any] = [
        html.Div(
            _figure_parts(figure),
            className="figure falls-short" if figure.falls_short else "figure",
            title=figure.tooltip,
        )
        for figure in _figures(shown, is_proving=bound["proving"], is_final=not view["stage"])
    ]
    if can_be_reviewed(shown.week.scenario):
        elements.insert(1, _safety_button(shown))
    broken_count = len(shown.week.scenario.broken_rules)
    if broken_count and not view["stage"]:  # the list that it opens is the final plan's
        elements.insert(1, _broken_rules_button(broken_count))
    return elements


def _next_step(view: View) -> str:
    """Tell the planner what to do to get a first plan."""
    if not may_edit():
        return "A planner has yet to solve this scenario."
    try:
        refuse_unlocated(district_of(view))
    except UnlocatedError:
        return "Some homes are not located. Place them in the Students tab, then press Solve."
    except InputError:
        return "No homes are located. Add streets or address points in step 1, then press Solve."
    entry = workspace().districts.entries().get(view["district"])
    if entry and entry.made_up:
        return "Press Solve to plan this sample district, or load your own files in step 1."
    return "Check the stops on the map and the rules in step 2, then press Solve."


def _figure_parts(figure: Figure) -> list[Any]:
    """Build the value and the label of one number in the bar above the map."""
    return [html.Strong(figure.value, id=f"figure-{figure.key}"), html.Span(figure.label)]


def _broken_rules_button(count: int) -> html.Button:
    """Build the red count of broken rules, which stays in view when the sidebar is folded away."""
    label = "Broken rule" if count == 1 else "Broken rules"
    figure = Figure("broken", f"{count:,}", label, "See the list")
    return html.Button(
        _figure_parts(figure), id="broken-rules", className="figure", title=figure.tooltip
    )


def _safety_button(shown: ShownPlan) -> html.Button:
    """Build the count of the safety review's open items, which opens the review."""
    count = sum(item.is_open for item in shown.week.safety_items)
    label = "Open safety item" if count == 1 else "Open safety items"
    figure = Figure("safety", f"{count:,}", label, review_sentence(shown.week.safety_items))
    destination: dict[str, Any] = {"data-go": json.dumps(Target(tab="safety"))}
    return html.Button(
        _figure_parts(figure),
        id="safety-count",
        className="figure has-open-items" if count else "figure",
        title=figure.tooltip,
        **destination,
    )


def _figures(shown: ShownPlan, *, is_proving: bool, is_final: bool) -> list[Figure]:
    """List the numbers to show above the map for the plan on screen: buses, rides, cost and so on.

    `is_proving` says that a lower bound on buses is still being proven, and `is_final` that the
    plan is not that of an earlier stage.
    """
    scenario, preferences = shown.week.scenario, shown.preferences
    measures = measure(scenario.rules, scenario.plan)
    yearly_cost = short_dollars(preferences.yearly(measures))
    cost_label = "Yearly cost, all days" if shown.week.varies else "Yearly cost"
    cost = Figure("cost", yearly_cost, cost_label, preferences.assumptions(measures.fleet_cost))
    figures = [
        _buses_figure(shown, is_final=is_final),
        _extra_buses_figure(scenario.plan),
        _bound_figure(scenario, is_proving=is_proving),
        _on_time_figure(shown),
    ]
    if not shown.week.varies:
        figures += [*_day_figures(shown, measures), cost]
    else:
        figures.append(cost)
        if shown.scenario.plan.buses:
            figures += _day_figures(shown, measure(scenario.rules, shown.scenario.plan))
    return [figure for figure in figures if figure]


def _day_figures(shown: ShownPlan, measures: Measures) -> list[Figure | None]:
    """List the numbers that belong to the day on screen, whose `measures` are given."""
    scenario, preferences = shown.scenario, shown.preferences
    source_note = SOURCE_NOTES[scenario.travel_source]
    span = "this day" if shown.week.varies else per_period_text(scenario.plan.periods)
    distance = preferences.distance(measures.miles * METERS["miles"])
    distance_label = f"{choice_label(preferences.distance_unit)} {span}"
    if scenario.travel_source == "estimate":
        distance_label += ", estimated"
    return [
        _same_bus_figure(scenario.plan),
        Figure("trips", f"{measures.trips:,}", f"Trips {span}", "Every trip to or from a school"),
        Figure("average", f"{measures.average_ride_minutes:,.1f} min", "Average ride", source_note),
        Figure("ride", f"{measures.longest_ride_minutes:,.0f} min", "Longest ride", source_note),
        _walk_figure(shown),
        Figure("distance", f"{distance:,.0f}", distance_label, source_note),
    ]


def _buses_figure(shown: ShownPlan, *, is_final: bool) -> Figure:
    """Give the week's number of buses, with the day that sets it, or else each period's."""
    scenario = shown.week.scenario
    to_school, from_school = scenario.plan.bus_counts.values()
    label = "Buses"
    tooltip = fleet_sentence(scenario) or "Each bus is one vehicle for the whole day."
    if shown.week.varies:
        label = "Buses all week"
        counts = [f"{plan.day.short_title}: {plan.fleet:,}." for plan in scenario.plan.each_day()]
        tooltip = " ".join([tooltip, *counts])
        for finding in scenario.findings if is_final else ():
            if finding.kind == FLEET_DAY and finding.subject.day:
                label += f", set by {shortened(finding.subject.day.short_title, 28)}"
                tooltip += f" {finding.text}"
    elif to_school and from_school and to_school != from_school:
        am, pm = DIRECTIONS.values() if shown.week.uses_directions else ("AM", "PM")
        label = f"Buses: {to_school:,} {am}, {from_school:,} {pm}"
    tooltip = f"{tooltip} {aides_sentence(scenario)}".strip()
    return Figure("buses", f"{scenario.plan.fleet:,}", label, tooltip)


def _extra_buses_figure(plan: Plan) -> Figure | None:
    """Count the buses that the plan needs beyond the district's fleet, if there are any."""
    extra_buses = sum(extra_buses_by_type(plan).values())
    if not extra_buses:
        return None
    return Figure("lacking", f"{extra_buses:,}", "Extra buses needed", extra_buses_sentence(plan))


def _bound_figure(scenario: Scenario, *, is_proving: bool) -> Figure | None:
    """Give the proven minimum number of buses, if it is known and close to the plan's number."""
    bound = workspace().bounds.with_stored_bound(scenario).lower_bound
    buses = scenario.plan.fleet
    if bound is None or not is_bound_worth_showing(buses, bound):
        return None
    label = bound_label(buses, bound)
    if is_proving and bound < buses:
        label += " so far"
    return Figure("bound", f"{bound:,}", label, bound_sentence(buses, bound))


def _on_time_figure(shown: ShownPlan) -> Figure:
    """Give the share of trips that are on time, with any below the target or else the worst one."""
    rules, figures = shown.week.scenario.rules, shown.week.on_time
    label = "On time all week" if shown.week.varies else "On time"
    return Figure(
        "on-time",
        delays.share_text(figures.share),
        f"{label}, {weakest_trips_note(rules, figures)}",
        f"{on_time_sentences(rules, figures)} The Delays tab shows each trip.",
        falls_short=figures.trips_below_target > 0,
    )


def _same_bus_figure(plan: Plan) -> Figure | None:
    """Give the share of students who go home on their morning bus, if any ride both ways."""
    share = same_bus_share(plan)
    if share is None:
        return None
    return Figure("same-bus", share_text(share), "Same bus home", same_bus_sentence(plan))


def _walk_figure(shown: ShownPlan) -> Figure | None:
    """Give the average walk to a stop, if any student walks to one."""
    walks = walk_figures(shown.district)
    if not (walks and walks.longest_walk_miles):
        return None
    average = walk_text(walks.average_walk_miles, shown.preferences)
    return Figure("walk", average, "Average walk", walk_sentence(shown.district, shown.preferences))
