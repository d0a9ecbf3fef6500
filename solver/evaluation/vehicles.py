"""Which of the district's vehicles drives each of a plan's days: its type, yard and number."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.evaluation.changes import shared_stops
from solver.model.arrays import Array
from solver.model.district import District
from solver.model.errors import InputError
from solver.model.fleet import EXTRA, BusType, Load, is_extra
from solver.model.plan import Bus, Plan
from solver.model.rules import Rules
from solver.travel import Travel

# What each thing weighs, in seconds of driving. Each outweighs all that follow it.
OVERLOADED, LACKING, A_DOLLAR, AN_OLD_STOP, IDLE_LIFT = 1e15, 1e13, 1e3, 3e3, 600


class Vehicle(NamedTuple):
    kind: BusType
    number: str
    """Empty for one that has none yet."""
    yards: list[str]
    is_lacking: bool = False


def with_vehicles(
    district: District,
    rules: Rules,
    travel: Travel,
    plan: Plan,
    old: Plan | None = None,
    *,
    keeps_old: bool = False,
) -> Plan:
    """Give each day the vehicle that makes the fleet cheapest, and then the yard drives shortest.

    Where the cost is the same, a day takes the bus of the `old` plan with which it shares the most
    stops. With `keeps_old` it does so at any cost, short of a bus that is lacking.
    """
    days, old = plan.days(), old or Plan(())
    vehicles = list(_vehicles(district, rules, old, len(days)))
    drives = _yard_seconds(district, rules, travel, list(days.values()))
    costs = _costs(district, rules, list(days.values()), vehicles, drives)
    rows = {number: row for row, number in enumerate(days)}
    columns = {own.number: column for column, own in enumerate(vehicles)}
    bonus = AN_OLD_STOP
    if keeps_old:
        bonus += A_DOLLAR * max(rules.yearly_cost(own.kind) for own in vehicles)
    shared = shared_stops(plan, old)
    for (new_id, old_id), stops in shared.items():
        if old_id in columns:
            costs[rows[new_id], columns[old_id]] -= bonus * stops
    chosen = [vehicles[column] for column in _cheapest(costs)]

    # A bus whose type has changed keeps its number, if that is only the plan's own.
    free = set(old.days()) - {own.number for own in chosen} - _listed(district)
    for new_id, old_id in sorted(shared, key=shared.__getitem__, reverse=True):
        own = chosen[rows[new_id]]
        if not own.number and old_id in free and is_extra(old_id) == own.is_lacking:
            chosen[rows[new_id]] = own._replace(number=old_id)
            free.remove(old_id)
    taken = {*columns, *old.days()}
    fresh, extra = unused_numbers(taken), unused_numbers(taken, EXTRA)
    buses = []
    for row, (day, own) in enumerate(zip(days.values(), chosen, strict=True)):
        number = own.number or next(extra if own.is_lacking else fresh)
        yard = min(own.yards, key=lambda name: drives[name][row])
        buses += [bus.driven_by(own.kind, number, yard) for bus in day]
    return Plan(tuple(sorted(buses, key=bus_order)))


def with_likely_types(district: District, rules: Rules, plan: Plan) -> Plan:
    """For a plan from a table: complete each bus from its stated type, or from its number.

    A bus with neither, whose `type` is empty, takes the cheapest that is left and has room.
    """
    fleet, days = rules.fleet(district), plan.days()
    chosen: dict[str, BusType] = {}
    for number in days:
        if owner := next((own for own in fleet if number in own.numbers), None):
            chosen[number] = owner
    unknown = [n for n, day in days.items() if n not in chosen and not any(b.type for b in day)]
    stated = Counter(day[0].type for n, day in days.items() if n not in chosen)
    vehicles = []
    for own in _vehicles(district, rules, Plan(()), 2 * len(days)):
        if stated[own.kind.name] > 0:
            stated[own.kind.name] -= 1
        elif own.number not in chosen:
            vehicles.append(own)
    if unknown:
        drives = dict.fromkeys(["", *rules.yards(district)], np.zeros(len(unknown)))
        costs = _costs(district, rules, [days[number] for number in unknown], vehicles, drives)
        for number, column in zip(unknown, _cheapest(costs), strict=True):
            chosen[number] = vehicles[column].kind

    parked = Counter((own.type, own.yard) for own, *_ in days.values())
    for number, day in days.items():  # of a type at several yards, the first that has one left
        rows = [own for own in fleet if own.name == day[0].type and number not in chosen]
        left = (own for own in rows if own.count is None or own.count > parked[own.name, own.yard])
        if not day[0].yard and (kind := next(left, None)):
            chosen[number] = kind
            parked[kind.name, kind.yard] += 1

    def completed(bus: Bus) -> Bus:
        name = bus.type or max(own.type for own in days[bus.id]) or chosen[bus.id].name
        alike = [own for own in (*filter(None, [chosen.get(bus.id)]), *fleet) if own.name == name]
        if not alike:
            return replace(bus, type=name)
        stated_yard = bus.yard or max(own.yard for own in days[bus.id])
        yards = rules.yards_for(district, alike[0])
        return bus.driven_by(alike[0], bus.id, stated_yard or yards[0])

    return Plan(tuple(map(completed, plan.buses)))


def spare_vehicle(district: District, rules: Rules, plan: Plan, bus: Bus) -> Bus:
    """These trips on a vehicle that is idle in their period, or else on the cheapest one left."""
    load, days = largest_load(district, [bus]), plan.days()
    types = {own.name: own for own in rules.fleet(district)}
    for number, day in days.items():
        kind = types.get(day[0].type)
        if kind and kind.carries(load) and all(own.period != bus.period for own in day):
            return bus.driven_by(kind, number, day[0].yard)
    return _on_unused_vehicle(district, rules, plan, [bus], set(types))[0]


def retyped(district: District, rules: Rules, plan: Plan, number: str, name: str) -> list[Bus]:
    """The plan's buses, with this one's day on a vehicle of the named type."""
    if name not in {own.name for own in rules.fleet(district)}:
        raise InputError(f'The fleet has no type "{name}".')
    others = Plan(tuple(bus for bus in plan.buses if bus.id != number))
    day = _on_unused_vehicle(district, rules, others, plan.days()[number], {name})
    return sorted([*others.buses, *day], key=bus_order)


def _on_unused_vehicle(
    district: District, rules: Rules, plan: Plan, day: list[Bus], names: set[str]
) -> list[Bus]:
    """On the cheapest of these types that the plan leaves. It keeps its number if that is free."""
    used = set(plan.days())
    taken = used | _listed(district)
    vehicles = [
        own
        for own in _vehicles(district, rules, plan, 1)
        if own.number not in used and own.kind.name in names
    ]
    drives = {name: np.array([name != day[0].yard]) for name in ["", *rules.yards(district)]}
    own = vehicles[_costs(district, rules, [day], vehicles, drives).argmin()]
    number = own.number or day[0].id
    if not own.number and (not number or number in taken or is_extra(number) != own.is_lacking):
        number = next(unused_numbers(taken, EXTRA * own.is_lacking))
    yard = min(own.yards, key=lambda name: drives[name][0])
    return [bus.driven_by(own.kind, number, yard) for bus in day]


def _listed(district: District) -> set[str]:
    return {number for kind in district.fleet for number in kind.numbers}


def bus_order(bus: Bus) -> tuple[str, bool, int, str]:
    """By period, and then with bus 9 before bus 10, and those that are lacking last."""
    return bus.period, is_extra(bus.id), len(bus.id), bus.id


def unused_numbers(taken: set[str], prefix: str = "") -> Iterator[str]:
    return (f"{prefix}{n}" for n in count(1) if f"{prefix}{n}" not in taken)


def largest_load(district: District, day: list[Bus]) -> Load:
    """The most seats, and the most wheelchair places, that any of these buses' trips takes."""
    trips = (t for bus in day for t in bus.trips if district.school_places.keys() >= {*t.schools})
    seats, wheelchairs = zip(Load(0, 0), *(trip.load(district) for trip in trips), strict=True)
    return Load(max(seats), max(wheelchairs))


