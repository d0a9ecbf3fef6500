"""Cover one kind of day: find who can help, hand out the parties, and time the helpers."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from itertools import pairwise

from solver.cover.parties import Party, PartyMaker
from solver.cover.routes import DayRules, Route
from solver.cover.schedules import Schedule, Vehicle
from solver.cover.search import CoverSearch
from solver.cover.timing import CoverTimetable
from solver.evaluation.clock_order import in_order_of_times
from solver.model.errors import InputError
from solver.model.fleet import Load, is_extra
from solver.model.plan import Bus, Plan
from solver.scheduling.vehicles import in_bus_order


def covered_day(
    day: DayRules,
    plan: Plan,
    out: Collection[str],
    spares: Mapping[str, Bus],
    *,
    trip_ids: Collection[str],
    most_effort: int,
) -> Plan:
    """Return one day's plan without the buses that are `out`. Only those that help are changed.

    `spares` has the spare for each bus that is out, if any. `trip_ids` are the whole week's.
    """
    maker, vehicles = PartyMaker(day.district, day.rules, day.travel), plan.vehicles()
    absent = {number: buses for number, buses in vehicles.items() if number in out}
    if not absent:
        return plan
    helpers = _taken_over(day, maker, absent, spares)
    if helpers is None:
        working = [buses for number, buses in vehicles.items() if number not in out]
        others = [*working, *([spare] for spare in spares.values())]
        owned = [buses for buses in others if not is_extra(buses[0].id)]
        try:
            helpers = _shared_out(day, maker, absent, owned, most_effort)
        except InputError:  # A bus that the district has yet to get is the last resort.
            if owned == others:
                raise
            helpers = _shared_out(day, maker, absent, others, most_effort)
    timetable = CoverTimetable(day, set(trip_ids))
    buses = [bus for helper in helpers for bus in timetable.buses_of(helper)]
    replaced = {*out, *(bus.id for bus in buses)}
    buses += (bus for bus in plan.buses if bus.id not in replaced)
    return replace(plan, buses=in_bus_order(buses))


def _taken_over(
    day: DayRules, maker: PartyMaker, absent: dict[str, list[Bus]], spares: Mapping[str, Bus]
) -> list[Schedule] | None:
    """Give each absent bus's whole day to its spare, or return None unless all of them can."""
    schedules = []
    for number, buses in absent.items():
        if number not in spares:
            return None
        duties = in_order_of_times(buses)
        routes = (Route(day, duty, tuple(maker.parties_of(duty)), is_new=True) for duty in duties)
        schedule = Schedule(Vehicle((spares[number],)), tuple(routes))
        lacks_aide = schedule.borrows_aide and not any(bus.aide for bus in buses)
        if lacks_aide or not all(schedule.vehicle.carries(route.load) for route in schedule.routes):
            return None
        schedules.append(schedule)
    return schedules


def _shared_out(
    day: DayRules,
    maker: PartyMaker,
    absent: dict[str, list[Bus]],
    others: list[list[Bus]],
    most_effort: int,
) -> list[Schedule]:
    """Share the absent buses' stops among the other vehicles, and return those that take any."""
    vehicles = [Vehicle(tuple(buses)) for buses in others]
    free_aides = sum(any(bus.aide for bus in buses) for buses in absent.values())

    def has_bus(party: Party) -> bool:
        return any(
            vehicle.carries(party.load)
            for vehicle in vehicles
            if vehicle.has_aide or free_aides or not party.needs_aide
        )

    duties = (duty for buses in absent.values() for duty in in_order_of_times(buses))
    whole = [party for duty in duties for party in maker.parties_of(duty)]
    parties = [part for party in whole for part in maker.divided(party, has_bus)]
    if stranded := [party for party in parties if not has_bus(party)]:
        raise InputError(*dict.fromkeys(_why_stranded(party, vehicles) for party in stranded))
    own = [
        [(duty, tuple(maker.parties_of(duty))) for duty in in_order_of_times(buses)]
        for buses in others
    ]
    _load_drives(day, parties, [trip for trips in own for _, trip in trips])
    usual = [
        Schedule(vehicle, tuple(Route(day, duty, trip, is_new=False) for duty, trip in trips))
        for vehicle, trips in zip(vehicles, own, strict=True)
    ]
    schedules = CoverSearch(day, parties, free_aides, most_effort).run(usual)
    if schedules is None:
        raise InputError(
            "There are too few aides for the buses that would have to carry the students who need "
            "one. Find a driver for a spare bus."
        )
    return [schedule for schedule in schedules if any(route.added for route in schedule.routes)]


def _why_stranded(party: Party, vehicles: list[Vehicle]) -> str:
    """Say what a child needs that no other bus has."""
    if not vehicles:
        cause = "no other bus runs"
    elif any(vehicle.carries(party.load) for vehicle in vehicles):
        cause = "a student needs an aide, and no other bus with room has one"
    elif party.load.wheelchairs and not any(each.carries(Load(0, 1)) for each in vehicles):
        cause = "a student rides in a wheelchair, and no other bus has a wheelchair position"
    else:
        cause = "no other bus has a seat for its students"
    return (
        f"Bus {party.origin.bus.id} cannot be covered, because {cause}. Find a driver for it, or "
        "for a spare bus like it."
    )


def _load_drives(day: DayRules, parties: list[Party], trips: list[tuple[Party, ...]]) -> None:
    """Look up the drives that the search is likely to ask for. `trips` are the other buses'."""
    places = day.district.school_places
    for period, drives in day.drives.items():
        moving = [party for party in parties if party.origin.bus.period == period]
        own = [trip for trip in trips if trip[0].origin.bus.period == period]
        for trip in own:
            drives.load(list(pairwise(_approaches(trip))))
        ends = {*places.values(), *(_approaches(trip)[0 if period == "am" else -1] for trip in own)}
        drives.load_between({places[school] for party in moving for school in party.schools}, ends)
        for school in {school for party in moving for school in party.schools}:
            stops = {*_approaches(tuple(party for party in moving if school in party.schools))}
            alike = (trip for trip in own if school in trip[0].origin.trip.schools)
            nearby = {approach for trip in alike for approach in _approaches(trip)}
            drives.load_between(stops, {*stops, *nearby, *places.values()})


def _approaches(parties: tuple[Party, ...]) -> list[int]:
    return [call.approach for party in parties for call in party.calls]
