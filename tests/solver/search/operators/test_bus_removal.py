from solver.search.operators.bus_removal import remove_emptiest_bus
from tests.districts import PM, school
from tests.solver.search.harness import harness


def test_the_bus_with_the_fewest_students_goes_and_the_last_takes_its_number():
    schools = school("A", 0, end_time=PM), school("B", 0, end_time=PM + 3000)
    stops = [("A", 1, 0, 4), ("A", 2, 0, 10), ("A", 3, 0, 20), ("B", 1, 0, 5)]
    search = harness(schools, stops, [[(0,), (3,)], [(1,)], [(2,)]])
    search.run(remove_emptiest_bus)
    assert (search.buses, search.unserved) == ([[(2,)], [(1,)]], [0, 3])
    assert search.state.buses["students"][:2].tolist() == [20, 10]
