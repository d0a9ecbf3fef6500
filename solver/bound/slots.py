"""School windows cut into time slots. A bus that comes in one counts as there at its start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.bound.relaxed_school import SLACK_SECONDS, RelaxedSchool
from solver.model.arrays import Array


class Slots(NamedTuple):
    """The time slots of all schools, numbered school by school and then in order of time."""

    firsts: Array
    """School s has the slots from `firsts[s]` up to `firsts[s + 1]`."""
    school: Array
    """The school of each slot."""
    arrivals: Array
    """When each slot begins. A school's first slot begins at minus infinity."""
    deadlines: Array
    """When each slot ends."""

    def of(self, school: int) -> slice:
        """Return the range of indexes of the time slots in which buses may arrive at one school."""
        return slice(self.firsts[school], self.firsts[school + 1])

    def containing(self, school: int, arrival: float) -> int:
        """Return the index of a school's last time slot that begins at or before `arrival`."""
        slots = self.of(school)
        return int(slots.start - 1 + self.arrivals[slots].searchsorted(arrival, "right"))

    def first_in_time(self, school: int, arrival: float) -> int:
        """Return the index of a school's first time slot that ends at or after `arrival`, or -1."""
        slots = self.of(school)
        slot = int(slots.start + self.deadlines[slots].searchsorted(arrival))
        return slot if slot < slots.stop else -1


def window_slots(schools: Sequence[RelaxedSchool], slot_seconds: float) -> Slots:
    """Cut the time in which buses may reach each school into slots of this length.

    The cuts are measured back from the latest arrival, so that halving the length halves each slot.
    """
    ends_by_school = []
    for school in schools:
        seconds_early = np.arange(0, max(SLACK_SECONDS, _window_seconds(school)), slot_seconds)
        ends_by_school.append(school.latest_arrival - seconds_early[::-1])
    slot_counts = [len(ends) for ends in ends_by_school]
    return Slots(
        firsts=np.cumsum([0, *slot_counts]),
        school=np.repeat(np.arange(len(schools)), slot_counts),
        arrivals=np.concatenate([[-np.inf, *ends[:-1]] for ends in ends_by_school]),
        deadlines=np.concatenate(ends_by_school),
    )


def widest_window_seconds(schools: Sequence[RelaxedSchool]) -> float:
    """Return the widest range, at any school, of the times at which a bus may usefully arrive.

    It runs from when coming sooner gains nothing to the last moment that allows a trip.
    """
    return max(_window_seconds(school) for school in schools)


def _window_seconds(school: RelaxedSchool) -> float:
    """Return the length of the range of times at which a bus may usefully arrive at a school.

    It runs from when coming sooner gains nothing to the last moment that allows a trip.
    """
    return school.latest_arrival - school.earliest_useful_arrival - 2 * SLACK_SECONDS


def unreachable_slot() -> Slots:
    """Make arrival time slots for one school under which no bus can be used for a second trip.

    There is a single slot, too early for any bus to return for. The linear program that finds a
    lower bound on buses then needs a bus for each trip, and so bounds the school's trips instead.
    """
    return Slots(
        firsts=np.arange(2),
        school=np.zeros(1, int),
        arrivals=np.full(1, -np.inf),
        deadlines=np.full(1, -np.inf),
    )
