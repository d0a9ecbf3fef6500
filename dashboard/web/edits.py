"""The routes through which the page previews, saves and undoes changes, and reads the history."""

from dataclasses import asdict, replace
from typing import Any

from flask import Blueprint, request
from pydantic import TypeAdapter, ValidationError

from dashboard.access import Right
from dashboard.editing import Request, shared_travel
from dashboard.figures.bells import bell_command
from dashboard.figures.details import occupancy_text
from dashboard.figures.effects import effect_lines, period_on_days
from dashboard.figures.lines import Line, line
from dashboard.figures.map_layers import MapProjection
from dashboard.panels.changes import outcome_lines, save_or_hold
from dashboard.state.held import Submission, held_commands
from dashboard.state.session import (
    EARLIER_STAGE_MESSAGE,
    View,
    current_person,
    day_of,
    editor,
    load_drawn_version,
    preferences,
    refuse_read_only,
    workspace,
)
from dashboard.state.settings import weight_triples
from dashboard.state.update_choices import other_ways_after
from dashboard.storage.database import DiskFullError
from dashboard.storage.history import HistoryLine
from solver.commands import safety, school_days, sheet_details, shuttles, stops, students, trips
from solver.commands.apply import Outcome
from solver.commands.command import Command, PointNeededError
from solver.commands.data import SetSettings
from solver.commands.lookup import school_with_key
from solver.model.days import Day
from solver.model.district import Period
from solver.model.errors import InputError

Answer = dict[str, Any]
"""A route's JSON reply, which the scripts in `assets/` read."""
edit_routes = Blueprint("edits", __name__)

PAGE_COMMANDS: dict[str, TypeAdapter[Command]] = {
    "move_stop": TypeAdapter(trips.MoveStop),
    "move_trip": TypeAdapter(trips.MoveTrip),
    "change_type": TypeAdapter(trips.ChangeBusType),
    "lock": TypeAdapter(trips.LockTrip),
    "crew": TypeAdapter(sheet_details.SetCrew),
    "stop_note": TypeAdapter(sheet_details.SetStopNote),
    "add_stop": TypeAdapter(stops.AddStop),
    "change_stop": TypeAdapter(stops.ChangeStop),
    "stop_week": TypeAdapter(stops.SetStopWeek),
    "place_stop": TypeAdapter(stops.PlaceStop),
    "delete_stop": TypeAdapter(stops.DeleteStop),
    "forbid_crossing": TypeAdapter(stops.ForbidCrossing),
    "add_student": TypeAdapter(students.AddStudent),
    "change_student": TypeAdapter(students.ChangeStudent),
    "remove_student": TypeAdapter(students.RemoveStudent),
    "place_home": TypeAdapter(students.PlaceHome),
    "add_shuttle": TypeAdapter(shuttles.AddShuttleRide),
    "remove_shuttle": TypeAdapter(shuttles.RemoveShuttleRide),
    "day_bells": TypeAdapter(school_days.SetDayBells),
    "add_session": TypeAdapter(school_days.AddSession),
    "remove_session": TypeAdapter(school_days.RemoveSession),
    "add_special_day": TypeAdapter(school_days.AddSpecialDay),
    "remove_special_day": TypeAdapter(school_days.RemoveSpecialDay),
    "accept_circles": TypeAdapter(safety.AcceptTurningCircles),
    "accept_risk": TypeAdapter(safety.AcceptRisk),
    "note_road": TypeAdapter(safety.NoteRoadAt),
    "use_similar": TypeAdapter(students.UseSimilarAddresses),
    "plan_without": TypeAdapter(students.PlanWithoutStudents),
}
"""The commands that a script may send, by the "do" field of its edit.

An edited cell of the Bells table is sent as "bell_cell", and the button on an update's card as
"other_ways". Callbacks build all other commands.
"""


@edit_routes.errorhandler(InputError)
def answer_input_error(error: InputError) -> Answer:
    """Send the page the reason that an edit was refused.

    If the edit only lacks a location, the message is sent as a prompt to click on the map.
    """
    key = "question" if isinstance(error, PointNeededError) else "refusal"
    return {key: str(error)}


@edit_routes.post("/_edit")
def save_edit() -> Answer:
    """Save the posted edit, or hold it until the planner has confirmed its effect."""
    body = request.get_json()
    command = _parse_command(body["view"], body["edit"])
    is_for_draft = bool(body["view"].get("date"))
    return save_or_hold(Submission(_parse_request(body), command, is_for_draft=is_for_draft))


