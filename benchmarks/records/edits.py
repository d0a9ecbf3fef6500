"""Random edits of each kind, as the requests that the page sends."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from flask import Flask

from benchmarks.records.boston import SCENARIO
from dashboard.jobs.solve import SolveJob
from dashboard.storage import Workspace
from dashboard.web.edits import edit_routes
from solver.model.roster import Student
from solver.model.scenario import Scenario

Json = dict[str, Any]
NEARBY_DEGREES = 0.001
MOST_TRIES = 20


class Edit(NamedTuple):
    route: str
    body: Json


def _any_student(scenario: Scenario, rng: Random) -> Student:
    assert scenario.district.roster is not None
    return rng.choice(scenario.district.roster.students)


def _near(x: float, y: float, rng: Random) -> list[float]:
    return [degrees + rng.uniform(-NEARBY_DEGREES, NEARBY_DEGREES) for degrees in (x, y)]


def _new_home(scenario: Scenario, school: str, rng: Random) -> Json:
    stop = rng.choice([stop for stop in scenario.district.stops if stop.school == school])
    return {"address": f"{rng.randrange(10_000)} New St", "point": _near(stop.x, stop.y, rng)}


def _add_student(scenario: Scenario, rng: Random) -> Json:
    school = scenario.district.school(_any_student(scenario, rng).school)
    student = {"school": school.key, "name": f"Child {rng.getrandbits(32)}"}
    return {"do": "add_student", **student, **_new_home(scenario, school.id, rng)}


def _remove_student(scenario: Scenario, rng: Random) -> Json:
    return {"do": "remove_student", "student": _any_student(scenario, rng).key}


def _change_address(scenario: Scenario, rng: Random) -> Json:
    student = _any_student(scenario, rng)
    home = _new_home(scenario, student.school, rng)
    return {"do": "change_student", "student": student.key, **home}


def _change_wheelchair(scenario: Scenario, rng: Random) -> Json:
    student = _any_student(scenario, rng)
    return {"do": "change_student", "student": student.key, "wheelchair": not student.wheelchair}


def _move_stop(scenario: Scenario, rng: Random) -> Json:
    bus, trip = rng.choice(list(scenario.plan.trips()))
    stop = scenario.district.stop(*trip.stop_of(rng.choice(trip.visits)))
    in_period = (other for _, other in scenario.plan.during(bus.period).trips())
    others = [other for other in in_period if other.school == trip.school and other is not trip]
    if not others:
        return _move_stop(scenario, rng)
    move = {"stop": stop.key, "trip": trip.key, "to": rng.choice(others).key}
    return {"do": "move_stop", **move, "both_ways": True}


def _move_trip(scenario: Scenario, rng: Random) -> Json:
    bus, trip = rng.choice(list(scenario.plan.trips()))
    others = [other.key for other in scenario.plan.during(bus.period).buses if other is not bus]
    return {"do": "move_trip", "trip": trip.key, "to": rng.choice([*others, None])}


def _place_stop(scenario: Scenario, rng: Random) -> Json:
    stop = rng.choice(scenario.district.stops)
    return {"do": "place_stop", "stop": stop.key, "point": _near(stop.x, stop.y, rng)}


def _rename_stop(scenario: Scenario, rng: Random) -> Json:
    stop = rng.choice(scenario.district.stops)
    return {"do": "change_stop", "stop": stop.key, "name": f"Corner {rng.getrandbits(32)}"}


COMMANDS: dict[str, Callable[[Scenario, Random], Json]] = {
    "Add a student": _add_student,
    "Remove a student": _remove_student,
    "Change a student's address": _change_address,
    "Change a student's wheelchair need": _change_wheelchair,
    "Move a stop to another trip": _move_stop,
    "Move a trip to another bus": _move_trip,
    "Move a stop on the map": _place_stop,
    "Rename a stop": _rename_stop,
}
UNDO, REDO = "Undo", "Redo"
KINDS = (*COMMANDS, UNDO, REDO)


def possible_kinds(workspace: Workspace) -> list[str]:
    """The solve itself is never undone, since most edits need a plan."""
    undo, redo = workspace.history.next_steps(SCENARIO)
    can_undo = undo is not None and undo.title != SolveJob.title
    return [*COMMANDS, *([UNDO] if can_undo else []), *([REDO] if redo else [])]


def make_edit(workspace: Workspace, kind: str, rng: Random) -> Edit:
    """Save a random edit of this kind. If one is refused or changes nothing, another is drawn."""
    for _ in range(MOST_TRIES):
        edit = _random_edit(workspace, kind, rng)
        if (answer := answer_without_server(workspace, edit)).get("saved"):
            return edit
    raise SystemExit(f"{kind}: none was saved, and the last answer was {answer}")


def answer_without_server(workspace: Workspace, edit: Edit) -> Json:
    """Send an edit through the dashboard's own routes, in this process."""
    app = Flask(__name__)
    app.testing = True
    app.extensions["workspace"] = workspace
    app.register_blueprint(edit_routes)
    return dict(app.test_client().post(f"/{edit.route}", json=edit.body).get_json())


def _random_edit(workspace: Workspace, kind: str, rng: Random) -> Edit:
    version = workspace.scenarios.entry(SCENARIO).version
    body = {
        "view": {"scenario": SCENARIO, "version": version, "stage": None},
        "version": version,
        "token": rng.randbytes(12).hex(),
        "is_confirmed": True,
    }
    if kind in (UNDO, REDO):
        return Edit("_step", body | {"is_redo": kind == REDO})
    return Edit("_edit", body | {"edit": COMMANDS[kind](workspace.scenarios.load(SCENARIO), rng)})
