"""Each school's window cut into slots. A bus that comes in one counts as there at its start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.bound.calls import SLACK, SchoolCalls
from solver.model.arrays import Array


class Slots(NamedTuple):
    """School s has the slots from `firsts[s]` up to `firsts[s + 1]`, in order of time."""

    firsts: Array
    school: Array
    arrivals: Array
    deadlines: Array

    def of(self, school: int) -> slice:
        return slice(self.firsts[school], self.firsts[school + 1])

    def made(self, school: int, arrival: float) -> int:
        """The first slot that a bus is in time for, or -1."""
        own = self.of(school)
        slot = int(own.start + self.deadlines[own].searchsorted(arrival))
        return slot if slot < own.stop else -1


def window_slots(schools: Sequence[SchoolCalls], width: float) -> Slots:
    """Cut each window into slots, back from its end, so that half the width halves each."""
    ends = [
        school.last_arrival - np.arange(0, max(SLACK, _window(school)), width)[::-1]
        for school in schools
    ]
    counts = [len(own) for own in ends]
    return Slots(
        np.cumsum([0, *counts]),
        np.repeat(np.arange(len(schools)), counts),
        np.concatenate([[-np.inf, *own[:-1]] for own in ends]),
        np.concatenate(ends),
    )


def widest_window(schools: Sequence[SchoolCalls]) -> float:
    return max(map(_window, schools))


def _window(school: SchoolCalls) -> float:
    return school.last_arrival - school.early_arrival - 2 * SLACK


def unreachable_slot() -> Slots:
    """A single slot that no bus can make, so that every trip takes a new bus."""
    return Slots(np.arange(2), np.zeros(1, int), np.full(1, -np.inf), np.full(1, -np.inf))
