"""Make random edits of each kind, as the requests that the dashboard's page would send."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple

from flask import Flask

from benchmarks.records.boston import SCENARIO_ID
from dashboard.jobs.solve import SolveJob
from dashboard.storage import Workspace
from dashboard.web.edits import edit_routes
from solver.model.scenario import Scenario
from solver.model.student import Student

Json = dict[str, Any]
NEARBY_DEGREES = 0.001
MOST_TRIES = 20


class Edit(NamedTuple):
    """An edit as an HTTP request: the URL route that it is posted to, and its JSON body."""

    route: str
    body: Json


def _random_student(scenario: Scenario, rng: Random) -> Student:
    assert scenario.district.roster is not None
    return rng.choice(scenario.district.roster.students)


def _random_point_near(x: float, y: float, rng: Random) -> list[float]:
    return [degrees + rng.uniform(-NEARBY_DEGREES, NEARBY_DEGREES) for degrees in (x, y)]


def _random_home(scenario: Scenario, school_id: str, rng: Random) -> Json:
    """Make up an address and a point near one of the school's stops, as JSON fields for an edit."""
    stop = rng.choice([stop for stop in scenario.district.stops if stop.school == school_id])
    return {
        "address": f"{rng.randrange(10_000)} New St",
        "point": _random_point_near(stop.x, stop.y, rng),
    }


def _add_student(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that adds a made-up student to a random student's school."""
    school = scenario.district.school(_random_student(scenario, rng).school)
    student = {"school": school.key, "name": f"Child {rng.getrandbits(32)}"}
    return {"do": "add_student", **student, **_random_home(scenario, school.id, rng)}


def _remove_student(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that removes a random student."""
    return {"do": "remove_student", "student": _random_student(scenario, rng).key}


def _change_address(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that gives a random student a new home."""
    student = _random_student(scenario, rng)
    home = _random_home(scenario, student.school, rng)
    return {"do": "change_student", "student": student.key, **home}


def _change_wheelchair(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that switches whether a random student uses a wheelchair."""
    student = _random_student(scenario, rng)
    return {"do": "change_student", "student": student.key, "wheelchair": not student.wheelchair}


def _move_stop(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that moves a random stop to another trip of the same school."""
    bus, trip = rng.choice(list(scenario.plan.trips()))
    stop = scenario.district.stop(*trip.stop_of(rng.choice(trip.visits)))
    period_trips = (other for _, other in scenario.plan.during(bus.period).trips())
    other_trips = [
        other for other in period_trips if other.school == trip.school and other is not trip
    ]
    if not other_trips:
        return _move_stop(scenario, rng)
    move = {"stop": stop.key, "trip": trip.key, "to": rng.choice(other_trips).key}
    return {"do": "move_stop", **move, "both_ways": True}


def _move_trip(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that moves a random trip to another bus, or to a new one."""
    bus, trip = rng.choice(list(scenario.plan.trips()))
    other_bus_keys = [
        other.key for other in scenario.plan.during(bus.period).buses if other is not bus
    ]
    return {"do": "move_trip", "trip": trip.key, "to": rng.choice([*other_bus_keys, None])}


def _place_stop(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that moves a random stop a short way on the map."""
    stop = rng.choice(scenario.district.stops)
    return {"do": "place_stop", "stop": stop.key, "point": _random_point_near(stop.x, stop.y, rng)}


def _rename_stop(scenario: Scenario, rng: Random) -> Json:
    """Build a JSON edit that gives a random stop a new name."""
    stop = rng.choice(scenario.district.stops)
    return {"do": "change_stop", "stop": stop.key, "name": f"Corner {rng.getrandbits(32)}"}


COMMAND_MAKERS: dict[str, Callable[[Scenario, Random], Json]] = {
    "Add a student": _add_student,
    "Remove a student": _remove_student,
    "Change a student's address": _change_address,
    "Change a student's wheelchair need": _change_wheelchair,
    "Move a stop to another trip": _move_stop,
    "Move a trip to another bus": _move_trip,
    "Move a stop on the map": _place_stop,
    "Rename a stop": _rename_stop,
}
"""The function that makes a random command of each kind. The names also serve as random seeds."""
UNDO, REDO = "Undo", "Redo"
EDIT_KINDS = (*COMMAND_MAKERS, UNDO, REDO)


def possible_kinds(workspace: Workspace) -> list[str]:
    """List the kinds of edit, such as "Rename a stop", that the saved scenario allows now.

    Undo is left out when it would undo the solve itself, since most edits need a plan.
    """
    undo, redo = workspace.history.next_undo_and_redo(SCENARIO_ID)
    kinds = list(COMMAND_MAKERS)
    if undo is not None and undo.title != SolveJob.title:
        kinds.append(UNDO)
    if redo:
        kinds.append(REDO)
    return kinds


def save_random_edit(workspace: Workspace, kind: str, rng: Random) -> Edit:
    """Save a random edit of this kind in the dashboard's database, and return its HTTP request.

    If an edit is refused or changes nothing, another is drawn, up to `MOST_TRIES` in all.
    """
    for _ in range(MOST_TRIES):
        edit = _random_edit(workspace, kind, rng)
        answer = send_without_server(workspace, edit)
        if answer.get("saved"):
            return edit
    raise SystemExit(f'No edit of the kind "{kind}" could be saved. The last answer was {answer}')


def send_without_server(workspace: Workspace, edit: Edit) -> Json:
    """Send an edit through the dashboard's own routes in this process, and return the answer."""
    app = Flask(__name__)
    app.testing = True
    app.extensions["workspace"] = workspace
    app.register_blueprint(edit_routes)
    return dict(app.test_client().post(f"/{edit.route}", json=edit.body).get_json())


def _random_edit(workspace: Workspace, kind: str, rng: Random) -> Edit:
    """Build the HTTP request for a random edit of this kind, such as "Rename a stop".

    It applies to the newest version of the scenario in `workspace`, and is not sent or saved.
    """
    version = workspace.scenarios.entry(SCENARIO_ID).version
    body = {
        "view": {"scenario": SCENARIO_ID, "version": version, "stage": None},
        "version": version,
        "token": rng.randbytes(12).hex(),
        "is_confirmed": True,
    }
    if kind in (UNDO, REDO):
        return Edit("_step", body | {"is_redo": kind == REDO})
    command = COMMAND_MAKERS[kind](workspace.scenarios.load(SCENARIO_ID), rng)
    return Edit("_edit", body | {"edit": command})
