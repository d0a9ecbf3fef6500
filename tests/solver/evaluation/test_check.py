import pytest

from solver import InputError, check
from tests.districts import AM, PM, district, minute_rules, school

PLACE = district(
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
BARE = "bus,trip,school,stop\n1,1,A,1\n1,1,A,0\n1,2,B,2\n"


@pytest.fixture
def faults(tmp_path):
    def of(text, period="pm", **rules):
        (tmp_path / "visits.csv").write_text(text)
        return "\n".join(
            check(PLACE, tmp_path / "visits.csv", minute_rules(period=period, **rules))
        )

    return of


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
        ("B,2,5", "B,9,5", '"9" is no stop of school "B"'),
        ("1,A,0,10", "1,B,0,10", '"0" is no stop of school "B"'),
        (",B,", ",Z,", 'there is no school "Z"'),
        ("1,2,B", "1,1,B", "schools that are not of one group"),
        ("15:17:45\n", "15:17:45\npm,2,3,B,,0,,\n", "it has no stops"),
        ("15:05:20,15:05:40", "15:04:20,15:04:40", 'give 180 s to reach stop "0", which takes 240'),
        ("15:17:30,15:17:45", "15:19:30,15:19:45", 'give 240 s to reach stop "2", which takes 120'),
        ("15:17:45", "15:17:35", 'give 5 s at stop "2", which takes 15'),
        ("15:15:00,15:15:30", "15:14:00,15:14:30", "outside the window 15:15:00 to 15:15:00"),
        ("15:11:40,15:12:10", "15:15:40,15:16:10", "too little for the 0 s deadhead"),
        ("pm,1,2", "am,1,2", "has morning trips"),
    ],
)
def test_each_kind_of_broken_plan_is_caught(faults, old, new, fault):
    assert fault in faults(TIMED.replace(old, new))


def test_seats_and_the_ride_limit_are_held_to_the_student_and_the_second(faults):
    assert "30 students ride in 29 seats" in faults(TIMED, capacity=29)
    assert "a ride takes 10.83 minutes" in faults(TIMED, max_ride_minutes=649 / 60)


def test_a_missing_period_is_a_fault(faults):
    assert faults(TIMED, "day") == "The plan has no morning trips."


def test_lateness_is_found_without_stated_times(faults):
    # A at 07:45, 80 s to unload, 720 s to stop 2, 15 s there and 120 s to B: 08:00:35.
    assert faults(BARE, "am") == ""
    assert "before 08:00:35, 35.0 s after" in faults(BARE, "am", latest_arrival_minutes=10)
    # In the afternoon: 80 s to load, 600 + 30 + 360 + 20 s for the trip, and 360 s to B.
    assert "before 15:24:10, 9 minutes after" in faults(BARE, "pm")


def test_an_unreadable_plan_is_refused_by_row(faults):
    with pytest.raises(InputError, match=r'visits.csv, row 3: "ten" is no number'):
        faults(TIMED.replace("0,10,", "0,ten,"))


def test_each_stop_is_held_to_its_own_limit_on_a_trip_with_a_far_stop(faults):
    # Stop 1's direct ride is 630 s, and by way of stop 0 it rides 650 s. Stop 0 rides 260 s.
    assert faults(TIMED, max_ride_minutes=5, far_stop_minutes=20 / 60) == ""
    assert "10.83 minutes; the limit is 10.82" in faults(
        TIMED, max_ride_minutes=5, far_stop_minutes=19 / 60
    )
    assert "16.83 minutes; the limit is 5" in faults(BARE, "pm", max_ride_minutes=5)
