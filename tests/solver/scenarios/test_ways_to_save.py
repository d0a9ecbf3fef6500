"""The search for ways to save, on districts small enough to work out by hand."""

import csv
from dataclasses import replace
from functools import cache

import pytest

from solver import InputError, Rules, Search, check, read_plan, solve, ways_to_save, write_plan
from solver.evaluation.costs import Costs
from solver.evaluation.display import Display
from solver.evaluation.rider_effects import rider_effects
from solver.evaluation.ways import is_about, shown_ways, yearly_saving
from solver.evaluation.ways_text import ways_notes, ways_sentence, ways_table
from solver.model.scenario import Scenario
from solver.model.ways import Burden, PlanFigures, Way, WaysToSave
from solver.runtime.progress import Progress
from solver.scenarios.imports import import_plan
from solver.scenarios.levers import Lever, with_levers
from solver.scenarios.saving import saving_of
from tests.dashboard.village import village
from tests.districts import (
    AM,
    district,
    minute_rules,
    random_case,
    run_command,
    school,
    write_district,
)

QUICK = Search(iterations=8000, threads=1)
RULES = minute_rules(earliest_arrival_minutes=5)


def three_schools():
    """Return a district that needs 4 buses, 3 with longer rides or new bells, and 2 with both.

    A's own ride limit of 12 minutes keeps its two stops apart, since together they take 14. B and C
    are far from A and each fill a bus. One bus can serve both if their bells are 10 minutes apart.
    """
    schools = [
        school("A", 0, start_time=AM, max_ride_minutes=12, earlier_minutes=0, later_minutes=0),
        school("B", 200, start_time=AM),
        school("C", 201, start_time=AM),
    ]
    return district(
        schools, [("A", 10, 0, 5), ("A", 8, 2, 7), ("B", 200, 2, 60), ("C", 201, 2, 50)]
    )


@cache
def start():
    return solve(three_schools(), RULES, QUICK)


@cache
def plans():
    return ways_to_save(start(), QUICK, save=100_000)


def test_each_lever_and_their_pair_save_the_buses_that_arithmetic_says():
    result = plans()[0].ways_to_save
    buses = {way.key: way.figures.buses for way in result.ways}
    assert buses == {"better-routes": 4, "bells-2": 3, "ride-5": 3, "bells-2-and-ride-5": 2}
    assert result.is_complete
    assert "Ride limit 15 min longer" in result.fruitless
    ride = next(way for way in result.ways if way.key == "ride-5")
    assert (ride.burden.affected, ride.burden.by_school) == (5, (("A", 5),))
    assert ways_sentence(result, Display()).endswith(", and ride limit 5 min longer.")


def assert_rows_match_plans(start, plans):
    result = plans[0].ways_to_save
    for way, plan in zip(shown_ways(result, Costs()), plans, strict=True):
        saving = saving_of(plan, start)
        assert (plan.name, plan.plan.fleet) == (way.title, way.figures.buses)
        assert yearly_saving(result, way, Costs()) == saving.dollars
        assert way.burden.affected == rider_effects(plan, start).total.affected
        assert not check(plan.district, plan.plan, plan.rules)
        assert is_about(result, plan)


def test_each_plan_is_checked_and_has_the_figures_of_its_row():
    assert_rows_match_plans(start(), plans())


@pytest.mark.parametrize("seed", range(4))
def test_rows_match_plans_whatever_the_rules_and_fleet(seed):
    odd = bool(seed % 2)
    case, rules, _ = random_case(seed, 3, 12, facing=False, real_fleet=odd, groups=odd, aides=odd)
    solved = solve(case, rules, QUICK)
    assert_rows_match_plans(solved, ways_to_save(solved, QUICK))


def test_a_bus_that_better_routes_save_is_credited_to_no_lever(tmp_path):
    easy = district([school("A", 0, start_time=AM)], [("A", 1, 0, 5), ("A", 2, 0, 5)])
    (tmp_path / "today.csv").write_text("bus,trip,school,stop\n1,1,A,0\n2,2,A,1\n")
    (plan,) = ways_to_save(import_plan(tmp_path / "today.csv", easy, RULES), QUICK)
    assert (plan.name, plan.plan.fleet) == ("Better routes alone", 1)


def test_no_saving_is_stated_against_routes_that_leave_students_out(tmp_path):
    (tmp_path / "today.csv").write_text("bus,trip,school,stop\n1,1,A,0\n")
    with pytest.raises(InputError, match="does not carry all"):
        ways_to_save(import_plan(tmp_path / "today.csv", three_schools(), RULES), QUICK)


