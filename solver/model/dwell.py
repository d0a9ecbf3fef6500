"""Dwell time: how long a bus stands at a stop or a school while students get on or off."""

from typing import Any, NamedTuple


class Dwell(NamedTuple):
    """The three parts of a dwell time, each in seconds."""

    fixed: float
    per_student: float
    per_wheelchair: float
    """What a student in a wheelchair adds, on top of `per_student`."""


def add_dwell(seconds: Any, dwell: Dwell, students: Any, wheelchairs: Any) -> Any:
    """Return `seconds` plus the time that these students take to get on or off the bus.

    `dwell` has the fixed time, and the times per student and per wheelchair. `students` includes
    those in wheelchairs. The arguments may be numbers or arrays. The whole solver uses this one
    formula; only the independent check of finished plans has a copy of its own.
    """
    return seconds + dwell.fixed + dwell.per_student * students + dwell.per_wheelchair * wheelchairs


def dwell_seconds(dwell: Dwell, students: Any, wheelchairs: Any) -> Any:
    """Return how long the bus stands for this many students, of whom some are in wheelchairs.

    `dwell` has the fixed time, and the times per student and per wheelchair.
    """
    return add_dwell(0.0, dwell, students, wheelchairs)
