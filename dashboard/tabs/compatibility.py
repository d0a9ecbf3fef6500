"""The Compatibility tab, which shows the trips that fit back to back by expected times."""

from collections import Counter
from typing import Any

from dash import Input, Output, State, callback, html

from dashboard.figures.compatibility import MOST_SCHOOLS, compatibility_chart
from dashboard.panels.controls import graph
from dashboard.panels.notices import empty_state
from dashboard.state.selection import Selection
from dashboard.state.session import View, shown_plan
from dashboard.state.shown_plan import ShownPlan
from solver.model.wording import counted, listed


def compatibility_tab(shown: ShownPlan, _view: View) -> list[Any]:
    """Build the chart of which schools' trips can share a bus, and a box for the selected trip."""
    if len(shown.district.served_schools) > MOST_SCHOOLS:
        chart: Any = empty_state(
            f"This chart cannot show more than {MOST_SCHOOLS} schools. Select a trip to see which "
            "trips fit before and after it."
        )
    else:
        chart = graph(compatibility_chart(shown), "compatibility-chart")
    return [chart, html.Div(id="around", className="around", tabIndex=0)]


@callback(Output("around", "children"), Input("selection", "data"), State("view", "data"))
def list_compatible_trips(selection: Selection | None, view: View) -> list[Any]:
    """Count, by school, the trips that fit before and after the selected trip."""
    shown = shown_plan(view)
    trip_key = (selection or {}).get("trip")
    if not shown or trip_key not in shown.trips:
        prompt = "Select a trip to see which trips fit before and after it, here and on the map."
        return [html.P(prompt), *_margin_note(shown)]
    _, trip = shown.trips[trip_key]
    trips_before, trips_after = shown.compatibility.around(trip.id)
    lines: list[Any] = [html.Strong(f"Trip {trip.id}, if nothing is delayed")]
    for side, trips in ("before", trips_before), ("after", trips_after):
        heading = f"{counted(len(trips), 'trip fits', 'trips fit')} {side} it"
        trips_per_school = Counter(other_trip.title(shown.district) for other_trip in trips)
        schools = [f"{name} ({count})" for name, count in trips_per_school.most_common()]
        lines += [html.H3(heading, className=side), html.P(listed(schools, most=8))]
    return [*lines, *_margin_note(shown)]


def _margin_note(shown: ShownPlan | None) -> list[html.P]:
    """Build the note that a fit is not enough for the on-time target, if the plan has one."""
    target = shown.scenario.rules.on_time_percent if shown else 0
    note = (
        f"This tab uses expected times. The on-time target of {target:g}% also needs a margin, so "
        "a solve cannot put the tightest of these pairs on one bus."
    )
    return [html.P(note)] if target else []
