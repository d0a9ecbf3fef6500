"""Find a trip for the students that an edit adds or moves, and hold everyone else's ride.

A new stop goes on the best trip that keeps every rule and every other time, and nothing is asked.
Anything else is put to the planner, with the way that affects the fewest first.
"""

import math
from collections import Counter
from dataclasses import replace
from typing import NamedTuple, Protocol

from solver.evaluation.families import family_keys
from solver.evaluation.held_times import upset_by
from solver.evaluation.reliability import trip_reliabilities
from solver.model.district import PERIOD_NAMES, Period
from solver.model.plan import Plan, Trip, Visit
from solver.model.questions import Question
from solver.scenarios.moves import (
    Mover,
    find_trip,
    visits_with_schools,
    with_buses,
    with_only_visits,
)
from solver.scenarios.ride_options import (
    Way,
    scored_way,
    spots_for,
    way_between_trips,
    way_on_free_bus,
    way_with_room_made,
    ways_on_trips,
)
from solver.scenarios.way_wording import way_consequences, way_title

OWN_TRIP, OTHER_TRIP, CLOSEST_TRIP = "own trip", "other trip", "closest"
MOVED_STOP, NEW_TRIP, IDLE_BUS, ADDED_BUS = "moved stop", "new trip", "idle bus", "added bus"
"""The answers to where students should ride. Those that name other trips end with their ids."""
MOST_OFFERED = 3
"""How many ways are offered that keep every rule with the plan's own buses."""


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
    has_moved_stop: bool = False
    """Whether they are all the joined trip's riders at a stop that has a new location."""
    sharing: tuple[Visit, ...] = ()
    """Other schools' students at the same place on the joined trip, who go wherever these do."""

    @property
    def visits(self) -> tuple[Visit, ...]:
        return self.visit, *self.sharing


def with_new_ride(mover: Mover, ride: NewRide, planner: Planner) -> Plan:
    """Return the mover's plan with a ride for these students, on the day that it shows.

    Nobody else gets another bus or time unless the planner is shown it.
    """
    if ride.joined_trip:
        return _with_joined_ride(mover, ride, planner)
    on_trips = ways_on_trips(mover, ride.visits, spots_for(mover, ride.period, ride.visits))
    if on_trips and on_trips[0].score.is_steady:
        return with_buses(mover.plan, on_trips[0].buses)
    ways = _sound_trips(on_trips)
    if on_trips and not ways:
        ways[CLOSEST_TRIP] = on_trips[0]
    ways |= _further_ways(mover, ride, ways)
    return with_buses(mover.plan, _chosen_way(mover, ride, ways, ride.visit, planner).buses)


def _with_joined_ride(mover: Mover, ride: NewRide, planner: Planner) -> Plan:
    """Leave riders on the trip that stops for them, or offer other ways if that harms anyone."""
    joined_bus, joined_trip = find_trip(mover.plan, ride.joined_trip)
    if ride.has_moved_stop:
        mover = _without_own_promise(mover, ride)
    if _is_untroubled(mover, joined_bus.id) or (ride.has_moved_stop and joined_trip.locked):
        return mover.plan
    going = ride if ride.has_moved_stop else _with_siblings(mover, ride)
    buses = mover.retimed([replace(joined_bus, trips=tuple(map(Trip.untimed, joined_bus.trips)))])
    staying = scored_way(mover.with_plan(_without_riders(mover, ride)), buses, ride.joined_trip)
    if staying.score.is_steady:
        return with_buses(mover.plan, buses)

    mover = mover.with_plan(_without_riders(mover, going))
    spots = spots_for(
        mover, ride.period, going.visits, "" if ride.has_moved_stop else joined_trip.id
    )
    on_trips = ways_on_trips(mover, going.visits, spots)
    ways = {CLOSEST_TRIP if staying.score.broken else OWN_TRIP: staying, **_sound_trips(on_trips)}
    if on_trips and on_trips[0].score.unsafe < staying.score.unsafe:
        ways.setdefault(f"{OTHER_TRIP}: {on_trips[0].trip}", on_trips[0])
    if not (on_trips and on_trips[0].score.is_steady):
        ways |= _further_ways(mover, going, ways)
    ways = _with_those_who_go_along(ways, ride, going)
    newcomers = replace(ride.visit, riders=()) if ride.has_moved_stop else ride.visit
    return with_buses(mover.plan, _chosen_way(mover, ride, ways, newcomers, planner).buses)