@edit_routes.post("/_held")
def resolve_held_command() -> Answer:
    """Act on the planner's reply to an edit that awaits confirmation.

    The edit is saved or dropped. If the planner changed a choice in the confirmation dialog, its
    effect is worked out and shown again.
    """
    current_person().require(Right.EDIT)
    body = request.get_json()
    if body.get("is_dropped") or workspace().history.is_request_done(body["token"]):
        held_commands.drop(body["token"])
        return {"saved": None}
    submission = held_commands.require(body["token"])
    reply = {name: body[name] for name in ("version", "answers", "is_confirmed")}
    return save_or_hold(submission._replace(request=replace(submission.request, **reply)))


@edit_routes.post("/_preview")
def preview_moves() -> Answer:
    """Describe what the posted move of a stop or trip would do, with a button to make it.

    If the request asks for suggestions, describe the best few destinations instead.
    """
    body = request.get_json()
    base_request = _parse_request(body)
    command = _parse_command(body["view"], body["edit"])
    commands = _suggested_moves(body["view"], command) if body["suggests"] else [command]
    outcomes, lines = [], []
    for index, move in enumerate(commands):
        move_request = replace(base_request, token=f"{base_request.token}-{index}")
        outcome = editor().preview(move_request, move)
        outcomes.append(outcome)
        lines.append(_move_option(outcome, move_request, move, body["edit"]["do"]))
    if not lines:
        text = (
            "There is nowhere to move this. No other available bus serves its school and has "
            "enough wheelchair positions."
        )
        return {"lines": [line("note", text)]}
    if body["suggests"] and all(outcome.effect.does_harm for outcome in outcomes):
        text = (
            "Moving this to any other bus would break a rule, miss the on-time target or need an "
            "extra bus. These moves come closest:"
        )
        lines.insert(0, line("fault", text))
    return {"lines": lines}


@edit_routes.post("/_step")
def undo_or_redo() -> Answer:
    """Undo or redo one change, and describe what that did."""
    current_person().require(Right.EDIT)
    body = request.get_json()
    _refuse_earlier_stage(body["view"])
    if body["view"].get("date"):
        raise InputError("An issued plan never changes. Open the draft to undo or redo a change.")
    is_redo = body["is_redo"]
    change = editor().undo_or_redo(_parse_request(body), is_redo=is_redo)
    if change is None:
        return {"saved": None}
    title = f"{'Redone' if is_redo else 'Undone'}: {change.title}"
    effect = editor().effect_of(change, is_undo=not is_redo)
    return {"saved": {"title": title, "lines": effect_lines(effect, preferences())}}


@edit_routes.post("/_settings")
def save_settings() -> Answer:
    """Save the settings that were typed in the sidebar.

    If they cannot be saved together, save each valid one. A bad value is skipped without a message,
    because pressing the Solve button will explain it.
    """
    body = request.get_json()
    view = body["view"]
    refuse_read_only(view)
    weights = weight_triples(body["weight"]) if body["weight"] else {}
    rules = _blanks_to_none(body["rules"])
    search = _blanks_to_none(body["search"] | weights)
    if not _try_to_save(view, SetSettings(rules, search)):
        for name, value in rules.items():
            _try_to_save(view, SetSettings({name: value}))
        for name, value in search.items():
            _try_to_save(view, SetSettings(search={name: value}))
    return {"saved": None}


@edit_routes.post("/_effect")
def describe_past_change() -> Answer:
    """Describe what one change in a scenario's history did."""
    body = request.get_json()
    for change in workspace().history.lines(body["scenario"]):
        if change.id == body["line"]:
            effect = editor().effect_of(change)
            lines = effect_lines(effect, preferences())
            if other_ways_after(workspace(), body["scenario"], change.id):
                lines.insert(0, _other_ways_line(change))
            return {"title": change.title, "lines": lines}
    raise InputError("That change is no longer in the history.")


def _other_ways_line(update: HistoryLine) -> Line:
    """Build the line that offers other ways than an update that could not hold everyone."""
    button = {
        "label": "See other ways…",
        "edit": {"do": "other_ways", "line": update.id},
        "seen": {"version": update.version},
    }
    text = "This update added a bus, or changed other students' buses or times."
    return line("caution", text, controls=[button])


@edit_routes.post("/_restore")
def restore_scenario() -> Answer:
    """Bring back the deleted scenario that the request names."""
    workspace().scenarios.restore(request.get_json()["scenario"])
    return {}


