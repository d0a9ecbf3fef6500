"""Small districts with fleets of their own, for tests to share."""

from dataclasses import replace

import pytest

from solver import Search
from solver.model.fleet import BusType
from tests.districts import (
    AM,
    HOUR,
    PM,
    district,
    minute_rules,
    school,
)

QUICK = Search(iterations=3000, cooling=0.5, threads=1)
LARGE, VAN = BusType("Large", 72, 0, None, 82_000), BusType("Van", 10, 0, None, 30_000)
LIFT = BusType("Lift", 18, 3, None, 68_000)
A = school("A", 0, start_time=AM, end_time=PM)
RULES = minute_rules()
STAGES = pytest.mark.parametrize("until", ["matching", "annealing", "fleet"])


def town(stops, *fleet, schools=(A,), yards=(), lifts=()):
    """Build a district with these bus types. `lifts` gives the first stops' wheelchair counts."""
    plain = district(schools, stops)
    wheelchairs = dict(enumerate(lifts))
    stops = (
        replace(stop, wheelchairs=wheelchairs.get(index, 0))
        for index, stop in enumerate(plain.stops)
    )
    return replace(plain, stops=tuple(stops), fleet=fleet, yards=yards)


# In the morning, B's trip overlaps both A's and C's. In the afternoon, A's overlaps C's.
# Any other two trips can be on one bus.
TRIANGLE = town(
    [("A", 9, 0, 5), ("B", 9, 0, 3), ("C", 9, 0, 4)],
    schools=[
        school("A", 0, start_time=AM, end_time=PM),
        school("B", 0, start_time=AM + 900, end_time=PM + HOUR),
        school("C", 0, start_time=AM + 1800, end_time=PM),
    ],
)
TIGHT = minute_rules(fixed_arrival=True)
