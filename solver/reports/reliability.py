"""Tell a school board how often a plan will run on time, and which trips will not."""

from collections import Counter
from collections.abc import Iterator

from solver.evaluation.delays import share_text
from solver.evaluation.on_time_check import ON_TIME, possible_excuse
from solver.evaluation.on_time_figures import (
    TripShare,
    is_below_target,
    on_time_sentences,
    trip_shares,
)
from solver.evaluation.random_days import USUAL_TRAFFIC
from solver.model.district import PERIOD_NAMES
from solver.model.scenario import Scenario
from solver.model.wording import counted, listed, minutes_text
from solver.reports.day_names import part_of_day
from solver.reports.report_data import ReportData

MOST_TRIPS_NAMED = 3


def reliability_sentences(data: ReportData) -> list[str]:
    """Return short paragraphs on how often this plan and any baseline are on time."""
    paragraphs = [
        on_time_sentences(data.scenario.rules, data.on_time),
        " ".join(_shortfall_sentences(data)),
        " ".join(_baseline_sentences(data)),
        f"A trip is on time if its bus reaches the school within "
        f"{minutes_text(USUAL_TRAFFIC.grace_minutes)} of the latest time allowed. These figures "
        "leave out storms, breakdowns and absent drivers.",
    ]
    return [paragraph for paragraph in paragraphs if paragraph]


def _shortfall_sentences(data: ReportData) -> Iterator[str]:
    """Yield sentences that name the worst trips below the target, and say why they miss it."""
    scenario = data.scenario
    worst_days: dict[tuple[str, str], tuple[TripShare, Scenario]] = {}
    for day in scenario.each_day():
        for entry in trip_shares(day, *day.plan.buses):
            trip = entry.bus.period, entry.trip.id
            is_worst = trip not in worst_days or entry.share < worst_days[trip][0].share
            if is_worst and is_below_target(scenario.rules, entry.share):
                worst_days[trip] = entry, day
    if not worst_days:
        return
    below_target = sorted(worst_days.values(), key=lambda pair: pair[0].share)
    names = listed([_trip_phrase(data, *pair) for pair in below_target], MOST_TRIPS_NAMED)
    yield f"Below the target {'is' if len(below_target) == 1 else 'are'} {names}."

    at_fault = {fault.subject.trip for fault in scenario.broken_rules if fault.kind == ON_TIME}
    excuses = Counter(
        possible_excuse(day.district, scenario.rules, entry.bus, entry.trip)
        for entry, day in below_target
        if entry.trip.id not in at_fault
    )
    if narrow_count := excuses["narrow window"]:
        yield (
            f"{counted(narrow_count, 'trip')} must arrive within a window of under 5 minutes, "
            "which is too narrow to be sure of."
        )
    if far_count := excuses["far stop"]:
        yield (
            f"{counted(far_count, 'trip serves', 'trips serve')} a stop so far from school that "
            "even a direct ride from it would miss the target."
        )
    if shuttle_count := excuses["shuttle"]:
        yield (
            f"{counted(shuttle_count, 'shuttle has', 'shuttles have')} too little time between "
            "two schools to be sure of arriving when students are due."
        )
    if locked_count := excuses["locked"]:
        yield (
            f"{counted(locked_count, 'trip')} that the planner chose to keep unchanged cannot "
            "meet it on any bus."
        )


def _trip_phrase(data: ReportData, entry: TripShare, day: Scenario) -> str:
    """Name a trip and its share, as in "bus 4's morning trip to Oak Middle (91.2%)"."""
    bus, trip, share = entry
    when = part_of_day(trip.start) if trip.midday else PERIOD_NAMES[bus.period]
    days = "" if len(data.district.days) == 1 else f"{day.district.day.short_title}: "
    return (
        f"bus {bus.id}'s {when} trip {'to' if bus.period == 'am' else 'from'} "
        f"{trip.title(data.district)} ({days}{share_text(share)})"
    )


def _baseline_sentences(data: ReportData) -> Iterator[str]:
    """Yield sentences on how often the plan used for comparison is on time, if there is one."""
    if figures := data.baseline_on_time:
        yield (
            f"In the baseline, {share_text(figures.share)} of trips are on time, and the least "
            f"reliable one is on time on {share_text(figures.worst_share)} of days."
        )
    baseline = data.baseline
    if baseline and baseline.travel_source == "streets" and not baseline.rules.road_delays:
        yield "Its driving times leave out delays on the road, so those shares may be too high."
