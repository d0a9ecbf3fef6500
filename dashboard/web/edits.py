"""Carry out one edit that the page asks for."""

from dataclasses import replace
from typing import Any

from dashboard.state.session import (
    View,
    district_of,
    is_made_for,
    open_in_workspace,
    shown_plan,
    travel_of,
    workspace,
)
from dashboard.state.shown_plan import Selection, ShownPlan
from dashboard.web.district_edits import DISTRICT_EDITS
from solver.model.district import PERIOD_NAMES, District
from solver.model.errors import InputError
from solver.model.home_stops import with_roster
from solver.model.rules import Rules
from solver.model.scenario import Scenario
from solver.model.wording import listed
from solver.scenarios.carry_over import carried_over
from solver.scenarios.edits import change_type, lock_trip, make_move
from solver.scenarios.moves import StopMove, TripMove
from solver.travel import why_times_differ


def apply_edit(view: View, edit: dict[str, Any]) -> tuple[View, Selection | None]:
    """Save it. Returns the new view, and what to select there unless the selection stays."""
    shown, number, selection = shown_plan(view), view["scenario"], None
    if edit["do"] in DISTRICT_EDITS:
        number, selection = _edit_district(view, shown, edit)
    elif shown is None or number is None:
        raise InputError("There is no plan to edit.")
    elif edit["do"] in ("undo", "redo"):
        workspace().scenarios.undo_edit(number, view["revision"], is_redo=edit["do"] == "redo")
        restored = workspace().scenarios.load(number).district
        _keep_in_step(view, shown.scenario, restored)
        selection = None if restored.stop_places == shown.district.stop_places else Selection()
    elif edit["do"] == "curb_side":  # it changes the district, and the plan is then out of date
        workspace().districts.change(
            view["district"],
            lambda own: own.with_curb_side(edit["school"], edit["stop"], edit["wanted"]),
        )
    else:
        number = workspace().scenarios.save_edit(number, view["revision"], _edited(shown, edit))
    opened = open_in_workspace(view["district"], number)
    view = View(**opened, stage=None, period=view["period"], preferences=view["preferences"])
    return view, selection


def crossing_notice(view: View, edit: dict[str, Any]) -> str:
    """Who must cross the street to a stop that has just been put elsewhere."""
    shown = shown_plan(view) if edit["do"] == "place_stop" else None
    if shown is None:
        return ""
    calls = [
        f"bus {bus.id} in the {PERIOD_NAMES[bus.period]}"
        for bus, trip in shown.scenario.plan.trips()
        for at, visit in enumerate(trip.visits)
        if visit.stop == edit["stop"] and shown.travel.must_cross(shown.approach(trip, at))
    ]
    text = (
        f"Students there now cross the street for {listed(calls)}. Forbid crossing prevents that."
    )
    return text * bool(calls)


def move_in(edit: dict[str, Any]) -> StopMove | TripMove:
    kind = StopMove if edit["do"] == "move_stop" else TripMove
    return kind(**{name: edit[name] for name in kind._fields if name in edit})


def _edited(shown: ShownPlan, edit: dict[str, Any]) -> Scenario:
    if edit["do"] == "change_type":
        return change_type(shown.scenario, shown.travel, edit["trip"], edit["to"])
    if edit["do"] == "lock":
        return lock_trip(shown.scenario, shown.travel, edit["trip"], edit["locked"])
    return make_move(shown.scenario, shown.travel, move_in(edit))


def _edit_district(
    view: View, shown: ShownPlan | None, edit: dict[str, Any]
) -> tuple[int | None, Selection]:
    """The plan on screen follows the change, and so does the district that it was made for."""
    change, number = DISTRICT_EDITS[edit["do"]], view["scenario"]
    if shown is None or number is None:
        district, key = change(district_of(view), Rules(), edit)
        workspace().districts.change(view["district"], lambda own: _with_riders_of(own, district))
    else:
        if reason := why_times_differ(shown.scenario):
            raise InputError(reason)
        if not is_made_for(shown.scenario, district_of(view)):
            raise InputError(
                "The district has changed since this plan was made. Open a later plan, or choose "
                "Update it, on the map."
            )
        rules = shown.scenario.rules
        district, key = change(shown.district, rules, edit)
        edited = carried_over(shown.scenario, district, travel_of(view, district, rules))
        number = workspace().scenarios.save_edit(number, view["revision"], edited)
        _keep_in_step(view, shown.scenario, district)
    selection = Selection(place=district.stop_places[key]) if key else Selection()
    if district.roster and edit["do"] in ("add_student", "change_student"):
        selection["student"] = edit.get("student", len(district.roster.students) - 1)
    return number, selection


def _keep_in_step(view: View, old: Scenario, district: District) -> None:
    """Give the stored district these stops or students, if it had the old plan's."""
    if (district.stops, district.roster) != (old.district.stops, old.district.roster):
        workspace().districts.change(
            view["district"],
            lambda own: _with_riders_of(own, district) if is_made_for(old, own) else own,
        )


def _with_riders_of(district: District, other: District) -> District:
    return (
        with_roster(district, other.roster)
        if other.roster
        else replace(district, stops=other.stops)
    )
