"""Carry a plan over to changed data. Each stop keeps its trip and its order wherever it can."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.evaluation.aides import with_aides_following
from solver.evaluation.held_times import Promises, promises_in
from solver.evaluation.measures import measure
from solver.evaluation.printed_times import with_printed_times_kept
from solver.evaluation.timetable import Timetable
from solver.model.day_pairs import kind_of
from solver.model.days import EVERY_DAY, Day
from solver.model.district import District, Period, School, Stop
from solver.model.findings import Finding, holding_on
from solver.model.groups import Group, groups_by_school
from solver.model.home_stops import with_roster
from solver.model.keys import Key
from solver.model.midday import midday_bells
from solver.model.plan import Plan, Trip, Visit, week_of
from solver.model.rules import Rules
from solver.model.scenario import PlanSize, Scenario
from solver.model.week_findings import without_day
from solver.scenarios.edits import with_edited_plan
from solver.scenarios.moves import visits_with_schools, with_only_visits
from solver.scenarios.new_rides import NewRide, Planner
from solver.scenarios.recounting import (
    PlannedVisit,
    changed_stops,
    newcomers,
    share_head_count,
    share_roster_students,
    students_at,
)
from solver.scenarios.retiming import retimed
from solver.scenarios.settled_buses import with_settled_buses
from solver.scenarios.steady_rides import with_served_stops_joined
from solver.scenarios.steady_ways import WayFinder
from solver.scenarios.week_rides import WeekRides
from solver.scheduling.double_booking import without_double_booking
from solver.scheduling.week_fleet import fleet_of
from solver.travel import Travel
from solver.week.derive import with_other_connections


def carry_plan_over(
    old: Scenario,
    district: District,
    travel: Travel,
    planner: Planner,
    *,
    serves_new_stops: bool = True,
    updated: Plan | None = None,
) -> Scenario:
    """Return the `old` scenario with a changed district, and its plan adjusted and rechecked.

    The stops of both districts must have keys (permanent ids). With `serves_new_stops`, each new
    stop joins the trip that suits it best, and the `planner` is asked about any hard choice.
    Otherwise it is on no trip, and is reported as a broken rule, until the plan is updated. So is a
    new student at an old stop, unless its bus can take them without affecting anyone else.

    Each of the district's kinds of day starts from the old plan of the day that is most like it.
    If there is an `updated` plan for the district, its vehicles are used where they disturb nobody.
    """
    usual_day = district.days[0]
    district = district if district.day == usual_day else district.on(usual_day)
    scenario = replace(old, district=district, travel_source=travel.source, stages=())
    carried = CarriedWeek(
        old, district, old.rules, travel, old.broken_rules, joins=serves_new_stops
    )
    plans, new_rides = carried.plans, carried.new_rides
    if updated:
        plans, new_rides = with_settled_buses(plans, new_rides, updated, carried.promises)
    week = WeekRides(scenario, travel, plans, carried.promises, carried.tolerated)
    if serves_new_stops:
        week.add(new_rides, planner)
    else:
        if not district.roster:
            week.add(new_rides, None)
        week.plans = with_served_stops_joined(carried.way_finder(), week.plans, carried.periods)
    if not week.plans[usual_day].buses:
        return without_plan(scenario)
    plan = carried.reconnected(week.plans)
    checked = with_edited_plan(scenario, travel, plan)
    if plan == old.plan and checked.broken_rules == old.broken_rules:
        return replace(checked, stages=old.stages)
    if old.is_imported:  # They are still today's routes, but the first plan had other stops.
        [edited] = checked.stages
        checked = replace(checked, stages=(replace(edited, name="imported"), edited))
    size = size_when_fresh(old)
    return replace(checked, spare_buses=None, trade_off=(), bell_steps=(), size_when_fresh=size)


def size_when_fresh(old: Scenario) -> PlanSize:
    """Return the size of a plan before changes to its data began to add up."""
    if old.size_when_fresh:
        return old.size_when_fresh
    measures = measure(old.rules, old.plan)
    return PlanSize(measures.buses, measures.students, measures.miles)


class CarriedWeek:
    """An old plan's days, adjusted to a changed district and rules, with no new stops on them.

    With `joins`, newcomers at a stop are put on a bus that stops there, whatever that
    does to it. Without, they are left waiting.
    """

    def __init__(
        self,
        old: Scenario,
        district: District,
        rules: Rules,
        travel: Travel,
        tolerated: Sequence[Finding],
        *,
        joins: bool,
    ) -> None:
        self.scenario = replace(old, district=district, rules=rules, stages=())
        self.travel, self._old_plan = travel, old.plan
        self.periods = sorted({bus.period for bus in old.plan.week_buses})
        self.promises = promises_by_day(old, district, rules, travel)
        self._sources = {day: _source_of(day, old) for day in district.days}
        self.tolerated = {
            day: list(map(without_day, holding_on(source.district.day, tolerated)))
            for day, source in self._sources.items()
        }
        """The old faults on each day, to ease which no promise is given up."""
        self.plans: dict[Day, Plan] = {}
        self.new_rides: dict[Day, list[NewRide]] = {}
        for day, source in self._sources.items():
            shown = district.only(day)
            changed_visits, self.new_rides[day] = _find_visit_changes(
                source, shown, self.periods, joins=joins
            )
            timetable = Timetable(shown, rules, travel)
            self.plans[day] = _retimed_plan(
                source, timetable, changed_visits, self.promises[day], self.tolerated[day]
            )

    def way_finder(self) -> WayFinder:
        return WayFinder(self.scenario, self.travel, self.promises, self.tolerated)

    def reconnected(self, plans: dict[Day, Plan]) -> Plan:
        """Join the days' plans into a week, once the new riders are on them."""
        week = _reconnected_week(self.scenario, self.travel, plans, self._sources)
        old_days = {day: source.plan.day for day, source in self._sources.items()}
        return with_printed_times_kept(week, self._old_plan, old_days)


