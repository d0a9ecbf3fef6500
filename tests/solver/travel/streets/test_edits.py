"""After an edit, only the new stop's drives are computed, and they equal those computed afresh."""

from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest

from solver import Rules
from solver.travel import travel_for
from solver.travel.streets import table_store
from solver.travel.streets.drives import _known_on
from solver.travel.streets.router import Router
from tests.solver.travel.streets.networks import needs_valhalla, point

pytestmark = needs_valhalla


@pytest.fixture
def town(network, tmp_path, monkeypatch):
    """Two schools and twelve stops on a grid with one-way streets, a dead end and two lanes."""
    monkeypatch.setenv("BELLROUTE_CACHE", str(tmp_path / "cache"))
    for line, kind in enumerate(["primary", "residential", "tertiary", "residential"]):
        tags = {"highway": kind, "maxspeed": str(30 + 7 * line)}
        one_way = {"oneway": "yes"} if line == 1 else {}
        network.road(*((500 * line, 500 * step) for step in range(4)), **tags, **one_way)
        network.road(*((500 * step, 500 * line) for step in range(4)), **tags)
    network.road((1500, 500), (1900, 500))
    network.road((1500, 1500), (1500, 1900), (1900, 1900), highway="service")
    network.road((1000, 1000), (1250, 1250), (1500, 1500), access="destination")
    stops = [(500 * east + 12, 500 * north + 200) for east, north in product(range(4), range(3))]
    district = network.district(tmp_path, (700, 510), *stops)
    x, y = point(1200, 990)
    schools = *district.schools, replace(district.schools[0], id="B", name="B", x=x, y=y)
    stops = *district.stops[:6], *(replace(stop, school="B") for stop in district.stops[6:])
    return replace(district, schools=schools, stops=stops)


def with_stop_at(district, index, position):
    x, y = point(*position)
    stops = list(district.stops)
    stops[index] = replace(stops[index], x=x, y=y)
    return replace(district, stops=tuple(stops))


def every_drive(district, rules):
    """Return where the bus pulls up, and every drive's time, length and line."""
    travel = travel_for(district, rules)
    approaches = np.arange(len(travel.places))
    origins, destinations = approaches[:, None], approaches[None, :]
    return (
        [travel.pull_up(approach) for approach in approaches],
        travel.seconds(origins, destinations, "am").tolist(),
        travel.meters(origins, destinations, "am").tolist(),
        [travel.path([0, approach, 1], "am") for approach in approaches.tolist()],
    )


@pytest.mark.parametrize("road_delays", [True, False])
def test_the_drives_after_many_edits_equal_those_computed_afresh(town, road_delays):
    rules, rng = Rules(road_delays=road_delays), Random(1)
    # Beside another stop, on the one-way street, in the dead end and on both lanes.
    positions = [(12, 205), (488, 900), (1800, 510), (1700, 1910), (1240, 1260)]
    positions = positions if road_delays else positions[:3]
    travel_for(town, rules)
    for number, position in enumerate(positions):
        stops = list(town.stops)
        index = rng.randrange(len(stops))
        if number % 2:
            stops.insert(index, replace(stops.pop(rng.randrange(len(stops))), id=f"new {number}"))
        else:
            stops.insert(index, replace(stops[index], id=f"added {number}"))
        town = with_stop_at(replace(town, stops=tuple(stops)), index, position)
        if road_delays or position == positions[-1]:
            # A district with another key shares no tables with this one.
            afresh = replace(town, key=f"afresh {number}")
            assert every_drive(town, rules) == every_drive(afresh, rules)
        travel_for(town, rules)


@pytest.fixture
def searches(monkeypatch):
    """The number of searches that each of the router's tables has taken."""
    counts, matrix = [], Router.matrix

    def counting_matrix(router, sources, targets):
        counts.append(min(len(sources), len(targets)))
        return matrix(router, sources, targets)

    monkeypatch.setattr(Router, "matrix", counting_matrix)
    return counts


def test_a_moved_stop_takes_a_few_searches_and_leaves_nothing_on_disk(town, tmp_path, searches):
    travel_for(town, Rules())
    files = set((tmp_path / "cache").rglob("*"))
    for north in 300, 350:
        searches.clear()
        travel_for(with_stop_at(town, 10, (1512, north)), Rules())
        # Each way of passing it is searched from once, and searched for from stops and from hubs.
        assert sum(searches) == 2 * 3
        _known_on.cache_clear()  # as in a new process, which starts from the tables on disk
    assert set((tmp_path / "cache").rglob("*")) == files


def test_opening_or_closing_a_lane_keeps_the_drives_that_it_cannot_change(town, searches):
    travel_for(town, Rules())
    whole = sum(searches)
    searches.clear()
    on_lane = with_stop_at(town, 10, (1700, 1910))
    folders = [travel_for(each, Rules()).loaded_drives.engine.folder for each in (town, on_lane)]
    assert folders[0] != folders[1]
    # The hubs' table needs new columns, and one school's needs new rows and columns.
    assert len(searches) == 3
    assert sum(searches) < whole


@pytest.mark.parametrize("seed", range(4))
def test_lanes_that_are_shortcuts_or_ends_of_dead_ends_give_the_drives_computed_afresh(
    network, tmp_path, seed
):
    """The lanes join a long detour's two ends, continue a dead end, and branch off each other."""
    network.road((0, 0), (400, 0), (800, 0), (800, 400), (400, 400), (0, 400), (0, 0))
    network.road((800, 400), (800, 15000), (1200, 15000), (1200, 400), (1200, 0), (1600, 0))
    network.road((1600, 0), (1600, 400), (1200, 400))
    network.road((400, 400), (400, 800))
    network.road((400, 800), (400, 1200), (0, 1200), highway="service")
    network.road((400, 1200), (400, 1600), highway="service")
    network.road((800, 0), (1000, 0), (1200, 0), access="destination")
    network.road((0, 0), (-400, 0), highway="service")
    on_lanes = [(1000, 10), (410, 1000), (200, 1210), (410, 1400), (-200, 10)]
    on_streets = [(200, -10), (810, 200), (410, 600), (1400, -10), (1610, 200), (1190, 200)]
    district, rng = (
        network.district(tmp_path, (-10, 200), *on_streets, (10, 300), (20, 300)),
        Random(seed),
    )
    district = replace(district, key=f"edited {seed}")
    travel_for(district, Rules())
    for number in range(4):
        district = with_stop_at(district, rng.choice([-1, -2]), rng.choice([*on_lanes, (10, 100)]))
        afresh = replace(district, key=f"afresh {seed} {number}")
        assert every_drive(district, Rules()) == every_drive(afresh, Rules())


def test_however_many_edits_are_made_only_a_few_tables_stay_on_disk(town, tmp_path, monkeypatch):
    monkeypatch.setattr(table_store, "MOST_UNSAVED_SEARCHES", 0)
    for north in range(20, 480, 50):
        travel_for(with_stop_at(town, 10, (1512, north)), Rules())
    assert len(list((tmp_path / "cache").rglob("hubs-*"))) == table_store.TABLES_ON_DISK
