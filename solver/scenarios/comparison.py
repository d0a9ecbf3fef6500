"""Scenarios side by side: what was different, and what came of it."""

from collections.abc import Callable, Sequence
from typing import Any

from solver.evaluation.display import Display
from solver.evaluation.fleet_use import fleet_sentence
from solver.evaluation.lacking import lacking_buses
from solver.evaluation.measures import Measures, measure
from solver.evaluation.same_bus import same_bus_share, share_text
from solver.evaluation.walk_figures import walk_figures
from solver.model.groups import group_title, school_groups
from solver.model.scenario import Scenario
from solver.model.search import STAGE_LABELS
from solver.model.settings import Settings
from solver.model.units import METERS
from solver.model.wording import counted, listed, span_of

Row = tuple[str, list[tuple[str, str]]]
"""A label, and for each scenario a value and its difference from the first."""


def figure_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """The scenarios' buses, costs and rides, a row a figure."""
    measured = [measure(scenario.rules, scenario.plan) for scenario in scenarios]

    def row(label: str, value: Callable[[Measures], float], form: str, digits: int = 0) -> Row:
        values = [round(value(own), digits) for own in measured]
        return label, [(form.format(own), _difference(own - values[0], form)) for own in values]

    spans = {span_of(scenario.plan.periods) for scenario in scenarios}
    span = f" {spans.pop()}" if len(spans) == 1 else ""
    rows = [
        row("Buses", lambda m: m.buses, "{:,.0f}"),
        row(f"Trips{span}", lambda m: m.trips, "{:,.0f}"),
        row(
            display.distance_unit.capitalize() + span,
            lambda m: display.distance(m.miles * METERS["miles"]),
            "{:,.0f}",
        ),
        row(f"Driver hours{span}", lambda m: m.driver_hours, "{:,.1f}", 1),
        row("Yearly cost", display.yearly, "${:,.0f}", -2),
        row("Cost a rider a year", lambda m: display.yearly(m) / m.students, "${:,.0f}"),
        row("Average ride", lambda m: m.average_ride_minutes, "{:,.1f} min", 1),
        row("Longest ride", lambda m: m.longest_ride_minutes, "{:,.1f} min", 1),
    ]
    rows += _walk_rows(scenarios, display)
    pickups = [own.earliest_pickup for own in measured if own.earliest_pickup is not None]
    if len(pickups) == len(measured):
        rows.append(
            (
                "Earliest pickup",
                [
                    (display.time(at), _difference(at // 60 - pickups[0] // 60, "{:,.0f} min"))
                    for at in pickups
                ],
            )
        )
    shares = [same_bus_share(scenario.plan) for scenario in scenarios]
    if None not in shares:
        texts = [share_text(own or 0) for own in shares]
        gains = (_difference(int(own[:-1]) - int(texts[0][:-1]), "{:.0f} pt") for own in texts)
        rows.append(("Home on the same bus", list(zip(texts, gains, strict=True))))
    lacking = [sum(lacking_buses(scenario.plan).values()) for scenario in scenarios]
    if any(lacking):
        rows.append(("Buses lacking", [(f"{own:,}", "") for own in lacking]))
    if any(scenario.faults for scenario in scenarios):
        rows.append(("Broken rules", [(f"{len(scenario.faults):,}", "") for scenario in scenarios]))
    return rows


def _walk_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """None unless the stops of all were placed from a roster."""
    walks = [own for scenario in scenarios if (own := walk_figures(scenario.district))]
    if len(walks) < len(scenarios):
        return []
    unit = "mi" if display.distance_unit == "miles" else "km"
    a_mile, far = display.distance(METERS["miles"]), f"{{:.2f}} {unit}"
    figures: list[tuple[str, list[float], str]] = [
        (
            "Average walk to a stop",
            [round(a_mile * own.average_walk_miles, 2) for own in walks],
            far,
        ),
        (
            "Longest walk to a stop",
            [round(a_mile * own.longest_walk_miles, 2) for own in walks],
            far,
        ),
        ("Walk to school", [own.walkers for own in walks], "{:,.0f}"),
    ]
    return [
        (label, [(form.format(own), _difference(own - values[0], form)) for own in values])
        for label, values, form in figures
        if any(values)
    ]


def is_gain(label: str, difference: str) -> bool:
    """Whether a difference in a row of `figure_rows` is for the better."""
    return difference.startswith("+") == (label in ("Earliest pickup", "Home on the same bus"))


def _difference(change: float, form: str) -> str:
    return "" if abs(change) < 1e-9 else "−+"[change > 0] + form.format(abs(change))


def setting_rows(scenarios: Sequence[Scenario], display: Display) -> list[Row]:
    """The data, rules and settings that differ between the scenarios, a row each."""
    described = [_described(scenario, display) for scenario in scenarios]
    labels = dict.fromkeys(label for own in described for label in own)
    rows = [(label, [(own.get(label, "–"), "") for own in described]) for label in labels]
    return [row for row in rows if len(set(row[1])) > 1]


def _described(scenario: Scenario, display: Display) -> dict[str, str]:
    district = scenario.district
    facts = {
        "Periods planned": " and ".join(scenario.plan.periods),
        "District": (
            f"{counted(len(district.stops), 'stop')}, {counted(district.students, 'student')}"
        ),
        "Fleet": fleet_sentence(scenario) or "One type",
        "Schools that share trips": "; ".join(
            group_title(district, own) for own in school_groups(district, scenario.rules)
        )
        or "None",
        "Times from": scenario.travel_source,
        "Closed": listed([closure.name for closure in district.closures], 3) or "Nothing",
        "Made by": STAGE_LABELS[scenario.stages[-1].name],
    }
    facts |= described_settings(scenario.rules) | described_settings(scenario.search)
    for school in district.schools:
        bells = (school.shown_bell(period) for period in scenario.plan.periods)
        facts[f"Bells of {school.name}"] = ", ".join(
            display.time(bell) for bell in bells if bell is not None
        )
    return facts


def described_settings(settings: Settings) -> dict[str, str]:
    """Each setting's value with its unit, by its label."""
    return {
        about.label: f"{_shown(getattr(settings, name))} {about.unit}".strip()
        for name, about in settings.describe().items()
    }


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return " : ".join(map(_shown, value))
    if value is None or isinstance(value, bool):
        return {None: "–", True: "Yes", False: "No"}[value]
    return value if isinstance(value, str) else f"{value:.10g}"
