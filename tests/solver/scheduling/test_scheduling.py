import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from solver.problem.solution import tabulate
from solver.runtime.progress import Progress
from solver.scheduling import schedule
from solver.scheduling.path_cover import FixedTrips
from tests.districts import PM, district, minute_rules, problem_of, random_case, school, seeds


def schedule_alone(problem, rounds=20):
    trips = [(stop,) for stop in range(len(problem.stops))]
    return schedule(problem, trips, rounds, np.random.default_rng(0), Progress())


@given(seeds)
def test_fixed_times_give_the_buses_and_deadhead_that_networkx_finds(seed):
    place, rules, travel = random_case(
        seed, shared=False, facing=False, uneven=False, afternoon_wait_minutes=0, stop_seconds=10
    )

    def drive(a, b):
        return float(travel.seconds(np.array(a), np.array(b), "pm"))

    def yard(a, b):
        return drive(a, b) if place.yard else 0

    graph, alone = nx.Graph(), 0
    for a in place.stops:
        at, home = place.stop_places[a.school, a.id], place.school_places[a.school]
        path = drive(home, at) + 10 + rules.stop_seconds_per_student * a.students
        loading = rules.school_seconds + rules.school_seconds_per_student * a.students
        alone += yard(place.yard_place, home) + path + yard(at, place.yard_place)
        for b in place.stops:
            there = place.school_places[b.school]
            arrival = (
                place.school(a.school).end_time
                + loading
                + path
                + drive(at, there)
                + 60 * rules.spare_minutes
            )
            if arrival <= place.school(b.school).end_time + 1e-3:
                saved = (
                    yard(at, place.yard_place) + yard(place.yard_place, there) - drive(at, there)
                )
                graph.add_edge(("end", a.id), ("start", b.id), weight=1e6 + saved, saved=saved)
    links = nx.max_weight_matching(graph, maxcardinality=True)

    problem = problem_of(place, rules, "pm", travel)
    solution = schedule_alone(problem)
    assert len(solution.buses) == len(place.stops) - len(links)
    least = alone - sum(graph.edges[link]["saved"] for link in links)
    assert solution.driving_seconds == pytest.approx(least, abs=0.1)
    table = tabulate(problem, solution.trips)
    assert (FixedTrips(problem, table, problem.bells[table.school]).most_links() >= 0).sum() == len(
        links
    )


@pytest.mark.parametrize(("wait", "buses"), [(0, 2), (2, 2), (3, 1)])
def test_a_window_lets_one_bus_do_both_trips(wait, buses):
    # The bus is back at 22 + 120 + 11 + 120 = 273 s, which is 153 s after B's bell.
    schools = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 120)
    place = district(schools, [("A", 2, 0, 1), ("B", 9, 0, 1)])
    assert (
        len(schedule_alone(problem_of(place, minute_rules(afternoon_wait_minutes=wait))).buses)
        == buses
    )


def test_many_trips_still_get_the_fewest_buses():
    schools = [school(f"S{n}", 0, end_time=PM + 1800 * n) for n in range(4)]
    stops = [
        (f"S{n}", 1 + k % 7, k % 5, 66)
        for n, size in enumerate([700, 900, 800, 700])
        for k in range(size)
    ]
    assert len(schedule_alone(problem_of(district(schools, stops), minute_rules())).buses) == 900
