"""Give a permanent key to each school, stop, vehicle and trip that has none yet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from solver.model.district import District, School, Stop
from solver.model.keys import Key
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario
from solver.scenarios.same_schools import same_schools


def with_keys(scenario: Scenario, earlier: Scenario | None, fresh: Iterator[Key]) -> Scenario:
    """Return the scenario with a key (a permanent id) on every school, stop, vehicle and trip.

    One that has no key inherits it from the one with the same visible id in the `earlier` version,
    or else takes the next from `fresh`, a supply of new keys. A trip inherits a key only in a plan
    that was repaired from the earlier one, since a full solve numbers its trips from scratch.
    """
    old_buses = earlier.plan.week_buses if earlier and earlier.has_plan else ()
    vehicle_keys = {bus.id: bus.key for bus in old_buses}
    old_trip_keys = {trip.id: trip.key for bus in old_buses for trip in bus.trips}
    stages = []
    for stage in scenario.stages:
        buses = stage.plan.week_buses
        trip_keys = dict(old_trip_keys) if stage.name == "updated" else {}
        trip_keys |= {trip.id: trip.key for bus in buses for trip in bus.trips if trip.key}
        vehicle_keys |= {bus.id: bus.key for bus in buses if bus.key}
        plan = _plan_with_keys(stage.plan, vehicle_keys, trip_keys, fresh)
        stages.append(replace(stage, plan=plan))
    district = district_with_keys(scenario.district, earlier.district if earlier else None, fresh)
    return replace(scenario, district=district, stages=tuple(stages))


def _plan_with_keys(
    plan: Plan, vehicle_keys: dict[str, Key], trip_keys: dict[str, Key], fresh: Iterator[Key]
) -> Plan:
    """Give each vehicle and trip one key on all of its days. New keys are added to the two maps."""

    def key_for(label: str, keys: dict[str, Key]) -> Key:
        if not keys.get(label):
            keys[label] = next(fresh)
        return keys[label]

    def keyed_bus(bus: Bus) -> Bus:
        if bus.key and all(trip.key for trip in bus.trips):
            return bus
        vehicle_key = key_for(bus.id, vehicle_keys)
        # A trip from a table may be in several parts with one id, and each part needs its own key.
        trips = []
        for trip in bus.trips:
            key = trip.key or key_for(trip.id, trip_keys)
            trips.append(replace(trip, key=next(fresh) if key in used and not trip.key else key))
            used.add(key)
        return replace(bus, key=vehicle_key, trips=tuple(trips))

    used: set[Key] = set()
    buses = tuple(map(keyed_bus, plan.buses))
    others = (_plan_with_keys(other, vehicle_keys, trip_keys, fresh) for other in plan.other_days)
    return Plan(buses, plan.day, tuple(others))


def district_with_keys(
    district: District, earlier: District | None, fresh: Iterator[Key]
) -> District:
    """Return the district with a key (a permanent id) on every school and stop.

    A school with no key inherits it from the same school in `earlier`, and a stop from the one
    with its school, id and location, unless that key is in use. The rest take `fresh` keys.
    """
    school_keys = {school.key for school in district.schools if school.key}
    schools_have_keys = len(school_keys) == len(district.schools)
    if schools_have_keys and all(stop.key for stop in district.stops):
        return district
    old_stop_keys = {
        (stop.school, stop.id, stop.x, stop.y): stop.key
        for stop in (earlier.stops if earlier else ())
        if stop.key not in district.stops_by_key
    }

    def keyed_stop(stop: Stop) -> Stop:
        """Return the stop with a permanent key: its own, its earlier version's, or a new one."""
        if stop.key:
            return stop
        old_key = old_stop_keys.get((stop.school, stop.id, stop.x, stop.y))
        return replace(stop, key=old_key or next(fresh))

    schools = _schools_with_keys(district.schools, earlier.schools if earlier else (), fresh)
    stops = tuple(map(keyed_stop, district.stops))
    return replace(district, schools=schools, stops=stops)


def _schools_with_keys(
    schools: Sequence[School], earlier: Sequence[School], fresh: Iterator[Key]
) -> tuple[School, ...]:
    """Give each school a key that no other has: its own, its earlier version's, or a new one.

    Two have one key if new files renumbered a school, and its old record was kept as well.
    """
    counts = Counter(school.key for school in schools)
    keys = {school.id: school.key for school in schools if school.key and counts[school.key] == 1}
    matches = same_schools(
        (school for school in schools if school.id not in keys),
        (school for school in earlier if school.key and counts[school.key] != 1),
    )
    keys |= {school_id: match.key for school_id, match in matches.items()}
    return tuple(
        school
        if school.key and school.key == keys.get(school.id)
        else replace(school, key=keys.get(school.id) or next(fresh))
        for school in schools
    )
