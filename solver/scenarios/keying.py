"""Give a permanent key to each school, stop, vehicle and trip that has none yet."""

from collections.abc import Iterator
from dataclasses import replace

from solver.model.district import District
from solver.model.keys import Key
from solver.model.plan import Bus, Plan
from solver.model.scenario import Scenario


def with_keys(scenario: Scenario, earlier: Scenario | None, fresh: Iterator[Key]) -> Scenario:
    """Whatever has no key takes that of its namesake in the `earlier` version, or a fresh one.

    A trip takes an earlier key only in an updated plan, since a solve numbers its trips afresh.
    """
    old_plan = earlier.plan if earlier and earlier.has_plan else Plan(())
    vehicles = {bus.id: bus.key for bus in old_plan.buses}
    old_trips = {trip.id: trip.key for _, trip in old_plan.trips()}

    def keyed(bus: Bus, trip_keys: dict[str, Key]) -> Bus:
        if bus.key and all(trip.key for trip in bus.trips):
            return bus
        vehicles[bus.id] = bus.key or vehicles.get(bus.id) or next(fresh)
        trips = (replace(t, key=t.key or trip_keys.get(t.id) or next(fresh)) for t in bus.trips)
        return replace(bus, key=vehicles[bus.id], trips=tuple(trips))

    stages = []
    for stage in scenario.stages:
        trip_keys = old_trips if stage.name == "updated" else {}
        buses = tuple(keyed(bus, trip_keys) for bus in stage.plan.buses)
        stages.append(replace(stage, plan=Plan(buses)))
    district = district_with_keys(scenario.district, earlier.district if earlier else None, fresh)
    return replace(scenario, district=district, stages=tuple(stages))


def district_with_keys(
    district: District, earlier: District | None, fresh: Iterator[Key]
) -> District:
    if all(school.key for school in district.schools) and all(s.key for s in district.stops):
        return district
    old_schools = {school.id: school.key for school in earlier.schools} if earlier else {}
    in_use = district.stops_by_key
    old_stops = {
        (stop.school, stop.id, stop.x, stop.y): stop.key
        for stop in (earlier.stops if earlier else ())
        if stop.key not in in_use
    }
    schools = tuple(
        s if s.key else replace(s, key=old_schools.get(s.id) or next(fresh))
        for s in district.schools
    )
    stops = tuple(
        s if s.key else replace(s, key=old_stops.get((s.school, s.id, s.x, s.y)) or next(fresh))
        for s in district.stops
    )
    return replace(district, schools=schools, stops=stops)
