"""A cover carries every child safely, with the least lateness."""

import random
from dataclasses import replace

import pytest

from solver import InputError, cover, cover_changes
from solver.model.fleet import BusType
from solver.model.sheet_details import SheetDetails
from tests.districts import AM, PM, district, minute_rules, school
from tests.solver.cover.brute_force import least_lateness
from tests.solver.cover.plans import assert_is_cover, planned

RULES = minute_rules(capacity=10, earliest_arrival_minutes=10, latest_arrival_minutes=5)


def two_buses(fleet=(), students=8, rules=RULES, **second_stop):
    """Return a morning in which buses 1 and 2 each fetch one stop, 10 minutes from the school."""
    town = district([school("A", 0, start_time=AM)], [("A", 10, 0, 8), ("A", -10, 0, students)])
    stops = town.stops[0], replace(town.stops[1], **second_stop)
    days = {"1": [("am", "0")], "2": [("am", "1")]}
    return planned(replace(town, stops=stops, fleet=fleet), rules, days)


def covered(usual, *out, **options):
    """Cover for these buses, assert that it keeps every promise, and describe its first day."""
    scenario = cover(usual, out, **options)
    assert_is_cover(usual, scenario, out)
    return cover_changes(usual, scenario)[0]


def tiny_case(seed):
    """Return a random plan of three or four small buses, and the ones that are out."""
    rng = random.Random(seed)
    periods = rng.choice([["am"], ["pm"], ["am", "pm"]])
    schools = [
        school(name, rng.randint(-6, 6), start_time=AM + later, end_time=PM + later)
        for name, later in (("A", 0), ("B", rng.choice([0, 900, 1800])))
    ]
    out = ["1", "4"] if len(periods) == 1 and rng.random() < 0.3 else ["1"]
    stops, days = [], {}
    for number in ["2", "3", *out]:
        is_small = number in out and len(periods) + len(out) > 2
        for name in rng.choice(["A", "B"] if is_small else ["A", "B", "AB"]):
            count = rng.randint(1, 2)
            ids = [str(len(stops) + index) for index in range(count)]
            stops += [(name, rng.randint(-9, 9), rng.randint(1, 9), rng.randint(2, 5)) for _ in ids]
            days.setdefault(number, []).extend((period, *ids) for period in periods)
    rules = RULES.replace(
        period="day" if periods[1:] else periods[0],
        afternoon_wait_minutes=rng.choice([0, 5]),
        loading_minutes=rng.choice([0, 4]),
        spare_minutes=rng.choice([0, 2]),
    )
    town = district(schools, stops)
    lift_stop = replace(town.stops[-1], wheelchairs=int(rng.random() < 0.3))
    fleet = BusType("Lift", 10, 1, numbers=("1", "2", "4")), BusType("Plain", 12, numbers=("3",))
    return planned(
        replace(town, stops=(*town.stops[:-1], lift_stop), fleet=fleet), rules, days
    ), out


@pytest.mark.parametrize("seed", range(20))
def test_lateness_on_a_tiny_district_equals_brute_forces(seed):
    usual, out = tiny_case(seed)
    day = covered(usual, *out)
    assert (day.worst_late_seconds, day.child_late_seconds) == least_lateness(usual, out)


def test_a_full_bus_comes_back_for_a_second_trip():
    day = covered(two_buses(), "2")
    # It unloads for 36 s, drives 10 minutes, loads for 18 s and drives back. It had 5 to spare.
    assert day.worst_late_seconds == 36 + 600 + 18 + 600 - 300
    assert (day.late_rides, day.helpers, day.spares) == (8, ["1"], [])


def test_a_stop_that_no_bus_can_take_whole_is_divided():
    fleet = BusType("Small", 10, numbers=("1",)), BusType("Large", 30, numbers=("2",))
    (bus,) = covered(two_buses(fleet, students=25), "2").plan.buses
    assert sorted(visit.students for trip in bus.trips for visit in trip.visits) == [5, 8, 10, 10]


def test_a_spare_goes_out_only_with_a_driver_and_keeps_every_time():
    fleet = BusType("Bus", 10, numbers=("1", "2", "9")), BusType("Van", 4, numbers=("5",))
    usual = two_buses(fleet)
    assert covered(usual, "2").helpers == ["1"]
    day = covered(usual, "2", spare_drivers=1)
    assert day.helpers == day.spares == ["9"]
    assert day.plan.vehicles()["9"][0].trips == usual.plan.vehicles()["2"][0].trips