def promises_by_day(
    old: Scenario, district: District, rules: Rules, travel: Travel
) -> dict[Day, Promises]:
    """Collect the old plan's times that are worth keeping, for each day of a changed district."""
    return {
        day: _promises_that_hold(_source_of(day, old), district.only(day), rules, travel)
        for day in district.days
    }


def _source_of(day: Day, old: Scenario) -> Scenario:
    """Return the day of the old scenario from which this day's plan is carried over."""
    kind = kind_of(old.district, day)
    return old.only(kind if kind in old.district.days else old.district.days[0])


def _reconnected_week(
    scenario: Scenario, travel: Travel, plans: dict[Day, Plan], sources: dict[Day, Scenario]
) -> Plan:
    """Join the days' carried plans, with other buses for the trips that must have them.

    Those are the trips that would double-book a vehicle, and any that a day's own new bells leave
    no time for. New bells on the usual day are for the planner to answer, as with one kind of day.
    """
    district, rules, plans = scenario.district, scenario.rules, dict(plans)
    has_new_bells = {
        day: _bells(district.only(day), source.district) != _bells(source.district, district)
        for day, source in sources.items()
    }
    for day, source in sources.items():
        shown, plan = district.only(day), Plan(plans[day].buses, day)
        plan = Plan(with_aides_following(source, shown, plan).buses, day)
        if plan.buses and has_new_bells[day] and not has_new_bells[district.day]:
            plan = with_other_connections(shown, rules, travel, plan, fleet_of(plans.values()))
        if plan.buses != source.plan.buses:
            model = source.plan if day == district.day else plans[district.day]
            in_week = week_of((plans | {day: plan}).values(), day)
            plan = without_double_booking(shown, rules, travel, in_week, old=model)
        plans[day] = Plan(plan.buses, day)
    return week_of(plans.values(), district.day)


def _bells(district: District, other: District) -> dict[str, object]:
    """Return the times of each school that the `other` district has too."""
    return {
        school.id: school.times for school in district.schools if school.id in other.school_places
    }


def without_plan(scenario: Scenario) -> Scenario:
    """Return an unsolved scenario with this one's data and the settings for its next solve."""
    district = scenario.district_as_given
    if not district.is_one_day:
        district = district.on(EVERY_DAY)
    if district.roster:
        district = with_roster(district, district.roster)
    return Scenario(district, *scenario.next_settings, name=scenario.name)


