"""How long a bus stands at a stop or a school while students get on or off."""

from typing import Any, NamedTuple


class Dwell(NamedTuple):
    """In seconds."""

    fixed: float
    per_student: float
    per_wheelchair: float


def add_dwell(seconds: Any, dwell: Dwell, students: Any, wheelchairs: Any) -> Any:
    """The one statement of the rule, for numbers or arrays. Only the check has its own."""
    return seconds + dwell.fixed + dwell.per_student * students + dwell.per_wheelchair * wheelchairs


def dwell_seconds(dwell: Dwell, students: Any, wheelchairs: Any) -> Any:
    """How long the bus stands for this many students, of whom some are in wheelchairs."""
    return add_dwell(0.0, dwell, students, wheelchairs)
