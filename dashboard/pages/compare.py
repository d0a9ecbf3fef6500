"""The Compare page, which shows up to four scenarios' plans side by side."""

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

from dashboard.figures.change_lists import changed_rides, stop_listing, student_listing
from dashboard.pages.scenarios import scenario_bar
from dashboard.panels.change_list import PRIVACY_OF_LIST, change_list
from dashboard.panels.controls import aria_label, clicked_id
from dashboard.panels.controls import table as listing_table
from dashboard.panels.export import download, start_printing
from dashboard.panels.notices import empty_state
from dashboard.panels.saving import saving_panel
from dashboard.preferences import Preferences
from dashboard.state.session import (
    Opened,
    View,
    load_entry_version,
    may_edit,
    view_of,
    workspace,
)
from dashboard.state.urls import base_map_url, layer_url
from dashboard.storage.entries import ScenarioEntry
from solver.evaluation.measures import fleet_cost
from solver.evaluation.rider_effects import rider_effects
from solver.evaluation.rider_wording import (
    balance_sentence,
    counting_note,
    effect_rows,
    no_burden_sentence,
    school_rows,
    unknowns_sentence,
)
from solver.io.escaping import csv_bytes
from solver.model.district import District
from solver.model.period_names import DIRECTIONS, uses_directions
from solver.model.scenario import Scenario
from solver.model.wording import counted
from solver.scenarios.comparison import Row, figure_rows, is_gain, setting_rows
from solver.scenarios.saving_basis import like_for_like, why_not_comparable

MAX_COMPARED = 4
EARLIER_BASELINE = "0"
"""The baseline's value in the list, if its scenario has changed since it became the baseline."""