def _vehicles(district: District, rules: Rules, old: Plan, most: int) -> Iterator[Vehicle]:
    """Every vehicle that could be chosen, of which no more than `most` will be."""
    fleet = rules.fleet(district)
    listed = _listed(district)
    earlier = [day[0] for number, day in old.days().items() if number not in listed]
    for kind in fleet:
        yards = rules.yards_for(district, kind)
        if kind.numbers:
            yield from (Vehicle(kind, number, yards) for number in kind.numbers)
            continue
        known = [
            bus
            for bus in earlier
            if bus.type == kind.name and not is_extra(bus.id)
            if bus.yard in yards or not kind.yard
        ][: kind.count]
        earlier = [bus for bus in earlier if bus.id not in {own.id for own in known}]
        yield from (Vehicle(kind, bus.id, yards) for bus in known)
        others = most if kind.count is None else min(most, kind.count - len(known))
        yield from [Vehicle(kind, "", yards)] * others
    for name, kind in {own.name: own for own in fleet}.items():
        rows = [own for own in fleet if own.name == name]
        if all(own.count is not None for own in rows):
            yards = [yard for own in rows for yard in rules.yards_for(district, own)]
            known = [bus for bus in earlier if bus.type == name and is_extra(bus.id)]
            for number in [*(bus.id for bus in known), *[""] * most]:
                yield Vehicle(kind, number, yards, is_lacking=True)


