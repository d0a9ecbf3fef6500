"""What the figures rest on, for readers who have never seen the settings."""

from collections import Counter
from collections.abc import Iterator

from solver.evaluation.fleet_use import fleet_use, has_types
from solver.evaluation.ride_limits import far_stops
from solver.evaluation.walks import walk_text
from solver.model.district import PERIOD_NAMES
from solver.model.fleet import RATED_RIDERS_PER_SEAT
from solver.model.groups import group_title, groups_by_school, school_groups
from solver.model.roster import WALK_FACTOR
from solver.model.rules import ESTIMATE_MPH, PLANE_MPH
from solver.model.wording import counted, listed, no_fewer_sought, riders_text
from solver.reports.report_data import ReportData
from solver.scenarios.comparison import described_settings


def assumptions(data: ReportData) -> dict[str, str]:
    """Sentences by topic."""
    topics = {
        "Riders": _riders,
        "Walks": _walks,
        "Rides": _rides,
        "At school": _at_school,
        "Driving": _driving,
        "Money": _money,
        "Baseline": _baseline,
    }
    return {topic: text for topic, told in topics.items() if (text := " ".join(told(data)))}


def differences(data: ReportData) -> list[tuple[str, str, str]]:
    """Each rule that is not the baseline's: its name, their value and ours."""
    if data.baseline is None:
        return []
    theirs, ours = (
        described_settings(own.rules.replace(period="auto"))
        for own in (data.baseline, data.scenario)
    )
    return [(name, theirs[name], ours[name]) for name in ours if ours[name] != theirs[name]]


def _riders(data: ReportData) -> Iterator[str]:
    district, periods = data.district, data.scenario.plan.periods
    riders = riders_text(district.riders(periods[0]), district.riders(periods[-1]))
    most = f"at most {data.scenario.rules.capacity} students"
    groups = school_groups(district, data.scenario.rules)
    shared = groups_by_school(district, data.scenario.rules)
    stops = {
        (own.x, own.y, shared[own.school], own.id * (len(shared[own.school]) == 1))
        for own in district.stops
    }
    yield (
        f"{riders} at {counted(len(stops), 'stop')}, all riding every day. A trip serves "
        f"one school{' or group' * bool(groups)}, with "
        f"{'a seat for each student' if has_types(data.scenario) else most}."
    )
    if len(groups) == 1:
        yield f"Students of {group_title(district, groups[0])} may ride together."
    elif groups:
        schools = sum(map(len, groups))
        yield f"Students of {schools} schools, in {len(groups)} groups, may ride together."
    benches = Counter(school.riders_per_seat for school in district.served_schools)
    del benches[RATED_RIDERS_PER_SEAT]
    if told := [f"{own:g} to a seat at {counted(n, 'school')}" for own, n in benches.items()]:
        yield f"They sit {listed(told)}."
    if district.wheelchairs:
        minutes = data.scenario.rules.wheelchair_seconds / 60
        yield f"A wheelchair takes a place of its own, and {minutes:g} minutes at each end."
    allowed = data.scenario.search.buses
    if allowed and allowed >= data.measures.buses and data.scenario.is_searched:
        yield no_fewer_sought(allowed)
    if district.skipped_rows:
        yield f"The plan leaves out {counted(district.skipped_rows, 'faulty row')} of the data."


def _walks(data: ReportData) -> Iterator[str]:
    district, rules, roster = data.district, data.scenario.rules, data.district.roster
    if not (roster and roster.places_stops):
        return

    def span(miles: set[float]) -> str:
        return " to ".join(walk_text(own, data.display) for own in sorted({min(miles), max(miles)}))

    limits = {rules.walk_limit_miles(district.school(own.school), own) for own in roster.students}
    yield f"The limit on a walk to a stop is {span(limits - {0} or {0})}."
    if at_home := sum(own.is_met_at_home for own in roster.students):
        yield f"{counted(at_home, 'student')} must be met at home."
    if zones := {rules.zone_miles(own) for own in district.schools} - {0}:
        yield f"Those who can walk safely to school within {span(zones)} have no bus."
    yield (
        "Walks follow streets and paths, and cross a main road only at signals."
        if district.streets
        else f"Walks are estimates: {WALK_FACTOR:g} times the straight line."
    )


