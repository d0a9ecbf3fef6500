"""The Trips tab: a table to sort and search."""

from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, clientside_callback, html

from dashboard.panels.controls import labeled
from dashboard.state.session import View
from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.fleet_use import has_types
from solver.evaluation.measures import longest_ride_seconds


def trips_tab(shown: ShownPlan, _view: View) -> html.Div:
    def number(field: str, heading: str, width: int = 84) -> dict[str, Any]:
        return {"field": field, "headerName": heading, "width": width, "type": "numericColumn"}

    def time(field: str) -> dict[str, Any]:
        shown_as = {"valueFormatter": {"function": f"params.data.{field}_text"}}
        return number(field, field.capitalize(), 92) | shown_as

    names = {"comparator": {"function": "naturalOrder"}, "width": 66}
    columns = [
        {"field": "bus", **names, "width": 84},
        *([{"field": "type", "width": 100}] if has_types(shown.scenario) else []),
        {"field": "trip", **names},
        {"field": "school", "width": 180},
        time("start"),
        time("end"),
        number("students", "Students", 92),
        *([number("wheelchairs", "Wheelchairs", 112)] if shown.district.wheelchairs else []),
        number("ride", "Ride, min", 96),
        number("distance", shown.preferences.distance_unit.capitalize(), 100),
        {"field": "stops", "flex": 1, "minWidth": 200},
    ]
    grid = dag.AgGrid(
        id="trips-table",
        columnDefs=columns,
        rowData=_rows(shown),
        getRowId="params.data.key",
        style={"height": "100%"},
        dashGridOptions={
            "rowSelection": {
                "mode": "singleRow",
                "checkboxes": False,
                "enableClickSelection": True,
            },
            "rowHeight": 26,
            "headerHeight": 28,
            "animateRows": False,
            "localeText": {"noMatchingRows": "No trip matches. Try fewer words."},
        },
    )
    search = dmc.TextInput(
        id="trip-search",
        placeholder="Search for a stop or school",
        size="xs",
        className="search",
        **labeled("Search the trips"),
    )
    return html.Div([search, grid], className="trips")


def _rows(shown: ShownPlan) -> list[dict[str, Any]]:
    district, chosen = shown.district, shown.preferences
    return [
        {
            "key": trip.key,
            "bus": bus.id,
            "type": bus.type,
            "wheelchairs": trip.wheelchairs,
            "trip": trip.id,
            "school": trip.title(district),
            "start": trip.start,
            "start_text": chosen.time(trip.start),
            "end": trip.end,
            "end_text": chosen.time(trip.end),
            "students": trip.students,
            "ride": round(longest_ride_seconds(shown.scenario.rules, shown.period, trip) / 60),
            "distance": round(chosen.distance(trip.meters), 1),
            "stops": " → ".join(
                district.stop(*trip.stop_of(trip.visits[own[0]])).name for own in trip.halts()
            ),
            "ids": " ".join(visit.stop for visit in trip.visits),
        }
        for bus, trip in shown.plan.trips()
    ]


clientside_callback(ClientsideFunction("tabs", "searchTrips"), Input("trip-search", "value"))
clientside_callback(
    ClientsideFunction("tabs", "markRow"),
    Output("trips-table", "selectedRows"),
    Input("selection", "data"),
    State("trips-table", "rowData"),
)
clientside_callback(
    ClientsideFunction("tabs", "selectRow"),
    Input("trips-table", "selectedRows"),
    State("selection", "data"),
)
