"""Who goes home on the bus that they came on."""

import math
from collections import Counter, defaultdict
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
from solver.model.keys import Key
from solver.model.plan import Plan
from solver.model.scenario import Scenario


class Switch(NamedTuple):
    """The students of one stop who go home on another bus."""

    school: str
    stop: str
    students: int
    morning_buses: tuple[str, ...]
    afternoon_buses: tuple[str, ...]


def switches(plan: Plan) -> list[Switch]:
    """List each morning stop that has students who go home on another bus."""
    return [switch for _, switch in _both_ways(plan) if switch.students]


def switches_by_count(plan: Plan) -> list[Switch]:
    """List each stop whose counts leave no way for all who use it both ways to keep their bus."""
    return [switch for _, switch in _both_ways_by_count(plan) if switch.students]


def same_bus_share(plan: Plan) -> float | None:
    """Of those who ride both ways, the share with one bus. None if nobody does."""
    stops = _both_ways(plan)
    riders = sum(both for both, _ in stops)
    return 1 - sum(own.students for _, own in stops) / riders if riders else None


def switching_students(plan: Plan) -> list[int]:
    """Count the students of each of `switches`. It is quicker, since it names no buses."""
    if not (home_buses := _home_buses(plan)):
        return [switch.students for switch in switches_by_count(plan)]
    counts = Counter(
        trip.stop_of(visit)
        for bus, trip in plan.during("am").trips()
        for visit in trip.visits
        for key in visit.riders
        if home_buses.get(key, bus.id) != bus.id
    )
    return list(counts.values())


def _home_buses(plan: Plan) -> dict[Key, str]:
    """Map each student to their afternoon bus. It is empty if the plan names no riders."""
    afternoon = plan.during("pm").trips()
    return {key: bus.id for bus, trip in afternoon for visit in trip.visits for key in visit.riders}


def _both_ways(plan: Plan) -> list[tuple[int, Switch]]:
    """For each morning stop, how many of its students ride both ways, and who changes bus."""
    if not (home_buses := _home_buses(plan)):
        return _both_ways_by_count(plan)
    buses = defaultdict[tuple[str, str], list[tuple[str, str]]](list)
    for bus, trip in plan.during("am").trips():
        for visit in trip.visits:
            both_ways = (key for key in visit.riders if key in home_buses)
            buses[trip.stop_of(visit)] += [(bus.id, home_buses[key]) for key in both_ways]
    stops = []
    for stop, pairs in buses.items():
        changing = [(am, pm) for am, pm in pairs if am != pm]
        mornings, afternoons = (tuple(dict.fromkeys(p[way] for p in changing)) for way in (0, 1))
        stops.append((len(pairs), Switch(*stop, len(changing), mornings, afternoons)))
    return stops


def _both_ways_by_count(plan: Plan) -> list[tuple[int, Switch]]:
    """For each stop, how many ride both ways, which is the smaller of its two counts."""
    if len(plan.periods) < 2:
        return []
    riders, stops = riders_by_bus(plan), []
    for (period, school, stop), am in riders.items():
        if period == "am" and (pm := riders.get(("pm", school, stop))):
            both = min(am.total(), pm.total())
            kept = sum(min(students, pm[bus]) for bus, students in am.items())
            stops.append((both, Switch(school, stop, both - kept, tuple(am), tuple(pm))))
    return stops


def share_text(share: float) -> str:
    """Such as "97%". It rounds down, so that 100% means everyone."""
    return f"{math.floor(100 * share + 1e-9)}%"


def same_bus_sentence(plan: Plan) -> str:
    """Empty if nobody rides both ways."""
    share = same_bus_share(plan)
    if share is None:
        return ""
    who = "Every student goes" if share == 1 else f"{share_text(share)} of students go"
    return f"{who} home on the bus that they came on."


def switch_rows(scenario: Scenario) -> list[tuple[str, str, str, int, str, str]]:
    """For each switch: the school, the stop, its name, the students, and the two periods' buses."""
    return [
        (
            *(own.school, own.stop, scenario.district.stop(own.school, own.stop).name),
            *(own.students, ", ".join(own.morning_buses), ", ".join(own.afternoon_buses)),
        )
        for own in switches(scenario.plan)
    ]
