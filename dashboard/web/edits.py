"""Carry out one edit that the side panel asks for."""

from typing import Any

from dashboard.state.session import View, open_in_workspace, shown_plan, workspace
from solver.model.errors import InputError
from solver.scenarios.edits import change_type, lock_trip, move_stop, move_trip


def apply_edit(view: View, edit: dict[str, Any]) -> View:
    """Save the edited plan, and return the view of it."""
    shown, number, scenarios = shown_plan(view), view["scenario"], workspace().scenarios
    if shown is None or number is None:
        raise InputError("There is no plan to edit.")
    scenario, travel = shown.scenario, shown.travel
    if edit["do"] == "undo":
        scenarios.undo_edit(number, view["revision"])
    elif edit["do"] == "curb_side":  # it changes the district, and the plan is then out of date
        workspace().districts.change(
            view["district"],
            lambda own: own.with_curb_side(edit["school"], edit["stop"], edit["wanted"]),
        )
    else:
        if edit["do"] == "move_stop":
            edited = move_stop(
                *(scenario, travel, edit["trip"], edit["stop"], edit["to"], edit.get("position")),
                edit.get("school", ""),
                whole_halt=bool(edit.get("whole_halt")),
            )
        elif edit["do"] == "move_trip":
            edited = move_trip(scenario, travel, edit["trip"], edit["to"])
        elif edit["do"] == "change_type":
            edited = change_type(scenario, travel, edit["trip"], edit["to"])
        else:
            edited = lock_trip(scenario, travel, edit["trip"], edit["locked"])
        number = scenarios.save_edit(number, view["revision"], edited)
    opened = open_in_workspace(view["district"], number)
    return View(**opened, stage=None, period=view["period"], preferences=view["preferences"])
