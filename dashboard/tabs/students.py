"""The Students tab: find a student, place a home on the map, and print a family's notice."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from dashboard.figures.map_layers import MapProjection
from dashboard.panels.controls import aria_label, table
from dashboard.panels.notices import empty_state
from dashboard.preferences import Preferences
from dashboard.state.search import matching
from dashboard.state.session import View, load_drawn_version, search_entries, shown_week
from dashboard.state.shown_week import ShownWeek
from dashboard.state.student_week import PlaceRides, StudentDays, student_weeks
from solver.evaluation.assignments import Journey
from solver.evaluation.walks import walk_sentence, walk_text
from solver.model.district import PERIOD_NAMES, District
from solver.model.roster import Roster
from solver.model.student import WHY_NOT_LOCATED, ListedStop, Student, grade_label
from solver.model.wording import counted

MAX_STUDENTS_LISTED = 50
MAX_CHANGES_LISTED = 500


def students_tab(view: View) -> html.Div:
    """Build the search box, the roster's changes, and the list that `list_students` fills."""
    district = load_drawn_version(view).district
    roster = district.roster
    if not roster:
        return empty_state(
            "This district counts the students at each stop, and keeps no names. To see each "
            "student here, load a file with a row for each one and choose to keep the students."
        )
    search_box = dmc.TextInput(
        id="student-search",
        placeholder="Search by name, ID or address",
        size="xs",
        w=260,
        debounce=150,
        persistence=view["district"],
        persistence_type="memory",
        **aria_label("Search the students"),
    )
    walk_summary = walk_sentence(district, Preferences(**view["preferences"]))
    top_row = html.Div(
        [search_box, _not_located_warning(roster) or walk_summary], className="finder"
    )
    return html.Div(
        [top_row, *_roster_changes_section(district, roster), html.Div(id="student-list")],
        className="fleet-tab students-tab",
        tabIndex=0,
    )


def _not_located_warning(roster: Roster) -> html.Span | None:
    """Build a warning about students whose address was not found on the map, if there are any.

    It has a link to plan without them, unless the planner has already chosen that for them all.
    """
    if not roster.unlocated:
        return None
    undecided = roster.awaiting_location
    if not undecided:
        students = counted(len(roster.unlocated), "student is", "students are")
        text = f"{students} not located (address not found on the map), and will have no bus."
        return html.Span(text, className="left-out")
    students = counted(len(undecided), "student is", "students are")
    text = f"{students} not located (address not found on the map). "
    edit = {"do": "plan_without", "students": [student.key for student in undecided]}
    parts = [html.Span(text, className="left-out"), _action_link("Plan without them", edit=edit)]
    similar = [
        student.key
        for student in undecided
        if any(place.quality == "close" for place in student.places)
    ]
    if len(similar) > 1:
        label = f"Use the similar addresses found for {len(similar):,}"
        link = _action_link(label, edit={"do": "use_similar", "students": similar})
        parts += [html.Span(" · "), link]
    return html.Span(parts)


def _roster_changes_section(district: District, roster: Roster) -> list[html.Details]:
    """Build a collapsed table of the students affected by the last new roster or plan update.

    The result is empty if there are none.
    """
    if not roster.changes:
        return []
    school_names = {school.id: school.name for school in district.schools}
    rows = []
    minor_changes_last = sorted(
        roster.changes, key=lambda change: change.kind in ("new bus", "new time")
    )
    for change in minor_changes_last[:MAX_CHANGES_LISTED]:
        school_name = school_names.get(change.school, change.school)
        rows.append((change.name, change.student, school_name, change.kind.capitalize()))
    listing = table(("Student", "ID", "School", "Change"), rows, "roster-changes")

    # These kinds are "new stop", "new bus" and "new time". A new student's kind is just "new".
    only_rides_changed = all(change.kind.startswith("new ") for change in roster.changes)
    if only_rides_changed:
        students = counted(len(roster.changes), "student")
        title = f"The update gave {students} a new stop, bus or time."
    else:
        title = roster.changes_sentence
    return [html.Details([html.Summary(title), listing])]


def _action_link(text: str, **actions: Any) -> html.Button:
    """Build a link whose actions `assets/00-page.js` carries out when it is clicked.

    The actions are `go` (a target to show), `edit` (an edit to save) and `press` (a control to
    trigger).
    """
    attributes: dict[str, Any] = {
        f"data-{name}": json.dumps(value) for name, value in actions.items()
    }
    return html.Button(text, className="link", **attributes)


@callback(
    Output("student-list", "children"), Input("student-search", "value"), Input("view", "data")
)
def list_students(search: str | None, view: View) -> list[Any]:
    """Build the table of students who match the search text, with those not located first."""
    week = shown_week(view)
    roster = week.scenario.district.roster
    if roster is None:
        return []
    entries = matching(search_entries(view), search or "")
    matches = [
        roster.by_key[entry.target["student"]] for entry in entries if "student" in entry.target
    ]
    if not matches:
        return [html.P("No student matches your search. Try fewer words.")]

    students = sorted(matches, key=lambda student: student.is_located)[:MAX_STUDENTS_LISTED]
    content: list[Any] = [_students_table(week, students, Preferences(**view["preferences"]))]
    if unlisted_count := len(matches) - len(students):
        note = f"… and {unlisted_count:,} more. Use the search box to find a student."
        content.append(html.P(note, className="help"))
    return content


