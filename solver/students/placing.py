"""Decide who walks to school, place stops for the others, and assign each to one."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.model.district import District, Point, Stop
from solver.model.groups import groups_by_school
from solver.model.home_stops import stop_ids, stop_of
from solver.model.roster import Assignment, Placement, Roster, Student
from solver.model.rules import Rules
from solver.model.units import METRES
from solver.model.wording import counted, listed
from solver.runtime.progress import Progress
from solver.students.candidates import Candidates
from solver.students.changes import pairs_of
from solver.students.choice import Household, choose_stops

MILE = METRES["miles"]
SECONDS_A_METRE_OUT = 0.002
"""Of two stops that serve alike, this makes the one nearer the school the cheaper."""

Seat = tuple[Point, float]
"""A rider's stop, and the metres that they walk to it."""


def placed_district(
    district: District, rules: Rules, premises: str, earlier: District | None, progress: Progress
) -> District:
    """Those who had a stop in the `earlier` district keep it if they may, and others join them."""
    roster = district.roster
    assert roster is not None
    homes = {at: own.home for at, own in enumerate(roster.students) if own.home}
    if not roster.places_stops:
        seats = {at: (home, 0.0) for at, home in homes.items()}
        placement = Placement(premises, (), warnings=_respelt(roster))
        return _with_seats(district, roster, seats, {}, {}, placement)
    progress.checkpoint(0)
    places = Candidates(district, roster, rules, earlier.stops if earlier else ())
    progress.checkpoint(0.3)
    walkers = _walkers(district, roster, rules, places)
    riders = {at: home for at, home in homes.items() if at not in walkers}
    seats = dict(_seats(district, roster, rules, places, riders, earlier, progress.part(0.4, 1)))
    zones = tuple(
        (own.id, places.outlines(places.numbers[own.x, own.y], MILE * rules.zone_miles(own)))
        for own in district.schools
        if rules.zone_miles(own)
    )
    warnings = tuple(_warnings(district, roster, rules, places, seats, walkers))
    placement = Placement(premises, (), zones, (*_respelt(roster), *warnings))
    placed = _with_seats(district, roster, seats, walkers, places.names, placement, earlier)
    names = {(own.x, own.y): own.name for own in earlier.stops} if earlier else {}
    stops = (
        replace(s, name=names.get((s.x, s.y), s.name)) if s.is_home else s for s in placed.stops
    )
    return replace(placed, stops=tuple(stops))


def _walkers(
    district: District, roster: Roster, rules: Rules, places: Candidates
) -> dict[int, float]:
    """The metres to school of each student who walks there, by their position in the roster."""
    schools = [own for own in district.schools if rules.zone_miles(own)]
    origins = np.array([places.numbers[own.x, own.y] for own in schools], int)
    limits = MILE * np.array([rules.zone_miles(own) for own in schools])
    reach = {
        schools[at].id: dict(zip(near.tolist(), metres.tolist(), strict=True))
        for at, (near, metres) in places.walks.within(origins, limits)
    }
    return {
        at: reach[own.school][places.numbers[own.home]]
        for at, own in enumerate(roster.students)
        if own.home
        and not own.is_met_at_home
        and places.numbers[own.home] in reach.get(own.school, ())
    }


def _seats(
    district: District,
    roster: Roster,
    rules: Rules,
    places: Candidates,
    riders: dict[int, Point],
    earlier: District | None,
    progress: Progress,
) -> Iterator[tuple[int, Seat]]:
    """The schools of a group are placed together, so that brothers and sisters wait together."""
    groups, students = groups_by_school(district, rules), roster.students
    members = defaultdict[tuple[tuple[str, ...], int], list[int]](list)
    for at, point in riders.items():
        members[groups[students[at].school], places.numbers[point]].append(at)
    keys = list(members)
    limits = [
        min(
            rules.walk_limit_miles(district.school(students[at].school), students[at]) for at in own
        )
        for own in members.values()
    ]
    is_open = {group: np.arange(len(places.points)) < len(places.names) for group, _ in keys}
    for (group, home), own in members.items():
        is_open[group][home] |= not roster.approved and not any(
            _rides_apart(students[at]) for at in own
        )
    for old in earlier.stops if earlier and not roster.approved else ():
        place, open_to = places.numbers[old.x, old.y], is_open.get(groups.get(old.school, ()))
        if open_to is not None and (groups[old.school], place) not in members:
            open_to[place] = True  # a stop outlasts the family at whose home it was placed
    before = _present_stops(roster, earlier, places)
    households = defaultdict[tuple[str, ...], dict[int, Household]](dict)
    origins = np.array([home for _, home in keys], int)
    for at, (near, metres) in places.walks.within(origins, MILE * np.array(limits)):
        (group, home), own = keys[at], members[keys[at]]
        usable = is_open[group][near] & (limits[at] > 0)
        options = dict(zip(near[usable].tolist(), metres[usable].tolist(), strict=True))
        if any(_rides_apart(students[n]) for n in own):
            options = {}
        if not (options and roster.approved):
            options[home] = 0
        present = next((before[n] for n in own if before.get(n) in options), None)
        households[group][at] = Household(home, len(own), options, present)
    for done, (group, some) in enumerate(sorted(households.items())):
        progress.checkpoint(done / len(households))
        school, order = district.school(group[0]), sorted(some)
        out = np.hypot(*(places.walks.places - places.walks.flat.metres((school.x, school.y))).T)
        stops = (own for own in earlier.stops if own.school in group) if earlier else ()
        existing = [places.numbers[p] for own in stops if (p := (own.x, own.y)) in places.numbers]
        costs = places.seconds + SECONDS_A_METRE_OUT * out
        chosen = choose_stops([some[at] for at in order], costs, rules.max_stop_students, existing)
        for at, stop in zip(order, chosen, strict=True):
            seat = places.points[stop], some[at].options.get(stop, 0)
            yield from ((own, seat) for own in members[keys[at]])


