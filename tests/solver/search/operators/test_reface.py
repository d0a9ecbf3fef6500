from solver.search.operators.reface import reface
from tests.solver.search.harness import EAST, WEST, one_road


def refaced(trip):
    search = one_road([[trip]], max_ride_minutes=90)
    changed = search.run(reface, search.trips_of(0)[0])
    return changed, search.buses[0][0], round(search.state.trips["path"][search.trips_of(0)[0]])


def test_stops_on_the_way_out_all_face_outwards():
    assert refaced((WEST[0], EAST[1], WEST[2])) == (True, EAST, 360 + 33)


def test_stops_on_the_way_back_face_inwards():
    assert refaced(EAST[::-1])[2] == 60 * 18 + 33
    assert refaced(EAST[::-1])[1][1:] == (WEST[1], WEST[0])


def test_a_trip_that_faces_the_best_way_is_left_alone():
    assert refaced(EAST) == (False, EAST, 360 + 33)
