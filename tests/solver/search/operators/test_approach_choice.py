from solver.search.operators.approach_choice import choose_approaches
from tests.solver.search.harness import EAST, WEST, one_road


def after_choosing(trip):
    """Return whether the trip's approaches changed, the new ones, and its seconds."""
    search = one_road([[trip]], max_ride_minutes=90)
    changed = search.run(choose_approaches, search.trips_of(0)[0])
    return changed, search.buses[0][0], round(search.state.trips["path"][search.trips_of(0)[0]])


def test_stops_on_the_way_out_all_face_outward():
    assert after_choosing((WEST[0], EAST[1], WEST[2])) == (True, EAST, 360 + 33)


def test_stops_on_the_way_back_face_inward():
    assert after_choosing(EAST[::-1])[2] == 60 * 18 + 33
    assert after_choosing(EAST[::-1])[1][1:] == (WEST[1], WEST[0])


def test_a_trip_that_faces_the_best_way_is_left_alone():
    assert after_choosing(EAST) == (False, EAST, 360 + 33)