def compare_page(_opened: Opened) -> list[Any]:
    """Build the Compare page. `show_comparison` fills in its table and its two maps."""
    chooser = dmc.MultiSelect(
        id="compared",
        size="xs",
        maxValues=MAX_COMPARED,
        placeholder="Choose two to four scenarios",
        **aria_label("Scenarios to compare"),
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


def _comparable_plans(opened: Opened) -> tuple[dict[str, ScenarioEntry], str | None]:
    """Return the open district's scenarios that have a plan, by their value in a drop-down list.

    The second result is the value of the baseline (the plan marked for comparisons), or None if
    there is none.
    """
    entries = workspace().scenarios.entries(opened["district"], opened["scenario"]).values()
    plans = {str(entry.id): entry for entry in entries if entry.buses}
    baseline = workspace().districts.baseline(opened["district"])
    if baseline is None:
        return plans, None
    baseline_value = str(baseline.id) if baseline in plans.values() else EARLIER_BASELINE
    return plans | {baseline_value: baseline}, baseline_value


@callback(
    Output("compared", "data"),
    Output("compared", "value"),
    Input("opened", "data"),
    Input("scenario", "data"),
    State("compared", "value"),
)
def offer_scenarios(
    opened: Opened, _listed: Any, chosen_values: list[str] | None
) -> tuple[Any, list[str]]:
    """Return the options for the list of scenarios to compare, and the values to select in it.

    The baseline and the open scenario are selected first. Then come those that were already
    selected or, if none were, the newest two.
    """
    plans, baseline_value = _comparable_plans(opened)
    other_values = chosen_values or list(plans)[:2]
    candidates = dict.fromkeys([baseline_value, str(opened["scenario"]), *other_values])
    available = [value for value in candidates if value and value in plans]
    options = [{"value": value, "label": entry.name} for value, entry in plans.items()]
    return options, sorted(available[:MAX_COMPARED], key=int)


@callback(
    Output("comparison", "children"),
    Output("twin-layers", "data"),
    Output("twin-maps", "hidden"),
    Input("compared", "value"),
    Input("preferences", "data"),
    State("opened", "data"),
)
def show_comparison(
    chosen_values: list[str] | None, preference_values: dict[str, Any], opened: Opened
) -> tuple[Any, Any, bool]:
    """Return the chosen scenarios' comparison, the maps' layers, and whether to hide the maps.

    The baseline goes first, if it is chosen. The table covers every chosen scenario, but the maps
    and the lists of changes cover only the first and the last.
    """
    plans, baseline_value = _comparable_plans(opened)
    values = [value for value in chosen_values or () if value in plans]
    values.sort(key=lambda value: value != baseline_value)
    if len(values) < 2:
        prompt = "Choose two scenarios to compare."
        if may_edit():
            prompt += " To make another, change a rule and press Solve."
        return empty_state(prompt), None, True

    entries = [plans[value] for value in values]
    scenarios = [load_entry_version(entry) for entry in entries]
    preferences = Preferences(**preference_values)
    names = [entry.name for entry in entries]
    has_baseline = values[0] == baseline_value
    if has_baseline:
        names[0] += " (baseline)"

    first, last = scenarios[0], scenarios[-1]
    timed = [like_for_like(scenario, last) for scenario in scenarios]
    timed_first = timed[0]
    content = [
        saving_panel(entries, preferences),
        _comparison_table(scenarios, timed, names, preferences),
        _footnote(timed, entries[0].name, preferences, has_baseline=has_baseline),
        *_gains_and_losses_section(timed_first, last, names, preferences),
        *_changed_students_section(first, last, entries),
        *_changed_stops_section(timed_first, last, entries, preferences),
    ]
    layers = [_map_layers(entries[0], first, names[0]), _map_layers(entries[-1], last, names[-1])]
    return content, layers, False


def _comparison_table(
    scenarios: list[Scenario], timed: list[Scenario], names: list[str], preferences: Preferences
) -> html.Table:
    """Build a table with a column for each scenario: its results, then the inputs that differ.

    The results are those of `timed`, which has the same plans under one set of assumptions.
    """
    columns = len(scenarios) + 1
    differences = _table_rows(setting_rows(scenarios, preferences))
    if not differences:
        differences = [html.Tr(html.Td("No differences", colSpan=columns))]
    subheading = html.Tr(
        html.Th("Differences in data and settings", colSpan=columns, className="section")
    )
    return html.Table(
        [
            html.Thead(html.Tr([html.Td(), *map(html.Th, names)])),
            html.Tbody(_table_rows(figure_rows(timed, preferences))),
            html.Tbody([subheading, *differences]),
        ],
        className="scenarios-compared",
    )


def _table_rows(rows: list[Row]) -> list[html.Tr]:
    """Turn the comparison's rows into HTML rows, each with its label and a cell per scenario."""
    html_rows = []
    for label, cells in rows:
        html_cells = [_table_cell(label, value, difference) for value, difference in cells]
        html_rows.append(html.Tr([html.Th(label), *html_cells]))
    return html_rows


def _table_cell(label: str, value: str, difference: str) -> html.Td:
    """Build a cell with a value and any difference from the first scenario's, marked good or bad.

    `label` is the row's label, which decides whether more is better.
    """
    if not difference:
        return html.Td([value, ""])
    css_class, hint = ("gain", "Better") if is_gain(label, difference) else ("loss", "Worse")
    return html.Td([value, html.Span(difference, className=css_class, title=hint)])


def _footnote(
    scenarios: list[Scenario], first_name: str, preferences: Preferences, *, has_baseline: bool
) -> html.P:
    """Build the note under the table, which says what its differences and costs are based on."""
    costs = [fleet_cost(scenario.rules, scenario.plan) for scenario in scenarios]
    sentences = [
        f"Each difference is measured from {first_name}.",
        f"{preferences.assumptions(*costs)}. You can change these in Preferences.",
        "Every plan is timed and priced as the last one is. On-time shares are simulated.",
    ]
    if any(scenario.travel_source == "estimate" for scenario in scenarios):
        sentences.append("Without a street map, times and distances are estimates.")
    if not has_baseline:
        sentences.append(
            "To compare plans in the board report, choose a baseline on the Present page."
        )
    return html.P(" ".join(sentences), className="help")


def _map_layers(entry: ScenarioEntry, scenario: Scenario, name: str) -> dict[str, Any]:
    """Return a map's caption and the URLs of its routes and streets, for `assets/twin-maps.js`.

    The map shows the usual day's morning, unless the plan has only an afternoon.
    """
    period = scenario.plan.periods[0]
    district = scenario.district
    shown = DIRECTIONS[period] if uses_directions(district) else period.upper()
    if len(district.days) > 1:
        shown += f" ({district.days[0].short_title})"
    return {
        "name": f"{name}, {shown}",
        "plan": layer_url(view_of(entry, period, {})),
        "base": base_map_url(scenario.district.streets),
    }


def _gains_and_losses_section(
    old: Scenario, new: Scenario, names: list[str], preferences: Preferences
) -> list[Any]:
    """Build the sentences and tables on who gains and who loses, as the board is told it.

    `names` begins with the old scenario's name and ends with the new one's. Without rosters, plans
    that carry different students get nothing, since a stop's riders are then other children.
    """
    if why_not_comparable(new, old) and not (old.district.roster and new.district.roster):
        return []
    if set(old.plan.periods).isdisjoint(new.plan.periods):
        return []
    effects = rider_effects(new, old)
    sentences = (
        balance_sentence(effects.total),
        no_burden_sentence(effects),
        unknowns_sentence(effects),
    )
    section = [
        html.H2(f"Who gains and who loses, from {names[0]} to {names[-1]}"),
        html.P(" ".join(filter(None, sentences))),
    ]
    tables = {
        "rider-effects": effect_rows(effects.total, preferences),
        "school-effects": school_rows(effects),
    }
    section += [listing_table(rows[0], rows[1:], name) for name, rows in tables.items() if rows]
    return [*section, html.P(counting_note(effects), className="help")]


def _changed_students_section(
    old: Scenario, new: Scenario, entries: list[ScenarioEntry]
) -> list[Any]:
    """Build a collapsed list of the students whose ride or details differ between two scenarios.

    A button prints new notices for their families. The result is empty if no family needs one, or
    if either scenario has no roster.
    """
    listing, renumbered = student_listing(old, new)
    if not (listing.rows or renumbered):
        return []
    print_button = html.Button(
        "Print the new notices for these families",
        id={"notices-since": entries[0].drawn_version, "of": entries[-1].id},
        className="link",
    )
    students = counted(len(listing.rows), "student has", "students have")
    parts: list[Any] = [html.Summary(f"{students} a change that the family should know about")]
    if renumbered:
        others = counted(renumbered, "student keeps", "students keep")
        note = f"{others} the same ride, on a bus with a new number. Their notices are printed too."
        parts.append(html.P(note, className="help"))
    parts.append(html.P(print_button))
    if listing.rows:
        parts.append(change_list("students", listing, _export_id("students", entries)))
    return [html.Details(parts)]


def _changed_stops_section(
    old: Scenario,
    new: Scenario,
    entries: list[ScenarioEntry],
    preferences: Preferences,
) -> list[Any]:
    """Build a heading and a list of the stops whose bus, time or ride differs between two plans."""
    rides = changed_rides(old, new)
    stop_count = len({ride.after.stop for ride in rides})
    stops = counted(stop_count, "stop has", "stops have")
    summary = f"From {entries[0].name} to {entries[-1].name}, {stops} a different bus, time or ride"
    title = ". ".join([summary, *_stop_list_differences(old.district, new.district)])
    if not rides:
        return [html.H2(title)]
    listing = stop_listing(rides, new.district, preferences)
    return [html.H2(title), change_list("stops", listing, _export_id("stops", entries))]


def _export_id(name: str, entries: list[ScenarioEntry]) -> dict[str, Any]:
    """Return the id of a list's Export button, which holds the two versions being compared."""
    return {"export": name, "old": entries[0].drawn_version, "new": entries[-1].drawn_version}


@callback(
    Input({"export": ALL, "old": ALL, "new": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def export_changes(_clicks: list[int | None], view: View) -> None:
    """Download the whole list of changed stops or students as a CSV file."""
    if not (button := clicked_id()):
        return
    old, new = (workspace().versions.load(button[side]) for side in ("old", "new"))
    if button["export"] == "students":
        listing, _ = student_listing(old, new)
    else:
        rides = changed_rides(like_for_like(old, new), new)
        listing = stop_listing(rides, new.district, Preferences(**view["preferences"]))
    title, privacy = f"Changed {button['export']}", PRIVACY_OF_LIST[button["export"]]
    stem = f"{new.district.name} {title.lower()}"
    table = csv_bytes([listing.headings, *listing.rows])
    download(view["district"], title, table, stem, "csv", privacy)


def _stop_list_differences(old: District, new: District) -> list[str]:
    """Return phrases that count the stops added, removed and moved, such as "Stops moved: 3"."""
    old_stops, new_stops = old.stop_places.keys(), new.stop_places.keys()
    phrases = []
    if new_stops != old_stops:
        phrases.append(f"Stops added: {len(new_stops - old_stops):,}")
        phrases.append(f"Stops removed: {len(old_stops - new_stops):,}")
    moved_count = sum(
        new.points[new.stop_places[stop]] != old.points[old.stop_places[stop]]
        for stop in new_stops & old_stops
    )
    if moved_count:
        phrases.append(f"Stops moved: {moved_count:,}")
    return phrases


@callback(
    Input({"notices-since": ALL, "of": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def print_new_notices(clicks: list[int | None], view: View) -> None:
    """Print notices for the families whose ride differs between the two plans being compared.

    The button's id holds the old plan's version and the new plan's scenario.
    """
    if not any(clicks):
        return
    new_entry = workspace().scenarios.entry(ctx.triggered_id["of"])
    new_view = view_of(new_entry, None, view["preferences"])
    old_scenario = workspace().versions.load(ctx.triggered_id["notices-since"])
    start_printing("families", new_view, notices_since=old_scenario)


clientside_callback(
    ClientsideFunction("twinMaps", "draw"), Input("twin-layers", "data"), State("fitted", "data")
)
