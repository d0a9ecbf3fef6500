"""List the changes that lead from a baseline's rules and data to a plan's, one at a time."""

from dataclasses import replace
from typing import Any, NamedTuple

from solver.model.days import EVERY_DAY
from solver.model.district import District
from solver.model.rules import WALK_RULES, Rules
from solver.model.scenario import Scenario
from solver.scenarios.saving_basis import (
    BOARDING,
    DRIVING,
    PRICES,
    TRAFFIC,
    with_map_of,
    with_values_of,
)
from solver.scenarios.school_rules import unused_rules


class Topic(NamedTuple):
    """Settings that change together, and so get one part of a saving."""

    label: str
    rules: tuple[str, ...] = ()
    school_fields: tuple[str, ...] = ()
    district_fields: tuple[str, ...] = ()


DRIVING_TIMES = Topic("Driving times", (*DRIVING, "plane_unit"))
BELLS = Topic("Bell times", (), ("start_time", "end_time", "am_window", "pm_window", "week"))
TOPICS = (
    DRIVING_TIMES,
    Topic("Traffic", TRAFFIC),
    Topic("Boarding times", BOARDING),
    Topic("Layover", ("spare_minutes",)),
    Topic("On-time target", ("on_time_percent",)),
    Topic("Ride limit", ("max_ride_minutes", "far_stop_minutes"), ("max_ride_minutes",)),
    Topic(
        "Arrival times",
        ("earliest_arrival_minutes", "latest_arrival_minutes", "fixed_arrival"),
    ),
    Topic("Afternoon loading", ("afternoon_wait_minutes", "loading_minutes"), ("loading_minutes",)),
    Topic("Seats and fleet", ("capacity",), ("riders_per_seat",), ("fleet",)),
    Topic("Bus yards", ("yard",), (), ("yard", "yards")),
    Topic("Shared trips", ("share_trips", "shared_wait_minutes"), ("group",)),
    BELLS,
    Topic("Curb-side stops", ("curb_side",)),
)
"""The order in which changes are made. Any other rule follows by itself, and then the walks."""
WALKS = Topic("Walks", WALK_RULES, ("walk_zone_miles", "max_walk_miles"))
STOPS = "Stops"
_UNPLANNED_STOP_FIELDS: dict[str, Any] = {"id": "", "name": "", "is_set_by_hand": False}


class Step(NamedTuple):
    """The data and rules after one more change, which `label` names."""

    label: str
    district: District
    rules: Rules


def steps_between(baseline: Scenario, scenario: Scenario, start: Rules) -> list[Step]:
    """List the baseline's data under the rules `start`, and then the result of each change.

    The last step has the data and rules of `scenario`. Prices are no change, since every plan is
    priced alike. Nor is a rule that binds nothing.
    """
    unused = unused_rules(baseline.district)
    start = with_values_of(start, scenario.rules, ("period", *PRICES, *unused))
    steps = [Step("", baseline.district, start)]
    for topic in _topics():
        step = _changed(steps[-1], topic, scenario)
        if step[1:] != steps[-1][1:]:
            steps.append(step)
    # Other stops come with other walks, curb sides or maps. Otherwise they are a change themselves.
    moves_stops = _places_stops_alike(baseline.district, scenario.district) and any(
        step.label in (WALKS.label, DRIVING_TIMES.label, "Curb-side stops") for step in steps
    )
    if not moves_stops and _stops(baseline.district) != _stops(scenario.district):
        steps.append(Step(STOPS, scenario.district, scenario.rules))
    elif len(steps) > 1:
        steps[-1] = Step(steps[-1].label, scenario.district, scenario.rules)
    return steps


def _places_stops_alike(district: District, other: District) -> bool:
    """Tell whether both districts' stops were placed for rosters, from the same approved ones."""
    old, new = district.roster, other.roster
    if old is None or new is None:
        return False
    return (old.places_stops, old.approved) == (new.places_stops, new.approved)


def _topics() -> list[Topic]:
    """List a topic for every rule, so that none can change unseen."""
    covered = {name for topic in (*TOPICS, WALKS) for name in topic.rules}
    settings = Rules.describe().items()
    others = [Topic(setting.label, (name,)) for name, setting in settings if name not in covered]
    return [*TOPICS, *others, WALKS]


def _changed(step: Step, topic: Topic, scenario: Scenario) -> Step:
    """Return a step with one topic's settings as `scenario` has them."""
    district, target = step.district, scenario.district
    schools = tuple(
        replace(
            school,
            **{name: getattr(target.school(school.id), name) for name in topic.school_fields},
        )
        if school.id in target.school_places
        else school
        for school in district.schools
    )
    fields = {name: getattr(target, name) for name in topic.district_fields}
    if "fleet" in fields and _unpriced_fleet(district) == _unpriced_fleet(target):
        del fields["fleet"]
    if schools != district.schools or fields:
        district = replace(district, schools=schools, **fields)
        if topic is BELLS and not district.is_one_day:
            district = district.on(district.days[0])
    if topic is DRIVING_TIMES:
        district = with_map_of(district, target)
    return Step(topic.label, district, with_values_of(step.rules, scenario.rules, topic.rules))


def _unpriced_fleet(district: District) -> list[object]:
    return [
        (kind.name, kind.seats, kind.wheelchairs, kind.count, kind.yard) for kind in district.fleet
    ]


def _stops(district: District) -> set[object]:
    """Collect where the buses must call and what they must do there, whatever it is named."""
    district = district.on(EVERY_DAY)
    stops = {replace(stop, **_UNPLANNED_STOP_FIELDS) for stop in district.stops}
    return {*stops, *((school.id, school.x, school.y) for school in district.served_schools)}
