from dataclasses import dataclass, replace

import pytest

from solver.model import bound
from solver.model.district import Stop, Streets
from solver.model.rules import Rules
from tests.districts import AM, PM, district, school

DISTRICT = district([school("A", 0, start_time=AM, end_time=PM)], [("A", 1, 0, 5)])


def digest(data=DISTRICT, source="plane", **rules):
    return bound.bound_fingerprint(data, Rules(**rules), source)


def with_school(**changes):
    return replace(DISTRICT, schools=(replace(DISTRICT.schools[0], **changes),))


def test_whatever_could_change_a_bound_changes_the_digest():
    digests = [
        digest(),
        digest(source="estimate"),
        digest(period="am"),
        digest(capacity=65),
        digest(replace(DISTRICT, geographic=True)),
        digest(replace(DISTRICT, streets=Streets("", "one", b""))),
        digest(replace(DISTRICT, streets=Streets("", "two", b""))),
        digest(replace(DISTRICT, stops=(replace(DISTRICT.stops[0], students=6),))),
        digest(with_school(max_ride_minutes=30)),
        digest(with_school(pm_window=(PM, PM + 60))),
    ]
    assert len(set(digests)) == len(digests)


def test_names_the_yard_and_how_far_bells_may_move_do_not_change_the_digest():
    renamed = replace(with_school(name="Ash", later_minutes=0), name="Other", yard=(1, 1))
    assert digest(renamed, period="day", max_ride_minutes=45.0) == digest()


@pytest.mark.parametrize(("pets", "is_same"), [(0, True), (1, False)])
def test_a_field_that_is_added_counts_once_it_is_used(monkeypatch, pets, is_same):
    @dataclass(frozen=True)
    class LaterStop(Stop):
        pets: int = 0

    before, stop = digest(), LaterStop("0", "0", 1, 0, "A", 5, pets=pets)
    monkeypatch.setattr(bound, "Stop", LaterStop)
    monkeypatch.setitem(bound.IRRELEVANT_FIELDS, LaterStop, bound.IRRELEVANT_FIELDS[Stop])
    assert (digest(replace(DISTRICT, stops=(stop,))) == before) == is_same