def _rides(data: ReportData) -> Iterator[str]:
    district, rules = data.district, data.scenario.rules
    limits = [rules.ride_limit_seconds(school) / 60 for school in district.served_schools]
    least, most = min(limits), max(limits)
    limit = f"{most:g} minutes" if least == most else f"{least:g} to {most:g} minutes, by school"
    yield f"The limit on a ride is {limit}."
    if own := sum(bool(stop.max_ride_minutes) for stop in district.stops):
        yield f"Another limit is set for {counted(own, 'stop')}."
    if data.scenario.search.ride_weight and data.scenario.is_searched:
        yield "Buses drive farther where that makes rides shorter."
    if far := len(far_stops(district, rules, data.travel)):
        yield f"{counted(far, 'stop is', 'stops are')} too far for that, even by a direct trip."
        if rules.far_stop_minutes:
            extra = rules.far_stop_minutes
            yield f"Such a ride may be {extra:g} minutes longer than the direct one."
    yield (
        f"A stop takes {rules.stop_seconds:g} seconds, and {rules.stop_seconds_per_student:g} more "
        "for each student."
    )


def _at_school(data: ReportData) -> Iterator[str]:
    rules = data.scenario.rules
    early, late = rules.earliest_arrival_minutes, rules.latest_arrival_minutes
    span = f"{early:g}" if rules.fixed_arrival or early == late else f"{late:g} to {early:g}"
    wait = rules.afternoon_wait_minutes
    usual = {
        "am": f"arrive {span} minutes before the bell",
        "pm": "start loading "
        + (f"within {wait:g} minutes of the bell" if wait else "at the bell"),
    }
    for period in data.scenario.plan.periods:
        schools = data.district.served_in(period)
        own = sum(school.own_window(period) is not None for school in schools)
        told = "keep to the times that each school sets" if own == len(schools) else usual[period]
        but = f", except at {counted(own, 'school')} with other times" * (0 < own < len(schools))
        yield f"{PERIOD_NAMES[period].capitalize()} buses {told}{but}."
    if data.scenario.plan.has_shared_trips and rules.shared_wait_minutes:
        yield (
            f"A shared trip may be up to {rules.shared_wait_minutes:g} minutes earlier than that "
            "at a school in the morning, or later in the afternoon."
        )
    if rules.spare_minutes:
        yield f"A bus has at least {rules.spare_minutes:g} minutes to spare between trips."
        yield from filter(None, [data.scenario.price_of_spare])
    else:
        yield "No time is set aside for delays."


def _driving(data: ReportData) -> Iterator[str]:
    rules, source = data.scenario.rules, data.scenario.travel_source
    if source == "streets":
        yield from _on_streets(data)
    elif source == "estimate":
        yield (
            f"Times are estimates, not from streets: {rules.detour_factor:g} times the straight "
            f"line, at {rules.speed_mph or ESTIMATE_MPH:g} mph."
        )
    else:
        way = "along a grid" if rules.distance == "manhattan" else "in straight lines"
        yield f"Buses drive {way} at {rules.speed_mph or PLANE_MPH:g} mph."
    counts = "is" if rules.yards(data.district) else "is not"
    yield f"Driving to and from the yard {counts} counted."


def _on_streets(data: ReportData) -> Iterator[str]:
    rules, periods = data.scenario.rules, data.scenario.plan.periods
    factors = {period: rules.traffic_factor_for(period) for period in periods}
    told = [f"{factor:g} in the {PERIOD_NAMES[period]}" for period, factor in factors.items()]
    if len(set(factors.values())) == 1:
        told = [f"{factors[periods[0]]:g}"]
    traffic = "without traffic" if told == ["1"] else f"multiplied for traffic by {listed(told)}"
    yield f"Times are from the street map, at up to {rules.top_speed_mph:g} mph, {traffic}."
    if rules.curb_side:
        yield "No student crosses the street, unless it is one-way."
    else:
        yield "No bus turns round in mid-street, and on main roads it stops on the students' side."
    if rules.avoid_motorways or rules.avoid_motorways_with_students:
        yield "No student rides on a motorway."
    if closures := data.district.closures:
        yield f"{counted(len(closures), 'street or area is', 'streets or areas are')} closed."


def _money(data: ReportData) -> Iterator[str]:
    display, periods = data.display, data.scenario.plan.periods
    costs = {own.yearly_cost for own in fleet_use(data.scenario, display.cost_per_bus)}
    cost = f"${min(costs):,.0f}" + f" to ${max(costs):,.0f}" * (len(costs) > 1)
    yield (
        f"A bus and its driver cost {cost} a year{', by type' * (len(costs) > 1)}, and a mile "
        f"${display.cost_per_mile:,.2f}, on {display.school_days} school days."
    )
    if len(periods) == 1:
        yield (
            f"Only the {PERIOD_NAMES[periods[0]]} is planned. The other half of the day adds "
            "miles, and may need more buses."
        )


def _baseline(data: ReportData) -> Iterator[str]:
    if told := [f"{name.lower()} ({old}, here {new})" for name, old, new in differences(data)]:
        yield f"Its rules differ in {listed(told, 3)}."
    if data.baseline and data.baseline.faults:
        yield f"It breaks its own rules in {counted(len(data.baseline.faults), 'place')}."
