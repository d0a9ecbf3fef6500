"""Who goes home on the bus that they came on."""

import math
from typing import NamedTuple

from solver.evaluation.changes import riders_by_bus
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
    """Each stop at which some who ride both ways cannot have one bus for both."""
    return [own for _, own in _both_ways(plan) if own.students]


def same_bus_share(plan: Plan) -> float | None:
    """Of those who ride both ways from one stop, the share with one bus. None if nobody does."""
    stops = _both_ways(plan)
    riders = sum(both for both, _ in stops)
    return 1 - sum(own.students for _, own in stops) / riders if riders else None


def _both_ways(plan: Plan) -> list[tuple[int, Switch]]:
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
