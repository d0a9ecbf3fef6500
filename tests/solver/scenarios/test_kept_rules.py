"""An import finds the rules that routes follow, and none that they keep by accident.

One unit of distance is a minute's drive.
"""

from pathlib import Path

import pytest

from solver import Rules, Search, read_district, solve
from solver.evaluation.costs import Costs
from solver.io.tables import Source
from solver.io.visits import visits_csv
from solver.model.errors import InputError
from solver.scenarios import saving_split
from solver.scenarios.edits import lock_trip
from solver.scenarios.imports import import_plan
from solver.scenarios.moves import TripMove
from solver.scenarios.saving import Part, saving_of
from solver.travel import travel_for
from tests.districts import PM, district, make_move, minute_rules, random_case, school

QUICK = Search(iterations=500, threads=1)
RULES = minute_rules(capacity=5, on_time_percent=0)
TOWN = Path(__file__).parents[3] / "sample_data" / "alder_falls"
HEADINGS = "bus,trip,school,stop"


@pytest.fixture(autouse=True)
def _short_searches(monkeypatch):
    monkeypatch.setattr(saving_split, "SHORT_SEARCH", QUICK)


def tiers(*minutes, stops=1):
    """Make schools A, B and so on, with these bells. A trip and the way back take 21 minutes."""
    schools = [school("ABC"[n], 0, end_time=PM + 60 * gap) for n, gap in enumerate(minutes)]
    return district(schools, [(one.id, 10, 0, 5) for one in schools for _ in range(stops)])


def imported(table, town, rules=RULES):
    text = table if isinstance(table, bytes) else "\n".join(table).encode()
    return import_plan(Source("today.csv", text), town, rules)


def habits(scenario):
    kept = scenario.kept_rules or scenario.rules
    return {name: value for name, value in kept if value != getattr(scenario.rules, name)}


def paired_rows(buses):
    """List the rows of buses that each drive for school A and then for B."""
    pairs = [(f"{n},a{n},A,{n}", f"{n},b{n},B,{buses + n}") for n in range(buses)]
    return [row for pair in pairs for row in pair]


@pytest.mark.parametrize("seed", range(12))
def test_a_plans_own_table_under_its_own_rules_shows_no_other_rule(seed):
    town, rules, _ = random_case(seed, most_schools=3, most_stops=14)
    plan = solve(town, rules, Search(until="matching"))
    assert imported(visits_csv(plan), town, rules).kept_rules is None


@pytest.mark.parametrize(
    "rule", [{"spare_minutes": 7.5}, {"max_ride_minutes": 33}, {"on_time_percent": 93}]
)
def test_a_table_brings_the_rules_that_it_was_made_under_and_passes_them_on(rule):
    town = tiers(0, 60)
    today = imported(visits_csv(solve(town, RULES.replace(**rule), QUICK)), town)
    assert habits(today) == habits(imported(visits_csv(today), town)) == rule


def test_a_stated_rule_counts_only_as_far_as_the_routes_keep_it():
    rows = [f"{HEADINGS},spare_minutes,on_time_percent", "1,1,A,0,30,0", "1,2,B,1,30,"]
    assert habits(imported(rows, tiers(0, 33))) == {"spare_minutes": 10}


@pytest.mark.parametrize(
    ("column", "cell"), [("spare_minutes", "-1"), ("on_time_percent", "nan"), ("curb_side", "left")]
)
def test_a_stated_rule_that_makes_no_sense_is_refused(column, cell):
    with pytest.raises(InputError, match=f'row 2: the "{column}" column must'):
        imported([f"{HEADINGS},{column}", f"1,1,A,0,{cell}"], tiers(0))


@pytest.mark.parametrize(("buses", "found"), [(3, None), (4, 10)])
def test_an_unstated_layover_needs_several_trips_close_to_it(buses, found):
    today = imported([HEADINGS, *paired_rows(buses)], tiers(0, 33, stops=buses))
    assert habits(today).get("spare_minutes") == found


def test_a_layover_is_found_behind_the_margin_for_delays():
    town, rules = read_district(TOWN), Rules(spare_minutes=10)
    plan = solve(town, rules, Search(iterations=4000, threads=1))
    rows = [",".join(row.split(",")[:6]) for row in visits_csv(plan).decode().splitlines()]
    assert habits(imported(rows, town, Rules())) == {"spare_minutes": 10}


@pytest.mark.parametrize(("trips", "found"), [(3, None), (4, 15)])
def test_an_unstated_ride_limit_needs_several_trips_close_to_it(trips, found):
    town = district([school("A", 0, end_time=PM)], [("A", 4, 0, 2), ("A", -4, 0, 2)] * trips)
    rows = [f"{stop // 2},{stop // 2},A,{stop}" for stop in range(2 * trips)]
    assert habits(imported([HEADINGS, *rows], town)).get("max_ride_minutes") == found


def test_no_layover_is_found_where_the_tables_times_leave_none():
    town = tiers(0, 33, stops=4)
    assert habits(imported([HEADINGS, *paired_rows(4)], town))["spare_minutes"] == 10
    rows = [f"{HEADINGS},arrive,depart"]
    for n in range(4):
        rows += [f"{n},a{n},A,,15:00:00,15:00:00", f"{n},a{n},A,{n},15:10:00,15:10:15"]
        rows += [f"{n},b{n},B,,15:21:00,15:33:00", f"{n},b{n},B,{4 + n},15:43:00,15:43:15"]
    assert "spare_minutes" not in habits(imported(rows, town))


@pytest.mark.parametrize("is_stated", [True, False])
def test_a_bus_saved_by_being_late_more_often_is_put_down_to_the_on_time_target(is_stated):
    town = tiers(0, 22)
    reliable = solve(town, RULES.replace(on_time_percent=99), QUICK)
    today = imported(visits_csv(reliable) if is_stated else [HEADINGS, "1,1,A,0", "2,2,B,1"], town)
    saving = saving_of(solve(town, RULES, QUICK), today, Costs(cost_per_mile=0), split=True)
    assert saving.parts == (Part("Routes", 0, 0), Part("On-time target", 1, 70_000))


def test_routes_that_are_late_every_day_keep_no_on_time_target():
    assert habits(imported([HEADINGS, "1,1,A,0", "1,2,B,1"], tiers(0, 10))) == {}


@pytest.mark.parametrize(("gap", "left"), [(28, {"spare_minutes": 5}), (22, {})])
def test_an_edit_loosens_or_drops_a_rule_that_the_routes_no_longer_keep(gap, left):
    town = tiers(0, gap)
    rows = [f"{HEADINGS},spare_minutes,on_time_percent", "1,1,A,0,15,0", "2,2,B,1,15,0"]
    today, travel = imported(rows, town), travel_for(town, RULES)
    assert habits(lock_trip(today, travel, "1", True)) == {"spare_minutes": 15}
    assert habits(make_move(today, travel, TripMove("2", "1"))) == left