def test_a_lever_binds_schools_and_grades_with_their_own_limits_but_no_safety_rule():
    base = village()
    own = replace(base.schools[0], max_ride_minutes=30, max_walk_miles=0.2, walk_zone_miles=1)
    base = replace(base, schools=(own, base.schools[1]))
    rules = Rules(max_walk_by_grade="PK-2: 0.1, 6-12: 0.5")
    levers = [Lever("ride", 5), Lever("walk", 0.25), Lever("zone", 0.5)]
    changed, new_rules = with_levers(Scenario(base, rules, QUICK), levers)
    assert new_rules == rules.replace(
        max_ride_minutes=50,
        max_walk_miles=0.5,
        walk_zone_miles=0.5,
        max_walk_by_grade="PK-K: 0.1, 1-2: 0.35, 6-12: 0.75",
    )
    raised = replace(own, max_ride_minutes=35, max_walk_miles=0.45, walk_zone_miles=1.5)
    assert changed.schools == (raised, base.schools[1])
    assert (changed.roster, changed.stops) == (base.roster, base.stops)


def test_a_stops_own_ride_limit_is_never_a_lever():
    base = three_schools()
    stops = tuple(replace(stop, max_ride_minutes=12) for stop in base.stops)
    result = ways_to_save(solve(replace(base, stops=stops), RULES, QUICK), QUICK)[0].ways_to_save
    assert [way.key for way in result.ways] == ["better-routes", "bells-2"]


def test_a_way_is_left_out_only_if_another_beats_it_on_saving_and_burden():
    def way(key, miles, affected, no_longer_riding=0):
        figures = PlanFigures(1, miles, plans()[0].ways_to_save.start.fleet_cost, 95, 0, key)
        return Way((key,), key, figures, Burden(affected, no_longer_riding))

    routes = way("routes", 100, 0)
    others = way("light", 90, 5), way("beaten", 80, 30), way("big", 70, 20), way("zone", 60, 9, 9)
    result = WaysToSave(routes.figures, (routes, *others))
    assert [way.key for way in shown_ways(result, Costs())] == ["routes", "light", "big", "zone"]


def test_stopping_keeps_the_finished_ways_and_says_so():
    updates = []
    found = ways_to_save(
        start(),
        QUICK,
        progress=Progress(should_stop=lambda: len(updates) >= 2),
        on_update=lambda result, _: updates.append(result),
    )
    result = found[0].ways_to_save
    assert [way.key for way in result.ways] == ["better-routes", "bells-2"]
    assert "has not finished" in " ".join(ways_notes(result, Display()))


@pytest.mark.parametrize("goal", [0, -5, float("nan"), float("inf")])
def test_a_goal_that_is_no_amount_is_refused(goal):
    with pytest.raises(InputError, match="above 0"):
        ways_to_save(start(), QUICK, save=goal)


def test_the_command_writes_a_folder_for_each_row(tmp_path):
    write_plan(start(), tmp_path / "plan")
    flags = "--save", "$100,000", "--iterations", 8000, "--threads", 1, "--cost-per-mile", 0
    answer = run_command("ways-to-save", tmp_path / "plan", "--out", tmp_path / "ways", *flags)
    assert answer.exit_code == 0, answer.output
    with (tmp_path / "ways" / "ways-to-save.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert [(row["yearly_saving"], row["meets_goal"]) for row in rows] == [
        ("0", "no"),
        ("70000", "no"),
        ("140000", "yes"),
    ]
    for row in rows:
        plan = read_plan(tmp_path / "ways" / row["folder"])
        assert plan.plan.fleet == int(row["buses"])
        assert is_about(plan.ways_to_save, plan)
    files = write_district(three_schools(), tmp_path / "input")
    folder = tmp_path / "ways/ride-5"
    assert run_command("check", *files, "--plan", folder, "--rules-from", folder).exit_code == 0
    again = run_command("ways-to-save", tmp_path / "ways/ride-5", "--out", tmp_path / "ways")
    assert "could overwrite" in again.output


def test_a_choice_that_saves_an_aide_and_no_bus_says_so():
    result = plans()[0].ways_to_save
    with_aide = replace(result.start, fleet_cost=result.start.fleet_cost._replace(aides=1))
    _, row = ways_table(replace(result, start=with_aide), result.ways[:1], Display())
    assert row[-1].splitlines() == ["Nobody is worse off", "1 fewer aide"]
