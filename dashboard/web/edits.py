"""The routes through which the page previews, saves and undoes changes, and reads the history."""

from dataclasses import asdict, replace
from typing import Any

from flask import Blueprint, request
from pydantic import TypeAdapter, ValidationError

from dashboard.editing import Request, travel_of
from dashboard.figures.bells import bell_command
from dashboard.figures.details import room_text
from dashboard.figures.effects import effect_lines
from dashboard.figures.lines import Line, line
from dashboard.figures.map_layers import Drawing
from dashboard.panels.changes import answer_to, outcome_lines
from dashboard.state.held import Submission, held_commands
from dashboard.state.session import EARLIER_STAGE, View, editor, preferences, version_of, workspace
from dashboard.state.settings import weight_triples
from dashboard.storage.database import DiskFullError
from dashboard.storage.history import HistoryLine
from solver.commands import stops, students, trips
from solver.commands.apply import Outcome
from solver.commands.command import Command, PointNeededError
from solver.commands.data import SetSettings
from solver.commands.lookup import school_with
from solver.model.district import PERIOD_NAMES
from solver.model.errors import InputError

Answer = dict[str, Any]
edit_routes = Blueprint("edits", __name__)

PAGE_COMMANDS: dict[str, TypeAdapter[Command]] = {
    "move_stop": TypeAdapter(trips.MoveStop),
    "move_trip": TypeAdapter(trips.MoveTrip),
    "change_type": TypeAdapter(trips.ChangeBusType),
    "lock": TypeAdapter(trips.LockTrip),
    "add_stop": TypeAdapter(stops.AddStop),
    "change_stop": TypeAdapter(stops.ChangeStop),
    "place_stop": TypeAdapter(stops.PlaceStop),
    "delete_stop": TypeAdapter(stops.DeleteStop),
    "forbid_crossing": TypeAdapter(stops.ForbidCrossing),
    "add_student": TypeAdapter(students.AddStudent),
    "change_student": TypeAdapter(students.ChangeStudent),
    "remove_student": TypeAdapter(students.RemoveStudent),
    "place_home": TypeAdapter(students.PlaceHome),
    "plan_without": TypeAdapter(students.PlanWithoutStudents),
}
"""The commands that a script may send, by the `do` of its edit.

A cell of the Bells table is sent as "bell_cell". Callbacks build the other commands.
"""


@edit_routes.errorhandler(InputError)
def refuse(error: InputError) -> Answer:
    return {"question" if isinstance(error, PointNeededError) else "refusal": str(error)}


@edit_routes.post("/_edit")
def edit() -> Answer:
    asked = request.get_json()
    return answer_to(Submission(_request(asked), _command(asked["view"], asked["edit"])))


@edit_routes.post("/_held")
def settle_held() -> Answer:
    """Save a held command, show it again with other answers, or drop it."""
    asked = request.get_json()
    if asked.get("is_dropped") or workspace().history.has_done(asked["token"]):
        held_commands.drop(asked["token"])
        return {"saved": None}
    held = held_commands.require(asked["token"])
    choices = {name: asked[name] for name in ("version", "answers", "is_confirmed")}
    return answer_to(held._replace(request=replace(held.request, **choices)))


@edit_routes.post("/_preview")
def preview() -> Answer:
    """Show a move's effect, or those of the best few moves, each with the button that makes it."""
    asked = request.get_json()
    view, first = asked["view"], _request(asked)
    commands = [_command(view, asked["edit"])]
    if asked["suggests"] and isinstance(move := commands[0], trips.MoveStop | trips.MoveTrip):
        scenario = version_of(view)
        commands = [*move.best_alternatives(scenario, travel_of(scenario.district, scenario.rules))]
    options = []
    for number, command in enumerate(commands):
        wish = replace(first, token=f"{first.token}-{number}")
        options.append((editor().preview(wish, command), wish, command))
    lines = [_option(*option, asked["edit"]["do"]) for option in options]
    if asked["suggests"] and options and all(outcome.effect.broken for outcome, *_ in options):
        text = "No other bus can take it within the rules. These come nearest:"
        lines.insert(0, line("fault", text))
    nowhere = "No other bus that could take it has room for its wheelchairs, or serves its school."
    return {"lines": lines or [line("note", nowhere)]}


