"""The Students tab: find a student, place a home that is unsure, and print a family's notice."""

from dataclasses import replace
from time import time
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
    html,
    set_props,
)

from dashboard.figures.map_layers import collection
from dashboard.figures.student_layers import home_features
from dashboard.panels.controls import labelled, table
from dashboard.panels.export import start_printing
from dashboard.panels.notices import empty_state
from dashboard.panels.roster import change_roster
from dashboard.preferences import Preferences
from dashboard.state.session import View, district_of, shown_plan
from dashboard.state.students import StudentEntry, matching, student_entries
from dashboard.state.targets import student_target
from solver.evaluation.walks import walk_sentence, walk_text
from solver.model.district import PERIOD_NAMES, District, Point
from solver.model.errors import InputError
from solver.model.roster import WHY_UNSURE, Roster
from solver.model.wording import counted

MOST_LISTED = 50
HEADINGS = "Student", "Id", "Address", "School", "Stop", "Morning", "Afternoon", ""


def students_tab(view: View) -> html.Div:
    district, shown = district_of(view), shown_plan(view)
    if not (roster := district.roster):
        return empty_state(
            "This district has stops, and no roster. Drop one with a row for each student, or open "
            "a sample under Rosters."
        )
    search = dmc.TextInput(
        id="student-search",
        placeholder="Search for a name, id or address",
        size="xs",
        w=260,
        debounce=150,
        persistence=view["district"],
        persistence_type="memory",
        **labelled("Search the students"),
    )
    walks = walk_sentence(shown.district, shown.preferences) if shown else ""
    parts = [html.Div([search, _unlocated(roster) or walks], className="finder")]
    planned = shown.district.roster if shown else None
    latest = planned if planned and planned.digest == roster.digest else roster
    return html.Div(
        [*parts, *_changes(district, latest), html.Div(id="student-list")],
        className="fleet-tab students-tab",
        tabIndex=0,
    )


def _unlocated(roster: Roster) -> html.Span | None:
    if not roster.unlocated:
        return None
    count = counted(len(roster.unlocated), "student is", "students are")
    if roster.may_leave_out:
        return html.Span(f"{count} not located, and will have no bus.", className="left-out")
    warning = html.Span(f"{count} not located. ", className="left-out")
    return html.Span([warning, _link("Plan without them", "leave-out", 0)])


def _changes(district: District, roster: Roster) -> list[html.Details]:
    names = {own.id: own.name for own in district.schools}
    rows = [
        (own.name, own.student, names.get(own.school, own.school), own.kind.capitalize())
        for own in roster.changes[: 10 * MOST_LISTED]
    ]
    listing = table(("Student", "Id", "School", "Change"), rows, "roster-changes")
    title = roster.changes_sentence
    if all(own.kind.startswith("new ") for own in roster.changes):
        title = (
            f"The update gave {counted(len(roster.changes), 'student')} a new stop, bus or time."
        )
    return [html.Details([html.Summary(title), listing])] * bool(rows)


def _link(text: str, action: str, position: int, guess: int = 0) -> html.Button:
    return html.Button(
        text, id={"student": position, "do": action, "guess": guess}, className="link"
    )


@callback(
    Output("student-list", "children"), Input("student-search", "value"), State("view", "data")
)
def list_students(search: str | None, view: View) -> list[Any]:
    district, chosen = district_of(view), Preferences(**view["preferences"])
    found = matching(student_entries(view), search or "")
    rows = [_row(district, own, chosen) for own in found[:MOST_LISTED]]
    if not rows:
        return [html.P("No student matches. Try fewer words.")]
    more = html.P(f"… and {len(found) - len(rows):,} more. Search to find one.", className="help")
    return [table(HEADINGS, rows, "students"), *[more] * (len(found) > len(rows))]


def _row(district: District, entry: StudentEntry, chosen: Preferences) -> list[Any]:
    at, student, _, journey, _ = entry
    name = _link(student.name or f"Student {student.label}", "show", at)
    stop: Any = "Not yet planned"
    rides, actions = ["", ""], [_link("Correct on the map", "place", at)] * district.geographic
    if student.home is None:
        stop = html.Span(f"Unsure: {WHY_UNSURE[student.quality]}", className="left-out")
        guesses = range(len(student.guesses))
        actions = [_link("Place on the map", "place", at)]
        actions += [_link(f"Take guess {own + 1}", "guess", at, own) for own in guesses]
    elif journey:
        miles = journey.assignment.walk_miles
        where = journey.stop.name if journey.stop else "Walks to school"
        stop = f"{where}, {walk_text(miles, chosen)}" if miles else "At home"
        rides = [
            f"Bus {ride.bus.id}, {chosen.time(ride.visit.arrive)}" if ride else ""
            for ride in map(journey.rides.get, PERIOD_NAMES)
        ]
        actions.insert(0, _link("Print notice", "notice", at))
    school = district.school(student.school).name
    return [name, student.id, student.whole_address, school, stop, *rides, actions]


@callback(
    Input({"student": ALL, "do": ALL, "guess": ALL}, "n_clicks"),
    State("view", "data"),
    prevent_initial_call=True,
)
def act(_clicks: list[int | None], view: View) -> None:
    if not (ctx.triggered_id and ctx.triggered[0]["value"]):
        return
    action, entry = ctx.triggered_id["do"], student_entries(view)[ctx.triggered_id["student"]]
    if action == "leave-out":
        change_roster(view, lambda own: replace(own, may_leave_out=True))
    elif action == "guess":
        _place(view, entry, entry.student.guesses[ctx.triggered_id["guess"]])
    elif action == "notice":
        start_printing("families", view, students=(entry.planned,))
    else:
        _show(view, entry, is_placing=action == "place")


def _show(view: View, entry: StudentEntry, *, is_placing: bool) -> None:
    """One whom the plan on screen does not know is only marked on the map."""
    shown = shown_plan(view)
    position = entry.planned if shown else entry.position
    district = shown.district if shown else district_of(view)
    set_props("chosen-student", {"data": {"position": entry.position, "placing": is_placing}})
    if position is None or is_placing:
        set_props("student-layer", {"data": collection(home_features(district, entry.student))})
    else:
        set_props("go-to", {"data": {"target": student_target(district, position), "sent": time()}})


@callback(
    Input("home-drawn", "data"),
    State("chosen-student", "data"),
    State("view", "data"),
    prevent_initial_call=True,
)
def place_home(drawn: dict[str, Any], chosen: dict[str, Any], view: View) -> None:
    [(x, y)] = drawn["points"]
    _place(view, student_entries(view)[chosen["position"]], (round(x, 7), round(y, 7)))


def _place(view: View, entry: StudentEntry, home: Point) -> None:
    def placed(roster: Roster) -> Roster:
        if entry.student not in roster.students:
            raise InputError("The roster has changed in another tab. Reload the page.")
        return roster.with_home(entry.student, home)

    change_roster(view, placed)


@callback(
    Output("student-layer", "data"),
    Output("chosen-student", "data"),
    Input("opened", "data"),
    Input("tabs", "value"),
    prevent_initial_call=True,
)
def forget_student(_opened: Any, _tab: str) -> tuple[Any, None]:
    return collection([]), None


clientside_callback(
    ClientsideFunction("students", "zoom"),
    Input("student-layer", "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("closures", "placeHome"),
    Input("chosen-student", "data"),
    prevent_initial_call=True,
)
