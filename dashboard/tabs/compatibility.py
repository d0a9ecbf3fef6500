"""The Compatibility tab, which shows the trips that one bus could drive back to back."""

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
            "trips could share its bus."
        )
    else:
        chart = graph(compatibility_chart(shown), "compatibility-chart")
    return [chart, html.Div(id="around", className="around", tabIndex=0)]


@callback(Output("around", "children"), Input("selection", "data"), State("view", "data"))
def list_compatible_trips(selection: Selection | None, view: View) -> list[Any]:
    """Count, by school, the trips that one bus could drive before and after the selected trip."""
    shown = shown_plan(view)
    trip_key = (selection or {}).get("trip")
    if not shown or trip_key not in shown.trips:
        prompt = (
            "Select a trip to see which other trips the same bus could drive before and after it, "
            "here and on the map."
        )
        return [html.P(prompt)]
    _, trip = shown.trips[trip_key]
    trips_before, trips_after = shown.compatibility.around(trip.id)
    lines: list[Any] = [html.Strong(f"Trip {trip.id}")]
    for side, trips in ("before", trips_before), ("after", trips_after):
        heading = f"{counted(len(trips), 'trip')} could come {side} it"
        trips_per_school = Counter(other_trip.title(shown.district) for other_trip in trips)
        schools = [f"{name} ({count})" for name, count in trips_per_school.most_common()]
        lines += [html.H3(heading, className=side), html.P(listed(schools, most=8))]
    return lines
