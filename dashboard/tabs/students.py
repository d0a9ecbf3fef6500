"""The Students tab: find a student, place a home that is unsure, and print a family's notice."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.figures.map_layers import Drawing
from dashboard.panels.controls import labeled, table
from dashboard.panels.notices import empty_state
from dashboard.preferences import Preferences
from dashboard.state.search import matching
from dashboard.state.session import View, search_entries, version_of
from solver.evaluation.assignments import Journey, journeys
from solver.evaluation.walks import walk_sentence, walk_text
from solver.model.district import PERIOD_NAMES, District
from solver.model.roster import WHY_UNSURE, Roster, Student
from solver.model.wording import counted

MOST_LISTED = 50
HEADINGS = "Student", "Id", "Address", "School", "Stop", "Morning", "Afternoon", ""


def students_tab(view: View) -> html.Div:
    district = version_of(view).district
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
        **labeled("Search the students"),
    )
    walks = walk_sentence(district, Preferences(**view["preferences"]))
    finder = html.Div([search, _unlocated(roster) or walks], className="finder")
    return html.Div(
        [finder, *_changes(district, roster), html.Div(id="student-list")],
        className="fleet-tab students-tab",
        tabIndex=0,
    )


def _unlocated(roster: Roster) -> html.Span | None:
    if not roster.unlocated:
        return None
    if not (waiting := roster.awaiting_location):
        count = counted(len(roster.unlocated), "student is", "students are")
        return html.Span(f"{count} not located, and will have no bus.", className="left-out")
    count = counted(len(waiting), "student is", "students are")
    edit = {"do": "plan_without", "students": [student.key for student in waiting]}
    warning = html.Span(f"{count} not located. ", className="left-out")
    return html.Span([warning, _link("Plan without them", edit=edit)])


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


def _link(text: str, **actions: Any) -> html.Button:
    """`assets/00-page.js` carries out the actions: `go` to a target, `edit`, or `press`."""
    data: dict[str, Any] = {f"data-{name}": json.dumps(value) for name, value in actions.items()}
    return html.Button(text, className="link", **data)


@callback(
    Output("student-list", "children"), Input("student-search", "value"), Input("view", "data")
)
def list_students(search: str | None, view: View) -> list[Any]:
    scenario = version_of(view).up_to(view["stage"])
    if (roster := scenario.district.roster) is None:
        return []
    entries = matching(search_entries(view), search or "")
    found = [roster.by_key[e.target["student"]] for e in entries if "student" in e.target]
    if not found:
        return [html.P("No student matches. Try fewer words.")]
    listed = sorted(found, key=lambda student: student.is_located)[:MOST_LISTED]
    theirs = journeys(scenario, {student.key for student in listed})
    chosen, drawing = Preferences(**view["preferences"]), Drawing(scenario.district)
    rows = [
        [
            *_person(student, scenario.district),
            *_rides(student, [j for j in theirs if j.student is student], chosen),
            _actions(student, drawing, has_plan=scenario.has_plan),
        ]
        for student in listed
    ]
    more = html.P(f"… and {len(found) - len(rows):,} more. Search to find one.", className="help")
    return [table(HEADINGS, rows, "students"), *([more] if len(found) > len(rows) else [])]


def _person(student: Student, district: District) -> list[Any]:
    name = _link(student.title, go={"student": student.key})
    addresses = list(map(html.Div, student.addresses))
    return [name, student.id, addresses, district.school(student.school).name]


def _rides(student: Student, theirs: list[Journey], chosen: Preferences) -> list[Any]:
    """Give a student's stops, a line for each place, and their morning and afternoon buses."""
    stops: list[Any] = []
    for number, place in enumerate(student.places):
        if place.point is None:
            stops.append(html.Div(f"Unsure: {WHY_UNSURE[place.quality]}", className="left-out"))
        else:
            stops.append(html.Div(_stop(theirs[number], chosen) if theirs else "Not yet planned"))
    buses = (
        [
            html.Div(f"Bus {ride.bus.id}, {chosen.time(ride.visit.arrive)}")
            for journey in theirs
            if (ride := journey.rides.get(period))
        ]
        for period in PERIOD_NAMES
    )
    return [stops, *buses]


def _stop(journey: Journey, chosen: Preferences) -> str:
    miles = journey.assignment.walk_miles
    where = journey.stop.name if journey.stop else "Walks to school"
    text = f"{where}, {walk_text(miles, chosen)}" if miles else "At home"
    return f"{text}. No bus yet" if journey.stop and not journey.rides else text


def _actions(student: Student, drawing: Drawing, *, has_plan: bool) -> list[html.Button]:
    printing = {"store": "print-notice", "data": student.key}
    links = [_link("Print notice", press=printing)] if has_plan and any(student.points) else []
    for number, place in enumerate(student.places):
        edit = {"do": "place_home", "student": student.key, "place": number}
        verb = "Correct" if place.point else "Place"
        label = f"{verb} {'the other address' if number else 'on the map'}"
        links.append(_link(label, go={"student": student.key}, edit=edit))
        links += [
            _link(f"Take guess {count}", edit=edit | {"point": drawing.position(guess)})
            for count, guess in enumerate(place.guesses, start=1)
        ]
    return links
