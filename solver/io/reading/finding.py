"""What the reader asks of a street map or an address file, without depending on either."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

from solver.model.district import Point


class Found(NamedTuple):
    """The result of looking up an address or a corner."""

    points: tuple[Point, ...] = ()
    """Its one point if there is no doubt, and otherwise any that it may be at."""
    doubt: str = ""
    """Why it is not certain, worded to follow the address, as in "was not found"."""
    is_estimated: bool = False
    """Whether the point was worked out from a block's range of house numbers."""


class PlaceFinder(Protocol):
    """Looks up the addresses and corners of schools, stops and yards."""

    def find(self, addresses: Sequence[str], near: Sequence[Point]) -> Mapping[str, Found]:
        """Return a result for each address. `near` has the district's known points, if any."""
