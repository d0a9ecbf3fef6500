from dashboard.figures.change_lists import student_listing
from solver.scenarios.saving_basis import timed_under
from tests.dashboard.tabs import Tab
from tests.dashboard.village import village


def test_slower_boarding_gives_new_times_but_adds_nothing_to_a_ride_on_the_same_routes(workspace):
    old = Tab.of_new_district(workspace, village()).solve().scenario
    new = timed_under(old, old.district, old.rules.replace(stop_seconds=300))
    listing, _ = student_listing(old, new)
    assert {row[3:] for row in listing.rows} == {("New time", None)}