def _is_untroubled(mover: Mover, bus_id: str) -> bool:
    """Tell whether a vehicle keeps every rule, the on-time target and its promised times."""
    day = [bus for bus in mover.plan.buses if bus.id == bus_id]
    if upset_by(day, mover.promises).riders or mover.faults_of(day):
        return False
    trips = trip_reliabilities(mover.scenario.district, mover.scenario.rules, day)
    return not any(trip.seconds_short for trip in trips)


def _without_own_promise(mover: Mover, ride: NewRide) -> Mover:
    """Free a moved stop from its old time, since its families get a new notice in any case."""
    key, stops = (ride.period, ride.joined_trip), {(each.school, each.stop) for each in ride.visits}
    times = {at: promise for at, promise in mover.promises.get(key, {}).items() if at not in stops}
    return Mover(mover.scenario, mover.travel, mover.promises | {key: times}, mover.tolerated)


def _sound_trips(on_trips: list[Way]) -> dict[str, Way]:
    """Pick the best trip that keeps every rule, and the next best unless that one is steady."""
    sound = [way for way in on_trips if not way.score.broken]
    best = sound[:1] if sound and sound[0].score.is_steady else sound[:2]
    return {f"{OTHER_TRIP}: {way.trip}": way for way in best}


def _further_ways(mover: Mover, ride: NewRide, found: dict[str, Way]) -> dict[str, Way]:
    """Find the ways that take more than a place on a trip, and may do better than those `found`."""
    sound = [way for way in found.values() if not way.score.broken]
    fewest = min((way.affected for way in sound), default=math.inf)
    ways = {}
    if moved := way_with_room_made(mover, ride.period, ride.visits, fewest):
        ways[f"{MOVED_STOP}: {moved.switching[0].stop} {moved.switching_to}"] = moved
    alone = way_on_free_bus(mover, ride.period, ride.visits, ride.joined_trip)
    between = way_between_trips(mover, alone)
    # A trip that breaks a rule may still be the only way that needs no extra bus.
    if between and (between.score.is_sound or (alone.score.extra_buses and not (sound or moved))):
        ways[NEW_TRIP] = between
    is_idle = any(bus.id == alone.buses[0].id for bus in mover.plan.week_buses)
    does_less_harm = all(alone.score.harm < way.score.harm for way in (found | ways).values())
    if is_idle and (does_less_harm or not alone.score.broken):
        ways[IDLE_BUS] = alone
    elif does_less_harm:
        ways[ADDED_BUS] = alone
    return ways


def _with_those_who_go_along(ways: dict[str, Way], ride: NewRide, going: NewRide) -> dict[str, Way]:
    """Count, in each way that leaves the joined trip, the old riders who would leave it too."""
    switching = going.visits
    if not ride.has_moved_stop:
        old_riders = replace(going.visit, students=going.visit.students - ride.visit.students)
        switching = tuple(visit for visit in (old_riders, *going.sharing) if visit.students)
    if not switching:
        return ways
    return {
        answer: way._replace(switching=switching, switching_to=way.trip)
        if way.trip != ride.joined_trip
        else way
        for answer, way in ways.items()
        if way.trip == ride.joined_trip or not way.switching
    }


def _includes(visit: Visit, riders: Visit) -> bool:
    """Tell whether this visit of a trip is the one at which some riders get on or off."""
    is_same_stop = (visit.school, visit.stop) == (riders.school, riders.stop)
    return is_same_stop and set(riders.riders) <= set(visit.riders)