def _costs(
    district: District,
    rules: Rules,
    days: list[list[Bus]],
    vehicles: list[Vehicle],
    drives: dict[str, Array],
) -> Array:
    """A row for each day, and a column for each vehicle."""
    loads = [largest_load(district, day) for day in days]
    needs_no_lift = np.array([not load.wheelchairs for load in loads])
    columns = []
    known: dict[tuple[int, bool], Array] = {}
    for own in vehicles:
        key = id(own.kind), own.is_lacking
        if key not in known:
            known[key] = (
                OVERLOADED * np.array([not own.kind.carries(load) for load in loads])
                + LACKING * own.is_lacking
                + A_DOLLAR * rules.yearly_cost(own.kind)
                + IDLE_LIFT * needs_no_lift * bool(own.kind.wheelchairs)
                + np.min([drives[name] for name in own.yards], axis=0)
            )
        columns.append(known[key])
    order = 1e-3 * np.arange(len(vehicles))  # of equals, the first listed go first
    return np.asarray(np.column_stack(columns) + order)


def _cheapest(costs: Array) -> list[int]:
    """A column for each row, none twice."""
    from scipy.optimize import linear_sum_assignment  # slow to import

    return list(linear_sum_assignment(costs)[1])


def _yard_seconds(
    district: District, rules: Rules, travel: Travel, days: list[list[Bus]]
) -> dict[str, Array]:
    """For each yard, how long each day's drives from it and back to it would take."""
    names = list(rules.yards(district))
    drives = {name: np.zeros(len(days)) for name in ["", *names]}
    for period in ("am", "pm") if len(names) > 1 else ():
        ends = [
            (row, *_ends(district, bus))
            for row, day in enumerate(days)
            for bus in day
            if bus.period == period
        ]
        rows, firsts, lasts = np.array(ends, int).reshape(-1, 3).T
        for place, name in enumerate(names, start=district.yard_place):
            yard = np.array(place)
            there = travel.seconds(yard, firsts, period)
            drives[name][rows] += there + travel.seconds(lasts, yard, period)
    return drives


def _ends(district: District, bus: Bus) -> tuple[int, int]:
    first, last = (bus.trips[end].places(district, bus.period)[end] for end in (0, -1))
    return first, last
