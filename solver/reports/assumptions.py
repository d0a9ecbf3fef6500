"""Explain what a plan's figures assume, for readers who have never seen the settings."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from solver.evaluation.fleet_use import aides_sentence, fleet_use, has_types
from solver.evaluation.random_days import DAYS, USUAL_TRAFFIC
from solver.evaluation.ride_limits import far_stops
from solver.evaluation.walks import walk_text
from solver.model.days import EVERY_DAY
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.groups import group_title, school_groups
from solver.model.roster import WALK_FACTOR
from solver.model.rule_settings import PLANE_MPH
from solver.model.rules import Rules
from solver.model.wording import bus_allowance_sentence, counted, listed, minutes_text, riders_text
from solver.reports.board_week import week_assumptions
from solver.reports.report_data import ReportData
from solver.reports.safety_sentences import door_side_sentence, has_unsafe_walks, review_sentences
from solver.scenarios.rules_in_force import rules_in_force
from solver.scenarios.saving_text import SPLIT_NOTE, basis_sentences


class RuleDifference(NamedTuple):
    """A rule that has one value in the baseline and another in this plan, as text to print."""

    label: str
    baseline_value: str
    plan_value: str


def assumptions_by_topic(data: ReportData) -> dict[str, str]:
    """Return a paragraph of the plan's assumptions for each topic that has any, by its heading."""
    sentences_by_topic = {
        "Riders": _rider_assumptions(data),
        "The week": week_assumptions(data),
        "Walks": _walk_assumptions(data),
        "Safety": review_sentences(data),
        "Rides": _ride_assumptions(data),
        "Schedule": _schedule_assumptions(data),
        "Delays": _delay_assumptions(data),
        "Driving": _driving_assumptions(data),
        "Costs": _cost_assumptions(data),
        "Baseline": _baseline_assumptions(data),
    }
    paragraphs = {topic: " ".join(sentences) for topic, sentences in sentences_by_topic.items()}
    return {topic: paragraph for topic, paragraph in paragraphs.items() if paragraph}


def rule_differences(data: ReportData) -> list[RuleDifference]:
    """List the rules that differ between this plan and the one it is compared with, if any."""
    if data.baseline is None:
        return []
    baseline_values, plan_values = rules_in_force([data.baseline, data.scenario])
    # Both plans cover the same periods, however each one's rules asked for them.
    del plan_values[Rules.describe()["period"].label]
    return [
        RuleDifference(label, baseline_values[label], plan_value)
        for label, plan_value in plan_values.items()
        if plan_value != baseline_values.get(label, plan_value)
    ]


def _rider_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on who rides, who may ride together, and how they are seated."""
    scenario, district = data.scenario, data.district
    if district.days == (EVERY_DAY,) and district.real_schools == district.schools:
        periods = data.periods
        riders = riders_text(district.riders(periods[0]), district.riders(periods[-1]))
        stops = counted(sum(any(map(stop.riders, periods)) for stop in district.stops), "stop")
        yield f"The plan serves {riders} at {stops}, and assumes that everyone rides every day."
    else:
        yield (
            f"The plan serves {counted(data.measures.students, 'student')} at "
            f"{counted(_count_stops(data), 'stop')}, and assumes that everyone takes every ride "
            "that is planned for them."
        )

    groups = school_groups(district, scenario.rules)
    served = "one school or group of schools" if groups else "one school"
    if has_types(scenario):
        yield f"Each trip serves {served}, and every student has a seat."
    else:
        yield f"Each trip serves {served} and carries up to {scenario.rules.capacity} students."
    if len(groups) == 1:
        yield f"Students from {group_title(district, groups[0])} may ride together."
    elif groups:
        schools = sum(map(len, groups))
        yield f"Students from {schools} schools, in {len(groups)} groups, may ride together."
    if groups:
        yield "A stop that schools share counts once for each school."

    yield from _seating_assumptions(data)
    allowed_buses = scenario.search.buses
    if allowed_buses and allowed_buses >= data.measures.buses and scenario.is_searched:
        yield bus_allowance_sentence(allowed_buses)
    if district.skipped_rows:
        yield f"The plan leaves out {counted(district.skipped_rows, 'row')} of data with errors."


def _count_stops(data: ReportData) -> int:
    """Count the stops that are used on any day. A session shares its school's stops."""
    district = data.district
    trips = (trip for plan in data.scenario.plan.each_day() for _, trip in plan.trips())
    stops = {district.stop(*trip.stop_of(visit)) for trip in trips for visit in trip.visits}
    spots = {(stop.school, stop.x, stop.y) for stop in stops}
    count = 0
    for stop in stops:
        school = district.school(stop.school)
        count += not school.shuttle_to and (school.main_school, stop.x, stop.y) not in spots
    return count