def _with_siblings(mover: Mover, ride: NewRide) -> NewRide:
    """Add to a ride its students' brothers and sisters who board the joined trip with them."""
    district = mover.scenario.district
    if district.roster is None:
        return ride
    _, trip = find_trip(mover.plan, ride.joined_trip)
    families, stop = family_keys(district.roster), district.stop(ride.visit.school, ride.visit.stop)
    joining = {families[key] for key in ride.visit.riders}
    nobody = replace(ride.visit, students=0, wheelchairs=0, riders=())

    def with_siblings_at(visit: Visit, riders: Visit) -> Visit:
        keys = [key for key in visit.riders if families[key] in joining]
        siblings = [district.students_by_key[key] for key in keys if key not in riders.riders]
        return replace(
            riders,
            students=riders.students + len(siblings),
            wheelchairs=riders.wheelchairs + sum(student.wheelchair for student in siblings),
            riders=(*riders.riders, *(student.key for student in siblings)),
        )

    own_school, sharing = ride.visit, []
    for visit in visits_with_schools(trip):
        other = district.stop(visit.school, visit.stop)
        if _includes(visit, ride.visit):
            own_school = with_siblings_at(visit, own_school)
        elif other.school != stop.school and (other.x, other.y) == (stop.x, stop.y):
            other_school = replace(nobody, school=other.school, stop=other.id)
            sharing.append(with_siblings_at(visit, other_school))
    return ride._replace(visit=own_school, sharing=tuple(each for each in sharing if each.students))


def _without_riders(mover: Mover, ride: NewRide) -> Plan:
    """Return the plan with a ride's students taken off the trip that they have joined."""
    _, trip = find_trip(mover.plan, ride.joined_trip)
    visits = visits_with_schools(trip)
    for leaving in sorted(ride.visits, key=lambda visit: -visit.students):
        index = max(
            (index for index, visit in enumerate(visits) if _includes(visit, leaving)),
            key=lambda index: visits[index].students,
        )
        visit = visits[index]
        visits[index] = replace(
            visit,
            students=visit.students - leaving.students,
            wheelchairs=visit.wheelchairs - leaving.wheelchairs,
            riders=tuple((Counter(visit.riders) - Counter(leaving.riders)).elements()),
        )
    shorter_trip = with_only_visits(trip, [each for each in visits if each.students], ride.period)
    return with_buses(mover.plan, mover.buses_with_trips({trip.id: shorter_trip}))


def _best_first(ways: dict[str, Way]) -> dict[str, Way]:
    """Put first the ways that keep every rule, by how few they affect, and keep the best few.

    Another aide comes after those, then another bus, then a way that breaks a rule, then a bus that
    the fleet does not have, and last any way that is unsafe.
    """

    def rank(answer: str) -> tuple[float, ...]:
        score = ways[answer].score
        return (
            score.unsafe > 0,
            score.extra_buses > 0,
            score.broken,
            score.added_seconds_short if score.broken else 0,
            answer == ADDED_BUS,
            score.added_aides,
            ways[answer].affected,
        )

    answers = sorted(ways, key=rank)
    return {
        answer: ways[answer]
        for index, answer in enumerate(answers)
        if index < MOST_OFFERED or answer in (OWN_TRIP, CLOSEST_TRIP, ADDED_BUS)
    }


def _chosen_way(
    mover: Mover, ride: NewRide, ways: dict[str, Way], newcomers: Visit, planner: Planner
) -> Way:
    """Ask the planner to choose among these ways. If there is only one, warn of any new trip."""
    stop = mover.scenario.district.stop(ride.visit.school, ride.visit.stop)
    period, ways = PERIOD_NAMES[ride.period], _best_first(ways)
    options = {answer: way_title(mover, way) for answer, way in ways.items()}
    default = next(iter(ways))
    riders = "rider" if sum(visit.students for visit in ride.visits) == 1 else "riders"
    riders = f"the {riders} there" if ride.has_moved_stop else f"the new {riders}"
    if len(ways) == 1:
        if default in (NEW_TRIP, IDLE_BUS, ADDED_BUS):
            planner.cautions.append(
                f"No {period} trip can take {riders} at {stop.name}, so this change adds one. "
                f"{options[default]}."
            )
        return ways[default]
    if OWN_TRIP in ways:
        problem = f"The {period} bus at {stop.name} could not keep its other students' times."
    elif ride.joined_trip:
        problem = f"The {period} bus at {stop.name} would break a rule or miss the on-time target."
    elif any(answer.startswith(OTHER_TRIP) for answer in ways):
        problem = (
            f"Adding {stop.name} to the best {period} trip would change other students' times."
        )
    else:
        problem = f"No {period} trip can add {stop.name} and keep every rule."
    key = f"ride {ride.period} {stop.school} {stop.x} {stop.y} {ride.joined_trip}"
    text = f"{problem} Which bus should take {riders}?"
    consequences = tuple(way_consequences(mover, way, newcomers) for way in ways.values())
    return ways[planner.ask(Question(key, text, options, default, consequences))]
