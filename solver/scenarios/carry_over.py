"""Keep a plan in step with a few changed stops. No other stop changes its trip or its place."""

from collections import Counter
from dataclasses import replace
from itertools import count

from solver.evaluation.vehicles import spare_vehicle
from solver.model.district import District, Period, Stop
from solver.model.errors import InputError
from solver.model.plan import Bus, Plan, Trip, Visit
from solver.model.scenario import Scenario, Stage
from solver.scenarios.edits import edited, with_buses
from solver.scenarios.moves import Mover, reordered, with_schools
from solver.scenarios.previews import MOST_TRIED, effect_of, likeliest_trips
from solver.travel import Travel


def carried_over(old: Scenario, district: District, travel: Travel) -> Scenario:
    """A new stop joins the trip that suits it best. The result may break rules, and lists those."""
    if not all(map(district.riders, old.plan.periods)):
        raise InputError("That would leave nobody to carry.")
    scenario = replace(old, district=district, spare_buses=None, trade_off=(), bell_steps=())

    def mover_of(plan: Plan) -> Mover:
        return Mover(replace(scenario, stages=(Stage("edited", plan, 0),)), travel)

    plan = with_buses(old.plan, mover_of(old.plan).with_trips(_recounted(old, district)))
    served = {(bus.period, *trip.key(own)) for bus, trip in plan.trips() for own in trip.visits}
    for stop in district.stops:
        for period in old.plan.periods:
            if stop.riders(period) and (period, stop.school, stop.id) not in served:
                plan = with_buses(plan, _with_new_stop(mover_of(plan), stop, period))
    return edited(replace(scenario, stages=()), travel, plan)


def _recounted(old: Scenario, district: District) -> dict[str, Trip]:
    """The trips whose stops have moved, gone or changed their riders."""
    now = {(own.school, own.id): own for own in district.stops}
    was = {(own.school, own.id): own for own in old.district.stops}
    changed = {
        key for key, own in was.items() if key not in now or replace(now[key], name=own.name) != own
    }
    calls = Counter((b.period, *t.key(v)) for b, t in old.plan.trips() for v in t.visits)
    carried, lifted, trips = Counter[object](), Counter[object](), {}
    for bus, trip in old.plan.trips():
        if changed.isdisjoint(map(trip.key, trip.visits)):
            continue
        visits = []
        for visit in with_schools(trip):
            key, stop = (bus.period, *trip.key(visit)), now.get(trip.key(visit))
            calls[key] -= 1
            if stop and key[1:] in changed:  # of a stop's several visits, the last takes the rest
                students = stop.riders(bus.period) - carried[key]
                chairs = stop.wheelchairs_in(bus.period) - lifted[key]
                if calls[key]:
                    seated = min(students - chairs, visit.students - visit.wheelchairs)
                    chairs = min(chairs, visit.wheelchairs)
                    students = seated + chairs
                visit = replace(visit, students=students, wheelchairs=chairs)
                carried[key] += visit.students
                lifted[key] += visit.wheelchairs
            visits += [visit] * bool(stop and visit.students)
        trips[trip.id] = reordered(trip, visits, bus.period)
    return trips


def _with_new_stop(mover: Mover, stop: Stop, period: Period) -> list[Bus]:
    """The bus that takes it: a free one if its school has no trip that it may join."""
    visit = Visit(
        stop.id, stop.riders(period), 0, 0, None, stop.wheelchairs_in(period), stop.school
    )
    options = [
        mover.with_trips({trip.id: mover.with_visits(bus, trip, [visit])})
        for bus, trip in likeliest_trips(mover, period, visit)[:MOST_TRIED]
    ]
    if options:
        return min((effect_of(mover, own) for own in options), key=lambda own: own.rank).buses
    scenario, ids = mover.scenario, {trip.id for _, trip in mover.plan.trips()}
    number = next(str(own) for own in count(1) if str(own) not in ids)
    trip = reordered(Trip(number, stop.school, 0, 0, ()), [visit], period)
    bus = spare_vehicle(scenario.district, scenario.rules, mover.plan, Bus(period, "", 0, (trip,)))
    return [mover.timetable.bus(bus)]