def _week_schools(data: ReportData, period: Period | None = None) -> list[School]:
    """List the real schools that have riders on any day, in this period or in either."""
    served: dict[str, School] = {}
    for district in map(data.district.on, data.district.days):
        for school in district.served_in(period) if period else district.served_schools:
            served.setdefault(school.real_id, district.real_school(school.id))
    return list(served.values())


def _seating_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on any schools with an unusual number per seat, and on wheelchairs."""
    school_counts = Counter(school.riders_per_seat for school in _week_schools(data))
    seatings = [
        f"{riders_per_seat:g} to a seat at {counted(schools, 'school')}"
        for riders_per_seat, schools in school_counts.items()
        if riders_per_seat != RATED_RIDERS_PER_SEAT
    ]
    if seatings:
        yield f"Students sit {listed(seatings)}."
    if any(data.district.on(day).wheelchairs for day in data.district.days):
        loading_time = minutes_text(data.scenario.rules.wheelchair_seconds / 60)
        yield f"Each wheelchair has its own position, and takes {loading_time} to load or unload."


def _walk_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on how far students may walk, if the stops were placed from a roster."""
    district, rules, roster = data.district, data.scenario.rules, data.district.roster
    if not (roster and roster.places_stops):
        return
    limits_miles = {
        rules.walk_limit_miles(district.school(student.school), student)
        for student in roster.students
    }
    # A limit of 0 is a home stop. It is given here only if nobody has another limit.
    limits_miles = (limits_miles - {0}) or {0}
    yield f"The limit on a walk to a stop is {_walk_range_text(data, limits_miles)}."
    if home_stops := sum(student.needs_home_stop for student in roster.students):
        yield f"A stop at home is required for {counted(home_stops, 'student')}."
    zones_miles = {
        rules.walk_zone_miles_for(district.school(student.school), student)
        for student in roster.students
    }
    if zones_miles := zones_miles - {0}:
        zones = _walk_range_text(data, zones_miles)
        walk = "is safe by the street map and" if district.streets else "is estimated to be"
        yield f"Students whose walk to school {walk} within {zones} do not get a bus."
    if district.streets:
        yield (
            "By the street map, walks follow busy roads only on sidewalks. They cross main roads "
            "only at signals or guards, and collectors also at all-way stops and marked crossings."
        )
        if has_unsafe_walks(data):
            yield "Some walks fall short of these rules. Each is a broken rule or a safety item."
    else:
        yield (
            f"With no street map, walks are estimated as {WALK_FACTOR:g} times the straight-line "
            "distance. They were not checked for safety, and may cross a busy road or water."
        )


def _walk_range_text(data: ReportData, miles: set[float]) -> str:
    """Format the shortest and longest of these walking distances, as in "0.50 mi to 1.00 mi".

    If they are equal, only one is given. `data` supplies the unit to show.
    """
    ends = sorted({min(miles), max(miles)})
    return " to ".join(walk_text(end, data.display) for end in ends)