def test_a_spare_with_a_named_driver_goes_out_unless_it_is_out_too():
    usual = two_buses((BusType("Bus", 10, numbers=("1", "2", "9")),))
    names = SheetDetails().updated({("driver", "9"): "Pat Lee"})
    usual = replace(usual, district=replace(usual.district, sheet_details=names))
    assert covered(usual, "2").helpers == ["9"]
    assert covered(usual, "2", "9").helpers == ["1"]


def test_a_second_cover_does_not_send_out_the_bus_of_the_first():
    usual = two_buses((BusType("Bus", 10, numbers=("1", "2")),))
    names = SheetDetails().updated({("driver", "2"): "Pat Lee"})
    usual = replace(usual, district=replace(usual.district, sheet_details=names))
    with pytest.raises(InputError, match="no other bus runs"):
        cover(cover(usual, "2"), "1")


def test_a_driver_is_no_use_without_a_spare_bus():
    assert covered(two_buses((BusType("Bus", 10, count=2),)), "2", spare_drivers=1).helpers == ["1"]
    assert covered(two_buses(), "2", spare_drivers=3).helpers == ["spare-1"]


def test_a_bus_that_the_district_lacks_is_the_last_resort():
    town = district([school("A", 0, start_time=AM)], [("A", x, 0, 1) for x in (10, -10, -9)])
    usual = planned(town, RULES, {"1": [("am", "0")], "2": [("am", "1")], "extra-1": [("am", "2")]})
    assert covered(usual, "2").helpers == ["1"]
    assert covered(usual, "1", "2").helpers == ["extra-1"]


def test_one_spare_helps_with_two_buses():
    day = covered(two_buses(), "1", "2", spare_drivers=1)
    assert (day.helpers, day.late_rides) == (["spare-1"], 8)


def test_the_aide_goes_with_the_student_who_needs_one():
    day = covered(two_buses(aide=True), "2")
    assert day.lenders_of_aides == {"1": "2"}


def test_one_aide_is_never_put_on_two_buses():
    stops = [("A", 10, 0, 1), ("A", -10, 0, 1), ("A", 10, 1, 1), ("A", -10, 1, 1)]
    town = district([school("A", 0, start_time=AM)], stops)
    with_aides = (*town.stops[:2], *(replace(stop, aide=True) for stop in town.stops[2:]))
    days = {"1": [("am", "0")], "2": [("am", "1")], "3": [("am", "2", "3")]}
    assert len(covered(planned(town, RULES, days), "3").helpers) == 2
    assert len(covered(planned(replace(town, stops=with_aides), RULES, days), "3").helpers) == 1


def test_the_only_lift_bus_cannot_be_covered_without_a_spare_like_it():
    fleet = BusType("Bus", 10, numbers=("1", "8")), BusType("Lift", 10, 2, numbers=("2", "9"))
    usual = two_buses(fleet, wheelchairs=1)
    with pytest.raises(InputError, match="no other bus has a wheelchair position"):
        cover(usual, "2")
    assert covered(usual, "2", spare_drivers=1).helpers == ["9"]


@pytest.mark.parametrize("period", ["am", "pm"])
@pytest.mark.parametrize("limited", [{"0"}, {"1"}, {"0", "1"}])
def test_a_students_own_ride_limit_holds_though_a_bus_is_then_late(period, limited):
    town = district([school("A", 0, start_time=AM, end_time=PM)], [("A", 10, 0, 2), ("A", 9, 3, 2)])
    stops = tuple(
        replace(stop, max_ride_minutes=12.5 if stop.id in limited else None) for stop in town.stops
    )
    days = {"1": [(period, "0")], "2": [(period, "1")]}
    day = covered(planned(replace(town, stops=stops), RULES.replace(period=period), days), "2")
    assert max(ride.now.seconds for ride in day.rides if ride.now.stop[1] in limited) <= 12.5 * 60
    assert len(day.plan.buses[0].trips) == len(limited)


def test_two_places_of_one_name_never_share_a_trip():
    assert len(covered(two_buses(students=1, x=9), "2").plan.buses[0].trips) == 1
    assert len(covered(two_buses(students=1, x=9, name="0"), "2").plan.buses[0].trips) == 2


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [
        (["7"], {}, 'no bus "7". Its buses are 1 and 2'),
        ([], {}, "Choose the bus"),
        (["1", "2"], {}, "no other bus runs"),
        (["1"], {"weekdays": "Sunday"}, "letters of MTWRF"),
        (["1"], {"special_day": "Snow"}, 'no special day "Snow"'),
        (["1"], {"spare_drivers": -1}, "cannot be -1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(out, options, message):
    with pytest.raises(InputError, match=message):
        cover(two_buses(), out, **options)