def _find_visit_changes(
    old: Scenario, district: District, periods: list[Period], *, joins: bool
) -> tuple[dict[int, Visit], list[NewRide]]:
    """Work out how the old plan's visits to stops must change to carry the new district's students.

    Returns the replacement for each changed visit, by the `id()` of the old one, and the rides
    that are new. A visit to be dropped is given no students.
    """
    planned_visits = _visits_by_stop(old)
    stops = changed_stops(old.district, district)
    changed: dict[int, Visit] = {}
    added = []
    for period in periods:
        for removed_key in old.district.stops_by_key.keys() - district.stops_by_key:
            for _, _, visit in planned_visits[removed_key, period]:
                changed[id(visit)] = replace(visit, students=0)
        for stop in stops:
            old_stop = old.district.stops_by_key.get(stop.key)
            students = students_at(stop, period, district)
            old_students = students_at(old_stop, period, old.district)
            if _is_same_for_routing(stop, old_stop) and students == old_students:
                continue
            planned = planned_visits[stop.key, period]
            if district.roster:
                shares = share_roster_students(stop, period, planned, students, old.district)
            else:
                shares = share_head_count(stop, period, planned)
            *visits, leftover = shares
            if not joins:
                visits = [
                    _without_newcomers(old_visit, visit, old.district, district)
                    for (_, _, old_visit), visit in zip(planned, visits, strict=True)
                ]
            changed |= _replacements_at_stop(stop, old_stop, planned, visits)
            has_moved = old_stop is not None and (old_stop.x, old_stop.y) != (stop.x, stop.y)
            for (_, trip, old_visit), visit in zip(planned, visits, strict=True):
                joining = newcomers(old_visit, visit, old.district, district)
                may_leave = has_moved and visit.students > 0
                if riders := (visit if may_leave else joining):
                    riders = replace(riders, stop=stop.id, school=stop.school, heading=None)
                    added.append(NewRide(period, riders, trip.id, may_leave))
            if leftover.students:
                added.append(NewRide(period, leftover))
    return changed, _with_shared_stops_whole(added, district)


def _with_shared_stops_whole(rides: list[NewRide], district: District) -> list[NewRide]:
    """Make one ride of the stops that have moved to one place on one trip, so that none is left."""
    groups = defaultdict[object, list[NewRide]](list)
    for index, ride in enumerate(rides):
        stop = district.stop(ride.visit.school, ride.visit.stop)
        place = ride.period, ride.joined_trip, stop.x, stop.y
        groups[place if ride.has_moved_stop else index].append(ride)
    return [
        first._replace(sharing=tuple(ride.visit for ride in others))
        for first, *others in groups.values()
    ]


def _without_newcomers(
    old_visit: Visit, visit: Visit, earlier: District, district: District
) -> Visit:
    part = newcomers(old_visit, visit, earlier, district)
    if part is None:
        return visit
    return replace(
        visit,
        students=visit.students - part.students,
        wheelchairs=visit.wheelchairs - part.wheelchairs,
        riders=tuple(key for key in visit.riders if key not in part.riders),
    )


def _visits_by_stop(scenario: Scenario) -> defaultdict[tuple[Key, Period], list[PlannedVisit]]:
    """Group a plan's visits by the stop's key and the period."""
    visits = defaultdict[tuple[Key, Period], list[PlannedVisit]](list)
    for bus, trip in scenario.plan.trips():
        for visit in trip.visits:
            stop = scenario.district.stop(*trip.stop_of(visit))
            visits[stop.key, bus.period].append(PlannedVisit(bus, trip, visit))
    return visits


def _is_same_for_routing(stop: Stop, old_stop: Stop | None) -> bool:
    """Tell whether a stop is the same as its earlier version in all that can affect a trip.

    Its name, and the flag that says the planner edited it, may differ. `old_stop` is None for a new
    stop, which gives False.
    """
    if old_stop is None:
        return False
    if stop == old_stop:
        return True
    return replace(stop, name=old_stop.name, is_set_by_hand=old_stop.is_set_by_hand) == old_stop


def _replacements_at_stop(
    stop: Stop, old_stop: Stop | None, planned: list[PlannedVisit], recounted: list[Visit]
) -> dict[int, Visit]:
    """Find the replacements for a plan's visits to one stop, after the stop's data has changed.

    `planned` has the old visits, and `recounted` the same with their new students. The result maps
    the `id()` of each one that changes to its replacement. If the stop has moved, or its rule on
    crossing the street has changed, all are replaced, so that the way the bus faces there is chosen
    again.
    """
    keeps_heading = old_stop is not None and (
        (old_stop.x, old_stop.y, old_stop.curb_side) == (stop.x, stop.y, stop.curb_side)
    )
    replacements = {}
    for (_, _, old_visit), visit in zip(planned, recounted, strict=True):
        visit = replace(visit, stop=stop.id, heading=visit.heading if keeps_heading else None)
        if visit != old_visit or not keeps_heading:
            replacements[id(old_visit)] = visit
    return replacements


