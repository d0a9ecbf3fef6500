"""Give a new plan all the changes to data that its source had while it was being made.

`base` is the version that the solver started from, `source` is the newest, and `target` is the
solver's plan. It has no edits of its own, so the source's data simply take the place of its own.
"""

from dataclasses import replace
from typing import NamedTuple, TypeVar

from solver.commands.command import Context
from solver.commands.following import with_wide_change
from solver.commands.stops import ChangeStop, ForbidCrossing, PlaceStop
from solver.model.district import District, Stop
from solver.model.errors import InputError
from solver.model.roster import Roster
from solver.model.scenario import Scenario
from solver.scenarios.keying import with_keys
from solver.scenarios.new_data import district_as_filed
from solver.scenarios.week_bells import have_same_bells
from solver.service.catching_up import caught_up, repaired_if_broken

Data = TypeVar("Data", District, Roster)

DISTRICT_FIELDS = (
    *("schools", "planned_weekdays", "fleet", "yards", "yard", "skipped_rows"),
    *("streets", "idle_closures", "road_notes", "accepted_risks"),
)
ROSTER_FIELDS = "hazards", "approved", "places_stops", "places_only_on_streets"


class WithLaterData(NamedTuple):
    """A plan with its source's newest data."""

    scenario: Scenario
    missed_stops: int
    """How many stops that were edited by hand the plan does not have."""


def with_later_data(
    target: Scenario, base: Scenario, source: Scenario, context: Context
) -> WithLaterData:
    """Return the `target` with the source's data, or raise `InputError` if it cannot take them."""
    old, new = base.district_as_given.whole_week, source.district_as_given.whole_week
    if (bool(old.roster), old.geographic) != (bool(new.roster), new.geographic):
        raise InputError("The new files are of another kind.")
    edited, missed_stops = _with_stop_edits(target, old, new, context)
    after = caught_up(edited, old, new, context).scenario
    after = with_keys(_with_other_data(after, old, new, context), target, context.keys)
    after = repaired_if_broken(after, target, context)
    district = replace(
        after.district, as_loaded=district_as_filed(new), sheet_details=new.sheet_details
    )
    return WithLaterData(replace(after, district=district), missed_stops)


def _with_stop_edits(
    plan: Scenario, old: District, new: District, context: Context
) -> tuple[Scenario, int]:
    """Repeat the hand edits to a roster's stops, and count those that have no stop to apply to."""
    if not (new.roster and old.roster):
        return plan, 0
    own_stops = {(stop.school, stop.x, stop.y): stop for stop in plan.district.whole_week.stops}
    crossing_edits = set(new.roster.curb_side_stops) ^ set(old.roster.curb_side_stops)
    missed = 0
    for stop in new.stops:
        earlier = old.stops_by_key.get(stop.key)
        is_reworded_or_moved = stop.is_set_by_hand and (
            earlier is None or (stop.name, stop.x, stop.y) != (earlier.name, earlier.x, earlier.y)
        )
        has_crossing_edit = (stop.school, stop.id) in crossing_edits
        if not (is_reworded_or_moved or has_crossing_edit):
            continue
        own = own_stops.get((earlier.school, earlier.x, earlier.y)) if earlier else None
        if own is None:
            missed += 1
            continue
        if is_reworded_or_moved:
            plan = _with_name_and_place(plan, own, stop, context)
        if has_crossing_edit:
            is_forbidden = (stop.school, stop.id) in new.roster.curb_side_stops
            plan = ForbidCrossing(own.key, is_forbidden).apply(plan, context).scenario
    return plan, missed


def _with_name_and_place(plan: Scenario, own: Stop, edited: Stop, context: Context) -> Scenario:
    if (own.x, own.y) != (edited.x, edited.y):
        plan = PlaceStop(own.key, (edited.x, edited.y)).apply(plan, context).scenario
    return ChangeStop(own.key, edited.name).apply(plan, context).scenario


def _with_other_data(plan: Scenario, old: District, new: District, context: Context) -> Scenario:
    """Take the changes to schools, the fleet and streets. A new bell replaces a bell's shift."""
    given = plan.district_as_given.whole_week
    district = _with_changed_fields(given, old, new, DISTRICT_FIELDS)
    if district.roster and old.roster and new.roster:
        roster = _with_changed_fields(district.roster, old.roster, new.roster, ROSTER_FIELDS)
        district = replace(district, roster=roster)
    if district == given:
        return plan
    shifts = {
        school: minutes
        for school, minutes in plan.bell_shifts.items()
        if school in district.school_places
        and have_same_bells(district.school(school), given.school(school), with_special_days=False)
    }
    if shifts:
        groups = plan.district.formed_groups
        district = replace(district.with_bells_moved(shifts), formed_groups=groups)
    return with_wide_change(replace(plan, bell_shifts=shifts), district, context)


def _with_changed_fields(own: Data, old: Data, new: Data, names: tuple[str, ...]) -> Data:
    changed = (name for name in names if getattr(old, name) != getattr(new, name))
    return replace(own, **{name: getattr(new, name) for name in changed})
