"""Find a trip for the students that an edit adds or moves, where the on-time target still holds.

A new stop goes on the best trip that keeps every rule, and nothing is asked. Anything that costs
more is put to the planner: a second bus at a stop, a new trip, or another bus on the road.
"""

from dataclasses import replace
from typing import NamedTuple, Protocol

from solver.evaluation.delays import share_text
from solver.evaluation.families import family_keys
from solver.evaluation.reliability import trip_reliabilities
from solver.model.district import PERIOD_NAMES, Period
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.questions import Question
from solver.model.scenario import Scenario, Stage
from solver.scenarios.best_moves import (
    MOST_TRIED,
    MoveScore,
    likeliest_buses,
    likeliest_trips,
    may_have_time,
    possible_positions,
    rank_options,
    score_move,
)
from solver.scenarios.moves import (
    Mover,
    find_trip,
    rerouted,
    visits_with_schools,
    with_buses,
    with_only_visits,
    with_trip_in_order,
)
from solver.travel import Travel

CLOSEST_TRIP, OTHER_TRIP, NEW_TRIP, ADDED_BUS = "closest", "other trip", "new trip", "added bus"
"""The answers to where students should ride."""


class Planner(Protocol):
    """The person who makes an edit, who can be asked and cautioned before it is saved."""

    cautions: list[str]

    def ask(self, question: Question) -> str:
        """Return their answer to a question, or else its default."""


class NewRide(NamedTuple):
    """Students at one stop (`visit`) who are new to it, or who need another kind of place."""

    period: Period
    visit: Visit
    joined_trip: str = ""
    """The id of the trip that they have joined because it stops there anyway, if one does."""


class Place(NamedTuple):
    """One way to carry the students: its score, the changed buses, and the id of their trip."""

    score: MoveScore
    buses: list[Bus]
    """Their bus, and then its vehicle's bus in the other direction if the two are tied."""
    trip: str


def with_new_ride(
    scenario: Scenario, plan: Plan, travel: Travel, ride: NewRide, planner: Planner
) -> Plan:
    """Return `plan` with a ride for these students, on the day that it shows.

    Nobody else gets another stop or bus, except a brother or sister who goes along.
    `scenario` supplies the district and the rules. The default answer to the planner's question
    keeps the target if the plan's own buses can. It never adds a bus while a trip can take the
    students, since a bus costs far more than a repair of the plan is likely to.
    """
    mover = _mover_for(scenario, plan, travel)
    if ride.joined_trip:
        joined_bus, _ = find_trip(plan, ride.joined_trip)
        joined_buses = mover.retimed([joined_bus])
        trips = trip_reliabilities(scenario.district, scenario.rules, joined_buses)
        if not any(trip.seconds_short for trip in trips):
            return plan
        before = _mover_for(scenario, _without_riders(mover, ride), travel)
        joined = _place(before, joined_buses, ride.joined_trip)
        if not joined.score.added_seconds_short:
            return plan
        ride = _with_siblings(mover, ride)
        mover = _mover_for(scenario, _without_riders(mover, ride), travel)
        best = _best_place_on_a_trip(mover, ride)
        places = {OTHER_TRIP: best} if best and not best.score.broken else {}
        places[CLOSEST_TRIP] = joined
    else:
        best = _best_place_on_a_trip(mover, ride)
        if best and not best.score.broken:
            return with_buses(plan, best.buses)
        places = {CLOSEST_TRIP: best} if best else {}
    if OTHER_TRIP not in places:
        places = _with_a_trip_of_their_own(mover, ride, places.get(CLOSEST_TRIP))
    return with_buses(mover.plan, _chosen_place(mover, ride, places, planner).buses)


def _mover_for(scenario: Scenario, plan: Plan, travel: Travel) -> Mover:
    return Mover(replace(scenario, stages=(Stage("edited", plan, 0),)), travel)


def _place(mover: Mover, buses: list[Bus], trip_id: str) -> Place:
    return Place(score_move(mover, buses), buses, trip_id)


def _has_joined(ride: NewRide, trip: Trip, visit: Visit) -> bool:
    """Tell whether this visit of a trip is the one at which a ride's students get on or off."""
    return trip.stop_of(visit) == trip.stop_of(ride.visit) and ride.visit.riders[0] in visit.riders


def _with_siblings(mover: Mover, ride: NewRide) -> NewRide:
    """Add to a ride its students' brothers and sisters who board the joined trip with them."""
    roster = mover.scenario.district.roster
    if roster is None:
        return ride
    _, trip = find_trip(mover.plan, ride.joined_trip)
    families = family_keys(roster)
    joining = {families[key] for key in ride.visit.riders}
    siblings = [
        roster.by_key[key]
        for visit in trip.visits
        if _has_joined(ride, trip, visit)
        for key in visit.riders
        if families[key] in joining and key not in ride.visit.riders
    ]
    visit = replace(
        ride.visit,
        students=ride.visit.students + len(siblings),
        wheelchairs=ride.visit.wheelchairs + sum(student.wheelchair for student in siblings),
        riders=(*ride.visit.riders, *(student.key for student in siblings)),
    )
    return ride._replace(visit=visit)