def _retimed_plan(
    old: Scenario,
    timetable: Timetable,
    changed_visits: dict[int, Visit],
    promises: Promises,
    tolerated: list[Finding],
) -> Plan:
    """Return the old plan adjusted to a changed district, with each affected bus retimed.

    `changed_visits` maps the `id()` of a trip's old visit to a stop to its replacement.
    """
    district, rules = timetable.district, timetable.rules
    groups = groups_by_school(district, rules)
    bus_types = {bus_type.name: bus_type for bus_type in rules.fleet(district)}
    retimed_schools = set(_schools_to_retime(old, district, timetable.travel))
    if rules != old.rules:
        retimed_schools.update(district.school_places)
    retimed_schools |= {school for _, school in midday_bells(old.district) ^ midday_bells(district)}
    buses, changed = [], []
    for bus in old.plan.buses:
        trips = [
            _carry_trip_over(trip, bus.period, changed_visits, district, groups)
            for trip in bus.trips
        ]
        if bus_type := bus_types.get(bus.type):
            refitted = bus.on_vehicle(bus_type, bus.id, bus.yard)
            if refitted != bus:  # Later steps tell unchanged buses by identity.
                bus = refitted
        has_changed_trip = any(
            trip is not old_trip for trip, old_trip in zip(trips, bus.trips, strict=True)
        )
        if has_changed_trip or any(retimed_schools.intersection(trip.schools) for trip in trips):
            kept = tuple(trip.untimed() for trip in trips if trip.visits)
            changed.append(replace(bus, trips=kept))
        buses.append(bus)
    plan = Plan(tuple(buses), district.day)
    timed = {
        (bus.period, bus.id): bus for bus in retimed(timetable, plan, changed, promises, tolerated)
    }
    buses = [timed.get((bus.period, bus.id), bus) for bus in buses]
    return replace(plan, buses=tuple(bus for bus in buses if bus.trips))


def _promises_that_hold(
    old: Scenario, district: District, rules: Rules, travel: Travel
) -> Promises:
    """Collect the times of one day's old plan that are still worth keeping.

    A trip's are not if any of its schools has moved or has new times, or if the map is another.
    """
    if old.travel_source != travel.source or old.district.plane_unit != district.plane_unit:
        return {}

    def is_unchanged(school_id: str, period: Period) -> bool:
        if school_id not in district.school_places:
            return False
        school, old_school = district.school(school_id), old.district.school(school_id)
        return (
            school.has_times(period)
            and (school.x, school.y) == (old_school.x, old_school.y)
            and rules.window(school, period) == old.rules.window(old_school, period)
            and rules.earliest_departure(school, period)
            == old.rules.earliest_departure(old_school, period)
        )

    trip_ids = {
        trip.id
        for bus, trip in old.plan.trips()
        if all(is_unchanged(school_id, bus.period) for school_id in trip.schools)
    }
    return promises_in(old.plan, trip_ids)


def _schools_to_retime(old: Scenario, district: District, travel: Travel) -> Iterator[str]:
    """Yield the id of each school that has moved or has new times, or of all if driving changed."""
    has_new_drives = (
        _driving_facts(old.district) != _driving_facts(district)
        or old.travel_source != travel.source
    )
    old_schools = {school.id: school for school in old.district.schools}
    for school in district.schools:
        old_school = old_schools.get(school.id, school)
        if has_new_drives or _timing_facts(old_school) != _timing_facts(school):
            yield school.id


def _driving_facts(district: District) -> tuple[object, ...]:
    """Return the fields of a district that can change the driving times of any bus."""
    return (
        district.streets,
        district.driving_notes,
        district.yards,
        district.yard,
        district.plane_unit,
    )


def _timing_facts(school: School) -> tuple[object, ...]:
    """Return the fields of a school that decide the times of its trips."""
    return (
        school.x,
        school.y,
        school.start_time,
        school.end_time,
        school.am_window,
        school.pm_window,
        school.loading_minutes,
    )


def _carry_trip_over(
    trip: Trip,
    period: Period,
    changed_visits: dict[int, Visit],
    district: District,
    groups: dict[str, Group],
) -> Trip:
    """Return a trip adjusted to a changed district, or the same object if nothing changed.

    `changed_visits` maps the `id()` of an old visit to a stop to its replacement. It drops visits
    with no students, and those of a school that is gone, has no bell in this period, or may no
    longer share a trip with the first school. `groups` gives the schools that each may share with.
    """
    open_schools = [
        school
        for school in trip.schools
        if school in groups and district.school(school).has_times(period)
    ]
    schools = [school for school in open_schools if groups[school] == groups[open_schools[0]]]
    keeps_its_schools = len(schools) == len(trip.schools)
    if keeps_its_schools and not any(id(visit) in changed_visits for visit in trip.visits):
        return trip
    updated_visits = tuple(changed_visits.get(id(visit), visit) for visit in trip.visits)
    kept_visits = [
        visit
        for visit in visits_with_schools(replace(trip, visits=updated_visits))
        if visit.students and visit.school in schools
    ]
    return with_only_visits(trip, kept_visits, period)
