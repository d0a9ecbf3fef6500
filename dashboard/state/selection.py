"""What a page has selected, by key."""

from typing import NamedTuple, TypedDict

from dashboard.state.shown_plan import ShownPlan
from solver.evaluation.assignments import Journey, journeys
from solver.model.district import District, Stop
from solver.model.keys import Key
from solver.model.plan import Trip
from solver.model.roster import Student


class Selection(TypedDict, total=False):
    trip: Key
    stop: Key
    student: Key
    adding: bool
    """Whether the form for a new stop or student is open."""


class Selected(NamedTuple):
    """What a selection names in the version on screen. Whatever has gone is None."""

    trip: Trip | None
    stop: Stop | None
    student: Student | None
    journeys: list[Journey]


def selected_in(district: District, shown: ShownPlan | None, selection: Selection) -> Selected:
    """A student decides the stop and a stop the trip, so that a selection follows its subject."""
    student = district.roster.by_key.get(selection.get("student", "")) if district.roster else None
    if "student" in selection:
        found = journeys(shown.scenario, {selection["student"]}) if shown and student else []
        now = [journey for journey in found if shown and shown.period in journey.periods]
        ride = now[0].rides.get(shown.period) if now and shown else None
        return Selected(ride.trip if ride else None, now[0].stop if now else None, student, found)
    stop = district.stops_by_key.get(selection.get("stop", ""))
    trips = [trip for _, trip in shown.trips.values()] if shown else []
    if stop:
        trips = [t for t in trips if (stop.school, stop.id) in map(t.stop_of, t.visits)]
    named = (trip for trip in trips if trip.key == selection.get("trip"))
    return Selected(next(named, trips[0] if stop and trips else None), stop, None, [])