def _without_riders(mover: Mover, ride: NewRide) -> Plan:
    """Return the plan with a ride's students taken off the trip that they have joined."""
    _, trip = find_trip(mover.plan, ride.joined_trip)
    leaving, visits = ride.visit, []
    for visit in visits_with_schools(trip):
        if _has_joined(ride, trip, visit):
            riders = list(visit.riders)
            for key in leaving.riders:
                riders.remove(key)
            wheelchairs = visit.wheelchairs - leaving.wheelchairs
            visit = replace(
                visit, students=len(riders), wheelchairs=wheelchairs, riders=tuple(riders)
            )
        if visit.students:
            visits.append(visit)
    shorter_trip = with_only_visits(trip, visits, ride.period)
    return with_buses(mover.plan, mover.buses_with_trips({trip.id: shorter_trip}))


def _best_place_on_a_trip(mover: Mover, ride: NewRide) -> Place | None:
    """Find the best of the plan's trips for a ride, or None if no trip may take it."""

    def place_on(bus: Bus, trip: Trip, position: int | None = None) -> Place:
        return _place(mover, mover.buses_with_visit(bus, trip, ride.visit, position), trip.id)

    trips = likeliest_trips(mover, ride.period, ride.visit)
    ranked = rank_options(
        (place_on(bus, trip) for bus, trip in trips[:MOST_TRIED]),
        (place_on(*position) for position in possible_positions(mover, trips, ride.visit)),
        lambda place: place.score,
    )
    return ranked[0][1] if ranked else None


def _with_a_trip_of_their_own(
    mover: Mover, ride: NewRide, closest: Place | None
) -> dict[str, Place]:
    """List the choices for a ride that no trip can take within the rules, with the default first.

    `closest` is the trip that comes nearest, if any may take it.
    """
    alone = _place_on_free_bus(mover, ride)
    [trip] = alone.buses[0].trips
    others = {CLOSEST_TRIP: closest} if closest else {}
    for bus in likeliest_buses(mover, ride.period, trip):
        if may_have_time(mover, bus, trip):
            place = _place(mover, mover.retimed([with_trip_in_order(bus, trip)]), trip.id)
            if not place.score.broken:
                return {NEW_TRIP: place, **others}
    if closest is None or alone.score.harm < closest.score.harm:
        return {**others, ADDED_BUS: alone}
    return others


def _place_on_free_bus(mover: Mover, ride: NewRide) -> Place:
    """Give a ride a new trip, on a bus that has no other in that period."""
    trip_ids = [ride.joined_trip, *(trip.id for bus in mover.plan.week_buses for trip in bus.trips)]
    trip_id = str(1 + max((int(number) for number in trip_ids if number.isdecimal()), default=0))
    trip = rerouted(Trip(trip_id, ride.visit.school, 0, 0, ()), [ride.visit], ride.period)
    bus = mover.on_free_vehicle(Bus(ride.period, "", 0, (trip,)))
    return _place(mover, mover.retimed([bus]), trip_id)


def _chosen_place(mover: Mover, ride: NewRide, places: dict[str, Place], planner: Planner) -> Place:
    """Ask the planner to choose among these places. If there is only one, warn of any new trip."""
    stop = mover.scenario.district.stop(ride.visit.school, ride.visit.stop)
    period = PERIOD_NAMES[ride.period]
    options = {answer: _describe(mover, answer, place) for answer, place in places.items()}
    default = next(iter(places))
    riders = "rider" if ride.visit.students == 1 else "riders"
    if len(places) == 1:
        if default != CLOSEST_TRIP:
            planner.cautions.append(
                f"No {period} trip can take the new {riders} at {stop.name}, so this change adds "
                f"one. {options[default]}."
            )
        return places[default]
    if ride.joined_trip:
        problem = f"The {period} bus at {stop.name} would miss the on-time target."
    else:
        problem = f"No {period} trip can add {stop.name} and keep every rule."
    key = f"ride {ride.period} {stop.school} {stop.x} {stop.y} {ride.joined_trip}"
    text = f"{problem} Which bus should take the new {riders}?"
    return places[planner.ask(Question(key, text, options, default))]


def _describe(mover: Mover, answer: str, place: Place) -> str:
    """Name a place as an answer, with how often its bus's least reliable trip would be on time."""
    bus = place.buses[0]
    if answer == ADDED_BUS and any(other.id == bus.id for other in mover.plan.week_buses):
        name = f"Bus {bus.id}, which has no {PERIOD_NAMES[bus.period]} trips now"
    elif answer == ADDED_BUS:
        name = f"An added bus, number {bus.id}"
    elif answer == NEW_TRIP:
        name = f"A new trip on bus {bus.id}"
    else:
        name = f"Bus {bus.id}, trip {place.trip}"
    trips = trip_reliabilities(mover.scenario.district, mover.scenario.rules, place.buses)
    worst = share_text(min(trip.share for trip in trips))
    caveat = ", not within the rules" if place.score.broken else ""
    return f"{name} ({worst} on time{caveat})"
