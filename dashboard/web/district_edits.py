"""The edits that change a district's stops or students, from what the page sends."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dashboard.figures.map_layers import Drawing
from solver.model.district import District, Point, Stop
from solver.model.errors import InputError
from solver.model.roster import Roster, Student
from solver.model.rules import Rules
from solver.scenarios import stop_edits
from solver.students.edits import located, with_students, with_walks_to

Edit = dict[str, Any]
Changed = tuple[District, tuple[str, str] | None]
"""A district, and the school and id of the stop to show."""


class PointNeededError(InputError):
    """The page is to ask for a click on the map, in these words, and send the edit again."""


def _point(district: District, edit: Edit, question: str) -> Point:
    if "point" not in edit:
        raise PointNeededError(question)
    return Drawing(district).point_at(edit["point"])


def _stop(district: District, edit: Edit) -> Stop:
    if (edit["school"], edit["stop"]) not in district.stop_places:
        raise InputError("That stop is no longer there.")
    return district.stop(edit["school"], edit["stop"])


def _counts(edit: Edit) -> tuple[int, int, int]:
    texts = (
        str(edit.get(own, edit.get("students"))).strip() for own in ("am", "pm", "wheelchairs")
    )
    am, pm, wheelchairs = (int(own) if own.isdecimal() and len(own) < 10 else -1 for own in texts)
    if min(am, pm, wheelchairs) < 0:
        raise InputError("Give whole numbers of students, from 0.")
    return am, pm, wheelchairs


def _add_stop(district: District, rules: Rules, edit: Edit) -> Changed:
    _counts(edit)
    point = _point(district, edit, "Click where the new stop is, on its own side of the street.")
    district = stop_edits.with_new_stop(district, edit["school"], point)
    return _change_stop(district, rules, edit | {"stop": district.stops[-1].id})


def _change_stop(district: District, _rules: Rules, edit: Edit) -> Changed:
    if "wheelchairs" in edit:
        district = stop_edits.with_riders(district, _stop(district, edit), *_counts(edit))
    named = stop_edits.with_stop_named(district, _stop(district, edit), edit["name"])
    return named, (edit["school"], edit["stop"])


def _place_stop(district: District, rules: Rules, edit: Edit) -> Changed:
    stop = _stop(district, edit)
    point = _point(district, edit, "Click where the stop is to be, on its own side of the street.")
    moved = stop_edits.with_stop_at(district, stop, point)
    return with_walks_to(moved, rules, stop.id), (stop.school, stop.id)


def _delete_stop(district: District, _rules: Rules, edit: Edit) -> Changed:
    return stop_edits.without_stop(district, _stop(district, edit)), None


def _roster(district: District) -> Roster:
    if district.roster is None:
        raise InputError("This district has stops, and no roster of students.")
    return district.roster


def _student(district: District, edit: Edit) -> Student:
    """The page names one by position and id, so that it cannot be taken for a neighbour."""
    students = _roster(district).students[edit["student"] :][:1]
    if not students or students[0].label != edit["label"]:
        raise InputError("The roster has changed since this plan was made. Choose Update it.")
    return students[0]


def _with_roster(district: District, rules: Rules, roster: Roster, position: int | None) -> Changed:
    changed = with_students(district, rules, roster)
    for student, own in _roster(changed).assigned()[position:][:1] if position is not None else ():
        return changed, (student.school, own.stop) if own.stop else None
    return changed, None


def _add_student(district: District, rules: Rules, edit: Edit) -> Changed:
    roster = _roster(district)
    number, name, address = (" ".join(edit[own].split()) for own in ("id", "name", "address"))
    if not (number or name) or edit["school"] not in district.school_places:
        raise InputError("Give the student's school, and their name or id.")
    if number and any(own.id == number for own in roster.students):
        raise InputError("Another student has that id.")
    student = Student(
        *(number, max(own.row for own in roster.students) + 1, edit["school"], name),
        *(name.rpartition(" ")[2].casefold(), address),
        wheelchair=edit["wheelchair"],
        door_to_door=edit["door_to_door"],
    )
    student = student if "point" in edit else located(district, student)
    if student.home is None:
        question = "That address is not on the map. " * bool(address) + "Click the home."
        student = replace(student, home=_point(district, edit, question), quality="by hand")
    return _with_roster(district, rules, replace(roster, students=(*roster.students, student)), -1)


def _change_student(district: District, rules: Rules, edit: Edit) -> Changed:
    student = _student(district, edit)
    address = " ".join(edit["address"].split())
    moved = student
    if address != student.whole_address:
        moved = replace(student, address=address, town="", home=None)
        moved = moved if "point" in edit else located(district, moved)
    if moved.home is None:
        moved = replace(
            moved, home=_point(district, edit, "Click the home."), quality="by hand", guesses=()
        )
    moved = replace(moved, wheelchair=edit["wheelchair"], door_to_door=edit["door_to_door"])
    students = tuple(moved if own is student else own for own in _roster(district).students)
    return _with_roster(
        district, rules, replace(_roster(district), students=students), edit["student"]
    )


def _remove_student(district: District, rules: Rules, edit: Edit) -> Changed:
    student, roster = _student(district, edit), _roster(district)
    if not (students := tuple(own for own in roster.students if own is not student)):
        raise InputError("That would leave nobody to carry.")
    return _with_roster(district, rules, replace(roster, students=students), None)


DISTRICT_EDITS: dict[str, Callable[[District, Rules, Edit], Changed]] = {
    "add_stop": _add_stop,
    "change_stop": _change_stop,
    "place_stop": _place_stop,
    "delete_stop": _delete_stop,
    "add_student": _add_student,
    "change_student": _change_student,
    "remove_student": _remove_student,
}
