"""The buses that a district has, and what one of them can carry."""

from dataclasses import dataclass
from typing import NamedTuple

from solver.model.wording import counted

STANDARD = "Standard"
"""The name of the one type of a district that lists no buses."""
RATED_RIDERS_PER_SEAT = 3
"""Makers count three small children to a bench when they give a bus's seats."""
EXTRA = "extra-"
"""How the number of a bus begins that the plan needs and the district lacks."""
SEAT_ROUNDING = 1e-6


class Load(NamedTuple):
    """The room that some students take."""

    seats: float
    wheelchairs: int


class FleetCost(NamedTuple):
    """What some buses cost in a year, kept in parts so that a report can price the usual bus."""

    stated: float
    """The sum for the buses whose type has a cost of its own."""
    usual_buses: int
    usual_cost: float
    """What the rules give for each of the others."""

    def total(self, usual_cost: float | None = None) -> float:
        each = self.usual_cost if usual_cost is None else usual_cost
        return self.stated + self.usual_buses * each


@dataclass(frozen=True, slots=True)
class Yard:
    """A place where buses park, for a district that names its yards."""

    name: str
    x: float
    y: float


@dataclass(frozen=True, slots=True)
class BusType:
    """Buses that are alike and park together. A type with several yards has one of these each."""

    name: str
    seats: int
    wheelchairs: int = 0
    """Its places for wheelchairs, beside its seats."""
    count: int | None = None
    """How many the district has. None is as many as are needed."""
    yearly_cost: float | None = None
    """None is the rules' cost of a bus."""
    yard: str = ""
    """The name of its yard. Without one it takes the district's own, or else the nearest."""
    numbers: tuple[str, ...] = ()
    """The district's own number for each of them, if it lists its buses."""

    def carries(self, load: Load) -> bool:
        return load.seats <= self.seats + SEAT_ROUNDING and load.wheelchairs <= self.wheelchairs

    @property
    def room(self) -> str:
        """Such as "18 seats and 3 wheelchair places"."""
        places = f" and {counted(self.wheelchairs, 'wheelchair place')}" * bool(self.wheelchairs)
        return counted(self.seats, "seat") + places


ASSUMED_LIFT = BusType("Assumed lift bus", 18, 3)
"""What carries students in wheelchairs where no bus of the district has a place for one."""


def is_extra(number: str) -> bool:
    """Whether this is the number of a bus that the district lacks."""
    return number.startswith(EXTRA)