def _ride_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on the longest ride allowed, its exceptions, and the time at each stop."""
    district, rules = data.district, data.scenario.rules
    limits_minutes = [rules.ride_limit_seconds(school) / 60 for school in _week_schools(data)]
    shortest, longest = min(limits_minutes), max(limits_minutes)
    if shortest == longest:
        yield f"Rides are limited to {minutes_text(longest)}."
    else:
        yield f"The ride limit is {shortest:g} to {longest:g} minutes, depending on the school."
    if stops_with_limit := sum(1 for stop in district.stops if stop.max_ride_minutes):
        yield f"A different limit applies at {counted(stops_with_limit, 'stop')}."
    if far_count := len(far_stops(district, rules, data.travel)):
        stops_are = counted(far_count, "stop is", "stops are")
        yield f"{stops_are} too far from school to meet the limit, even by a direct trip."
        if rules.far_stop_minutes:
            allowance = minutes_text(rules.far_stop_minutes)
            yield f"Rides from there may take {allowance} longer than a direct trip."
    if data.scenario.search.ride_weight and data.scenario.is_searched:
        yield "Buses drive farther where that makes rides shorter."
    yield (
        f"Each stop takes {_seconds_text(rules.stop_seconds)}, plus "
        f"{_seconds_text(rules.stop_seconds_per_student)} per student."
    )


def _seconds_text(seconds: float) -> str:
    """Write a setting in seconds, which may have a fraction, as "1 second" or "2.6 seconds"."""
    return "1 second" if seconds == 1 else f"{seconds:g} seconds"


def _schedule_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on when buses are at the schools, and on the layover between trips."""
    scenario, rules = data.scenario, data.scenario.rules
    for period in data.periods:
        yield _school_times_sentence(data, period)
    if "pm" in data.periods:
        yield from _loading_assumptions(data)
    if scenario.plan.has_shared_trips and rules.shared_wait_minutes:
        yield (
            f"A bus that schools share may be up to {minutes_text(rules.shared_wait_minutes)} "
            "earlier than that in the morning, or later in the afternoon."
        )
    if rules.spare_minutes:
        layover = minutes_text(rules.spare_minutes)
        yield f"Each bus has a layover of at least {layover} between trips."
        if scenario.layover_cost_sentence:
            yield scenario.layover_cost_sentence


def _loading_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on how long afternoon buses stay at school after the bell."""
    usual_minutes, schools = data.scenario.rules.loading_minutes, _week_schools(data, "pm")
    own_minutes = [
        school.loading_minutes for school in schools if school.loading_minutes is not None
    ]
    if len(own_minutes) < len(schools):
        if usual_minutes:
            yield f"They leave no sooner than {minutes_text(usual_minutes)} after the bell."
        else:
            yield "They leave as soon as they are loaded."
        if usual_minutes == Rules().loading_minutes:
            yield "That loading time is an assumption, and was not measured."
    if own_minutes:
        shortest, longest = min(own_minutes), max(own_minutes)
        span = ("" if shortest == longest else f"{shortest:g} to ") + minutes_text(longest)
        subject = counted(len(own_minutes), "school has its", "schools have their")
        yield f"{subject} own loading time, of {span}."


def _delay_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on the on-time target, and on the simulated days that test it."""
    if target := data.scenario.rules.on_time_percent:
        yield f"The target is for every trip to be on time on {target:g}% of days."
    else:
        yield "There is no on-time target."
    yield "Printed times are expected times, so a bus will often run a little behind them."
    yield (
        f"Each bus is tested on {DAYS:,} simulated days. These assume that traffic typically "
        f"varies by {USUAL_TRAFFIC.day_percent:g}% from day to day, each drive by another "
        f"{USUAL_TRAFFIC.drive_percent:g}%, and the time at each stop by "
        f"{USUAL_TRAFFIC.stop_percent:g}%."
    )
    if "am" in data.periods:
        yield "A morning bus never leaves a stop early."


def _school_times_sentence(data: ReportData, period: Period) -> str:
    """Say when buses arrive at school in the morning, or start loading in the afternoon."""
    buses = f"{PERIOD_NAMES[period].capitalize()} buses"
    schools = _week_schools(data, period)
    exceptions = sum(school.own_window(period) is not None for school in schools)
    if exceptions == len(schools):
        return f"{buses} follow the times that each school sets."
    usual_times = _usual_times_phrase(data.scenario.rules, period)
    if exceptions:
        return f"{buses} {usual_times}, except at {counted(exceptions, 'school')} with other times."
    return f"{buses} {usual_times}."


def _usual_times_phrase(rules: Rules, period: Period) -> str:
    """Return the rule for times at school, such as "arrive 5 to 15 minutes before the bell"."""
    if period == "pm":
        if rules.afternoon_wait_minutes:
            return f"start loading within {minutes_text(rules.afternoon_wait_minutes)} of the bell"
        return "start loading at the bell"
    earliest, latest = rules.earliest_arrival_minutes, rules.latest_arrival_minutes
    if rules.fixed_arrival or earliest == latest:
        return f"arrive {minutes_text(earliest)} before the bell"
    return f"arrive {latest:g} to {earliest:g} minutes before the bell"