def _rides_apart(student: Student) -> bool:
    """Whether others at their stop would be bound to the lift bus, or to their short ride."""
    return student.wheelchair or bool(student.max_ride_minutes)


def _present_stops(roster: Roster, earlier: District | None, places: Candidates) -> dict[int, int]:
    """The place of each student's earlier stop, by their position in the new roster."""
    if not (earlier and earlier.roster and earlier.roster.placement):
        return {}
    stops = {}
    for new, old in pairs_of(roster, earlier.roster).items():
        student, had = earlier.roster.students[old], earlier.roster.placement.assignments[old]
        if had.stop and student.home == roster.students[new].home:
            stop = earlier.stop(student.school, had.stop)
            stops[new] = places.numbers.get((stop.x, stop.y), -1)
    return stops


def _with_seats(
    district: District,
    roster: Roster,
    seats: dict[int, Seat],
    walkers: dict[int, float],
    names: dict[Point, str],
    placement: Placement,
    earlier: District | None = None,
) -> District:
    riders = defaultdict[tuple[str, Point], list[Student]](list)
    addresses: dict[Point, str] = {}
    for at, student in enumerate(roster.students):
        if student.home and student.address:
            addresses.setdefault(student.home, student.address.partition(", Apt")[0])
        if at in seats:
            riders[student.school, seats[at][0]].append(student)
    given = {own.point: own.id for own in roster.approved if own.id}
    given |= {(own.x, own.y): own.id for own in earlier.stops} if earlier else {}
    ids = stop_ids({point for _, point in riders} - set(given), set(given.values())) | given
    stops: list[Stop] = []
    for (school, point), own in riders.items():
        stop = stop_of(ids[point], names.get(point, addresses.get(point, "")), point, own)
        is_curb_side = stop.curb_side or (school, stop.id) in roster.curb_side_stops
        stops.append(replace(stop, is_home=point not in names, curb_side=is_curb_side))
    assignments = (
        Assignment("rides", ids[seats[at][0]], seats[at][1] / MILE)
        if at in seats
        else Assignment("walks", "", walkers[at] / MILE)
        if at in walkers
        else Assignment("not located")
        for at in range(len(roster.students))
    )
    placement = replace(placement, assignments=tuple(assignments))
    return replace(district, stops=tuple(stops), roster=replace(roster, placement=placement))


def _respelt(roster: Roster) -> tuple[str, ...]:
    rows = [str(own.row) for own in roster.students if own.quality == "respelt"]
    noun = "row" if len(rows) == 1 else "rows"
    text = (
        f"{counted(len(rows), 'address was', 'addresses were')} found by mending one letter of the "
        f"street's name. Look over the roster's {noun} {listed(rows, 20)}."
    )
    return (text,) * bool(rows)


def _warnings(
    district: District,
    roster: Roster,
    rules: Rules,
    places: Candidates,
    seats: dict[int, Seat],
    walkers: dict[int, float],
) -> Iterator[str]:
    if not district.streets and district.geographic:
        yield (
            "Without streets, walks are estimates, and may cross a main road or water. Add streets "
            "before this plan is issued."
        )
    elif district.streets and not district.streets.is_for_walking:
        yield "These streets were cut without their footways. Add the street file again for those."
    strays = sum(
        point not in places.names and not roster.students[at].is_met_at_home
        for at, (point, _) in seats.items()
    )
    if roster.approved and strays:
        yield (
            f"{counted(strays, 'student has', 'students have')} no approved stop with room within "
            "a safe walk, and will be met at home."
        )
    walking = {roster.students[at].school for at in walkers}
    for school in district.schools:
        if rules.zone_miles(school) and school.id not in walking and district.streets:
            yield f"Nobody can walk safely to {school.name} within its walk zone."
