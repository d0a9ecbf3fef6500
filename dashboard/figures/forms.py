"""The side panel's forms for stops and students. Each adds its fields to the edit that it holds."""

from typing import Any

from dashboard.figures.lines import Line, line
from solver.model.district import PERIOD_NAMES, District, Stop
from solver.model.roster import Student

Field = dict[str, Any]


def new_rider_lines(district: District) -> list[Line]:
    """A student for a district with a roster, and otherwise a stop."""
    schools = [{"value": school.key, "label": school.name} for school in district.schools]
    school = {"name": "school", "label": "School", "options": schools}
    if district.roster:
        fields = [
            *(_field("name", "Name", ""), _field("id", "Id", ""), school),
            *(_field("address", "Address", ""), *_needs(door_to_door=False, wheelchair=False)),
        ]
        title, form = "New student", _form(fields, "Add the student", {"do": "add_student"})
    else:
        fields = [_field("name", "Name", ""), school, *_counts(1, 1, 0)]
        title, form = "New stop", _form(fields, "Place it on the map", {"do": "add_stop"})
    return [line("title", title, close=True), form]


def stop_form(district: District, stop: Stop, across: list[float] | None) -> list[Line]:
    """`across` is the map's position of the point across the street, if that is known."""
    if district.roster and not district.roster.placement:
        return []
    place = {"do": "place_stop", "stop": stop.key}
    controls: list[dict[str, Any]] = [{"label": "Move on the map", "edit": place}]
    if across:
        controls.append({"label": "Move across the street", "edit": {**place, "point": across}})
    fields = [_field("name", "Stop's name", stop.name)]
    if not district.roster:
        fields += _counts(stop.riders("am"), stop.riders("pm"), stop.wheelchairs)
        delete = {"do": "delete_stop", "stop": stop.key}
        controls.append({"label": "Delete the stop", "edit": delete})
    form = _form(fields, "Save the stop", {"do": "change_stop", "stop": stop.key})
    return [line("fold", "Change this stop", lines=[line("controls", controls=controls), form])]


def student_form(student: Student) -> list[Line]:
    fields = [_field("address", "Address", student.addresses[0])]
    if len(student.places) > 1:
        period = next(need.period for need in student.needs if need.place == student.places[1])
        label = f"{PERIOD_NAMES[period].capitalize()} address"
        fields.append(_field("second_address", label, student.addresses[1]))
    fields += _needs(door_to_door=student.door_to_door, wheelchair=student.wheelchair)
    form = _form(fields, "Save the student", {"do": "change_student", "student": student.key})
    form["sends_only_changes"] = True
    remove = {
        "label": "Remove the student",
        "edit": {"do": "remove_student", "student": student.key},
    }
    return [line("fold", "Change this student", lines=[form, line("controls", controls=[remove])])]


def _counts(am: int, pm: int, wheelchairs: int) -> list[Field]:
    return [
        _field("am", "Morning students", am),
        _field("pm", "Afternoon students", pm),
        _field("wheelchairs", "Of them, in wheelchairs", wheelchairs),
    ]


def _needs(*, door_to_door: bool, wheelchair: bool) -> list[Field]:
    return [
        _field("door_to_door", "Door to door", door_to_door),
        _field("wheelchair", "Wheelchair", wheelchair),
    ]


def _field(name: str, label: str, value: str | int | bool) -> Field:
    return {"name": name, "label": label, "value": value}


def _form(fields: list[Field], button: str, edit: dict[str, Any]) -> Line:
    return line("form", fields=fields, button=button, edit=edit)
