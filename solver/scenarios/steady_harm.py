"""Weigh what carrying newcomers does to the other students and to the fleet."""

from collections.abc import Mapping
from typing import NamedTuple

from solver.evaluation.held_times import Promises, upset_by
from solver.model.days import Day
from solver.model.district import Period
from solver.model.fleet import is_extra
from solver.model.keys import Key
from solver.scenarios.waiting import Week

NEW_TIMES_PER_BUS = 20
"""An added bus counts as this many new times. Two count as four times that, and three as nine."""


class Harm(NamedTuple):
    """What a change to a week does, apart from carrying newcomers."""

    lacking_buses: int
    """How many of the added buses the fleet does not have."""
    moved_riders: int
    """How many students change buses, as a newcomer's brothers and sisters may."""
    new_times: int
    """How many rides move by over 2 minutes, on the worst day."""
    added_buses: int

    @property
    def rank(self) -> tuple[int, int, int]:
        """Return a key by which the milder of two harms is the less."""
        weighed = self.new_times + NEW_TIMES_PER_BUS * self.added_buses**2
        return self.lacking_buses, self.moved_riders, weighed


def harm_between(before: Week, after: Week, promises: Mapping[Day, Promises]) -> Harm:
    """Measure what a change to the week does to those who rode `before`, and to the fleet."""
    added = _bus_numbers(after) - _bus_numbers(before)
    moved = {key for key, *_ in rides_in(before) - rides_in(after)}
    new_times = (
        upset_by(after[day].buses, times).riders - upset_by(before[day].buses, times).riders
        for day, times in promises.items()
    )
    return Harm(sum(map(is_extra, added)), len(moved), max(0, *new_times), len(added))


def rides_in(week: Week) -> set[tuple[Key, Day, Period, str]]:
    """List each student's bus number, on each day and in each direction."""
    return {
        (key, day, bus.period, bus.id)
        for day, plan in week.items()
        for bus, trip in plan.trips()
        for visit in trip.visits
        for key in visit.riders
    }


def _bus_numbers(week: Week) -> set[str]:
    return {bus.id for plan in week.values() for bus in plan.buses}
