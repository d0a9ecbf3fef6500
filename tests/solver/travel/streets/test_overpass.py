from itertools import count

import pytest

from solver import InputError
from solver.model.errors import StoppedError
from solver.runtime.progress import Progress
from solver.travel.streets.area import Box, box_around
from solver.travel.streets.overpass import download
from tests.solver.travel.streets.networks import bare_district
from tests.solver.travel.streets.stand_in import overpass

BOX = box_around(bare_district((123, 456), (1234, 789)))
ANSWER = b'<osm version="0.6"></osm>'
TIMED_OUT = b'<osm><remark> runtime error: Query timed out in "query" at line 1 after 181 seconds. </remark></osm>'  # noqa: E501


def test_it_sends_a_rounded_box_and_tries_again_while_the_server_is_busy(tmp_path):
    with overpass((429, b"soon"), (504, b"soon"), (200, ANSWER)) as (url, received):
        download(url, BOX, tmp_path / "map.osm", Progress())
    assert ((tmp_path / "map.osm").read_bytes(), len(received)) == (ANSWER, 3)
    headers, form = received[0]
    assert headers["User-Agent"].startswith("Bellroute/")
    assert list(form) == ["data"]
    assert "[bbox:0.06,19.96,0.15,20.06]" in form["data"][0]


@pytest.mark.parametrize(
    ("reply", "cause", "tries"),
    [
        ((200, TIMED_OUT), "did not finish: runtime error: Query timed out", 1),
        ((200, ANSWER[:-6]), "incomplete", 1),
        ((400, b"bad"), r"refused the request \(400", 1),
        ((429, b"soon"), "still busy", 4),
    ],
)
def test_failures_are_explained(tmp_path, reply, cause, tries):
    with overpass(reply) as (url, received), pytest.raises(InputError, match=cause):
        download(url, BOX, tmp_path / "map.osm", Progress())
    assert len(received) == tries


def test_it_waits_before_asking_a_busy_server_again_and_can_be_stopped_meanwhile(tmp_path):
    checks = count()
    with overpass((429, b"")) as (url, received), pytest.raises(StoppedError):
        download(url, BOX, tmp_path / "map.osm", Progress(should_stop=lambda: next(checks) > 4))
    assert len(received) == 1


def test_a_huge_box_is_never_asked_for(tmp_path):
    with overpass((200, ANSWER)) as (url, received), pytest.raises(InputError, match="too large"):
        download(url, Box(0, 0, 2, 2), tmp_path / "map.osm", Progress())
    assert received == []