def _students_table(
    week: ShownWeek, students: list[Student], preferences: Preferences
) -> html.Table:
    """Build the table in which each student is once, with a row for each of their days' places."""
    district = week.scenario.district
    drawing, weeks = MapProjection(district), student_weeks(week, students)
    headings = ["Student", "ID", "School", "Grade", *(["Days"] if week.varies else [])]
    headings += ["Address", "Stop", *week.period_titles.values(), ""]
    bodies = []
    for student in students:
        rows = [
            row
            for days in weeks[student.key]
            for row in _day_rows(week, student, days, preferences)
        ]
        facts: list[Any] = [
            _action_link(student.title, go={"student": student.key}),
            student.id,
            district.school(student.session or student.school).name,
            grade_label(student.grade),
        ]
        links = _student_links(student, drawing, has_plan=week.scenario.has_plan)
        first_cells = [html.Td(fact, rowSpan=len(rows)) for fact in facts]
        rows[0] = [*first_cells, *rows[0], html.Td(links, rowSpan=len(rows), className="links")]
        bodies.append(html.Tbody([html.Tr(row) for row in rows]))
    head = html.Thead(html.Tr([html.Th(heading) for heading in headings]))
    return html.Table([head, *bodies], id="students")


def _day_rows(
    week: ShownWeek, student: Student, days: StudentDays, preferences: Preferences
) -> list[list[html.Td]]:
    """Build the cells for each place that a student uses on these days."""
    roster = week.scenario.district.roster
    listed_stops = student.listed_stops if roster and roster.has_own_stops else ()
    rows = [_place_cells(rides, listed_stops, preferences) for rides in days.places]
    rows = rows or [[html.Td("Does not ride", colSpan=4)]]
    if week.varies:
        rows[0].insert(0, html.Td(days.day.short_title, rowSpan=len(rows), className="days"))
    return rows


def _place_cells(
    rides: PlaceRides, listed_stops: tuple[ListedStop, ...], preferences: Preferences
) -> list[html.Td]:
    """Give a place's address, its stop or why it has none, and its bus and time each way."""
    stop: Any = "Not yet planned"
    if rides.place.school:
        stop = "Boards at school"
    elif rides.place.point is None:
        stop = html.Div(
            f"Not located: {WHY_NOT_LOCATED[rides.place.quality]}", className="left-out"
        )
    elif rides.journey:
        stop = _stop_text(rides.journey, preferences)
    elif names := [each.name or each.id for each in listed_stops if each.period in rides.periods]:
        stop = f"Today: {' or '.join(dict.fromkeys(filter(None, names))) or 'as in the roster'}"
    buses = [
        f"Bus {ride.bus.id}, {preferences.time(rides.boarding_or_stop_time(ride))}" if ride else ""
        for ride in map(rides.ride, PERIOD_NAMES)
    ]
    return [html.Td(rides.title), html.Td(stop), *(html.Td(bus, className="ride") for bus in buses)]


def _stop_text(journey: Journey, preferences: Preferences) -> str:
    """Say where a student boards and how far they walk, or that they walk to school."""
    walk_miles = journey.assignment.walk_miles
    if walk_miles:
        destination = journey.stop.name if journey.stop else "Walks to school"
        text = f"{destination}, {walk_text(walk_miles, preferences)}"
    else:
        text = "Stop is at home" if journey.place.is_home else "Stop is at the door"
    if journey.stop and not journey.rides:
        return f"{text}. No bus yet"
    return text


def _student_links(
    student: Student, drawing: MapProjection, *, has_plan: bool
) -> list[html.Button]:
    """Build the links that print a student's notice and set each address's point on the map.

    An address that was not located also gets a link for each point where it might be. `drawing`
    converts those points to the map's coordinates.
    """
    links = []
    if has_plan and (any(student.points) or student.shuttle_rides):
        print_control = {"store": "print-notice", "data": student.key}
        links.append(_action_link("Print notice", press=print_control))
    for index, place in enumerate(student.places):
        edit = {"do": "place_home", "student": student.key, "place": index}
        verb = "Correct" if place.point else "Place"
        label = f"{verb} on the map" if index == 0 else f"{verb} the other address"
        if index and len(student.places) > 2:
            label = f"{verb} {place.address or f'address {index + 1}'}"
        links.append(_action_link(label, go={"student": student.key}, edit=edit))
        for number, guess in enumerate(place.guesses, start=1):
            edit_with_point = edit | {"point": drawing.position(guess)}
            links.append(_action_link(f"Use likely location {number}", edit=edit_with_point))
    return links