def _driving_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on where the driving times come from, and whether they include the yard."""
    rules, source = data.scenario.rules, data.scenario.travel_source
    if source == "streets":
        yield from _street_assumptions(data)
    elif source == "estimate":
        yield (
            f"Driving times are estimated without a street map, at "
            f"{rules.estimate_mph:g} mph over {rules.detour_factor:g} times the "
            "straight-line distance."
        )
        if rules.is_estimate_faster_when_longer:
            yield "That speed is for a one-mile drive. Longer drives are taken to be faster."
    else:
        path = "along a grid" if rules.distance == "manhattan" else "in straight lines"
        yield f"Buses are assumed to drive {path} at {rules.speed_mph or PLANE_MPH:g} mph."
    included = "included" if rules.yards(data.district) else "not included"
    yield f"Driving to and from the bus yard is {included}."


def _street_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on speeds, traffic and safety rules, for a plan made on a street map."""
    rules = data.scenario.rules
    yield (
        f"Driving times come from the street map, at up to {rules.top_speed_mph:g} mph, "
        f"{_traffic_phrase(data)}."
    )
    if rules.road_delays:
        yield (
            "They include braking and pulling away, stop signs, signals, junctions, railroad "
            "crossings, turning around, and slow driving on gravel."
        )
    else:
        yield "They are close to a car's on empty roads, so a bus will usually take longer."
    yield "Buses turn around mid-street only if the road ahead is closed."
    yield door_side_sentence(data)
    if rules.avoid_motorways or rules.avoid_motorways_with_students:
        yield "No student rides on a freeway."
    if closures := data.district.closures:
        yield f"{counted(len(closures), 'street or area is', 'streets or areas are')} closed."
    if data.district.road_notes:
        yield "The street map includes the district's own corrections."


def _traffic_phrase(data: ReportData) -> str:
    """Return the end of a sentence on driving times, which says how they allow for traffic."""
    rules, periods = data.scenario.rules, data.periods
    factors = {period: rules.traffic_factor_for(period) for period in periods}
    if len(set(factors.values())) == 1:
        multipliers = f"{factors[periods[0]]:g}"
    else:
        multipliers = listed(
            [f"{factor:g} in the {PERIOD_NAMES[period]}" for period, factor in factors.items()]
        )
    if multipliers == "1":
        return "with no allowance for traffic"
    return f"and are multiplied by {multipliers} to allow for traffic"


def _cost_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on the prices used, with a caution if only half of the day is planned."""
    display, periods = data.display, data.periods
    costs = {use.yearly_cost for use in fleet_use(data.scenario, display.cost_per_bus)}
    if len(costs) == 1:
        yield f"Each bus and its driver cost ${min(costs):,.0f} per year."
    else:
        yield (
            f"Each bus and its driver cost ${min(costs):,.0f} to ${max(costs):,.0f} per year, "
            "depending on the type of bus."
        )
    if aides := aides_sentence(data.scenario):
        yield aides
    yield (
        f"Driving adds ${display.cost_per_mile:,.2f} per mile, over "
        f"{counted(display.school_days, 'school day')}."
    )
    if len(periods) == 1:
        yield (
            f"Only the {PERIOD_NAMES[periods[0]]} is planned. The other half of the day adds "
            "miles, and may need more buses."
        )


def _baseline_assumptions(data: ReportData) -> Iterator[str]:
    """Yield sentences on the plan used for comparison: how its rules differ, and any it breaks."""
    differences = [
        f"{rule.label[0].lower()}{rule.label[1:]} "
        f"({rule.baseline_value}, versus {rule.plan_value} in this plan)"
        for rule in rule_differences(data)
    ]
    if differences:
        yield f"The baseline uses different rules: {listed(differences, 3)}."
    if data.baseline and data.given_baseline:
        yield from basis_sentences(data.scenario, data.given_baseline)
    if data.saving and data.saving.changes and data.saving.parts:
        yield SPLIT_NOTE
    if data.baseline and data.baseline.faults:
        times = counted(len(data.baseline.faults), "time")
        if data.given_baseline and data.given_baseline.faults == data.baseline.faults:
            yield f"The baseline breaks its own rules {times}."
        else:
            yield f"With this plan's times, the baseline would break its own rules {times}."
