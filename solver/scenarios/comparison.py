"""Tables that put scenarios side by side: their results, and the settings in which they differ."""

from collections.abc import Callable, Iterator, Sequence

from solver.evaluation.display import Display
from solver.evaluation.extra_buses import extra_buses_by_type
from solver.evaluation.fleet_use import fleet_sentence
from solver.evaluation.measures import Measures, measure
from solver.evaluation.on_time_figures import plan_on_time, share_percent
from solver.evaluation.same_bus import same_bus_share, share_text
from solver.evaluation.walk_figures import walk_figures
from solver.evaluation.weekdays import school_weekdays, week_periods
from solver.model.days import EVERY_DAY, Day
from solver.model.district import PERIOD_NAMES, Period, School
from solver.model.groups import group_title, school_groups
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.units import METERS
from solver.model.wording import choice_label, counted, listed, per_period_text
from solver.scenarios.rules_in_force import described_settings, rules_in_force
from solver.scenarios.saving_basis import why_not_comparable

Row = tuple[str, list[tuple[str, str]]]
"""A label, and two texts for each scenario: its value, and its difference from the first one's."""

EARLIEST_PICKUP = "Earliest pickup"
SAME_BUS = "Same bus home"
TRIPS_ON_TIME = "Trips on time"
WORST_TRIP = "Least reliable trip on time"
HIGHER_IS_BETTER = EARLIEST_PICKUP, SAME_BUS, TRIPS_ON_TIME, WORST_TRIP


def figure_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """Build the table of the scenarios' results, with a row for each figure, such as buses or cost.

    A figure that some scenario does not have, such as the walks, is left out. A scenario that
    carries other students than the first, or on other days or at other times, gets no differences.
    """
    measured = [measure(scenario.rules, scenario.plan) for scenario in scenarios]
    rows = [
        *_cost_and_ride_rows(scenarios, measured, display),
        *_on_time_rows(scenarios),
        *_walk_rows(scenarios, display),
        *_earliest_pickup_rows(measured, display),
        *_same_bus_rows(scenarios),
        *_problem_rows(scenarios),
    ]
    for column, scenario in enumerate(scenarios[1:], start=1):
        if why_not_comparable(scenario, scenarios[0]):
            for _, cells in rows:
                cells[column] = cells[column][0], ""
    return rows


def _cost_and_ride_rows(
    scenarios: Sequence[Scenario], measured: list[Measures], display: Display
) -> list[Row]:
    """Build the rows that every plan has: buses, trips, distance, hours, costs and ride times."""

    def row(label: str, figure: Callable[[Measures], float], template: str, digits: int = 0) -> Row:
        """Build a table row of each scenario's `figure`, rounded to `digits` and formatted."""
        values = [round(figure(measures), digits) for measures in measured]
        return _number_row(label, values, template)

    def distance(measures: Measures) -> float:
        """Return a plan's total distance driven, in the unit chosen for display."""
        return display.distance(measures.miles * METERS["miles"])

    def cost_per_rider(measures: Measures) -> float:
        """Return a plan's yearly cost divided by its number of students."""
        return display.yearly(measures) / measures.students

    spans = {per_period_text(week_periods(scenario.plan)) for scenario in scenarios}
    span = f" {spans.pop()}" if len(spans) == 1 else ""
    aides_row = row("Buses with an aide", lambda measures: measures.fleet_cost.aides, "{:,.0f}")
    return [
        row("Buses", lambda measures: measures.buses, "{:,.0f}"),
        *([aides_row] if any(scenario.plan.aides for scenario in scenarios) else []),
        row(f"Trips{span}", lambda measures: measures.trips, "{:,.0f}"),
        row(choice_label(display.distance_unit) + span, distance, "{:,.0f}"),
        row(f"Driver hours{span}", lambda measures: measures.driver_hours, "{:,.1f}", 1),
        row("Yearly cost", display.yearly, "${:,.0f}", -2),
        row("Yearly cost per rider", cost_per_rider, "${:,.0f}"),
        row("Average ride", lambda measures: measures.average_ride_minutes, "{:,.1f} min", 1),
        row("Longest ride", lambda measures: measures.longest_ride_minutes, "{:,.1f} min", 1),
    ]


def _on_time_rows(scenarios: Sequence[Scenario]) -> Iterator[Row]:
    """Yield rows for the on-time share, the least reliable trip, and any trips below the target.

    Each plan is held to its own target, so those counts have no differences.
    """
    all_figures = [plan_on_time(scenario) for scenario in scenarios]
    yield _share_row(TRIPS_ON_TIME, [figures.share for figures in all_figures])
    yield _share_row(WORST_TRIP, [figures.worst_share for figures in all_figures])
    if any(figures.trips_below_target for figures in all_figures):
        targets = [scenario.rules.on_time_percent for scenario in scenarios]
        cells = [
            (f"{figures.trips_below_target:,} below {target:g}%" if target else "No target", "")
            for figures, target in zip(all_figures, targets, strict=True)
        ]
        yield "Trips that miss the on-time target", cells


def _share_row(label: str, shares: list[float]) -> Row:
    """Format each on-time share, and its difference from the first in percentage points."""
    percents = [share_percent(share) for share in shares]
    return label, [
        (f"{percent:g}%", _difference_text(percent - percents[0], "{:.1f} pt"))
        for percent in percents
    ]