@edit_routes.post("/_step")
def step() -> Answer:
    """Undo or redo, and say what that did."""
    asked = request.get_json()
    _refuse_earlier_stage(asked["view"])
    is_redo = asked["is_redo"]
    if (done := editor().step(_request(asked), is_redo=is_redo)) is None:
        return {"saved": None}
    lines = effect_lines(editor().effect_of(done, backwards=not is_redo), preferences())
    return {
        "saved": {"title": f"{'Redone' if is_redo else 'Undone'}: {done.title}", "lines": lines}
    }


@edit_routes.post("/_settings")
def save_settings() -> Answer:
    """Keep what was typed in the sidebar. Solve explains a bad value, so here it is passed over."""
    asked = request.get_json()
    search = asked["search"] | (weight_triples(asked["weight"]) if asked["weight"] else {})
    rules, search = (
        {k: None if v == "" else v for k, v in g.items()} for g in (asked["rules"], search)
    )
    singles = [SetSettings({name: value}) for name, value in rules.items()]
    singles += [SetSettings(search={name: value}) for name, value in search.items()]
    for commands in [SetSettings(rules, search)], singles:
        if all([_try_to_save(asked["view"], command) for command in commands]):  # noqa: C419
            break
    return {"saved": None}


def _try_to_save(view: View, command: Command) -> bool:
    try:
        editor().save(Request(view["scenario"]), command)
    except DiskFullError:
        raise
    except InputError:
        return False
    return True


@edit_routes.post("/_history")
def history() -> Answer:
    scenario = workspace().scenarios.entry(request.get_json()["scenario"])
    lines = reversed(workspace().history.lines(scenario.id))
    return {"name": scenario.name, "history": [past._asdict() for past in lines]}


@edit_routes.post("/_effect")
def effect() -> Answer:
    """Say what one line of the history did."""
    asked = request.get_json()
    lines = workspace().history.lines(asked["scenario"])
    past: HistoryLine | None = next((p for p in lines if p.id == asked["line"]), None)
    if past is None:
        raise InputError("That change is no longer in the history.")
    return {"title": past.title, "lines": effect_lines(editor().effect_of(past), preferences())}


@edit_routes.post("/_restore")
def restore() -> Answer:
    workspace().scenarios.restore(request.get_json()["scenario"])
    return {}


def _request(asked: dict[str, Any]) -> Request:
    is_confirmed = bool(asked.get("is_confirmed"))
    return Request(asked["view"]["scenario"], asked["version"], asked["token"], {}, is_confirmed)


def _refuse_earlier_stage(view: View) -> None:
    if view["stage"]:
        raise InputError(EARLIER_STAGE)


def _command(view: View, edit: dict[str, Any]) -> Command:
    """Read an edit as a command. Its point is a position on the map."""
    _refuse_earlier_stage(view)
    if edit["do"] == "bell_cell":
        school = school_with(edit["school"], version_of(view).district)
        return bell_command(school, edit["column"], edit["value"])
    if edit.get("point"):
        edit = edit | {"point": Drawing(version_of(view).district).point_at(edit["point"])}
    try:
        return PAGE_COMMANDS[edit["do"]].validate_python(edit)
    except ValidationError as error:
        if all(fault["type"].startswith("int_") for fault in error.errors()):
            raise InputError("Give whole numbers of students, from 0.") from None
        raise InputError(
            "That change is not complete. Reload the page, and make it again."
        ) from None


def _option(outcome: Outcome, wish: Request, command: Any, do: str) -> Line:
    button = {
        "label": "Move anyway" if outcome.effect.broken else "Move",
        "edit": {"do": do, **asdict(command)},
        "seen": {"version": wish.version, "token": wish.token, "is_confirmed": True},
    }
    old_loads = {trip.key: (bus.id, trip.students) for bus, trip in outcome.before.plan.trips()}
    rooms = [
        line("fact", f"{PERIOD_NAMES[bus.period].capitalize()}: {room_text(district, bus, trip)}.")
        for district in [outcome.after.district]
        for bus, trip in outcome.after.plan.trips()
        if bus.id != old_loads[trip.key][0] or trip.students > old_loads[trip.key][1]
    ]
    heading = line("towards", outcome.change.title, controls=[button])
    return line("option", group=[heading, *rooms, *outcome_lines(outcome)])
