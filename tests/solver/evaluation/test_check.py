from dataclasses import replace

import pytest

from solver import InputError, check
from tests.districts import AM, PM, district, minute_rules, school

DISTRICT = district(
    [
        school("A", 0, start_time=AM, end_time=PM),
        school("B", 10, start_time=AM + 600, end_time=PM + 900),
    ],
    [("A", 4, 0, 10), ("A", 10, 0, 20), ("B", 12, 0, 5)],
)
TIMED = """period,bus,trip,school,stop,students,arrive,depart
pm,1,1,A,,30,15:00:00,15:01:20
pm,1,1,A,0,10,15:05:20,15:05:40
pm,1,1,A,1,20,15:11:40,15:12:10
pm,1,2,B,,5,15:15:00,15:15:30
pm,1,2,B,2,5,15:17:30,15:17:45
"""
UNTIMED = "bus,trip,school,stop\n1,1,A,1\n1,1,A,0\n1,2,B,2\n"


@pytest.fixture
def faults(tmp_path):
    """Give a function that checks the text of a visits table, and returns its faults as lines."""

    def faults_of(text, period="pm", **rules):
        (tmp_path / "visits.csv").write_text(text)
        return "\n".join(
            check(DISTRICT, tmp_path / "visits.csv", minute_rules(period=period, **rules))
        )

    return faults_of


def test_a_valid_plan_has_no_faults(faults):
    assert faults(TIMED) == ""
    assert faults(TIMED, capacity=30, max_ride_minutes=650 / 60) == ""
    assert faults(TIMED, max_ride_minutes=620 / 60, ride_includes_boarding=False) == ""


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("pm,1,1,A,0,10,15:05:20,15:05:40\n", "", "10 students, but the afternoon trips carry 0"),
        ("B,2,5,", "B,2,4,", "5 students, but the afternoon trips carry 4"),
        ("15:17:45\n", "15:17:45\npm,2,3,B,2,5,,\n", "trips carry 10"),
        ("B,2,5", "B,9,5", 'B has no stop "9"'),
        ("1,A,0,10", "1,B,0,10", 'B has no stop "0"'),
        (",B,", ",Z,", 'there is no school "Z"'),
        ("1,2,B", "1,1,B", "may not share a trip, since they are not in one group"),
        ("15:17:45\n", "15:17:45\npm,2,3,B,,0,,\n", "it has no stops"),
        (
            "15:05:20,15:05:40",
            "15:04:20,15:04:40",
            'shows 3 minutes to reach stop "0", but the drive takes 4 minutes',
        ),
        (
            "15:17:45",
            "15:17:35",
            'shows 5 seconds at stop "2", but loading or unloading takes 15 seconds',
        ),
        (
            "15:15:00,15:15:30",
            "15:14:00,15:14:30",
            "reach B at 3:14 PM, but it must arrive at 3:15 PM",
        ),
        (
            "15:11:40,15:12:10",
            "15:15:40,15:16:10",
            "start before the previous trip ends",
        ),
        ("pm,1,2", "am,1,2", "has morning trips"),
    ],
)
def test_each_kind_of_broken_plan_is_caught(faults, old, new, fault):
    assert fault in faults(TIMED.replace(old, new))


def test_seats_and_the_ride_limit_are_held_to_the_student_and_the_second(faults):
    assert "30 students need seats, but the bus has 29 seats" in faults(TIMED, capacity=29)
    assert "a ride takes 10 minutes 50 seconds" in faults(TIMED, max_ride_minutes=649 / 60)


def test_a_missing_period_is_a_fault(faults):
    assert faults(TIMED, "day") == "The plan has no morning trips."


def test_lateness_is_found_without_stated_times(faults):
    # A at 07:45, 80 s to unload, 720 s to stop 2, 15 s there and 120 s to B: 08:00:35.
    assert faults(UNTIMED, "am") == ""
    assert "35 seconds late (8:00:35 AM)" in faults(UNTIMED, "am", latest_arrival_minutes=10)
    # In the afternoon: 80 s to load, 600 + 30 + 360 + 20 s for the trip, and 360 s to B.
    assert "9 minutes late (3:24 PM)" in faults(UNTIMED, "pm")


def test_an_unreadable_plan_is_refused_by_row(faults):
    with pytest.raises(
        InputError, match=r'visits.csv, row 3: "ten" is not a valid number of students'
    ):
        faults(TIMED.replace("0,10,", "0,ten,"))


def test_each_stop_is_held_to_its_own_limit_on_a_trip_with_a_far_stop(faults):
    # Stop 1's direct ride is 630 s, and by way of stop 0 it rides 650 s. Stop 0 rides 260 s.
    assert faults(TIMED, max_ride_minutes=5, far_stop_minutes=20 / 60) == ""
    assert '50 seconds for students at stop "1", but the limit is 10 minutes 49 seconds' in faults(
        TIMED, max_ride_minutes=5, far_stop_minutes=19 / 60
    )
    assert '17 minutes for students at stop "0", but the limit is 5 minutes' in faults(
        UNTIMED, "pm", max_ride_minutes=5
    )


def test_a_ride_under_a_second_too_long_is_not_shown_as_equal_to_its_limit(faults):
    found = faults(TIMED, max_ride_minutes=649.9 / 60)
    assert "takes 10 minutes 51 seconds" in found
    assert "the limit is 10 minutes 50 seconds" in found


@pytest.mark.parametrize(("is_home", "shown"), [(False, '"2" (9 Elm St)'), (True, '"2"')])
def test_a_fault_names_its_stop_and_school_but_never_a_home(tmp_path, is_home, shown):
    named = replace(
        DISTRICT,
        schools=(DISTRICT.schools[0], replace(DISTRICT.schools[1], name="Birch")),
        stops=(*DISTRICT.stops[:2], replace(DISTRICT.stops[2], name="9 Elm St", is_home=is_home)),
    )
    visits = tmp_path / "visits.csv"
    visits.write_text(TIMED.replace("B,2,5,15:17:30,15:17:45", "B,2,4,15:17:30,15:17:35"))
    found = "\n".join(check(named, visits, minute_rules(period="pm")))
    assert f"Stop {shown} of Birch has 5 students" in found
    assert f"5 seconds at stop {shown}, but" in found
    assert ("Elm" in found) != is_home


def test_a_trip_that_leaves_no_time_for_the_layover_is_caught(faults):
    # The first trip could end at 15:12:10, but is stated to end 60 s later.
    slow = TIMED.replace("15:11:40,15:12:10", "15:12:40,15:13:10")
    assert "needs 2 minutes to reach B, including its layover" in faults(slow, spare_minutes=2)