def _walk_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """Build the rows about walking, if every scenario's stops were placed from a roster."""
    walks = [figures for scenario in scenarios if (figures := walk_figures(scenario.district))]
    if len(walks) < len(scenarios):
        return []
    units_per_mile = display.distance(METERS["miles"])
    distance_template = "{:.2f} mi" if display.distance_unit == "miles" else "{:.2f} km"
    averages = [round(units_per_mile * figures.average_walk_miles, 2) for figures in walks]
    longest = [round(units_per_mile * figures.longest_walk_miles, 2) for figures in walks]
    candidates: list[tuple[str, list[float], str]] = [
        ("Average walk to a stop", averages, distance_template),
        ("Longest walk to a stop", longest, distance_template),
        ("Students who walk to school", [figures.walkers for figures in walks], "{:,.0f}"),
    ]
    return [
        _number_row(label, values, template)
        for label, values, template in candidates
        if any(values)
    ]


def _earliest_pickup_rows(measured: list[Measures], display: Display) -> Iterator[Row]:
    """Yield the row for the earliest pickup, if every plan has a morning."""
    pickups = [
        measures.earliest_pickup for measures in measured if measures.earliest_pickup is not None
    ]
    if len(pickups) == len(measured):
        cells = [
            (display.time(pickup), _difference_text(pickup // 60 - pickups[0] // 60, "{:,.0f} min"))
            for pickup in pickups
        ]
        yield EARLIEST_PICKUP, cells


def _same_bus_rows(scenarios: Sequence[Scenario]) -> Iterator[Row]:
    """Yield the comparison's row for the share of students who go home on their morning bus.

    There is none unless every plan has students who ride both ways.
    """
    shares = [same_bus_share(scenario.plan) for scenario in scenarios]
    if None not in shares:
        texts = [share_text(share or 0) for share in shares]
        percents = [int(text.removesuffix("%")) for text in texts]
        differences = [_difference_text(percent - percents[0], "{:.0f} pt") for percent in percents]
        yield SAME_BUS, list(zip(texts, differences, strict=True))


def _problem_rows(scenarios: Sequence[Scenario]) -> Iterator[Row]:
    """Yield rows for the extra buses needed and the broken rules, if any scenario has some."""
    extra_buses = [sum(extra_buses_by_type(scenario.plan).values()) for scenario in scenarios]
    if any(extra_buses):
        yield _number_row("Extra buses needed", [*extra_buses], "{:,.0f}")
    if any(scenario.faults for scenario in scenarios):
        yield _number_row(
            "Broken rules", [len(scenario.faults) for scenario in scenarios], "{:,.0f}"
        )


def _number_row(label: str, values: list[float], template: str) -> Row:
    """Format each value, and its difference from the first, with a `str.format` template."""
    cells = [
        (template.format(value), _difference_text(value - values[0], template)) for value in values
    ]
    return label, cells


def _difference_text(change: float, template: str) -> str:
    """Format a change with its sign, or return an empty text if there is no change."""
    if abs(change) < 1e-9:
        return ""
    sign = "+" if change > 0 else "−"
    return sign + template.format(abs(change))


def is_gain(label: str, difference: str) -> bool:
    """Tell whether a difference between two scenarios is an improvement.

    `label` names the figure that differs, such as "Buses", as in the comparison table.
    """
    return difference.startswith("+") == (label in HIGHER_IS_BETTER)


def setting_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """Build a row for each piece of data, rule or setting that differs between the scenarios."""
    descriptions = [
        _describe_inputs(scenario, rules, display)
        for scenario, rules in zip(scenarios, rules_in_force(scenarios), strict=True)
    ]
    labels = dict.fromkeys(label for description in descriptions for label in description)
    rows = []
    for label in labels:
        cells = [(description.get(label, "–"), "") for description in descriptions]
        if len(set(cells)) > 1:
            rows.append((label, cells))
    return rows


def _describe_inputs(scenario: Scenario, rules: dict[str, str], display: Display) -> dict[str, str]:
    """Describe a scenario's data, `rules`, search settings and bells, as a text for each label."""
    district, periods = scenario.district, week_periods(scenario.plan)
    groups = [group_title(district, group) for group in school_groups(district, scenario.rules)]
    stops, students = counted(len(district.stops), "stop"), counted(district.students, "student")
    facts = {
        "Planned for": " and ".join(PERIOD_NAMES[period] for period in periods).capitalize(),
        "School days": Day(school_weekdays(scenario.plan)).title,
        "District": f"{stops}, {students}",
        "Fleet": fleet_sentence(scenario) or "One bus type",
        "Schools that share trips": "; ".join(groups) or "None",
        "Driving times from": scenario.travel_source,
        "Road notes": counted(len(district.road_notes), "note") if district.road_notes else "None",
        "Street closures": listed([closure.name for closure in district.closures], 3) or "None",
        "Last planning step": STAGE_LABELS[scenario.stages[-1].name],
    }
    facts |= rules | described_settings(scenario.search)
    for school in district.schools:
        facts[f"Bell times at {school.name}"] = _bells_text(school, periods, display)
    return facts


def _bells_text(school: School, periods: Sequence[Period], display: Display) -> str:
    """Give a school's bells, with their days if they differ."""

    def times(shown: School) -> str:
        bells = (shown.shown_bell(period) for period in periods)
        return ", ".join(display.time(bell) for bell in bells if bell is not None) or "none"

    if not any(day != EVERY_DAY for day, _ in school.week):
        return times(school)
    days = sorted((day for day, _ in school.week), key=lambda day: day.order)
    return "; ".join(f"{day.short_title}: {times(school.on(day))}" for day in days)
