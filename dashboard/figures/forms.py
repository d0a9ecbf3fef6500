"""The side panel's forms for stops and students. Each adds its fields to the edit that it holds."""

from typing import Any

from dashboard.figures.lines import Line, line
from solver.model.district import District, Stop
from solver.model.roster import Student


def new_rider_lines(district: District) -> list[Line]:
    """A student for a district with a roster, and otherwise a stop."""
    schools = [{"value": own.id, "label": own.name} for own in district.schools]
    school = {"name": "school", "label": "School", "options": schools}
    if district.roster:
        blank = Student("", 0, "")
        fields = [_field("name", "Name", ""), _field("id", "Id", ""), school, *_of_a_home(blank)]
        title, form = "New student", _form(fields, "Add the student", {"do": "add_student"})
    else:
        fields = [_field("name", "Name", ""), school, *_of_riders(1, 1, 0)]
        title, form = "New stop", _form(fields, "Place it on the map", {"do": "add_stop"})
    return [line("title", title, close=True), form]


def stop_form(district: District, stop: Stop, across: list[float] | None) -> list[Line]:
    """`across` is the map's position of the point across the street, if that is known."""
    if district.roster and not district.roster.placement:
        return []
    named = {"school": stop.school, "stop": stop.id}
    place = {"do": "place_stop", **named}
    controls: list[dict[str, Any]] = [{"label": "Move on the map", "edit": place}]
    if across:
        controls.append({"label": "Move across the street", "edit": {**place, "point": across}})
    fields = [_field("name", "Stop's name", stop.name)]
    if not district.roster:
        fields += _of_riders(stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
        controls.append({"label": "Delete the stop", "edit": {"do": "delete_stop", **named}})
    form = _form(fields, "Save the stop", {"do": "change_stop", **named})
    return [line("fold", "Change this stop", lines=[line("controls", controls=controls), form])]


def student_form(student: Student, position: int) -> list[Line]:
    named = {"student": position, "label": student.label}
    remove = {"label": "Remove the student", "edit": {"do": "remove_student", **named}}
    form = _form(_of_a_home(student), "Save the student", {"do": "change_student", **named})
    return [line("fold", "Change this student", lines=[form, line("controls", controls=[remove])])]


def _of_riders(am: int, pm: int, wheelchairs: int) -> list[dict[str, Any]]:
    return [
        _field("am", "Morning students", am),
        _field("pm", "Afternoon students", pm),
        _field("wheelchairs", "Of them, in wheelchairs", wheelchairs),
    ]


def _of_a_home(student: Student) -> list[dict[str, Any]]:
    return [
        _field("address", "Address", student.whole_address),
        _field("door_to_door", "Door to door", student.door_to_door),
        _field("wheelchair", "Wheelchair", student.wheelchair),
    ]


def _field(name: str, label: str, value: str | int | bool) -> dict[str, Any]:
    return {"name": name, "label": label, "value": value}


def _form(fields: list[dict[str, Any]], button: str, edit: dict[str, Any]) -> Line:
    return line("form", fields=fields, button=button, edit=edit)
