"""What a board should know before it counts on a plan."""

from collections import Counter
from statistics import fmean

from solver.evaluation.changes import SAME_TIME_SECONDS, changed_stops
from solver.evaluation.delays import Traffic, simulate_delays
from solver.evaluation.measures import fleet_cost, measure
from solver.evaluation.reliability import DAYS, reliability
from solver.evaluation.walk_figures import walk_figures
from solver.evaluation.walks import walk_text
from solver.model.wording import counted, listed
from solver.reports.bell_changes import bell_changes
from solver.reports.report_data import ReportData
from solver.students.changes import changed_journeys

LONGER_MINUTES, LONGER_MILES = 0.5, 0.01


def conditions(data: ReportData) -> str:
    """What a saving depends on: bells that move, longer walks and longer rides."""
    baseline, told = data.baseline, []
    if bells := bell_changes(data):
        told.append(f"moving the bells of {counted(len(bells), 'school')}")
    if baseline is None:
        return f"This plan depends on {listed(told)}." * bool(told)
    ours, theirs = data.measures, measure(baseline.rules, baseline.plan)
    if walks := walk_figures(data.district):
        old = walk_figures(baseline.district)
        if (
            farther := walks.average_walk_miles - (old.average_walk_miles if old else 0)
        ) >= LONGER_MILES:
            far, most = (
                walk_text(own, data.display) for own in (farther, walks.longest_walk_miles)
            )
            told.append(
                f"walks {far} longer on average, of up to {most}"
                if old
                else f"walks to stops of {far} on average"
            )
        if (walkers := walks.walkers - (old.walkers if old else 0)) > 0:
            told.append(f"{walkers:,} {'more ' * bool(old)}walking to school")
    if (longer := ours.average_ride_minutes - theirs.average_ride_minutes) >= LONGER_MINUTES:
        told.append(f"rides {longer:.1f} minutes longer on average")
    elif (longer := ours.longest_ride_minutes - theirs.longest_ride_minutes) >= 2 * LONGER_MINUTES:
        told.append(f"a longest ride {longer:.0f} minutes longer")
    if data.display.yearly(ours) >= data.display.yearly(theirs):
        return f"This plan also means {listed(told)}." * bool(told)
    return (
        f"The saving may depend on {listed(told)}."
        if told
        else "It needs no new bell, longer walk or longer ride."
    )


def reliability_sentences(data: ReportData) -> list[str]:
    scenario = data.scenario
    own = reliability(scenario, data.travel)
    share = f"{own.late:.0%}" if own.late >= 0.005 else "under 1%"
    grace = Traffic().grace_minutes
    late = f"In simulated traffic, {share} of trips are over {grace:g} minutes late at school."
    if baseline := data.baseline:
        risks = (
            r for p in baseline.plan.periods for r in simulate_delays(baseline, p, Traffic(), DAYS)
        )
        late += f" In the baseline, {fmean(risk.late for risk in risks):.0%} are."
    if not own.spare_minutes:
        return [late, "Hardly any is held up by the trip before, so spare time would not help."]
    a_bus = (
        fleet_cost(scenario.rules, scenario.plan).total(data.display.cost_per_bus)
        / scenario.plan.fleet
    )
    cost = (
        f"With these same trips that takes {counted(own.more_buses, 'more bus', 'more buses')}, "
        f"about ${round(a_bus * own.more_buses, -3):,.0f} a year. Planning afresh may take fewer."
        if own.more_buses
        else "That takes no more buses."
    )
    cure = (
        f"Of this plan's late trips, {own.inherited / own.late:.0%} are held up by the trip "
        f"before, and {counted(own.spare_minutes, 'minute')} of spare time between trips would "
        "cure nearly all of them."
    )
    return [late, cure, cost]


def changes_sentence(data: ReportData) -> str:
    """How many students' bus or time is not as in the baseline; empty if that cannot be told."""
    baseline, minutes = data.baseline, SAME_TIME_SECONDS // 60
    if baseline is None:
        return ""
    if baseline.district.roster and data.district.roster:
        students = len(changed_journeys(data.scenario, baseline))
    elif baseline.district.stop_places.keys().isdisjoint(data.district.stop_places):
        return "Its stops are not the baseline's, so every student's stop is new."
    else:
        riders = {period: Counter[tuple[str, str]]() for period in ("am", "pm")}
        for own in changed_stops(baseline.plan, data.scenario.plan):
            riders[own.period][own.school, own.stop] += own.students
        students = (riders["am"] | riders["pm"]).total()
    return (
        f"Against the baseline, {counted(students, 'student has', 'students have')} another stop "
        f"or bus, or a time that is over {minutes} minutes different."
    )
