from solver.problem.loads import students_in
from solver.search.changes import (
    add_to_pool,
    begin_step,
    insert_stop,
    open_trip,
    remove_string,
    retime_logged,
    undo_step,
)
from solver.search.unserved import penalty, update_unserved
from tests.districts import PM, school
from tests.solver.search.harness import harness

SCHOOLS = school("A", 0, end_time=PM), school("B", 10, end_time=PM + 1800)
STOPS = [("A", 2, 0, 5), ("A", 4, 3, 5), ("A", 6, 0, 5), ("B", 13, 0, 10)]
BUSES = [[(0, 1, 2), (3,)]]


def path_load_and_deadhead(search, stop):
    trip = search.state.trips[search.trip_of(stop)]
    return trip["path"], students_in(trip["load"]), trip["deadhead"]


def test_removing_and_inserting_a_stop_keep_the_trips_path_load_and_deadhead():
    search = harness(SCHOOLS, STOPS, BUSES)
    assert path_load_and_deadhead(search, 0) == (60 * (2 + 5 + 5) + 45, 15, 240)
    search.run(remove_string, search.trip_of(0), 1, 2)
    assert (search.pool, path_load_and_deadhead(search, 0)) == ([1, 2], (120 + 15, 5, 480))
    search.run(insert_stop, search.trip_of(0), 0, 2, 0)
    assert (search.buses, path_load_and_deadhead(search, 0)) == (
        [[(2, 0), (3,)]],
        (600 + 30, 10, 480),
    )


def test_an_emptied_trip_leaves_its_bus():
    search = harness(SCHOOLS, STOPS, BUSES)
    search.run(remove_string, search.trip_of(0), 0, 3)
    assert search.buses == [[(3,)]]


def test_an_undone_step_leaves_the_plan_as_it_was():
    search = harness(SCHOOLS, STOPS, [*BUSES, []])
    costs = search.state.buses["cost"].tolist()
    search.run(remove_string, search.trip_of(0), 0, 2)
    search.run(insert_stop, search.run(open_trip, 0, search.head(1)), 0, 1, 0)
    search.run(retime_logged)
    assert search.buses == [[(2,), (3,)], [(1,)]]
    search.run(undo_step)
    assert (search.buses, search.state.buses["cost"].tolist()) == ([*BUSES, []], costs)


def test_a_stops_penalty_grows_while_it_is_unserved_and_never_falls():
    search = harness(SCHOOLS, STOPS, BUSES)
    search.run(remove_string, search.trip_of(0), 1, 1)
    search.run(update_unserved)
    for _ in range(3):
        search.run(begin_step)
    assert (search.unserved, search.run(penalty, 1)) == ([1], 1500 + 4 * 50)
    search.run(add_to_pool, 1)
    search.run(insert_stop, search.trip_of(0), 1, 1, 0)
    search.run(update_unserved)
    search.run(begin_step)
    assert (search.unserved, search.run(penalty, 1)) == ([], 1500 + 4 * 50)
