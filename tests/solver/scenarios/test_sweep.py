import csv
from dataclasses import replace

import pytest

from solver import InputError, Rules, Search, solve
from solver.generate.uniform import uniform_district
from solver.model.fleet import BusType
from solver.runtime.progress import Progress
from solver.scenarios.sweep import sweep
from solver.scenarios.sweep_cells import ALPHAS, GAMMAS, rule_cells, weight_cells
from tests.districts import PM, district, run_command, school, write_district

NO_MARGINS = "--on-time", 0, "--loading-minutes", 0


def swept(tmp_path, place, *flags):
    """Run the sweep command, and return the rows that it wrote, or its error if it failed."""
    result = run_command(
        "sweep", *write_district(place, tmp_path), "--out", tmp_path / "out/s.csv", *flags
    )
    if result.exit_code != 0:
        return result.stderr
    return list(csv.DictReader((tmp_path / "out/s.csv").read_text().splitlines()))


def test_the_default_grid_is_the_papers_and_a_cell_can_be_solved_again(tmp_path):
    place = uniform_district(3, 40, 1)
    rows = swept(tmp_path, place, "--seeds", 2)
    assert len({(row["alpha"], row["gamma"], row["seed"]) for row in rows}) == 8 * 4 * 2
    last = rows[-1]
    again = solve(
        place, search=Search(alpha=last["alpha"], gamma=last["gamma"], seed=1, until="annealing")
    )
    assert (again.plan.fleet, len(list(again.plan.trips()))) == (
        int(last["buses"]),
        int(last["trips"]),
    )


def far_apart_stops():
    """Build a school with a 60-minute limit, whose stops are 15 minutes east and west of it.

    One bus serves both with a ride of 45 minutes and a few seconds.
    """
    own_limit = replace(school("A", 0, end_time=PM), max_ride_minutes=60)
    return district([own_limit], [("A", 26400, 0, 5), ("A", -26400, 0, 5)])


def two_schools(a_loading=None, b_loading=None):
    """Build a district whose one bus is back at 38.5 + 180 + 32 + 180 s, with 169.5 s in hand."""
    schools = [
        school("A", 0, end_time=PM, loading_minutes=a_loading),
        school("B", 0, end_time=PM + 600, loading_minutes=b_loading),
    ]
    return district(schools, [("A", 5280, 0, 5), ("B", 5280, 0, 5)])


def test_a_higher_on_time_target_costs_a_bus_and_raises_the_share(tmp_path):
    # With 3 minutes of loading the bus has 28 s in hand, and 120 s of grace. Its drives vary by
    # about 60 s, with a long tail, so the second of the two trips is late on about 2% of days.
    flags = "--vary", "on-time=0:99:99", "--seeds", 1, "--loading-minutes", 3
    loose, strict = swept(tmp_path, two_schools(), *flags)
    assert (loose["buses"], strict["buses"]) == ("1", "2")
    assert float(loose["on_time_share"]) == pytest.approx(0.99, abs=0.006)
    assert float(strict["on_time_share"]) == 1


def test_a_longer_loading_time_costs_a_bus(tmp_path):
    # The bus must leave within 38.5 + 169.5 s of the bell.
    flags = "--vary", "loading-minutes=3:4:1", "--seeds", 1, "--on-time", 0
    assert [row["buses"] for row in swept(tmp_path, two_schools(), *flags)] == ["1", "2"]


def test_a_swept_loading_time_binds_the_schools_that_have_their_own(tmp_path):
    files = write_district(two_schools(1, 1), tmp_path)
    flags = "--vary", "loading-minutes=3:4:1", "--seeds", 1, "--on-time", 0
    result = run_command("sweep", *files, *flags, "--out", tmp_path / "s.csv")
    assert "including 2 schools that have their own: A and B." in result.stderr
    assert [row["buses"] for row in swept(tmp_path, two_schools(1, 1), *flags)] == ["1", "2"]


def test_a_swept_ride_limit_binds_a_school_that_has_its_own(tmp_path):
    flags = "--vary", "max-ride=35:60:25", "--seeds", 1, "--cost-per-mile", 0
    short, long = swept(tmp_path, far_apart_stops(), *flags)
    assert (short["buses"], long["buses"]) == ("2", "1")
    assert float(short["longest_ride_minutes"]) <= 35
    assert (short["yearly_cost"], long["yearly_cost"]) == ("140000", "70000")


def test_a_rule_that_applies_to_nothing_is_not_swept(tmp_path):
    listed_buses = replace(two_schools(), fleet=(BusType("Large", 72),))
    with pytest.raises(InputError, match="its own seats"):
        rule_cells(listed_buses, Rules(), Search(), "capacity", [40, 60, 10], 1)
    assert "only in the morning" in swept(tmp_path, two_schools(), "--vary", "latest-arrival=0:5:5")


def test_the_price_of_a_longer_layover_is_a_bus(tmp_path):
    rows = swept(tmp_path, two_schools(), "--vary", "spare=1:4:1", "--seeds", 1, *NO_MARGINS)
    assert [(row["value"], row["buses"]) for row in rows] == [
        ("1", "1"),
        ("2", "1"),
        ("3", "2"),
        ("4", "2"),
    ]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ("speed=1:2:1", "cannot vary"),
        ("capacity=9:1:1", "must go up"),
        ("capacity=0:5:1", "Seats"),
        ("spare", "write it as"),
    ],
)
def test_a_bad_range_is_refused(tmp_path, vary, cause):
    assert cause in swept(tmp_path, uniform_district(1, 3, 1), "--vary", vary)


def test_a_stopped_sweep_keeps_what_it_has():
    found = []
    sweep(
        uniform_district(3, 40, 1),
        weight_cells(Rules(), Search(), ALPHAS, GAMMAS, 9),
        1,
        Progress(should_stop=lambda: len(found) >= 3),
        found.append,
    )
    assert 3 <= len(found) < 288


def test_the_latest_arrival_is_not_swept_while_the_arrival_time_is_fixed():
    place = district([school("A", 0, start_time=8 * 3600)], [("A", 5280, 0, 5)])
    rules = Rules(fixed_arrival=True)
    with pytest.raises(InputError, match="Fixed arrival time"):
        rule_cells(place, rules, Search(), "latest_arrival_minutes", (0, 10, 5), 1)