def _blanks_to_none(values: dict[str, Any]) -> dict[str, Any]:
    """Return a form's values with each empty string replaced by None."""
    return {name: None if value == "" else value for name, value in values.items()}


def _try_to_save(view: View, command: Command) -> bool:
    """Save an edit to the scenario on screen (`view`), and return False if it is refused.

    A full disk still raises `DiskFullError`.
    """
    try:
        editor().save(Request(view["scenario"]), command)
    except DiskFullError:
        raise
    except InputError:
        return False
    return True


def _parse_request(body: dict[str, Any]) -> Request:
    """Read from a posted edit's JSON which scenario and version it is for.

    The result also has the request's unique token, and whether the planner has confirmed the edit.
    """
    is_confirmed = bool(body.get("is_confirmed"))
    view = body["view"]
    return Request(view["scenario"], body["version"], body["token"], {}, is_confirmed, day_of(view))


def _refuse_earlier_stage(view: View) -> None:
    """Raise `InputError` if the page shows a solve's intermediate plan, which is read-only."""
    if view["stage"]:
        raise InputError(EARLIER_STAGE_MESSAGE)


def _parse_command(view: View, edit: dict[str, Any]) -> Command:
    """Turn the JSON of an edit from the page into a command object, or raise `InputError`.

    `view` identifies the scenario on screen. The edit's "point" is a position on the map, and is
    converted to the district's coordinates.
    """
    _refuse_earlier_stage(view)
    refuse_read_only(view)
    if edit["do"] == "bell_cell":
        school = school_with_key(edit["school"], load_drawn_version(view).district)
        return bell_command(school, edit["column"], edit["value"])
    if edit["do"] == "other_ways":
        if command := other_ways_after(workspace(), view["scenario"], edit["line"]):
            return command
        raise InputError("The plan has changed since that update, so its choices no longer apply.")
    if edit.get("point"):
        edit = edit | {
            "point": MapProjection(load_drawn_version(view).district).point_at(edit["point"])
        }
    try:
        return PAGE_COMMANDS[edit["do"]].validate_python(edit)
    except ValidationError as error:
        if all(problem["type"].startswith("int_") for problem in error.errors()):
            counts = "the minutes" if edit["do"] == "add_special_day" else "each count of students"
            raise InputError(f"Enter {counts} as a whole number, 0 or more.") from None
        raise InputError(
            "That change was missing some information, so it was not saved. Reload the page, and "
            "try again."
        ) from None


def _suggested_moves(view: View, command: Command) -> list[Command]:
    """List the best few ways to move the stop or trip that `command` moves, each as a command.

    Any other kind of command is returned alone. `view` identifies the scenario on screen.
    """
    if not isinstance(command, trips.MoveStop | trips.MoveTrip):
        return [command]
    scenario = load_drawn_version(view)
    travel = shared_travel(scenario.district, scenario.rules)
    return list(command.best_alternatives(scenario, travel, day_of(view)))


def _move_option(outcome: Outcome, move_request: Request, command: Any, command_name: str) -> Line:
    """Build the side panel's preview of moving a stop or trip: a title, a button and the effect.

    `outcome` is what the move would do. The button sends `command`, under the name `command_name`,
    with the version and token of `move_request`.
    """
    button = {
        "label": "Move anyway" if outcome.effect.does_harm else "Move",
        "edit": {"do": command_name, **asdict(command)},
        "seen": {
            "version": move_request.version,
            "token": move_request.token,
            "is_confirmed": True,
        },
    }
    heading = line("subtitle", outcome.change.title, controls=[button])
    return line("option", group=[heading, *_occupancy_lines(outcome), *outcome_lines(outcome)])


def _occupancy_lines(outcome: Outcome) -> list[Line]:
    """Say how full each trip would be that gains students or changes bus in a previewed edit."""
    lines: dict[tuple[Period, str, str], list[Day]] = {}
    for day in outcome.effect.week:
        old_plan, new_plan = outcome.before.plan.only(day), outcome.after.plan.only(day)
        before = {trip.key: (bus.id, trip.students) for bus, trip in old_plan.trips()}
        for bus, trip in new_plan.trips():
            old_bus_id, old_students = before[trip.key]
            if bus.id != old_bus_id or trip.students > old_students:
                occupancy = occupancy_text(outcome.after.district, bus, trip)
                lines.setdefault((bus.period, trip.key, occupancy), []).append(day)
    return [
        line("fact", f"{period_on_days(period, on_days, outcome.effect)}: {occupancy}.")
        for (period, _, occupancy), on_days in lines.items()
    ]
