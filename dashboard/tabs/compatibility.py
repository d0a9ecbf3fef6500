"""The Compatibility tab."""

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
    if len(shown.district.served_schools) > MOST_SCHOOLS:
        chart: Any = empty_state(f"The chart holds {MOST_SCHOOLS} schools. Select a trip instead.")
    else:
        chart = graph(compatibility_chart(shown), "compatibility-chart")
    return [chart, html.Div(id="around", className="around", tabIndex=0)]


@callback(Output("around", "children"), Input("selection", "data"), State("view", "data"))
def list_compatible_trips(selection: Selection | None, view: View) -> list[Any]:
    shown = shown_plan(view)
    key = (selection or {}).get("trip")
    if not shown or key not in shown.trips:
        return [
            html.P(
                "Select a trip to see, here and on the map, which could come before and after it."
            )
        ]
    lines: list[Any] = []
    trip = shown.trips[key][1].id
    for when, trips in zip(("before", "after"), shown.compatibility.around(trip), strict=True):
        schools = Counter(other.title(shown.district) for other in trips)
        lines += [
            html.H3(f"{counted(len(trips), 'trip')} could come {when} trip {trip}", className=when),
            html.P(listed([f"{name} ({count})" for name, count in schools.most_common()], most=8)),
        ]
    return lines
