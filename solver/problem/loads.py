"""What is aboard a bus, and what it can take, each packed in one integer.

From the lowest bits up, the fields are students, seats in small units, and wheelchairs. So loads
are added as integers, and one subtraction compares seats and wheelchairs together: a capacity has
a guard bit above each, which is borrowed if the load is the larger.
"""

from typing import Any

import numpy as np

from solver.model.fleet import SEAT_ROUNDING, BusType

BITS = 20
FIELD = (1 << BITS - 1) - 1
GUARDS = 1 << 2 * BITS - 1 | 1 << 3 * BITS - 1
SEAT_UNITS = 120
"""To a seat. It divides evenly at 1, 1.5, 2, 2.5 and 3 riders to a bench."""


def packed(students: Any, seats: Any, wheelchairs: Any) -> Any:
    """A load, or an array of them."""
    units = np.ceil(np.multiply(seats, SEAT_UNITS) - SEAT_ROUNDING).astype(np.int64)
    return np.int64(students) | units << BITS | np.int64(wheelchairs) << 2 * BITS


def capacity_of(kind: BusType) -> int:
    return int(packed(FIELD, kind.seats, kind.wheelchairs) | GUARDS)


def has_room(capacity: Any, load: Any) -> Any:
    return (capacity - load) & GUARDS == GUARDS


def students_in(load: Any) -> Any:
    return load & FIELD


def seats_in(load: Any) -> Any:
    """Of a load or a capacity, as is `wheelchairs_in`."""
    return (load >> BITS & FIELD) / SEAT_UNITS


def wheelchairs_in(load: Any) -> Any:
    return load >> 2 * BITS & FIELD


def larger(one: Any, other: Any) -> Any:
    """The room that a bus needs to take either load."""
    seats = np.maximum(seats_in(one), seats_in(other))
    return packed(0, seats, np.maximum(wheelchairs_in(one), wheelchairs_in(other)))
