"""A *load* (what is aboard a bus) and a *capacity* (what it can take), each packed in one integer.

From the lowest bits up, the fields are students, seats in small units, and wheelchairs. So loads
are added as integers, and one subtraction compares seats and wheelchairs together: a capacity has
a guard bit above each of those fields, which is borrowed if the load is the larger.

The functions that take `Any` work on single values and on arrays.
"""

from typing import Any

import numpy as np

from solver.model.fleet import SEAT_ROUNDING, BusType

FIELD_BITS = 20
"""The width of each field, its guard bit included."""
FIELD_MASK = (1 << (FIELD_BITS - 1)) - 1
GUARD_BITS = (1 << (2 * FIELD_BITS - 1)) | (1 << (3 * FIELD_BITS - 1))
UNITS_PER_SEAT = 120
"""This divides evenly at 1, 1.5, 2, 2.5 and 3 riders to a bench."""


def packed(students: Any, seats: Any, wheelchairs: Any) -> Any:
    """Pack a number of students, the seats that they take and their wheelchairs in one integer."""
    seat_units = np.ceil(np.multiply(seats, UNITS_PER_SEAT) - SEAT_ROUNDING).astype(np.int64)
    wheelchair_field = np.int64(wheelchairs) << (2 * FIELD_BITS)
    return np.int64(students) | (seat_units << FIELD_BITS) | wheelchair_field


def capacity_of(bus_type: BusType) -> int:
    """Pack a type of bus's seats and wheelchair positions in the integer that `has_room` takes."""
    return int(packed(FIELD_MASK, bus_type.seats, bus_type.wheelchairs) | GUARD_BITS)


def has_room(capacity: Any, load: Any) -> Any:
    """Return whether a bus has enough seats and wheelchair positions for some students.

    The bus's `capacity` and the students' `load` each have those counts packed in one integer.
    """
    return ((capacity - load) & GUARD_BITS) == GUARD_BITS


def students_in(load: Any) -> Any:
    """Extract the students from `load`, an integer that packs students, seats and wheelchairs."""
    return load & FIELD_MASK


def seats_in(load: Any) -> Any:
    """Extract the seat count from `load`, an integer that packs students, seats and wheelchairs.

    It may be what some students need or what a bus has, and need not be a whole number.
    """
    return ((load >> FIELD_BITS) & FIELD_MASK) / UNITS_PER_SEAT


def wheelchairs_in(load: Any) -> Any:
    """Extract the wheelchairs from `load`, an integer that packs students, seats and wheelchairs.

    They may be those that some students use, or those that a bus has room for.
    """
    return (load >> (2 * FIELD_BITS)) & FIELD_MASK


def room_for_either(first_load: Any, second_load: Any) -> Any:
    """Return the seats and wheelchair positions that a bus needs for either of two sets of riders.

    Each argument, and the result, has those counts packed in one integer.
    """
    seats = np.maximum(seats_in(first_load), seats_in(second_load))
    wheelchairs = np.maximum(wheelchairs_in(first_load), wheelchairs_in(second_load))
    return packed(0, seats, wheelchairs)
